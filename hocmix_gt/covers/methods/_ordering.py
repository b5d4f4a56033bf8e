"""The degeneracy order, under which every vertex has few later neighbours."""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Ints, offsets
from ..._core.jit import kernel, lean_kernel
from ..._core.prefetch import prefetch
from ...graphs import SimpleGraph

_DEGREE, _PLACE = range(2)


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


def orient(graph: SimpleGraph, rng: np.random.Generator) -> Oriented:
    """Order the vertices by repeatedly removing one of the least degree, with random ties."""
    # numpy asks for huge pages and numba does not, so the large arrays are made here.
    n, m = graph.num_vertices, len(graph.edges)
    first, neighbours = np.zeros(n + 2, np.int64), np.empty(2 * m, np.int32)
    _list_neighbours(graph.edges, first, neighbours)
    result = Oriented(np.empty(n, np.int32), np.zeros(n + 1, np.int64), np.empty(m, np.int32))
    _peel(first, neighbours, rng.permutation(n), np.empty((n, 2), np.int32), *result)
    return result


@lean_kernel
def _gather(members: Array, lengths: Array, vertex: Array, ends: Ints, flat: Ints) -> None:
    """Write each clique after the others of its size, in ascending order of original index."""
    at = 0
    for size in lengths:
        first = ends[size]
        for i in range(size):
            prefetch(vertex, members[min(at + 32, len(members) - 1)])
            v, j = vertex[members[at]], first + i
            while j > first and flat[j - 1] > v:
                flat[j] = flat[j - 1]
                j -= 1
            flat[j] = v
            at += 1
        ends[size] += size


@lean_kernel
def _list_neighbours(edges: Ints, first: Ints, neighbours: Array) -> None:
    """Make ``neighbours[first[v]:first[v + 1]]`` those of v. ``first`` has a spare place."""
    last = len(edges) - 1
    for e in range(len(edges)):
        prefetch(first, edges[min(e + 32, last), 1] + 2)
        first[edges[e, 0] + 2] += 1
        first[edges[e, 1] + 2] += 1
    for v in range(1, len(first)):
        first[v] += first[v - 1]
    for e in range(len(edges)):
        prefetch(first, edges[min(e + 48, last), 1] + 1)
        prefetch(neighbours, first[edges[min(e + 24, last), 1] + 1])
        for side in range(2):
            v = edges[e, side]
            neighbours[first[v + 1]] = edges[e, 1 - side]
            first[v + 1] += 1


@kernel
def _peel(
    first: Ints,
    neighbours: Array,
    shuffled: Ints,
    state: Array,
    order: Array,
    start: Ints,
    later: Array,
) -> None:
    """Batagelj and Zaveršnik's bucket sort. ``state`` holds each vertex's degree and place."""
    n, widest = len(shuffled), 0
    for v in range(n):
        state[v, _DEGREE] = first[v + 1] - first[v]
        widest = max(widest, state[v, _DEGREE])
    bucket = np.zeros(widest + 1, np.int64)  # where the vertices of each degree begin in `order`
    for v in range(n):
        bucket[state[v, _DEGREE]] += 1
    bucket = np.cumsum(bucket)
    for i in range(n):
        prefetch(state, shuffled[min(i + 16, n - 1)])
        v = shuffled[i]
        bucket[state[v, _DEGREE]] -= 1
        state[v, _PLACE] = bucket[state[v, _DEGREE]]
        order[state[v, _PLACE]] = v
    count = 0
    for i in range(n):
        if i + 12 < n:  # Each load needs the one that was started a few vertices before.
            prefetch(first, order[i + 12])
            prefetch(neighbours, first[order[i + 8]])
            prefetch(neighbours, first[order[i + 8] + 1] - 1)
            for at in range(first[order[i + 4]], first[order[i + 4] + 1]):
                prefetch(state, neighbours[at])
            for at in range(first[order[i + 2]], first[order[i + 2] + 1]):
                prefetch(order, state[neighbours[at], _PLACE])
        v = order[i]
        for at in range(first[v], first[v + 1]):
            u = neighbours[at]
            degree, place = state[u, _DEGREE], state[u, _PLACE]
            if place > i:
                later[count] = u
                count += 1
            if degree > state[v, _DEGREE]:
                front = bucket[degree]
                other = order[front]
                prefetch(state, order[min(front + 6, n - 1)])
                order[place], state[other, _PLACE] = other, place
                order[front], state[u, _PLACE] = u, front
                bucket[degree] += 1
                state[u, _DEGREE] -= 1
        start[i + 1] = count
    for at in range(count):
        prefetch(state, later[min(at + 32, count - 1)])
        later[at] = state[later[at], _PLACE]
