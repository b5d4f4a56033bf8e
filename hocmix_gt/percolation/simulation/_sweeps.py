"""Compiled Newman–Ziff sweeps: a shuffle, then union–find over the whole order."""

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import below, int64, kernel, lean_kernel, random_word


@kernel
def shuffle(source: Array, state: Array, order: Array) -> None:
    """Write a uniformly random order of ``source`` into ``order``.

    The items are dealt at random into 32 piles, and each pile is then shuffled. That is as uniform
    as one shuffle of them all, and a pile fits in the processor's cache.
    """
    place, count = np.zeros(33, np.uint64), np.uint64(len(source))
    five, mask, one, twelve = np.uint64(5), np.uint64(31), np.uint64(1), np.uint64(12)
    start = state[0]
    for first in range(np.uint64(0), count, twelve):
        bits = random_word(state)
        for _ in range(first, min(first + twelve, count)):
            place[(bits & mask) + one] += one
            bits >>= five
    for pile in range(32):
        place[pile + 1] += place[pile]
    state[0] = start  # The piles are counted; now the same random bits fill them.
    for first in range(np.uint64(0), count, twelve):
        bits = random_word(state)
        for i in range(first, min(first + twelve, count)):
            order[place[bits & mask]] = source[i]
            place[bits & mask] += one
            bits >>= five
    low = np.uint64(0)
    for high in place[:32]:
        for i in range(low, high):
            at = low + np.uint64(below(state, int64(i - low) + 1))
            order[i], order[at] = order[at], order[i]
        low = high


@lean_kernel
def _root(parent: Array, v: int) -> int:
    while parent[np.uint64(v)] != v:
        above = parent[np.uint64(parent[np.uint64(v)])]
        parent[np.uint64(v)] = above
        v = int64(above)
    return v


@lean_kernel
def _join(
    parent: Array, size: Array, u: int, v: int, largest: int, squares: int
) -> tuple[int, int]:
    """Merge two clusters; return the new largest size and the new sum of squared sizes."""
    u, v = _root(parent, u), _root(parent, v)
    if u == v:
        return largest, squares
    a, b = int64(size[u]), int64(size[v])
    if a < b:
        u, v = v, u
    parent[v], size[u] = u, a + b
    return max(largest, a + b), squares + 2 * a * b


@lean_kernel
def bond_sweep(edges: Array, parent: Array, size: Array, giant: Array, finite: Ints) -> None:
    """Occupy ``edges`` in order.

    ``giant[i]`` becomes the largest cluster with i edges. ``finite[i]`` gains what the i-th edge
    adds to the sum of the squared sizes of all other clusters. The rest is scratch space.
    """
    for v in range(len(parent)):
        parent[v], size[v] = v, 1
    largest, squares = int64(1), len(parent)
    giant[0] = 1
    finite[0] += squares - 1
    for i in range(len(edges)):
        u, v = int64(parent[edges[i, 0]]), int64(parent[edges[i, 1]])
        if u != v:
            before = squares - largest * largest
            largest, squares = _join(parent, size, u, v, largest, squares)
            finite[i + 1] += squares - largest * largest - before
            # Late edges mostly lie within one cluster; pointing at its root lets them skip this.
            parent[edges[i, 0]] = parent[edges[i, 1]] = _root(parent, u)
        giant[i + 1] = largest


@lean_kernel
def site_sweep(
    order: Array,
    start: Ints,
    neighbours: Array,
    parent: Array,
    size: Array,
    giant: Array,
    finite: Ints,
) -> None:
    """Occupy the vertices in ``order``; otherwise as ``bond_sweep``."""
    for v in range(len(parent)):
        size[v] = 0
    largest = squares = int64(0)
    giant[0] = 0
    for i in range(len(order)):
        v = int64(order[i])
        parent[v], size[v] = v, 1
        finite[i + 1] -= squares - largest * largest
        largest, squares = max(largest, 1), squares + 1
        for u in neighbours[start[v] : start[v + 1]]:
            if size[u] and parent[u] != parent[v]:
                largest, squares = _join(parent, size, int64(u), v, largest, squares)
        giant[i + 1] = largest
        finite[i + 1] += squares - largest * largest
