"""A cover method that a test steers through files, in the folder that STUDY_GATES names."""

import ctypes
import os
import signal
import time
import warnings
from pathlib import Path

import hocmix_gt as hx


def gated(g, max_size, rng):
    """MPCC, unless a file named ORDER-N gives another order for networks of N vertices."""
    gates, n = Path(os.environ["STUDY_GATES"]), g.num_vertices()
    if (gates / f"die-{n}").exists():
        os.kill(os.getpid(), signal.SIGKILL)
    if (gates / f"warn-{n}").exists():
        warnings.warn("a word from the method", RuntimeWarning, stacklevel=1)
    if (gates / f"hold-{n}").exists() or (gates / f"seize-{n}").exists():
        (gates / f"waiting-{os.getpid()}").touch()
        if (gates / f"seize-{n}").exists():
            ctypes.PyDLL(None).sleep(300)  # Like a long call into C++, this keeps the GIL.
        while (gates / f"hold-{n}").exists():
            time.sleep(0.02)
    return hx.clique_cover(g, max_size=max_size, rng=rng)
