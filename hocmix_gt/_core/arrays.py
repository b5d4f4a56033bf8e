"""Small whole-array tools."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Array: TypeAlias = NDArray[Any]


def frozen(array: Array) -> Array:
    """Make ``array`` read-only and return it."""
    array.flags.writeable = False
    return array


def offsets(lengths: Array) -> Ints:
    """Where each of several runs of these lengths starts, and where the last one ends."""
    result = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(lengths, out=result[1:])
    return result


def ranks(lengths: Ints, first: Ints | int = 0) -> Ints:
    """Count up within each of several runs of these lengths, from that run's ``first``."""
    start = offsets(lengths)
    return np.arange(start[-1]) + np.repeat(first - start[:-1], lengths)


def pair_keys(u: Array, v: Array, n: int) -> Ints:
    """One integer for each unordered pair of numbers below ``n``."""
    return np.minimum(u, v).astype(np.int64, copy=False) * n + np.maximum(u, v)


def end_to_end(cliques: Mapping[int, Ints]) -> tuple[Ints, Ints]:
    """The members of all these cliques, in a new array, and the size of each clique."""
    blocks = cliques.values()
    members = np.concatenate([np.empty(0, dtype=np.int64), *(rows.ravel() for rows in blocks)])
    sizes = np.repeat(np.array(list(cliques), dtype=np.int64), [len(rows) for rows in blocks])
    return members, sizes


def clique_edges(cliques: Array) -> tuple[Array, Array]:
    """The two ends of every edge of a (count, size) array of cliques, clique by clique."""
    first, second = np.triu_indices(cliques.shape[1], 1)
    return cliques[:, first].ravel(), cliques[:, second].ravel()


def unique_rows(rows: Array) -> tuple[Array, Ints, Ints]:
    """Distinct rows of non-negative integers in ascending order, each row's place, and counts.

    Columns are packed into single integers, which sort many times faster than whole rows.
    """
    key = np.zeros(len(rows), dtype=np.int64)
    span = 1
    for column in rows.T:
        width = int(column.max(initial=0)) + 1
        if span * width >= 2**63:
            distinct, key = np.unique(key, return_inverse=True)
            span = len(distinct)
        key = key * width + column
        span *= width
    _, inverse, counts = np.unique(key, return_inverse=True, return_counts=True)
    example = np.empty(len(counts), dtype=np.int64)
    example[inverse] = np.arange(len(rows))
    return rows[example], inverse, counts
