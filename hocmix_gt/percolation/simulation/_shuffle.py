"""A shuffle that stays within the processor's cache.

The items are dealt at random into piles, and each pile is then shuffled. That is as uniform as one
shuffle of them all. All numbers are unsigned, as such an index needs no test for a negative.
"""

import numpy as np

from ..._core.arrays import Array
from ..._core.jit import below, int64, lean_kernel, random_word

_PILES = 32
_PILE_BITS = np.uint64(5)
_PILE_MASK = np.uint64(_PILES - 1)
_ITEMS_PER_WORD = np.uint64(12)
"""64 random bits choose the piles of so many."""

_ZERO = np.uint64(0)
_ONE = np.uint64(1)


def shuffle(source: Array, state: Array, order: Array) -> None:
    """Write a uniformly random order of ``source`` into ``order``."""
    _shuffle(source, state, np.zeros(_PILES + 1, np.uint64), order)


@lean_kernel
def _shuffle(source: Array, state: Array, place: Array, order: Array) -> None:
    count = np.uint64(len(source))
    state_before = state[0]
    for first in range(_ZERO, count, _ITEMS_PER_WORD):
        bits = random_word(state)
        for _ in range(first, min(first + _ITEMS_PER_WORD, count)):
            place[(bits & _PILE_MASK) + _ONE] += _ONE
            bits >>= _PILE_BITS
    for pile in range(_PILES):
        place[pile + 1] += place[pile]

    state[0] = state_before  # The piles are counted; now the same random bits fill them.
    for first in range(_ZERO, count, _ITEMS_PER_WORD):
        bits = random_word(state)
        for i in range(first, min(first + _ITEMS_PER_WORD, count)):
            order[place[bits & _PILE_MASK]] = source[i]
            place[bits & _PILE_MASK] += _ONE
            bits >>= _PILE_BITS

    low = _ZERO
    for pile in range(_PILES):
        for i in range(low, place[pile]):
            at = low + np.uint64(below(state, int64(i - low) + 1))
            order[i], order[at] = order[at], order[i]
        low = place[pile]
