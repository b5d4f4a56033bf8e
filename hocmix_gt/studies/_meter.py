"""A study's progress: a bar on a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from .._core.progress import progress, showing_progress
from ._tasks import Task

LINE_SECONDS = 30
"""The least time between two lines of a log."""


@contextmanager
def metering(
    label: str, tasks: Sequence[Task], stored: int, shown: bool
) -> Iterator[Callable[[Task, bool], None]]:
    """A function to call with each finished task, and whether it failed."""
    total = sum(map(_cost, tasks))
    with showing_progress(shown):
        bar = progress(label, total, "")
    bar.bar_format = "{percentage:3.0f}%|{bar:20}| {desc}"
    start = logged = time.monotonic()
    finished = failed = spent = 0

    def log(text: str) -> None:
        if shown and bar.disable:
            print(f"hocmix: {text}", file=sys.stderr, flush=True)

    def count(task: Task, failure: bool) -> None:
        nonlocal finished, failed, spent, logged
        finished, failed, spent = finished + 1, failed + failure, spent + _cost(task)
        now = time.monotonic()
        text = f"{label}: {finished:,} of {len(tasks):,} tasks in {_span(now - start)}"
        text += f", {failed:,} failed" * bool(failed)
        if spent < total:
            text += f", about {_span((now - start) * (total - spent) / spent)} left"
        bar.set_description_str(text, refresh=False)
        bar.update(_cost(task))
        if finished in (1, len(tasks)) or now - logged >= LINE_SECONDS:
            log(text)
            logged = now

    with bar:
        log(f"{label}: {len(tasks):,} tasks to run, {stored:,} stored already")
        yield count


def _cost(task: Task) -> int:
    """A task's time grows with its network, from a floor that small networks never go below."""
    return 1000 + task.network.facts.get("edges", 0)


def _span(seconds: float) -> str:
    return tqdm.format_interval(seconds)
