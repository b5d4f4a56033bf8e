"""The record of how a result was made."""

import functools
import platform
import sys
from importlib import metadata

from .. import __version__


def versions() -> dict[str, str]:
    """The versions of the packages that results depend on."""
    found = {"hocmix_gt": __version__, "python": platform.python_version(), **_installed()}
    if graph_tool := sys.modules.get("graph_tool"):
        found["graph-tool"] = graph_tool.__version__.split()[0]
    return found


@functools.cache
def _installed() -> dict[str, str]:
    found = {}
    for name in ("numpy", "scipy", "numba", "sparse"):
        try:
            found[name] = getattr(sys.modules.get(name), "__version__", "") or metadata.version(
                name
            )
        except metadata.PackageNotFoundError:
            found[name] = "unknown"
    return found
