"""What a command does on finding a kernel not yet compiled: it says so, and uses a second core.

numba compiles one kernel at a time in a process. So a second process rehearses the command's later
steps on a tiny network, and the command then finds their kernels in the cache.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

NOTICE = "compiling for this machine; the code is kept, so this command will not need to again"

_TOKEN = "HOCMIX_NOTICE_TOKEN"
"""It names a file. Of a command's threads and processes, the one that deletes the file speaks."""

_on_compiling: list[Callable[[], None]] = []


def note_compiling() -> None:
    """Called before each kernel is compiled. Outside a command it does nothing."""
    with suppress(KeyError, OSError):
        os.unlink(os.environ[_TOKEN])
        print(f"hocmix: {NOTICE}\n", end="", file=sys.stderr, flush=True)
    with suppress(IndexError):
        _on_compiling.pop()()


@contextmanager
def announcing_compiling() -> Iterator[None]:
    """Print the notice once, if this process or one that it starts compiles within the block."""
    with suppress(OSError):
        handle, os.environ[_TOKEN] = tempfile.mkstemp(prefix="hocmix-")
        os.close(handle)
    try:
        yield
    finally:
        with suppress(KeyError, OSError):
            os.unlink(os.environ.pop(_TOKEN))


@contextmanager
def rehearsing(module: str) -> Iterator[None]:
    """Once anything compiles, run ``module.rehearse`` in a process that ends with the block."""
    started: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        from numba import config

        if config.NUMBA_NUM_THREADS == 1:  # type: ignore[attr-defined]
            return
        program = f"import sys; sys.path[:] = sys.argv[1:]; import {module} as m; m.rehearse()"
        with suppress(OSError):  # It only saves time.
            process = subprocess.Popen(
                [sys.executable, "-c", program, *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            started.append(process)

    _on_compiling.append(start)
    try:
        yield
    finally:
        _on_compiling.clear()
        for process in started:
            process.kill()
            process.wait()
