"""A multiset of unordered pairs, held as a hash table in one array of keys.

Collisions go to the next free bucket, and a key that is present twice takes two. A table of no
buckets remembers nothing: to the functions of many keys, only a loop is then an overlap.
"""

from typing import Any

import numpy as np

from .._core.arrays import Array, Ints, pair_keys
from .._core.jit import kernel, lean_kernel
from .._core.prefetch import prefetch

NONE = -1
"""An empty bucket. In an array of keys it is passed over."""

_AHEAD = 16  # How many keys ahead memory is asked for, so that cache misses overlap.


def new_table(capacity: int) -> Ints:
    """An empty table for this many keys."""
    return np.full(3 * capacity + 8, NONE, dtype=np.int64)


def keys_of(u: Array, v: Array) -> Ints:
    """``key`` for whole arrays."""
    return pair_keys(u, v, 1 << 32)


@lean_kernel
def key(u: int, v: int) -> int:
    """The key of an unordered pair of numbers below 2³¹."""
    return (u << 32) | v if u < v else (v << 32) | u


@lean_kernel
def is_loop(pair: int) -> bool:
    """Whether a key pairs a number with itself."""
    return pair >> 32 == pair & 0xFFFFFFFF


@lean_kernel
def _home(pair: int, buckets: int) -> Any:
    z = np.uint64(pair) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    return ((z >> np.uint64(32)) * np.uint64(buckets)) >> np.uint64(32)


@lean_kernel
def _next(bucket: Any, buckets: int) -> Any:
    # Unsigned throughout, which spares the check for a negative index.
    bucket += np.uint64(1)
    return bucket if bucket < np.uint64(buckets) else np.uint64(0)


@lean_kernel
def expect(table: Ints, pair: int) -> None:
    """Start to load the memory that a key will need."""
    prefetch(table, _home(pair, len(table)))


@lean_kernel
def find(table: Ints, pair: int) -> Any:
    """The first bucket that holds this key or, if there is none, an empty bucket."""
    bucket = _home(pair, len(table))
    while (table[bucket] != pair) & (table[bucket] != NONE):
        bucket = _next(bucket, len(table))
    return bucket


@lean_kernel
def count(table: Ints, pair: int) -> int:
    """How many times a key is present."""
    bucket = _home(pair, len(table))
    found = 0
    while table[bucket] != NONE:
        found += table[bucket] == pair
        bucket = _next(bucket, len(table))
    return found


@lean_kernel
def add(table: Ints, pair: int) -> bool:
    """Add a key, and return whether it is an overlap: a loop, or one already present."""
    bucket = _home(pair, len(table))
    overlap = is_loop(pair)
    while table[bucket] != NONE:
        overlap |= table[bucket] == pair
        bucket = _next(bucket, len(table))
    table[bucket] = pair
    return overlap


@lean_kernel
def remove(table: Ints, pair: int) -> bool:
    """Remove a key that is present, once, and return whether it was an overlap."""
    hole = find(table, pair)
    overlap = is_loop(pair)
    bucket = _next(hole, len(table))
    while table[bucket] != NONE:
        overlap |= table[bucket] == pair
        home = _home(table[bucket], len(table))
        if bucket - home >= bucket - hole:  # The hole is on its path; both may wrap.
            table[hole] = table[bucket]
            hole = bucket
        bucket = _next(bucket, len(table))
    table[hole] = NONE
    return overlap


@kernel
def add_all(table: Ints, pairs: Ints) -> Array:
    """``add`` for each key."""
    overlaps = np.zeros(len(pairs), dtype=np.bool_)
    if not len(table):
        for i in range(len(pairs)):
            overlaps[i] = is_loop(pairs[i])
        return overlaps
    for i in range(len(pairs)):
        if i + _AHEAD < len(pairs):
            expect(table, pairs[i + _AHEAD])
        if pairs[i] != NONE:
            overlaps[i] = add(table, pairs[i])
    return overlaps


@lean_kernel
def remove_all(table: Ints, pairs: Ints) -> int:
    """``remove`` for each key; returns the number of overlaps removed."""
    overlaps = 0
    if not len(table):
        for pair in pairs:
            overlaps += is_loop(pair)
        return overlaps
    for i in range(len(pairs)):
        if i + _AHEAD < len(pairs):
            expect(table, pairs[i + _AHEAD])
        if pairs[i] != NONE:
            overlaps += remove(table, pairs[i])
    return overlaps


@kernel
def find_all(table: Ints, pairs: Ints) -> Ints:
    """``find`` for each key."""
    buckets = np.zeros(len(pairs), dtype=np.int64)
    for i in range(len(pairs)):
        buckets[i] = find(table, pairs[i])
    return buckets


@kernel
def would_overlap(table: Ints, pairs: Ints) -> Array:
    """What ``add`` would return for each key alone."""
    overlaps = np.zeros(len(pairs), dtype=np.bool_)
    for i in range(len(pairs)):
        overlaps[i] = is_loop(pairs[i])
    for i in range(len(pairs) if len(table) else 0):
        overlaps[i] |= table[find(table, pairs[i])] != NONE and pairs[i] != NONE
    return overlaps
