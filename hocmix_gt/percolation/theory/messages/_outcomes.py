"""The clusters within sampled motifs at one φ."""

from typing import NamedTuple

import numpy as np

from ...._core.arrays import Array, Floats, Ints
from ...._core.jit import int64, kernel, lean_kernel, popcount, trailing_zeros
from ..._strong import strong_components


class Drawn(NamedTuple):
    """The outcomes on some patches. Each corner lists the corners that may have a link to it."""

    start: Ints
    arc_start: Ints
    others: Array
    link: Array
    """Each arc's column in ``levels``."""
    levels: Array
    present: Array
    """The corners' levels. Both have a row for each outcome."""
    directed: bool


class Clusters(NamedTuple):
    """The clusters of all outcomes, but for lone vertices and those that a source reaches."""

    start: Ints
    entries: Array
    """A cluster's own corners, then the others that it adds to its parent's set."""
    own: Array
    """How many are its own."""
    parent: Array


def find_clusters(drawn: Drawn, rank: Floats, phi: float) -> tuple[Clusters, Ints, Ints]:
    """The clusters, and in how many outcomes each corner takes part, and a source reaches it."""
    most = drawn.present.size // (2 - drawn.directed) + 1
    start, (own, parent) = np.zeros(most + 1, np.int64), np.empty((2, most), np.int32)
    room = drawn.present.size * (1 + drawn.directed) + len(rank)
    while True:
        entries, counts = np.empty(room, np.int32), np.zeros((2, len(rank)), np.int64)
        if (listed := _find(*drawn, rank, phi, start, entries, own, parent, counts)) >= 0:
            lists = start[: listed + 1], entries[: start[listed]], own[:listed], parent[:listed]
            return Clusters(*lists), counts[0], counts[1]
        room *= 3


@kernel
def _find(
    start: Ints,
    arc_start: Ints,
    others: Array,
    link: Array,
    levels: Array,
    present: Array,
    directed: bool,
    rank: Floats,
    phi: float,
    begin: Ints,
    entries: Array,
    own: Array,
    parent: Array,
    counts: Ints,
) -> int:
    """Fill in the clusters and the two counts. Return their number, or −1 for lack of room."""
    most, listed = 0, int64(0)
    for patch in range(len(start) - 1):
        most = max(most, start[patch + 1] - start[patch])
    first, heads = np.zeros(most + 1, np.int64), np.empty(len(others) + 1, np.int32)
    label, members = np.empty(most, np.int32), np.empty(most, np.int32)
    scratch, upstream = (
        np.empty((3, most + 1), np.int64),
        np.empty((most, (most + 63) // 64 * directed), np.int64),
    )
    for patch in range(len(start) - 1):
        low, n = start[patch], start[patch + 1] - start[patch]
        for k in range(len(levels)):
            inside, level, count, source, best = present[k], levels[k], np.uint64(0), int64(-1), 0.0
            for v in range(n):
                if inside[low + v] <= phi:
                    counts[0, low + v] += 1
                    if rank[low + v] > best:
                        source, best = v, rank[low + v]
                    for at in range(
                        np.uint64(arc_start[low + v]), np.uint64(arc_start[low + v + 1])
                    ):
                        u = np.uint32(others[at])
                        heads[count] = u - low
                        count += np.uint64((level[np.uint32(link[at])] <= phi) & (inside[u] <= phi))
                first[v + 1] = count
            strong_components(first[: n + 1], heads, label, members[:n], scratch)
            listed = _list(
                first,
                heads,
                label,
                members[:n],
                source,
                low,
                scratch,
                upstream,
                listed,
                begin,
                entries,
                own,
                parent,
                counts[1],
            )
            if listed < 0:
                return listed
    return listed


@lean_kernel
def _list(
    first: Ints,
    heads: Array,
    label: Array,
    members: Array,
    source: int,
    low: int,
    scratch: Ints,
    upstream: Ints,
    listed: int,
    begin: Ints,
    entries: Array,
    own: Array,
    parent: Array,
    sourced: Ints,
) -> int:
    """Add one outcome's clusters. Whatever has a path to a cluster comes before it.

    Where links have a direction, ``upstream`` holds each cluster's set, as bits.
    """
    n, b, reached, number, extent = len(members), 0, scratch[0], scratch[1], scratch[2]
    words = min(upstream.shape[1], (n + 63) // 64)
    for c in range(label[members[n - 1]] + 1):
        a, above, fed = b, int64(-1), False
        while b < n and label[members[b]] == c:
            b += 1
        reached[c], number[c] = source >= 0 and label[source] == c, -1
        for word in range(words):
            upstream[c, word] = 0
        for i in range(a, b if words else a):
            for at in range(first[members[i]], first[members[i] + 1]):
                p = int64(label[heads[at]])
                if p != c:
                    fed, reached[c] = True, reached[c] | reached[p]
                    for word in range(words):
                        upstream[c, word] |= upstream[p, word]
                    if number[p] >= 0 and (above < 0 or extent[p] > extent[above]):
                        above = p
        if reached[c]:
            for i in range(a, b):
                sourced[low + members[i]] += 1
        elif fed or b - a > 1:
            end = begin[listed]
            if end + n > len(entries):
                return -1
            for i in range(a, b):
                entries[end] = low + members[i]
                end += 1
            for word in range(words):
                bits = upstream[c, word]
                if above >= 0:
                    bits &= ~upstream[above, word]
                for _ in range(popcount(bits)):
                    entries[end] = low + 64 * word + trailing_zeros(bits)
                    end, bits = end + 1, bits & (bits - 1)
            own[listed], parent[listed], extent[c] = b - a, -1, end - begin[listed]
            if above >= 0:
                parent[listed], extent[c] = number[above], extent[c] + extent[above]
            number[c], listed = listed, listed + 1
            begin[listed] = end
        for i in range(a, b if words else a):
            upstream[c, members[i] >> 6] |= int64(1) << (members[i] & 63)
    return listed


@kernel
def only(
    start: Ints, entries: Array, own: Array, parent: Array, kept: Array
) -> tuple[Ints, Array, Array, Array]:
    """The clusters without the corners that have x = 1 and whose message is not wanted."""
    begin, left = np.zeros(len(start), np.int64), np.empty(len(entries), np.int32)
    counts, above = np.empty(len(own), np.int32), np.empty(len(own), np.int32)
    number, needed, listed = np.empty(len(own), np.int32), np.zeros(len(own), np.bool_), 0
    for p in parent:
        if p >= 0:
            needed[p] = True
    for c in range(len(own)):
        end, count, p = begin[listed], 0, number[parent[c]] if parent[c] >= 0 else -1
        for at in range(start[c], start[c + 1]):
            left[end] = entries[at]
            end += kept[entries[at]]
            count += kept[entries[at]] and at - start[c] < own[c]
        size, number[c] = end - begin[listed], p
        if (needed[c] and size) or (count and (size > 1 or p >= 0)):
            counts[listed], above[listed], number[c], listed = count, p, listed, listed + 1
            begin[listed] = end
    return begin[: listed + 1], left[: begin[listed]], counts[:listed], above[:listed]


@kernel
def times_listed(start: Ints, entries: Array, own: Array, parent: Array, corners: int) -> Ints:
    """In how many clusters each corner is."""
    times = np.zeros(corners, np.int64)
    for c in range(len(own)):
        for at in range(start[c], start[c] + own[c]):
            times[entries[at]] += 1
    return times
