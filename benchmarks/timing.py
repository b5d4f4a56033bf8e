"""Timing two or more ways of doing the same work."""

import statistics
import time


def seconds(work):
    """The wall-clock time of one call."""
    start = time.perf_counter()
    result = work()  # Kept until the clock is read: freeing a result is not making it.
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def medians(*works, repeats=3, warm=True):
    """The median seconds of each, run in turns so that a drift in speed hits all alike."""
    for work in works if warm else works[1:]:
        work()
    rounds = [[seconds(work) for work in works] for _ in range(repeats)]
    return tuple(map(statistics.median, zip(*rounds, strict=True)))
