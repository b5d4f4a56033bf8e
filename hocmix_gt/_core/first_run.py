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
from pathlib import Path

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
    """If anything is to be compiled, run ``module.rehearse`` in a process until the block ends."""
    started: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if not _has_second_core():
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

    try:
        if _cache_is_empty():  # Then its imports need not wait for those of this process.
            start()
        else:
            _on_compiling.append(start)
        yield
    finally:
        _on_compiling.clear()
        for process in started:
            process.kill()
            process.wait()


def _has_second_core() -> bool:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return allowed != 1 and os.environ.get("NUMBA_NUM_THREADS") != "1"


def _cache_is_empty() -> bool:
    """Whether numba's first choice of folder is sure to hold no kernel, without importing numba."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).parents[1])
    try:
        in_use = os.access(folder, os.W_OK) or not folder.exists()
        return in_use and not any(folder.rglob("*.nbi"))
    except OSError:
        return False
