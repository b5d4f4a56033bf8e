"""Clique covers, higher-order mixing, percolation and look-alike networks for graph-tool.

The public names are those listed in ``__init__.pyi``. Each loads its module on first use.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
