"""One run of a simulation, for each of the three ways in which an outcome can be swept.

A run has its own random state, and what is summed over runs is integers, so no split among
threads changes a result.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ..._core.jit import kernel
from ..processes import Action, Links
from . import _sweeps
from ._binomial import Convolution, peak
from ._engines import Engine, packed

_PEAK_GRID = np.sin(np.linspace(0, np.pi / 2, 1001)) ** 2


class Worker(NamedTuple):
    """What one thread needs."""

    run: Callable[[Array], Array]
    """From a random state, the sizes at each φ: one row, or two with the outbreak's."""
    finite: Ints
    """Gathers the squared sizes of all clusters but the largest."""


class Trials(Protocol):
    """A source of runs."""

    def worker(self) -> Worker:
        """A worker with its own scratch space."""

    def susceptibility(self, finite: Floats) -> tuple[Floats, float] | None:
        """From the mean of what the workers gathered: its value at each φ, and where it peaks."""


class Orders:
    """Newman and Ziff's method: edges or vertices join in one random order."""

    def __init__(self, n: int, edges: Ints, sites: bool, phi: Floats, engine: Engine) -> None:
        self.items = np.arange(n, dtype=np.uint64) if sites else packed(edges)
        self.convolve = Convolution(len(self.items), phi)
        self.new_sweep = engine.sweeps(n, edges if sites else None)

    def worker(self) -> Worker:
        sweep, order = self.new_sweep(), np.empty_like(self.items)
        giant, finite = np.empty(len(order) + 1, np.int32), np.zeros(len(order) + 1, np.int64)

        def run(state: Array) -> Array:
            # A copy, for threads that write to one cache line slow each other down.
            _sweeps.shuffle(self.items, state.copy(), order)
            sweep(order, giant, finite)
            return self.convolve(giant)

        return Worker(run, finite)

    def susceptibility(self, finite: Floats) -> tuple[Floats, float]:
        curve = finite.cumsum()
        return self.convolve(curve), peak(curve) if len(self.items) else np.nan


class Levels:
    """Each edge joins at its own φ, once it is open and both its ends take part."""

    def __init__(self, n: int, links: Links, action: Action, phi: Floats, engine: Engine) -> None:
        self.vertices, self.links, self.action = np.arange(n), links, action
        self.grid = np.union1d(phi, _PEAK_GRID if engine.susceptibility else [0.0])
        self.wanted = np.searchsorted(self.grid, phi)
        self.items, self.new_sweep = packed(links.ends), engine.sweeps(n, None)

    def worker(self) -> Worker:
        sweep, order, n = self.new_sweep(), np.empty_like(self.items), len(self.vertices)
        giant, finite = np.empty(len(order) + 1, np.int32), np.zeros(len(self.grid), np.int64)

        def run(state: Array) -> Array:
            drawn = self.action.outcomes(self.links, self.vertices, 1, np.random.default_rng(state))
            present = np.zeros(n) if drawn.vertices is None else drawn.vertices[0]
            joined, kept = _arrange(self.items, drawn.links[0], present, self.grid, order)
            steps = np.zeros(joined[-1] + 1, np.int64)
            sweep(order[: joined[-1]], giant[: len(steps)], steps)
            # The sweep takes each absent vertex for a cluster of one.
            finite[:] += (steps.cumsum()[joined] - (n - kept)) * (kept > 0)
            return (giant[joined] * (kept > 0))[self.wanted]

        return Worker(run, finite)

    def susceptibility(self, finite: Floats) -> tuple[Floats, float]:
        return finite[self.wanted], float(self.grid[finite.argmax()])


@kernel
def _arrange(
    items: Array, levels: Floats, present: Floats, grid: Floats, order: Array
) -> tuple[Ints, Ints]:
    """Order the edges by the first φ at which they join; count the edges and vertices at each."""
    buckets, ends = 8192, items.view(np.uint32)
    nearby = np.searchsorted(grid, np.arange(buckets + 1) / buckets)
    cells = np.empty(len(present) + len(items), np.int32)
    kept, joined = np.zeros(len(grid) + 1, np.int64), np.zeros(len(grid) + 2, np.int64)
    for i in range(len(cells)):
        level = present[i] if i < len(present) else levels[i - len(present)]
        cell = nearby[int(level * buckets)] if level <= 1 else len(grid)
        while cell < len(grid) and grid[cell] < level:
            cell += 1
        if i < len(present):
            kept[cell] += 1
        else:
            edge = 2 * (i - len(present))
            cell = max(cell, cells[ends[edge]], cells[ends[edge + 1]])
            joined[cell + 1] += 1
        cells[i] = cell
    joined = joined.cumsum()
    for i in range(len(items)):
        cell = cells[len(present) + i]
        order[joined[cell]] = items[i]
        joined[cell] += 1
    return joined[: len(grid)], kept.cumsum()[: len(grid)]


class Epidemics:
    """Arcs are open one way, so each φ needs its own search. All share one outcome."""

    def __init__(self, n: int, links: Links, action: Action, phi: Floats, engine: Engine) -> None:
        self.vertices, self.links, self.action, self.phi = np.arange(n), links, action, phi
        self.spread = engine.spread(n, links.ends)

    def worker(self) -> Worker:
        def run(state: Array) -> Array:
            drawn = self.action.outcomes(self.links, self.vertices, 1, np.random.default_rng(state))
            levels, present = drawn.links[0], np.zeros(len(self.vertices))
            if drawn.vertices is not None:
                present = drawn.vertices[0]
                levels = np.maximum(levels, np.repeat(present[self.links.ends].max(axis=1), 2))
            return self.spread(levels, present, self.phi)

        return Worker(run, np.zeros(0, np.int64))

    def susceptibility(self, finite: Floats) -> None:
        return None
