"""Kernels on small graphs held as rows of 64-bit words."""

from ..._core.arrays import Ints
from ..._core.jit import lean_kernel, popcount, trailing_zeros


@lean_kernel
def words_for(count: int) -> int:
    """The length of a set that may hold the numbers below ``count``."""
    return (count + 63) >> 6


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
def strip_colours(adjacent: Ints, bits: Ints, colours: int, free: Ints, words: int) -> int:
    """Remove up to ``colours`` independent sets from ``bits``, greedily; return how many.

    A clique has at most one vertex in each, so a larger one must use a vertex that is left.
    ``free`` is scratch space, for the vertices that may still join the set being built.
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
