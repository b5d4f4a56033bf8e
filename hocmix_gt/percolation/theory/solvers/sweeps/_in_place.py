"""The sweeps of message passing on cliques.

After a whole sweep they turn only to the cliques whose inputs have moved most: what converges
slowly is usually one small part of the network.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ....._core import lanes
from ....._core.arrays import Array, Floats, Ints
from ....._core.jit import inlined, lean_kernel
from ....._core.lanes import WIDTH, larger, load, smaller, splat, store
from ..._equations import Equations
from ...messages._cliques import Cliques
from .._chains import Contracted, contract
from ._lanes import LEAST_G, Lanes, multiply
from ._sweeper import BUDGET, TOLERANCE, Sweeper
from ._updating import Layout, State, all_marks, announce, update

_MOST_SWEEPS = 100_000

_PATIENCE = 10
"""On a thin network Newton's linear systems are slow too, so the budget is this many times more."""

_FOCUS = 0.1
"""A clique is due when a member has moved by this share of the largest move that is waiting."""

_NEGLIGIBLE = TOLERANCE / 5
"""A drift that cannot fail the next whole sweep."""

_RENEWAL = 7
"""Every so many updates, the products at the moving vertices are made afresh."""

_FIRST_FOCUS = 30
"""The work between whole sweeps is this, and twice all that went before."""


class InPlace(Sweeper):
    """Sweeps over a network's cliques, and first over its contraction if it has many chains."""

    def __init__(self, equations: Equations, cliques: Cliques, alive: Callable[[], object]) -> None:
        super().__init__(equations, cliques, alive)
        self.layout = Layout.of(cliques.start, cliques.table, cliques.owner, equations.num_classes)
        self.contracted = short = contract(cliques.start, cliques.owner, equations.leads(1).core())
        if short is not None:
            self.spare_rows = 2 * len(short.chains)
            table = cliques.table[short.cliques]
            table[short.chains] = cliques.tables.start[-1] + np.arange(0, self.spare_rows, 2)
            self.short_layout = Layout.of(short.start, table, short.owner, len(short.vertices))

    def iterate(self, phi: Sequence[float], tables: Lanes, g: Floats) -> tuple[Array, Floats]:
        hopeful = np.ones(WIDTH, dtype=bool)
        if self.contracted is not None:
            hopeful = self._along_chains(self.contracted, tables, g)
        return self._converge(self.layout, tables, g, hopeful)

    def _along_chains(self, short: Contracted, tables: Lanes, g: Floats) -> Array:
        """Bring g close to the solution in the lanes that converge, and say which do."""
        cliques = self.cliques
        table = np.repeat(cliques.table, np.diff(cliques.start))
        chains = _Chains(short.path_start, short.paths, table, cliques.owner)
        _chain_tables(chains, tables, tables.miss[cliques.tables.start[-1] :])
        own = np.take(g, short.corners, axis=0, out=lanes.rows(len(short.corners)), mode="clip")
        own_tables = tables._replace(o=tables.o[short.vertices]) if len(tables.o) > 1 else tables
        converged, found = self._converge(self.short_layout, own_tables, own, np.ones(WIDTH, bool))
        products = lanes.rows(self.equations.num_classes)
        products[short.vertices] = found
        g[short.corners] = own
        _carry(chains, tables, g, products)
        return converged

    def _converge(
        self, layout: Layout, tables: Lanes, g: Floats, hopeful: Array
    ) -> tuple[Array, Floats]:
        """Which lanes converged, and the products. Only the ``hopeful`` are waited for."""
        state = State.of(layout, g)
        count = len(layout.table)
        vertices = all_marks(len(state.drift))
        waiting = hopeful.copy()
        last_change = np.ones(WIDTH)
        sweeps = 0
        work = last_work = 0.0
        idle = 200 + count / 1000  # What a call costs by itself, in cliques.

        def sweep() -> None:
            nonlocal sweeps, work
            self.alive()
            sweeps += 1
            work += (update(layout, tables, state) + idle) / (count + idle)

        def promising() -> bool:
            """Whether, at its latest rate, a lane that is left would finish within the budget."""
            if work < BUDGET / 4:
                return True
            left = BUDGET * (_PATIENCE if self.equations.thin else 1) - work
            now, before = state.change[0, waiting], last_change[waiting]
            if left > 0 and now.min() < 10 * TOLERANCE:  # Rounding may be all that held it back.
                return sweeps < _MOST_SWEEPS
            expected = now * np.minimum(now / before, 1) ** (max(left, 0) / (work - last_work))
            return sweeps < _MOST_SWEEPS and bool((expected <= TOLERANCE).any())

        while True:
            # Rounding builds up in the products, so they are made afresh before each check.
            multiply(layout.owner, self.equations.k, g, state.products)
            state.change[:] = state.drift[:] = 0
            state.due[:] = all_marks(count)
            sweep()
            waiting &= ~(state.change[0] <= TOLERANCE)
            if not waiting.any() or not promising():
                return hopeful & ~waiting, state.products
            last_work = work
            last_change = state.change[0].copy()
            limit = np.inf
            while work < 2 * last_work + _FIRST_FOCUS:
                if announce(layout, state, limit, sweeps % _RENEWAL == 0):
                    sweep()
                elif (most := state.drift.max()) > _NEGLIGIBLE:
                    limit = max(_FOCUS * most, _NEGLIGIBLE)
                    state.moved[:] = vertices
                else:
                    break


class _Chains(NamedTuple):
    """Each chain's corners in order along it; and for every corner its table and its vertex."""

    start: Ints
    corners: Ints
    table: Ints
    owner: Ints


@inlined
def _at(chains: _Chains, tables: Lanes, place: int) -> tuple[Any, Any]:
    """At a place along a chain, the vertex's chance of taking part and the edge's of being shut."""
    corner = chains.corners[place]
    o = load(tables.o, chains.owner[corner] if len(tables.o) > 1 else 0)
    return o, load(tables.miss, chains.table[corner] + 1)


@lean_kernel
def _chain_tables(chains: _Chains, tables: Lanes, joined: Floats) -> None:
    """Fill in the table of the one edge that stands for each chain."""
    one = splat(1.0)
    for chain in range(len(chains.start) - 1):
        chance = one
        for place in range(chains.start[chain], chains.start[chain + 1], 2):
            o, shut = _at(chains, tables, place)
            chance = chance * (one - shut)
            if place > chains.start[chain]:
                chance = chance * o
        store(joined, 2 * chain, one)
        store(joined, 2 * chain + 1, one - chance)


@lean_kernel
def _carry(chains: _Chains, tables: Lanes, g: Floats, products: Floats) -> None:
    """Given g and the products at the ends of each chain, fill in g along it."""
    one = splat(1.0)
    for chain in range(len(chains.start) - 1):
        first, last = chains.start[chain], chains.start[chain + 1] - 1
        for begin, end, step in (first, last - 1, 1), (last, first + 1, -1):
            corner = chains.corners[begin]
            x = smaller(load(products, chains.owner[corner]) / load(g, corner), one)
            for place in range(begin, end, 2 * step):
                o, shut = _at(chains, tables, place)
                y = o * (one - x)
                x = larger(one - y + y * shut, splat(LEAST_G))
                store(g, chains.corners[place + step], x)
