"""Plain iteration from g = 0, for eight values of φ side by side in vector lanes.

Away from a threshold this converges in a few dozen sweeps that need neither a logarithm nor a
Jacobian. Each iterate bounds the solution, so where it is slow, Newton's method takes over.

Message passing sweeps in place, and after a whole sweep turns only to the cliques whose inputs have
moved most: what converges slowly is usually one small part of the network.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...._core import lanes
from ...._core.arrays import Array, Floats, Ints
from ...._core.lanes import WIDTH
from ...._core.threads import checkpoint
from .._dead_ends import grouped
from .._equations import CERTAIN, Equations
from ..messages._cliques import Cliques
from . import _chains, _lanes

TOLERANCE = 2e-13
"""The change in z over a whole sweep that ends the iteration.

If it fell to this by a factor ρ in each of n sweeps, the error is about n / 30 times as much.
"""

_MOST_SWEEPS = 100_000

BUDGET = 400
"""Work, in whole sweeps, after which Newton's method is likely to be cheaper."""

_PATIENCE = 10
"""On a thin network its linear systems are slow too, so the budget is this many times as large."""

_FOCUS = 0.1
"""A clique is due when a member has moved by this share of the largest move that is waiting."""


class Swept(NamedTuple):
    """The state that one lane reached."""

    converged: bool
    outside: Floats
    """For each class, the product of g over its cliques."""
    z: Callable[[], Floats]


class _Layout(NamedTuple):
    """Cliques, where their tables start, their members, and each vertex's cliques and corners."""

    start: Ints
    table: Ints
    owner: Ints
    around: tuple[Ints, Array, Ints]

    @classmethod
    def of(cls, start: Ints, table: Ints, owner: Ints, n: int) -> "_Layout":
        first, corners = grouped(owner, n)
        clique = np.repeat(np.arange(len(table), dtype=np.int32), np.diff(start))
        return cls(start, table, owner, (first, clique[corners], corners))


class Sweeper:
    """What all batches of φ share."""

    def __init__(
        self, equations: Equations, cliques: Cliques, alive: Callable[[], object] = checkpoint
    ) -> None:
        """``alive`` is called after every sweep."""
        self.equations, self.cliques, self.alive = equations, cliques, alive
        self.table, self.bones = cliques.table_start[cliques.kinds], None
        if equations.closure.by_vertex:
            self.layout = _Layout.of(
                cliques.start, self.table, cliques.owner, equations.num_classes
            )
            core = np.logical_and(*equations.endless(1.0))
            self.bones = bones = _chains.skeleton(cliques.start, cliques.owner, core)
            if bones is not None:
                table = self.table[bones.cliques]
                table[bones.chains] = cliques.table_start[-1] + 2 * np.arange(len(bones.chains))
                self.inner = _Layout.of(bones.start, table, bones.owner, len(bones.vertices))

    def __call__(self, phi: Sequence[float]) -> list[Swept]:
        """Iterate at up to ``WIDTH`` values of φ."""
        equations, cliques, length = self.equations, self.cliques, self.cliques.table_start[-1]
        miss = lanes.rows(length + (2 * len(self.bones.chains) if self.bones else 0))
        o = lanes.rows(equations.num_classes if cliques.whole and equations.action.uneven else 1)
        walks = [equations.endless(value)[0] for value in phi]
        for lane, value in enumerate(phi):  # The last also fills any lanes that are spare.
            chance, filled = (
                equations.occupation(value),
                slice(lane, lane + 1 if lane + 1 < len(phi) else None),
            )
            miss[:length, filled] = cliques.tables(equations.action.law(value), chance).miss[
                :, None
            ]
            o[:, filled] = np.reshape(chance, (-1, 1)) if cliques.whole else 1
        walks += walks[-1:] * (WIDTH - len(phi))
        g = lanes.rows(len(equations.owner))
        _lanes.begin(g, np.array(walks[:1] if all(each is walks[0] for each in walks) else walks))
        widest = int(cliques.sizes.max())
        tables = miss, o, lanes.rows(widest * (widest + 11) // 2)
        if equations.closure.by_vertex:
            lost = (
                ~self._on_skeleton(self.bones, tables, g) if self.bones else np.zeros(WIDTH, bool)
            )
            converged, products = self._in_place(self.layout, tables, g, lost)
        else:
            converged, products = self._in_step(tables, g)

        def logarithm(lane: int) -> Callable[[], Floats]:
            return lambda: np.where(
                g[:, lane] > _lanes.LEAST_G, np.abs(np.log(g[:, lane])), CERTAIN
            )

        return [Swept(bool(converged[i]), products[:, i], logarithm(i)) for i in range(len(phi))]

    def _on_skeleton(
        self, bones: _chains.Skeleton, tables: tuple[Floats, Floats, Floats], g: Floats
    ) -> Array:
        """Bring g close to the solution in the lanes that converge, and say which do."""
        (miss, o, scratch), cliques = tables, self.cliques
        table = np.repeat(self.table, np.diff(cliques.start))
        chains = bones.path_start, bones.paths, table, miss, cliques.owner, o
        _chains.chain_tables(*chains, miss[cliques.table_start[-1] :])
        own = np.take(g, bones.corners, axis=0, out=lanes.rows(len(bones.corners)), mode="clip")
        tables = miss, o[bones.vertices] if len(o) > 1 else o, scratch
        converged, found = self._in_place(self.inner, tables, own, np.zeros(WIDTH, bool))
        products = lanes.rows(self.equations.num_classes)
        g[bones.corners], products[bones.vertices] = own, found
        _chains.carry(*chains, g, products)
        return converged

    def _in_place(
        self, layout: _Layout, tables: tuple[Floats, Floats, Floats], g: Floats, lost: Array
    ) -> tuple[Array, Floats]:
        """Which lanes converged, and the products. Those that are ``lost`` are not waited for."""
        n, count = len(layout.around[0]) - 1, len(layout.table)
        products, drift, change = lanes.rows(n), np.zeros(n), np.ones((1, WIDTH))
        vertices, moved, due = _all_bits(n), 0 * _all_bits(n), _all_bits(count)
        done, last_change = lost.copy(), np.ones(WIDTH)
        sweeps, work, last_work = 0, 0.0, 0.0
        idle = 200 + count / 1000  # What a call costs by itself, in cliques.

        def update() -> None:
            nonlocal sweeps, work
            self.alive()
            miss, o, scratch = tables
            state = g, products, drift, due, moved, change
            updated = _lanes.update(
                layout.start, layout.table, miss, o, scratch, layout.owner, *state
            )
            sweeps, work = sweeps + 1, work + (updated + idle) / (count + idle)

        def promising() -> bool:
            """Whether, at its latest rate, a lane that is left would finish within the budget."""
            if work < BUDGET / 4:
                return True
            left = BUDGET * (_PATIENCE if self.equations.thin else 1) - work
            now, before = change[0, ~done], last_change[~done]
            if left > 0 and now.min() < 10 * TOLERANCE:  # Rounding may be all that held it back.
                return sweeps < _MOST_SWEEPS
            expected = now * np.minimum(now / before, 1) ** (max(left, 0) / (work - last_work))
            return sweeps < _MOST_SWEEPS and bool((expected <= TOLERANCE).any())

        while True:
            # Rounding builds up in the products, so they are made afresh before each check.
            _lanes.multiply(layout.owner, self.equations.k, g, products)
            change[:], drift[:], due[:] = 0, 0, _all_bits(count)
            update()
            done |= change[0] <= TOLERANCE
            if done.all() or not promising():
                return done & ~lost, products
            last_work, last_change, limit = work, change[0].copy(), np.inf
            while work < 2 * last_work + 30:
                if _lanes.announce(
                    *layout.around, drift, moved, limit, due, g, products, sweeps % 7 == 0
                ):
                    update()
                elif (waiting := drift.max()) > TOLERANCE / 5:
                    limit, moved[:] = max(_FOCUS * waiting, TOLERANCE / 5), vertices
                else:
                    break

    def _in_step(self, tables: tuple[Floats, Floats, Floats], g: Floats) -> tuple[Array, Floats]:
        equations, cliques, change = self.equations, self.cliques, np.ones((1, WIDTH))
        products, both = lanes.rows(equations.num_classes), lanes.rows(2 * len(g))
        slots, weights = equations.closure.groups.slots, equations.closure.averaging
        assert weights is not None
        first = np.searchsorted(cliques.kinds, np.arange(len(cliques.sizes) + 1))
        own = np.append(np.minimum.reduceat(slots, cliques.start[first[:-1]]), len(g))
        miss, o, scratch = tables
        arrays = cliques.start, self.table, miss, o, scratch, slots, weights, equations.owner
        for _ in range(BUDGET // 3):
            self.alive()
            _lanes.multiply(equations.owner, equations.k, g, products)
            _lanes.average(*arrays, first, own, g, products, both, change)
            if (change <= TOLERANCE).all():
                break
        _lanes.multiply(equations.owner, equations.k, g, products)
        return change[0] <= TOLERANCE, products


def _all_bits(count: int) -> Ints:
    words = np.full(count // 64 + 1, -1)
    words[-1] = (1 << count % 64) - 1
    return words
