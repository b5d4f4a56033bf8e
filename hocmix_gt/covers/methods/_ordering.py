"""The degeneracy order, under which every vertex has few later neighbours."""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Ints, offsets
from ..._core.jit import inlined, lean_kernel
from ..._core.prefetch import prefetch
from ...graphs import SimpleGraph

_DEGREE, _PLACE = range(2)  # columns of _Buckets.vertex

_AHEAD = 32
"""How many steps ahead a simple loop starts a load from memory, for it to arrive in time."""


class Oriented(NamedTuple):
    """A graph renumbered in degeneracy order, with each edge listed at its earlier end."""

    vertex: Array
    """The original index of each vertex."""
    start: Ints
    later: Array
    """``later[start[v]:start[v + 1]]`` are the later neighbours of v, in no set order."""

    def cliques(self, members: Array, lengths: Array) -> dict[int, Ints]:
        """Cliques laid end to end, as one array of original indices for each size."""
        counts, sizes = np.bincount(lengths), lengths.astype(np.int32, copy=False)
        bounds = offsets(counts * np.arange(len(counts)))
        flat = np.empty(len(members), dtype=np.int64)
        _gather(members, sizes, self.vertex, bounds.copy(), flat)
        return {
            int(size): flat[bounds[size] : bounds[size + 1]].reshape(-1, size)
            for size in np.flatnonzero(counts)
        }


class _Buckets(NamedTuple):
    """The vertices, sorted by the degree that they have left."""

    order: Array
    vertex: Array
    """Each one's degree, and its place in the order."""
    first: Ints
    """The place at which each degree begins."""


def orient(graph: SimpleGraph, rng: np.random.Generator) -> Oriented:
    """Order the vertices by repeatedly removing one of the least degree, with random ties.

    This is Batagelj and Zaveršnik's bucket sort.
    """
    # numpy asks for huge pages and numba does not, so the large arrays are made here.
    n = graph.num_vertices
    start = np.zeros(n + 2, np.int64)
    neighbours = np.empty(2 * len(graph.edges), np.int32)
    _list_neighbours(graph.edges, start, neighbours)

    degrees = np.diff(start[:-1])
    ends = np.cumsum(np.bincount(degrees))
    buckets = _Buckets(np.empty(n, np.int32), np.empty((n, 2), np.int32), ends)
    buckets.vertex[:, _DEGREE] = degrees
    result = Oriented(
        buckets.order, np.zeros(n + 1, np.int64), np.empty(len(graph.edges), np.int32)
    )
    _peel(start, neighbours, rng.permutation(n), buckets, result.start, result.later)
    return result


@lean_kernel
def _gather(members: Array, lengths: Array, vertex: Array, ends: Ints, flat: Ints) -> None:
    """Write each clique after the others of its size, in ascending order of original index."""
    at = 0
    for size in lengths:
        first = ends[size]
        for i in range(size):
            prefetch(vertex, members[min(at + _AHEAD, len(members) - 1)])
            v = vertex[members[at]]
            place = first + i
            while place > first and flat[place - 1] > v:
                flat[place] = flat[place - 1]
                place -= 1
            flat[place] = v
            at += 1
        ends[size] += size


@lean_kernel
def _list_neighbours(edges: Ints, start: Ints, neighbours: Array) -> None:
    """Make ``neighbours[start[v]:start[v + 1]]`` those of v. ``start`` has a spare place."""
    last = len(edges) - 1
    for e in range(len(edges)):
        prefetch(start, edges[min(e + _AHEAD, last), 1] + 2)
        start[edges[e, 0] + 2] += 1
        start[edges[e, 1] + 2] += 1
    for v in range(1, len(start)):
        start[v] += start[v - 1]
    for e in range(len(edges)):
        prefetch(start, edges[min(e + 2 * _AHEAD, last), 1] + 1)
        prefetch(neighbours, start[edges[min(e + _AHEAD, last), 1] + 1])
        for side in range(2):
            v = edges[e, side]
            neighbours[start[v + 1]] = edges[e, 1 - side]
            start[v + 1] += 1


@lean_kernel
def _peel(
    start: Ints, neighbours: Array, shuffled: Ints, buckets: _Buckets, ends: Ints, later: Array
) -> None:
    """Remove the vertices in order, and list the neighbours that each still has by their places."""
    order, vertex, _ = buckets
    _fill_buckets(buckets, shuffled)
    count = 0
    for turn in range(len(order)):
        _look_ahead(start, neighbours, order, vertex, turn)
        v = order[turn]
        for at in range(start[v], start[v + 1]):
            u = neighbours[at]
            if vertex[u, _PLACE] > turn:
                later[count] = u
                count += 1
            if vertex[u, _DEGREE] > vertex[v, _DEGREE]:
                _lower_degree(buckets, u)
        ends[turn + 1] = count
    for at in range(count):
        prefetch(vertex, later[min(at + _AHEAD, count - 1)])
        later[at] = vertex[later[at], _PLACE]


@lean_kernel
def _fill_buckets(buckets: _Buckets, shuffled: Ints) -> None:
    """Fill each bucket from its end, which is where ``first`` points until then."""
    order, vertex, first = buckets
    for i in range(len(shuffled)):
        prefetch(vertex, shuffled[min(i + _AHEAD, len(shuffled) - 1)])
        v = shuffled[i]
        degree = vertex[v, _DEGREE]
        first[degree] -= 1
        vertex[v, _PLACE] = first[degree]
        order[first[degree]] = v


@inlined
def _lower_degree(buckets: _Buckets, v: int) -> None:
    """Swap a vertex to the front of its bucket, and make that place the end of the one before."""
    order, vertex, first = buckets
    degree = vertex[v, _DEGREE]
    place = vertex[v, _PLACE]
    front = first[degree]
    other = order[front]
    prefetch(vertex, order[min(front + 6, len(order) - 1)])  # soon to be the front
    order[place] = other
    vertex[other, _PLACE] = place
    order[front] = v
    vertex[v, _PLACE] = front
    first[degree] += 1
    vertex[v, _DEGREE] -= 1


@inlined
def _look_ahead(start: Ints, neighbours: Array, order: Array, vertex: Array, turn: int) -> None:
    """Start the loads of the coming vertices. Each needs the one started a few turns before."""
    if turn + 12 >= len(order):
        return
    prefetch(start, order[turn + 12])
    v = order[turn + 8]
    prefetch(neighbours, start[v])
    prefetch(neighbours, start[v + 1] - 1)
    v = order[turn + 4]
    for at in range(start[v], start[v + 1]):
        prefetch(vertex, neighbours[at])
    v = order[turn + 2]
    for at in range(start[v], start[v + 1]):
        prefetch(order, vertex[neighbours[at], _PLACE])
