"""Seating vertices at the corners of motifs, so that no edge is repeated.

A vertex *fits* a corner if it is not yet in that copy of the motif and, unless the cliques are
groups that may share edges, is not yet joined to any of the corner's neighbours. A vertex is seated
only where it fits, so the seated vertices always make a simple graph.
"""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Array, Ints, offsets
from .._core.jit import DONE, STOP, below, lean_kernel, random_state, watch
from .._core.matrices import adjacency_array
from ..covers import edges_of
from ..models import MotifArrays
from ._network import CHUNK
from ._table import NONE, add, expect, find, key, new_table, remove


class _Plan(NamedTuple):
    """What stays fixed. Corner c copies the model's corner ``original[c]``."""

    original: Ints
    pooled: Ints
    """The corners, pool by pool."""
    pool_start: Ints
    # For each corner of the model:
    pool: Ints
    motif_start: Ints
    motif_stop: Ints
    neighbour_start: Ints
    neighbours: Ints


class Seating:
    """Copies of a model's motifs end to end, with a vertex waiting or seated at each corner."""

    def __init__(
        self,
        model: MotifArrays,
        original: Ints,
        vertices: Ints,
        num_edges: int,
        share_edges: bool,
        rng: np.random.Generator,
    ) -> None:
        """All the ``vertices`` start out waiting."""
        edges = np.empty((0, 2), dtype=np.int64) if share_edges else edges_of(model.pieces)
        adjacent = adjacency_array(edges, len(model.pool))
        motif = model.motif_of_corners()
        pool = model.pool[original]
        self._plan = _Plan(
            original=original,
            pooled=np.argsort(pool, kind="stable"),
            pool_start=offsets(np.bincount(pool)),
            pool=model.pool,
            motif_start=model.start[motif],
            motif_stop=model.start[motif + 1],
            neighbour_start=adjacent.indptr.astype(np.int64),
            neighbours=adjacent.indices.astype(np.int64),
        )
        self._table = new_table(0 if share_edges else num_edges)
        self._state = random_state(rng)
        self.vertices = ~vertices
        """The vertex v that is seated at each corner, or ``~v``, which is negative, if v waits."""

    def waiting(self) -> Ints:
        """The corners whose vertex is not seated."""
        return np.flatnonzero(self.vertices < 0)

    def replace(self, corners: Ints, vertices: Ints) -> None:
        """Let other vertices wait at these corners, at which none may be seated."""
        self.vertices[corners] = ~vertices

    def shuffle(self, sweeps: int) -> None:
        """Offer every corner this many swaps, pool by pool, so that partners are in the cache."""
        pooled = self._plan.pooled
        together = max(1, CHUNK // max(len(pooled), 1))  # A call costs more than a small sweep.
        for done in range(0, sweeps, together):
            self.offer(np.tile(pooled, min(together, sweeps - done)))

    def offer(self, corners: Ints) -> None:
        """Seat each of these corners' vertices where it waits, or else offer it one swap.

        The partner is a random corner of the same pool. A swap is made unless it would leave more
        vertices waiting. Once none waits, that is a chain whose states are all equally likely.
        """
        arrays = self._plan, self.vertices, self._table, corners
        watch(
            lambda status: _offer(*arrays, self._state, status),
            "shuffling motifs",
            len(corners),
            "corners",
        )


@lean_kernel
def _offer(
    plan: _Plan, vertices: Ints, table: Ints, corners: Ints, state: Array, status: Ints
) -> None:
    for a in corners:
        status[DONE] += 1
        if status[STOP]:
            return
        if vertices[a] < 0 and _seat(plan, vertices, table, a):
            continue
        pool = plan.pool[plan.original[a]]
        first, stop = plan.pool_start[pool], plan.pool_start[pool + 1]
        b = plan.pooled[first + below(state, stop - first)]
        if min(vertices[a], vertices[b]) >= 0 and _is_blocked(plan, vertices, table, a, b):
            continue
        a_was_seated = _lift(plan, vertices, table, a)
        b_was_seated = _lift(plan, vertices, table, b)
        vertices[a], vertices[b] = vertices[b], vertices[a]
        seated = _seat(plan, vertices, table, a) + _seat(plan, vertices, table, b)
        if seated < a_was_seated + b_was_seated:
            _lift(plan, vertices, table, a)
            _lift(plan, vertices, table, b)
            vertices[a], vertices[b] = vertices[b], vertices[a]
            if a_was_seated:
                _seat(plan, vertices, table, a)
            if b_was_seated:
                _seat(plan, vertices, table, b)


@lean_kernel
def _is_blocked(plan: _Plan, vertices: Ints, table: Ints, a: int, b: int) -> bool:
    """Whether a swap of two seated vertices is idle or plainly impossible, which spares a trial.

    If not, the memory of its edges is asked for, so that the trial's cache misses overlap.
    """
    if vertices[a] == vertices[b]:
        return True
    if b not in _copy_around(plan, a) and (
        _holds(plan, vertices, a, vertices[b]) or _holds(plan, vertices, b, vertices[a])
    ):
        return True
    for corner in (a, b):
        original = plan.original[corner]
        for edge in range(plan.neighbour_start[original], plan.neighbour_start[original + 1]):
            neighbour = vertices[plan.neighbours[edge] + corner - original]
            expect(table, key(vertices[a], neighbour))
            expect(table, key(vertices[b], neighbour))
    return False


@lean_kernel
def _copy_around(plan: _Plan, corner: int) -> range:
    """The corners of the same copy of a motif."""
    original = plan.original[corner]
    shift = corner - original
    return range(plan.motif_start[original] + shift, plan.motif_stop[original] + shift)


@lean_kernel
def _holds(plan: _Plan, vertices: Ints, corner: int, vertex: int) -> bool:
    """Whether a vertex is seated in the copy of a motif that this corner belongs to."""
    found = False
    for other in _copy_around(plan, corner):
        found |= vertices[other] == vertex
    return found


@lean_kernel
def _seat(plan: _Plan, vertices: Ints, table: Ints, corner: int) -> bool:
    """Seat the vertex that waits at a corner if it fits, and return whether it did."""
    vertex = ~vertices[corner]
    if _holds(plan, vertices, corner, vertex):
        return False
    original = plan.original[corner]
    shift = corner - original
    edges = range(plan.neighbour_start[original], plan.neighbour_start[original + 1])
    for edge in edges:
        neighbour = vertices[plan.neighbours[edge] + shift]
        if neighbour >= 0 and table[find(table, key(vertex, neighbour))] != NONE:
            return False
    for edge in edges:
        neighbour = vertices[plan.neighbours[edge] + shift]
        if neighbour >= 0:
            add(table, key(vertex, neighbour))
    vertices[corner] = vertex
    return True


@lean_kernel
def _lift(plan: _Plan, vertices: Ints, table: Ints, corner: int) -> bool:
    """Make the vertex at a corner wait, and return whether it had been seated."""
    vertex = vertices[corner]
    if vertex < 0:
        return False
    original = plan.original[corner]
    shift = corner - original
    for edge in range(plan.neighbour_start[original], plan.neighbour_start[original + 1]):
        neighbour = vertices[plan.neighbours[edge] + shift]
        if neighbour >= 0:
            remove(table, key(vertex, neighbour))
    vertices[corner] = ~vertex
    return True
