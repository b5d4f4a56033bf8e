"""Shuffling who is in which group, uniformly."""

from typing import NamedTuple

import numpy as np

from .._core.arrays import Array, Ints, end_to_end, offsets
from .._core.jit import below, lean_kernel, random_state
from ..covers import CliqueCover, trusted_cover
from ._network import CHUNK
from ._table import add, add_all, new_table, remove


class _Groups(NamedTuple):
    """The groups end to end."""

    members: Ints
    group: Ints
    """Of each place in ``members``."""
    start: Ints
    marks: Ints
    """A random number for each vertex."""
    names: Ints
    """A group is known by the exclusive or of its members' marks."""
    table: Ints
    """Holds the names, unless groups may be repeated."""


class Memberships:
    """A chain of swaps of two members of two groups, whose states are all equally likely.

    With ``by_size`` the two groups have one size, which keeps the joint degrees. Otherwise only
    each vertex's number of groups is kept. If no two groups start out the same, as when repeats
    were merged on reading, no two ever become so.
    """

    def __init__(self, groups: CliqueCover, by_size: bool, rng: np.random.Generator) -> None:
        self._source = groups
        self._by_size = by_size
        self._state = random_state(rng)
        counts = [len(rows) for rows in groups.cliques.values()]
        members, sizes = end_to_end(groups.cliques)
        start = offsets(sizes)
        self._blocks = start[offsets(np.array(counts))]  # where each size starts
        marks = rng.integers(2**63, size=groups.num_vertices)
        names = np.bitwise_xor.reduceat(marks[members], start[:-1])
        table = new_table(len(sizes))
        if add_all(table, names).any():
            table = table[:0]
        group = np.repeat(np.arange(len(sizes)), sizes)
        self._groups = _Groups(members, group, start, marks, names, table)

    def sweep(self, sweeps: int) -> None:
        """Offer every membership this many swaps."""
        bounds = self._blocks.tolist()
        for _ in range(sweeps):
            for size, low, high in zip(self._source.sizes, bounds, bounds[1:], strict=False):
                partners = (low, high) if self._by_size else (0, bounds[-1])
                step = max(1, CHUNK // size)
                for first in range(low, high, step):
                    _offer(self._groups, first, min(first + step, high), partners, self._state)

    def keys(self) -> Ints:
        """One number for each pair of a group and a member."""
        return self._groups.group * self._source.num_vertices + self._groups.members

    def cover(self) -> CliqueCover:
        """The groups as they now are."""
        blocks = np.split(self._groups.members, self._blocks[1:-1])
        parts = zip(self._source.sizes, blocks, strict=True)
        cliques = {size: members.reshape(-1, size) for size, members in parts}
        return trusted_cover(cliques, self._source.num_vertices, {"groups": True})


@lean_kernel
def _offer(groups: _Groups, first: int, stop: int, partners: tuple[int, int], state: Array) -> None:
    """Offer each place from ``first`` to ``stop`` a swap with one in the range ``partners``."""
    low, high = partners
    for i in range(first, stop):
        j = low + below(state, high - low)
        a, b = groups.group[i], groups.group[j]
        u, v = groups.members[i], groups.members[j]
        if a != b:  # Within a group a swap only changes the order.
            if _holds(groups, a, v) or _holds(groups, b, u):
                continue
            if len(groups.table) and not _rename(groups, a, b, groups.marks[u] ^ groups.marks[v]):
                continue
        groups.members[i], groups.members[j] = v, u


@lean_kernel
def _holds(groups: _Groups, group: int, vertex: int) -> bool:
    found = False
    for place in range(groups.start[group], groups.start[group + 1]):
        found |= groups.members[place] == vertex
    return found


@lean_kernel
def _rename(groups: _Groups, a: int, b: int, change: int) -> bool:
    """Change the names of two groups and return True, unless another group has either new one."""
    table, names = groups.table, groups.names
    remove(table, names[a])
    remove(table, names[b])
    if add(table, names[a] ^ change) | add(table, names[b] ^ change):
        remove(table, names[a] ^ change)
        remove(table, names[b] ^ change)
        add(table, names[a])
        add(table, names[b])
        return False
    names[a] ^= change
    names[b] ^= change
    return True
