"""Shuffling who is in which group, uniformly."""

import numpy as np

from .._core.arrays import Array, Ints, offsets
from .._core.jit import below, kernel, random_state
from ..covers import CliqueCover, trusted_cover
from ._network import CHUNK
from ._table import add, add_all, new_table, remove


class Memberships:
    """A chain of swaps of two members of two groups, whose states are all equally likely.

    With ``by_size`` the two groups have one size, which keeps the joint degrees. Otherwise only
    each vertex's number of groups is kept. If no two groups start out the same, as when repeats
    were merged on reading, no two ever become so.
    """

    def __init__(self, groups: CliqueCover, by_size: bool, rng: np.random.Generator) -> None:
        self._groups, self._by_size, self._state = groups, by_size, random_state(rng)
        counts = [len(rows) for rows in groups.cliques.values()]
        sizes = np.repeat(groups.sizes, counts)
        self._members = np.concatenate([rows.ravel() for rows in groups.cliques.values()])
        self._start = offsets(sizes)
        self._group = np.repeat(np.arange(len(sizes)), sizes)
        self._blocks = self._start[offsets(np.array(counts))]
        # A group is known by the exclusive or of its members' random marks.
        self._marks = rng.integers(2**63, size=groups.num_vertices)
        self._names = np.bitwise_xor.reduceat(self._marks[self._members], self._start[:-1])
        self._table = new_table(len(sizes))
        if add_all(self._table, self._names).any():
            self._table = self._table[:0]

    def sweep(self, sweeps: int) -> None:
        """Offer every membership this many swaps."""
        bounds = self._blocks.tolist()
        for _ in range(sweeps):
            for size, low, high in zip(self._groups.sizes, bounds, bounds[1:], strict=False):
                partners = (low, high) if self._by_size else (0, bounds[-1])
                step = max(1, CHUNK // size)
                for first in range(low, high, step):
                    _offer(
                        self._members,
                        self._group,
                        self._start,
                        self._marks,
                        self._names,
                        self._table,
                        first,
                        min(first + step, high),
                        partners,
                        self._state,
                    )

    def keys(self) -> Ints:
        """One number for each pair of a group and a member."""
        return self._group * self._groups.num_vertices + self._members

    def cover(self) -> CliqueCover:
        """The groups as they now are."""
        parts = zip(self._groups.sizes, np.split(self._members, self._blocks[1:-1]), strict=True)
        cliques = {size: members.reshape(-1, size) for size, members in parts}
        return trusted_cover(cliques, self._groups.num_vertices, {"groups": True})


@kernel
def _offer(
    members: Ints,
    group: Ints,
    start: Ints,
    marks: Ints,
    names: Ints,
    table: Ints,
    first: int,
    last: int,
    partners: tuple[int, int],
    state: Array,
) -> None:
    """Offer each place from ``first`` to ``last`` a swap with one in the range ``partners``."""
    low, high = partners
    for i in range(first, last):
        j = low + below(state, high - low)
        a, b, u, v = group[i], group[j], members[i], members[j]
        refused = False
        if a != b:  # Within a group a swap only changes the order.
            for x in range(start[a], start[a + 1]):
                refused |= members[x] == v
            for x in range(start[b], start[b + 1]):
                refused |= members[x] == u
            if len(table) and not refused:
                change = marks[u] ^ marks[v]
                remove(table, names[a])
                remove(table, names[b])
                refused = add(table, names[a] ^ change) | add(table, names[b] ^ change)
                if refused:
                    remove(table, names[a] ^ change)
                    remove(table, names[b] ^ change)
                    add(table, names[a])
                    add(table, names[b])
                else:
                    names[a] ^= change
                    names[b] ^= change
        if not refused:
            members[i], members[j] = v, u
