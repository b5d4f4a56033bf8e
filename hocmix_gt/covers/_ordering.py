"""The degeneracy order, under which every vertex has few later neighbours."""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Array, Ints, offsets
from .._core.jit import kernel
from ..graphs import SimpleGraph


class Oriented(NamedTuple):
    """A graph renumbered in degeneracy order, with each edge listed at its earlier end."""

    vertex: Ints
    """The original index of each vertex."""
    start: Ints
    later: Array
    """``later[start[v]:start[v + 1]]`` are the later neighbours of v, in no set order."""

    def cliques(self, members: Array, lengths: Array) -> dict[int, Ints]:
        """Cliques laid end to end, as one array of original indices for each size."""
        first = offsets(lengths)[:-1]
        return {
            int(size): self.vertex[members[first[lengths == size][:, None] + np.arange(size)]]
            for size in np.flatnonzero(np.bincount(lengths))
        }


def orient(graph: SimpleGraph, rng: np.random.Generator) -> Oriented:
    """Order the vertices by repeatedly removing one of the least degree, with random ties."""
    return Oriented(*_orient(graph.edges, rng.permutation(graph.num_vertices)))


@kernel
def _orient(edges: Ints, shuffled: Ints) -> tuple[Ints, Ints, Array]:
    n = len(shuffled)
    degree = np.zeros(n, np.int32)
    for e in range(len(edges)):
        degree[edges[e, 0]] += 1
        degree[edges[e, 1]] += 1
    first = np.zeros(n + 1, np.int64)
    bucket = np.zeros(n + 1, np.int64)  # where the vertices of each degree begin in `order`
    for v in range(n):
        first[v + 1] = first[v] + degree[v]
        bucket[degree[v]] += 1
    for d in range(n):
        bucket[d + 1] += bucket[d]
    neighbours = np.empty(2 * len(edges), np.int32)
    end = first.copy()
    for e in range(len(edges)):
        for side in range(2):
            v = edges[e, side]
            neighbours[end[v]] = edges[e, 1 - side]
            end[v] += 1

    order, place = np.empty(n, np.int64), np.empty(n, np.int32)
    for v in shuffled:
        bucket[degree[v]] -= 1
        place[v] = bucket[degree[v]]
        order[place[v]] = v
    for i in range(n):
        v = order[i]
        for u in neighbours[first[v] : first[v + 1]]:
            if degree[u] > degree[v]:
                front = bucket[degree[u]]
                other = order[front]
                order[place[u]], place[other] = other, place[u]
                order[front], place[u] = u, front
                bucket[degree[u]] += 1
                degree[u] -= 1

    start, later = np.zeros(n + 1, np.int64), np.empty(len(edges), np.int32)
    count = 0
    for i in range(n):
        for u in neighbours[first[order[i]] : first[order[i] + 1]]:
            if place[u] > i:
                later[count] = place[u]
                count += 1
        start[i + 1] = count
    return order, start, later
