"""What a cap does to a cover: it cuts larger cliques into pieces of the capped size."""

import math

import numpy as np

from .._core.arrays import Array, Ints
from .._core.jit import lean_kernel
from .._core.matrices import adjacency_array
from ._data import CoverData, edges_of


def cut_share(cover: CoverData, size: int) -> float:
    """The share of the cliques of this size that lie within a larger clique. NaN if none."""
    if size not in cover.cliques:
        return math.nan
    adjacency = adjacency_array(edges_of(cover), cover.num_vertices)
    adjacency.sort_indices()
    start = adjacency.indptr.astype(np.int64)
    rows = cover.cliques[size]
    by_degree = np.take_along_axis(rows, np.diff(start)[rows].argsort(axis=1), axis=1)
    return _count_extendable(by_degree, start, adjacency.indices.astype(np.int64)) / len(rows)


@lean_kernel
def _count_extendable(rows: Ints, start: Ints, neighbours: Array) -> int:
    """The cliques whose members have a common neighbour. It is sought among the first member's."""
    count = 0
    for clique in range(len(rows)):
        first = rows[clique, 0]
        for arc in range(start[first], start[first + 1]):
            place = 1
            while place < rows.shape[1] and _joined(
                rows[clique, place], neighbours[arc], start, neighbours
            ):
                place += 1
            if place == rows.shape[1]:
                count += 1
                break
    return count


@lean_kernel
def _joined(u: int, v: int, start: Ints, neighbours: Array) -> bool:
    low = start[u]
    high = start[u + 1]
    while low < high:
        middle = (low + high) // 2
        if neighbours[middle] < v:
            low = middle + 1
        else:
            high = middle
    return low < start[u + 1] and neighbours[low] == v
