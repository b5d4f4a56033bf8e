"""Merging very many edges in compiled code, several times as fast as whole-array steps do."""

import numpy as np

from .._core.arrays import Ints, offsets
from .._core.jit import lean_kernel

_DIGIT_BITS = 10
"""So few places to write to at once stay in the processor's cache."""
_DIGIT_MASK = 2**_DIGIT_BITS - 1


def merged_edges(pairs: Ints, n: int) -> tuple[Ints, int]:
    """The distinct edges in ascending order, and the number of pairs that were no loops."""
    keys = np.empty(len(pairs), dtype=np.int64)
    records = _keys_of(np.ascontiguousarray(pairs, dtype=np.int64), n, keys)
    edges = np.empty((records, 2), dtype=np.int64)
    distinct = _edges_of(_radix_sorted(keys[:records], n * n), n, edges)
    return edges[:distinct] if 2 * distinct > records else edges[:distinct].copy(), records


@lean_kernel
def _keys_of(pairs: Ints, n: int, keys: Ints) -> int:
    count = 0
    for row in range(len(pairs)):
        u, v = pairs[row, 0], pairs[row, 1]
        keys[count] = min(u, v) * n + max(u, v)
        count += u != v
    return count


@lean_kernel
def _edges_of(keys: Ints, n: int, edges: Ints) -> int:
    count = 0
    for i in range(len(keys)):
        if i == 0 or keys[i] != keys[i - 1]:
            edges[count, 0] = keys[i] // n
            edges[count, 1] = keys[i] - edges[count, 0] * n
            count += 1
    return count


def _radix_sorted(keys: Ints, bound: int) -> Ints:
    """Keys from 0 to ``bound`` in ascending order. The array that is given is overwritten."""
    spare = np.empty_like(keys)
    for shift in range(0, bound.bit_length(), _DIGIT_BITS):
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
