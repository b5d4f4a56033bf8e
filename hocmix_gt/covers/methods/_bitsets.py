"""Kernels on small graphs held as rows of 64-bit words."""

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import int64, lean_kernel, popcount, trailing_zeros

SIEVE = 8192
"""Marks on vertex numbers modulo this fit in the fastest cache, and spare most true look-ups."""


@lean_kernel
def bit(i: int) -> int:
    """The mask of member ``i`` within its word, which is word ``i >> 6``."""
    return 1 << (i & 63)


@lean_kernel
def first_member(bits: Ints, words: int) -> int:
    """The lowest member of a set, or -1 if it is empty."""
    for w in range(words):
        if bits[w]:
            return 64 * w + trailing_zeros(bits[w])
    return -1


@lean_kernel
def count_common(a: Ints, b: Ints, words: int) -> int:
    """The size of the intersection of two sets."""
    total = 0
    for w in range(words):
        total += popcount(a[w] & b[w])
    return total


@lean_kernel
def fill(bits: Ints, count: int, words: int) -> None:
    """Make ``bits`` the set of all numbers below ``count``."""
    for w in range(words):
        left = count - 64 * w
        bits[w] = -1 if left >= 64 else (bit(left) - 1 if left > 0 else 0)


@lean_kernel
def induce(
    vertices: Array,
    start: Ints,
    end: Ints,
    later: Array,
    local: Array,
    sieve: Array,
    adjacent: Ints,
) -> None:
    """Write the subgraph on ``vertices`` into ``adjacent``.

    ``local`` and ``sieve`` are scratch space, all -1 and all false before and after.
    """
    words = (len(vertices) + 63) >> 6
    for i in range(len(vertices)):
        local[vertices[i]], sieve[vertices[i] & (SIEVE - 1)] = i, True
        for w in range(words):
            adjacent[i, w] = 0
    for i in range(len(vertices)):
        for at in range(start[vertices[i]], end[vertices[i]]):
            u = later[np.uint64(at)]
            if sieve[np.uint32(u & (SIEVE - 1))] and local[np.uint32(u)] >= 0:
                j = int64(local[np.uint32(u)])
                adjacent[i, j >> 6] |= bit(j)
                adjacent[j, i >> 6] |= bit(i)
    for v in vertices:
        local[v], sieve[v & (SIEVE - 1)] = -1, False


@lean_kernel
def strip_colours(adjacent: Ints, bits: Ints, colours: int, free: Ints, words: int) -> int:
    """Remove up to ``colours`` independent sets from ``bits``, greedily; return how many.

    A clique has at most one vertex in each, so a larger one must use a vertex that is left.
    """
    for colour in range(colours):
        left = 0
        for w in range(words):
            free[w] = bits[w]
            left |= bits[w]
        if not left:
            return colour
        for w in range(words):
            while free[w]:
                low = trailing_zeros(free[w])
                bits[w] &= ~bit(low)
                free[w] &= ~bit(low)
                for x in range(w, words):
                    free[x] &= ~adjacent[64 * w + low, x]
    return colours
