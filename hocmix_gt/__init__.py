"""Clique covers, higher-order mixing, percolation and look-alike networks for graph-tool.

The public names are those listed in ``__init__.pyi``. Each loads its module on first use.
"""

import lazy_loader

from ._core.moved import keep_old_names as _keep_old_names

__version__ = "0.2.0"

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_keep_old_names()


def __getattr__(name: str) -> object:
    if name in __all__ and not name.endswith(("Error", "Warning")):
        from .graphs import check_numpy

        check_numpy()  # A numpy that graph-tool cannot use often breaks scipy too, less clearly.
    return _load(name)
