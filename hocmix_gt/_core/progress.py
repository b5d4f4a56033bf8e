"""Progress bars. They are off until the command line turns them on, and need a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

_shown = ContextVar("shown", default=False)


@contextmanager
def showing_progress(shown: bool = True) -> Iterator[None]:
    """Turn the bars on or off within the block."""
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


def progress(label: str, total: int | None, unit: str) -> Any:
    """A tqdm bar on standard error that appears once its step has run for half a second."""
    disable = None if _shown.get() else True
    return tqdm(desc=label, total=total, unit=f" {unit}", disable=disable, delay=0.5, leave=False)
