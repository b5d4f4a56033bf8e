"""Merging very many edges in compiled code, several times as fast as whole-array steps do."""

import numpy as np

from .._core.arrays import Ints, offsets
from .._core.jit import lean_kernel

_DIGIT_BITS = 10
"""So few places to write to at once stay in the processor's cache."""
_DIGIT_MASK = 2**_DIGIT_BITS - 1


def merged_edges(pairs: Ints, n: int) -> tuple[Ints, int]:
    """The distinct edges in ascending order, and the number of pairs that were no loops."""
    # Fresh memory is slow, so the keys are sorted within the array that the edges will fill.
    edges = np.empty((len(pairs), 2), dtype=np.int64)
    spare, keys = edges.reshape(2, -1)
    records = _keys_of(np.ascontiguousarray(pairs, dtype=np.int64), n, keys)
    _radix_sort(keys[:records], n * n, spare[:records])
    distinct = _edges_of(keys[:records], n, edges)
    return edges[:distinct] if 2 * distinct > len(pairs) else edges[:distinct].copy(), records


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
    """The keys may be the second half of ``edges``: each is read before it is overwritten."""
    count = 0
    previous = -1
    for key in keys:
        if key != previous:
            edges[count, 0], edges[count, 1] = divmod(key, n)
            count += 1
        previous = key
    return count


def _radix_sort(keys: Ints, bound: int, spare: Ints) -> None:
    """Sort keys from 0 to ``bound``, by dealing them into ``spare`` and back."""
    source, target = keys, spare
    for shift in range(0, bound.bit_length(), _DIGIT_BITS):
        counts = np.zeros(_DIGIT_MASK + 1, dtype=np.int64)
        _count_digits(source, shift, counts)
        _deal(source, shift, offsets(counts), target)
        source, target = target, source
    if source is not keys:
        keys[:] = source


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
