"""Progress: a bar on a terminal, and an occasional line in a log. Both are off by default."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

from .threads import checkpoint

LINE_SECONDS = 30
"""The least time between two lines of a log about one step."""

_shown = ContextVar("shown", default=False)


@contextmanager
def showing_progress(shown: bool = True) -> Iterator[None]:
    """Turn progress on or off within the block."""
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


def log(text: str) -> None:
    """Write a line, if progress is on and standard error is not a terminal."""
    if _shown.get() and not sys.stderr.isatty():
        _write(text)


def span(seconds: float) -> str:
    """A duration, as a bar shows it."""
    return tqdm.format_interval(seconds)


def progress(label: str, total: int | None, unit: str, *, logged: bool = True) -> Any:
    """A tqdm bar on standard error that appears once its step has run for half a second.

    In a log it is a line now and then, unless the caller writes its own and ``logged`` is false.
    """
    disable = None if _shown.get() else True
    bar = _Bar(desc=label, total=total, unit=f" {unit}", disable=disable, delay=0.5, leave=False)
    bar.words = label, unit
    bar.began = time.monotonic()
    bar.due = bar.began + LINE_SECONDS if logged and _shown.get() else math.inf
    return bar


class _Bar(tqdm):
    words: tuple[str, str]
    began: float
    due: float

    def update(self, n: Any = 1) -> Any:
        checkpoint()
        if not self.disable:
            return super().update(n)
        self.n += n
        if (now := time.monotonic()) >= self.due:
            self.due = now + LINE_SECONDS
            label, unit = self.words
            done = f"{self.n:,}" + (f" of {self.total:,}" if self.total else "")
            _write(f"{label}: {done} {unit} in {span(now - self.began)}")
        return None


def _write(text: str) -> None:
    print(f"hocmix: {text}\n", end="", file=sys.stderr, flush=True)  # in one piece, for threads
