"""The sweeps of message passing with regions, over each outcome's history of merges.

Every cluster is a run of the history, so a product from each end, which starts afresh at each gap
above φ, gives each corner the product of x over the others of its cluster, in all lanes at once.
"""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ....._core import lanes
from ....._core.arrays import Array, Floats, Ints
from ....._core.jit import inlined, lean_kernel
from ....._core.lanes import flushed, larger, load, smaller, splat, store
from ..._equations import Equations
from ...messages._cliques import Cliques
from ...messages.sampled import History, SampledMotifs
from ._lanes import LEAST_G, Lanes, multiply
from ._sweeper import BUDGET, Sweeper
from ._updating import Layout, State, all_marks, deliver, update

TOLERANCE = 1e-7
FOCUS = 0.1


class _Regions(NamedTuple):
    history: History
    owner: Ints
    first: int
    """The row of g at which their corners start."""
    phi: Floats
    share: Floats
    """1 over the outcomes in which a corner takes part: a row for each, or one for all."""
    used: Floats
    """The x from which each region's messages were last made."""
    before: Floats
    total: Floats


class ThroughRegions(Sweeper):
    """Sweeps over the regions, and the cliques between them."""

    faintest: ClassVar[float] = 1e-4

    def __init__(
        self,
        equations: Equations,
        cliques: Cliques,
        sampled: Sequence[SampledMotifs],
        alive: Callable[[], object],
    ) -> None:
        super().__init__(equations, cliques, alive)
        self.layout = Layout.of(cliques.start, cliques.table, cliques.owner, equations.num_classes)
        self.regions = sampled[0]
        self.whole = sampled[-1] if sampled[-1].source else None

    def iterate(self, phi: Sequence[float], tables: Lanes, g: Floats) -> tuple[Array, Floats]:
        owner, k = self.equations.owner, self.equations.k
        state = State.of(self.layout, g)
        if self.whole is not None:
            x = np.ones(len(self.whole.owner))
            found = {value: self.whole.at(value).send(x, 0 * x)[0] for value in set(phi)}
            g[-len(x) :] = np.maximum(np.transpose([found[value] for value in phi]), LEAST_G)
        regions = self._regions(phi)
        sizes = np.diff(regions.history.start)
        pending = lanes.rows(len(sizes))
        work = 0
        for _ in range(BUDGET * 10):
            self.alive()
            multiply(owner, k, g, state.products)
            for _ in range(2):
                state.change[:] = 0
                state.due[:] = all_marks(len(self.layout.table))
                update(self.layout, tables, state)
            _pending(regions, state, pending)
            worst = np.maximum(pending.max(axis=0, initial=0), state.change[0])
            if worst.max() <= TOLERANCE or work > BUDGET:
                break
            most = pending.max(axis=1)
            due = np.flatnonzero(most > max(TOLERANCE, FOCUS * most.max(initial=0)))
            for region in due:
                _update(regions, region, state)
            work += sizes[due].sum() / max(sizes.sum(), 1)
        multiply(owner, k, g, state.products)
        return worst <= TOLERANCE, state.products

    def _regions(self, phi: Sequence[float]) -> _Regions:
        part = self.regions
        levels = lanes.rows(1)
        levels[0] = [SampledMotifs.level(value) for value in phi]
        share = lanes.rows(len(part.owner))
        share[:] = 1 / np.transpose([part.taking_part(value) for value in phi])
        used = lanes.rows(len(part.owner))
        used[:] = -1
        size = np.diff(part.start).max()
        first = len(self.cliques.owner)
        return _Regions(
            part.history, part.owner, first, levels, share, used, lanes.rows(size), lanes.rows(size)
        )


@inlined
def _x(regions: _Regions, corner: int, state: State) -> Any:
    product = load(state.products, regions.owner[corner])
    return smaller(product / load(state.g, regions.first + corner), splat(1.0))


@lean_kernel
def _pending(regions: _Regions, state: State, pending: Floats) -> None:
    start = regions.history.start
    for region in range(len(pending)):
        most = splat(0.0)
        for corner in range(start[region], start[region + 1]):
            moved = _x(regions, corner, state) - load(regions.used, corner)
            most = larger(most, larger(moved, splat(0.0) - moved))
        store(pending, region, most)


@inlined
def _floor(gap: float, phi: Any) -> Any:
    """1 in the lanes where a cluster ends at this gap, and otherwise next to nothing."""
    return smaller(flushed(splat(gap), phi) * splat(1e100) + splat(LEAST_G), splat(1.0))


@lean_kernel
def _update(regions: _Regions, region: int, state: State) -> None:
    history, before, total = regions.history, regions.before, regions.total
    low, high = history.start[region], history.start[region + 1]
    x = regions.used[low:high]
    one = splat(1.0)
    phi = load(regions.phi, 0)
    for i in range(high - low):
        store(x, i, larger(_x(regions, low + i, state), splat(LEAST_G)))
        store(total, i, splat(0.0))
    size = np.uint64(high - low)
    for k in range(len(history.order)):
        order, gap = history.order[k, low:high], history.gap[k, low:high]
        product = one
        for at in range(size):
            product = larger(product, _floor(gap[at], phi))
            store(before, at, product)
            product = product * load(x, order[at])
        product = one
        for step in range(size):
            at = size - np.uint64(1) - step
            i = order[at]
            store(total, i, load(total, i) + (one - load(before, at) * product))
            product = larger(product * load(x, i), _floor(gap[at], phi))
    for i in range(high - low):
        corner = regions.first + low + i
        new = one - load(total, i) * load(regions.share, low + i)
        own = _x(regions, low + i, state)
        deliver(corner, regions.owner[low + i], new, own, one / load(state.g, corner), state)
