"""A radix sort of the keys of many edges, which is several times as fast as numpy 1's sort."""

import numpy as np

from .._core.arrays import Ints, offsets
from .._core.jit import lean_kernel

_DIGIT_BITS = 10
"""So few places to write to at once stay in the processor's cache."""
_DIGIT_MASK = 2**_DIGIT_BITS - 1


def radix_sorted(keys: Ints) -> Ints:
    """Keys from 0 in ascending order. The array that is given is overwritten."""
    spare = np.empty_like(keys)
    for shift in range(0, int(keys.max(initial=0)).bit_length(), _DIGIT_BITS):
        counts = np.zeros(_DIGIT_MASK + 1, dtype=np.int64)
        _count_digits(keys, shift, counts)
        _deal(keys, shift, offsets(counts), spare)
        keys, spare = spare, keys
    return keys


@lean_kernel
def _count_digits(keys: Ints, shift: int, counts: Ints) -> None:
    for key in keys:
        counts[(key >> shift) & _DIGIT_MASK] += 1


@lean_kernel
def _deal(keys: Ints, shift: int, places: Ints, dealt: Ints) -> None:
    """Put each key at the next of the ``places`` for its digit."""
    for key in keys:
        digit = (key >> shift) & _DIGIT_MASK
        dealt[places[digit]] = key
        places[digit] += 1
