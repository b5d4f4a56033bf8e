"""A multiset of unordered pairs, held as a hash table in one array of keys.

Collisions go to the next free slot, and a key that is present twice takes two slots. A table of
no slots remembers nothing: to the functions of many keys, only a loop is then an overlap.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._core.arrays import Array, Ints, pair_keys
from .._core.jit import kernel

NONE = -1
"""An empty slot. In an array of keys it is passed over."""

_AHEAD = 16  # How many keys ahead memory is asked for, so that cache misses overlap.


def new_table(capacity: int) -> Ints:
    """An empty table for this many keys."""
    return np.full(3 * capacity + 8, NONE, dtype=np.int64)


def keys_of(u: Array, v: Array) -> Ints:
    """``key`` for whole arrays."""
    return pair_keys(u, v, 1 << 32)


@intrinsic
def _prefetch(context: Any, table: Any, slot: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), ir.IntType(8).as_pointer())
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, word(1), word(3), word(1)])
        return context.get_dummy_value()

    return types.void(table, slot), build


@kernel
def key(u: int, v: int) -> int:
    """The key of an unordered pair of numbers below 2³¹."""
    return (u << 32) | v if u < v else (v << 32) | u


@kernel
def is_loop(pair: int) -> bool:
    """Whether a key pairs a number with itself."""
    return pair >> 32 == pair & 0xFFFFFFFF


@kernel
def _home(pair: int, slots: int) -> Any:
    z = np.uint64(pair) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    return ((z >> np.uint64(32)) * np.uint64(slots)) >> np.uint64(32)


@kernel
def _next(slot: Any, slots: int) -> Any:
    # Unsigned throughout, which spares the check for a negative index.
    slot += np.uint64(1)
    return slot if slot < np.uint64(slots) else np.uint64(0)


@kernel
def find(table: Ints, pair: int) -> Any:
    """The first slot that holds this key or, if there is none, an empty slot."""
    slot = _home(pair, len(table))
    while (table[slot] != pair) & (table[slot] != NONE):
        slot = _next(slot, len(table))
    return slot


@kernel
def count(table: Ints, pair: int) -> int:
    """How many times a key is present."""
    slot, found = _home(pair, len(table)), 0
    while table[slot] != NONE:
        found += table[slot] == pair
        slot = _next(slot, len(table))
    return found


@kernel
def add(table: Ints, pair: int) -> bool:
    """Add a key, and return whether it is an overlap: a loop, or one already present."""
    slot, overlap = _home(pair, len(table)), is_loop(pair)
    while table[slot] != NONE:
        overlap |= table[slot] == pair
        slot = _next(slot, len(table))
    table[slot] = pair
    return overlap


@kernel
def remove(table: Ints, pair: int) -> bool:
    """Remove a key that is present, once, and return whether it was an overlap."""
    hole, overlap = find(table, pair), is_loop(pair)
    slot = _next(hole, len(table))
    while table[slot] != NONE:
        overlap |= table[slot] == pair
        home = _home(table[slot], len(table))
        if slot - home >= slot - hole:  # The hole lies on this key's path; both sides may wrap.
            table[hole], hole = table[slot], slot
        slot = _next(slot, len(table))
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
            _prefetch(table, _home(pairs[i + _AHEAD], len(table)))  # type: ignore[call-arg]
        if pairs[i] != NONE:
            overlaps[i] = add(table, pairs[i])
    return overlaps


@kernel
def remove_all(table: Ints, pairs: Ints) -> int:
    """``remove`` for each key; returns the number of overlaps removed."""
    overlaps = 0
    if not len(table):
        for pair in pairs:
            overlaps += is_loop(pair)
        return overlaps
    for i in range(len(pairs)):
        if i + _AHEAD < len(pairs):
            _prefetch(table, _home(pairs[i + _AHEAD], len(table)))  # type: ignore[call-arg]
        if pairs[i] != NONE:
            overlaps += remove(table, pairs[i])
    return overlaps


@kernel
def find_all(table: Ints, pairs: Ints) -> Ints:
    """``find`` for each key."""
    slots = np.zeros(len(pairs), dtype=np.int64)
    for i in range(len(pairs)):
        slots[i] = find(table, pairs[i])
    return slots


@kernel
def would_overlap(table: Ints, pairs: Ints) -> Array:
    """What ``add`` would return for each key alone."""
    overlaps = np.zeros(len(pairs), dtype=np.bool_)
    for i in range(len(pairs)):
        overlaps[i] = is_loop(pairs[i])
    for i in range(len(pairs) if len(table) else 0):
        overlaps[i] |= table[find(table, pairs[i])] != NONE and pairs[i] != NONE
    return overlaps
