"""Independent pieces of work on several threads, with the results of one."""

import contextvars
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .checks import whole_number
from .jit import config

T = TypeVar("T")
R = TypeVar("R")

_stop: contextvars.ContextVar[threading.Event] = contextvars.ContextVar("stop")


class _Abandoned(BaseException):
    """Another thread has failed, or Ctrl-C was pressed."""


def thread_count(threads: int | None) -> int:
    """Check a ``threads`` argument. None is one for each core, or ``NUMBA_NUM_THREADS``."""
    return config.NUMBA_NUM_THREADS if threads is None else whole_number("threads", threads, 1)


def checkpoint() -> None:
    """In a long piece of shared work, give up here if its result is no longer wanted."""
    if (stop := _stop.get(None)) is not None and stop.is_set():
        raise _Abandoned


def share(work: Callable[[Iterator[T]], R], items: Sequence[T], threads: int) -> list[R]:
    """Call ``work`` on each thread, this one included. Each item goes to one of the calls."""
    waiting, stop = iter(items), threading.Event()

    def taken() -> Iterator[T]:
        for item in waiting:
            checkpoint()
            yield item

    def run() -> list[R]:
        _stop.set(stop)
        try:
            return [work(taken())]
        except _Abandoned:
            return []
        except BaseException:
            stop.set()
            raise

    if (threads := min(threads, len(items))) <= 1:
        return [work(taken())]
    with ThreadPoolExecutor(threads - 1) as pool:
        try:
            others = [pool.submit(contextvars.copy_context().run, run) for _ in range(threads - 1)]
            results = contextvars.copy_context().run(run)
            for other in others:
                results += other.result()
        finally:
            stop.set()
    return results
