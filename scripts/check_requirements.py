"""Fail unless everything that hocmix_gt needs, however indirectly, is installed and fits.

`pip check` would also judge the system's own packages, which are none of our business.
"""

import sys
from importlib.metadata import requires, version

from packaging.requirements import Requirement

waiting, seen = ["hocmix_gt"], set()
while waiting:
    seen.add(name := waiting.pop())
    for needed in map(Requirement, requires(name) or ()):
        if needed.marker is None or needed.marker.evaluate({"extra": ""}):
            if not needed.specifier.contains(version(needed.name), prereleases=True):
                sys.exit(f"{name} needs {needed}, but {version(needed.name)} is installed")
            waiting += {needed.name} - seen
print(", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "matplotlib")))
