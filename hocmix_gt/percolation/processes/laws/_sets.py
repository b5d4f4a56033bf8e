"""The weights of the sets of a small motif's vertices: the steps that all laws share.

A set is a number whose bits are vertices. Its weight is the chance that its members, and no more,
have a path to the focal one within the motif, if they take part. That is C(T), the chance that all
of T have such a path, times the chance that nobody else has a link into T. C(T) is 1 less the same
product over the smaller sets, so a motif of n vertices takes 3^n steps, and n times that if links
have a direction.
"""

from typing import NamedTuple

import numpy as np

from ...._core.arrays import Floats, Ints
from ...._core.jit import lean_kernel, popcount, trailing_zeros


class SmallMotifs(NamedTuple):
    """Motifs of one size, by their edges. The edges of one clique are together."""

    size: int
    edge_start: Ints
    ends: Ints
    """Numbered within each motif."""
    strength: Floats
    clique: Ints


class Sets(NamedTuple):
    """Room for one motif."""

    border: Ints
    """For each set, its members' neighbours."""
    into: Floats
    """For each set and vertex, a measure of the links from that vertex into the set."""
    larger: Ints
    apart: Floats
    """The supersets of one set, and the chance that the vertices they add have no link into it."""

    @classmethod
    def among(cls, size: int) -> "Sets":
        count = 1 << size
        words = np.zeros((2, count), np.int64)
        return cls(words[0], np.zeros((count, size)), words[1], np.zeros(count))


@lean_kernel
def find_borders(motifs: SmallMotifs, m: int, border: Ints) -> None:
    """Fill in the borders for motif ``m``."""
    for v in range(motifs.size):
        border[1 << v] = 0
    for e in range(motifs.edge_start[m], motifs.edge_start[m + 1]):
        a, b = motifs.ends[e, 0], motifs.ends[e, 1]
        border[1 << a] |= 1 << b
        border[1 << b] |= 1 << a
    for T in range(1, len(border)):
        border[T] = border[T & (T - 1)] | border[T & -T]


@lean_kernel
def is_connected(T: int, border: Ints) -> bool:
    """Whether the motif's edges join all of T."""
    reached, earlier = T & -T, 0
    while reached != earlier:
        earlier = reached
        reached |= border[reached] & T
    return reached == T


@lean_kernel
def list_larger(T: int, free: int, q: Floats, sets: Sets) -> int:
    """List T with each subset of ``free``, whose vertex j stays apart with the chance q[j]."""
    sets.larger[0] = T
    sets.apart[0] = 1.0
    count = 1
    for _ in range(popcount(free)):
        j = trailing_zeros(free)
        free &= free - 1
        for at in range(count):
            sets.larger[count + at] = sets.larger[at] | 1 << j
            sets.apart[count + at] = sets.apart[at] * q[j]
        count *= 2
    return count


@lean_kernel
def stays_alone(T: int, q: Floats, o: Floats) -> float:
    """The chance that no other vertex both takes part and has a link into T."""
    chance = 1.0
    for j in range(len(o)):
        if not T >> j & 1:
            chance *= 1 - o[j] + o[j] * q[j]
    return chance


@lean_kernel
def settle(T: int, alone: float, sets: Sets, count: int, weight: Floats) -> None:
    """Give T its weight. Until now, that place has gathered the sum over the smaller sets."""
    joined = 1 - weight[T]
    for at in range(1, count):
        weight[np.uint64(sets.larger[at])] += joined * sets.apart[at]
    weight[T] = joined * alone
