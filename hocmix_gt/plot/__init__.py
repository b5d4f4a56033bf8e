"""Figures. Each function returns a matplotlib figure, which ``figure.savefig`` keeps.

None of them touches pyplot's state or needs a screen.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
