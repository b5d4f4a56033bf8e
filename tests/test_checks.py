"""Checks that all public functions share."""

import subprocess
import sys

import pytest

LIMITED = """
import resource
from hocmix_gt._core.checks import within_memory
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
within_memory("a little", 10**9)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_memory_that_is_already_mapped_counts_against_ulimit():
    done = subprocess.run([sys.executable, "-c", LIMITED], capture_output=True, text=True)
    assert "a little would need about 1 GB of memory, and ulimit -v leaves 0." in done.stderr
