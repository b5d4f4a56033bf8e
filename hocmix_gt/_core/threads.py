"""Independent pieces of work on several threads, with the results of one."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import Context, ContextVar, copy_context
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_stops: ContextVar[tuple[threading.Event, ...]] = ContextVar("stops", default=())


def checkpoint() -> None:
    """In a long piece of work, give up here if its result is no longer wanted."""
    for stop in _stops.get():
        if stop.is_set():
            raise CancelledError


def _until(stop: threading.Event) -> Context:
    context = copy_context()
    context.run(_stops.set, (*_stops.get(), stop))
    return context


@contextmanager
def in_background(threads: int = 1) -> Iterator[Callable[[Callable[[], Any]], Future[Any]]]:
    """A function that queues work for other threads, which end with the block.

    Work that is still running then stops at its next checkpoint or report of progress.
    """
    stop = threading.Event()
    pool = ThreadPoolExecutor(threads)
    try:
        yield lambda work: pool.submit(_until(stop).run, work)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def share(work: Callable[[Iterator[T]], R], items: Sequence[T], threads: int) -> list[R]:
    """Call ``work`` on each thread, this one included. Each item goes to one of the calls."""
    waiting = iter(items)

    def run() -> R:
        try:
            return work(waiting)
        finally:  # After a failure, the others need start nothing more.
            for _ in waiting:
                pass

    if (threads := min(threads, len(items))) <= 1:
        return [work(waiting)]
    with in_background(threads - 1) as queue:
        others = [queue(run) for _ in range(threads - 1)]
        return [run(), *(other.result() for other in others)]
