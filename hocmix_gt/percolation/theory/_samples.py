"""The message through a motif of any size, as a mean over a fixed sample of outcomes.

In one outcome, the message to i is Π x_j over the others that have a path to i. Vertices with paths
to each other form a *cluster* and share that set. Where links have a direction, a cluster lists
only what it adds to the set of one earlier cluster, its parent, so that a pass stays linear.

A patch may have a *source*: its best-connected vertex that takes part, which stands for the giant
component.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..._core.arrays import Array, Floats, Ints
from ..._core.checks import within_memory
from ..._core.jit import int64, kernel, lean_kernel, popcount, trailing_zeros
from ..._core.matrices import diagonal_array
from .._strong import strong_components
from ..processes import Action, Law, Links
from ._dead_ends import grouped
from ._dominators import sampled_losses
from ._parts import Sender
from ._patches import Patches

_CHUNK = 2**21
"""About so many random numbers are drawn at once."""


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


@dataclass(frozen=True, eq=False)
class Samples:
    """Patches with their outcomes."""

    start: Ints
    owner: Ints
    drawn: Drawn
    rank: Floats
    """In a patch with a source, positive and highest at the corner that is preferred for it."""
    feeds: Array
    """The corners whose vertex has other corners."""
    seed: int

    @classmethod
    def draw(
        cls,
        patches: Patches,
        rank: Floats,
        feeds: Array,
        action: Action,
        count: int,
        rng: np.random.Generator,
    ) -> "Samples":
        """``count`` outcomes of each patch, which serve every φ."""
        ends, corners = patches.links.ends.ravel(), len(patches.owner)
        per_edge = 1 + action.directed
        need = count * (4.0 * per_edge * len(ends) // 2 + 32.0 * corners)
        within_memory(f"{count:,} samples of these motifs", need, "ask for fewer samples")
        levels = np.empty((count, per_edge * len(ends) // 2), dtype=np.float32)
        present = np.zeros((count, corners), dtype=np.float32)
        cuts = np.unique(patches.edge_start[:-1] * count // _CHUNK, return_index=True)[1]
        for first, last in zip(cuts, [*cuts[1:], len(patches.start) - 1], strict=True):
            (low, high), (a, b) = patches.start[[first, last]], patches.edge_start[[first, last]]
            links = patches.links.take(slice(a, b))
            clique = np.unique(np.asarray(links.clique), return_inverse=True)[1]
            local = Links(links.ends - low, links.strength, clique)
            found = action.outcomes(local, patches.owner[low:high], count, rng)
            levels[:, per_edge * a : per_edge * b] = found.links
            if found.vertices is not None:
                present[:, low:high] = found.vertices
        arc_start, arcs = grouped(ends, corners)
        link = arcs ^ 1 if action.directed else arcs // 2
        arrays = ends[arcs ^ 1].astype(np.int32), link.astype(np.int32), levels, present
        drawn = Drawn(patches.start, arc_start, *arrays, action.directed)
        return cls(patches.start, patches.owner, drawn, rank, feeds, int(rng.integers(2**63)))

    def at(self, phi: float, law: Law, o: Any) -> Sender:
        level = float(np.float32(phi))
        *lists, taking_part, sourced = _find_clusters(*self.drawn, self.rank, level)
        clusters = Clusters(*lists)
        share = 1 / np.maximum(taking_part, 1)

        def sender(clusters: Clusters, wanted: Array) -> Any:
            certain = sourced * wanted
            alone = np.maximum(taking_part, 1) - certain - _times_listed(*clusters, len(wanted))

            def send(x: Floats, y: Floats) -> tuple[Floats, Floats, Any]:
                g, h, terms = _messages(*clusters, x, y)
                return (g + alone) * share, (h + certain) * share, Slopes(clusters, terms, share)

            return send

        def losses(x: Floats, y: Floats, values: Floats) -> Floats:
            weight = np.divide(values * share, x, out=np.zeros(len(x)), where=x > 0)
            state = np.array([self.seed], dtype=np.uint64)
            return sampled_losses(*self.drawn, self.rank, level, y, weight, state)

        inner = sender(Clusters(*_only(*clusters, self.feeds)), self.feeds)
        return Sender(sender(clusters, np.ones(len(share), dtype=bool)), losses, inner)


@kernel
def _find_clusters(
    start: Ints,
    arc_start: Ints,
    others: Array,
    link: Array,
    levels: Array,
    present: Array,
    directed: bool,
    rank: Floats,
    phi: float,
) -> tuple[Ints, Array, Array, Array, Ints, Ints]:
    """``Clusters``, and in how many outcomes each corner takes part, and a source reaches it."""
    most, room = np.diff(start).max(), present.size
    words = (most + 63) // 64 if directed else 0
    entries, begin = np.empty(room, np.int32), np.zeros(room + 1, np.int64)
    own, parent, listed = np.empty(room, np.int32), np.empty(room, np.int32), 0
    taking_part, sourced = np.zeros(start[-1], np.int64), np.zeros(start[-1], np.int64)
    first, heads = np.zeros(most + 1, np.int64), np.empty(len(others) + 1, np.int32)
    label, members = np.empty(most, np.int32), np.empty(most, np.int32)
    scratch, reached = np.empty((3, most + 1), np.int64), np.empty(most, np.bool_)
    upstream, number, extent = (
        np.empty((most, words), np.int64),
        np.empty(most, np.int64),
        np.empty(most, np.int64),
    )
    for patch in range(len(start) - 1):
        low, n = start[patch], start[patch + 1] - start[patch]
        for k in range(len(levels)):
            inside, level, count, source, best = present[k], levels[k], 0, -1, 0.0
            for v in range(n):
                if inside[low + v] <= phi:
                    taking_part[low + v] += 1
                    if rank[low + v] > best:
                        source, best = v, rank[low + v]
                    for at in range(arc_start[low + v], arc_start[low + v + 1]):
                        u = np.uint32(others[at])
                        heads[count] = u - low
                        count += (level[np.uint32(link[at])] <= phi) & (inside[u] <= phi)
                first[v + 1] = count
            found, b = strong_components(first[: n + 1], heads, label, members[:n], scratch), 0
            for c in range(found):  # Whatever has a path to a cluster comes before it.
                a, above, fed = b, -1, False
                while b < n and label[members[b]] == c:
                    b += 1
                reached[c], number[c] = source >= 0 and label[source] == c, -1
                if directed:
                    upstream[c] = 0
                    for v in members[a:b]:
                        for u in heads[first[v] : first[v + 1]]:
                            if (p := label[u]) != c:
                                fed, reached[c] = True, reached[c] or reached[p]
                                for word in range((n + 63) // 64):
                                    upstream[c, word] |= upstream[p, word]
                                if number[p] >= 0 and (above < 0 or extent[p] > extent[above]):
                                    above = p
                if reached[c]:
                    for v in members[a:b]:
                        sourced[low + v] += 1
                elif fed or b - a > 1:
                    end = begin[listed]
                    if end + n > len(entries):
                        entries = np.concatenate(
                            (entries, np.empty(len(entries) // 2 + n, np.int32))
                        )
                    for i in range(a, b):
                        entries[end + i - a] = low + members[i]
                    end += b - a
                    for word in range((n + 63) // 64 if fed else 0):
                        bits = upstream[c, word] & ~(upstream[above, word] if above >= 0 else 0)
                        for _ in range(popcount(bits)):
                            entries[end] = low + 64 * word + trailing_zeros(bits)
                            end, bits = end + 1, bits & (bits - 1)
                    own[listed], parent[listed] = b - a, number[above] if above >= 0 else -1
                    extent[c] = end - begin[listed] + (extent[above] if above >= 0 else 0)
                    number[c], listed = listed, listed + 1
                    begin[listed] = end
                for i in range(a, b if directed else a):
                    upstream[c, members[i] >> 6] |= int64(1) << (members[i] & 63)
    return (
        begin[: listed + 1],
        entries[: begin[listed]],
        own[:listed],
        parent[:listed],
        taking_part,
        sourced,
    )


@kernel
def _only(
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
def _times_listed(start: Ints, entries: Array, own: Array, parent: Array, corners: int) -> Ints:
    times = np.zeros(corners, np.int64)
    for c in range(len(own)):
        for at in range(start[c], start[c] + own[c]):
            times[entries[at]] += 1
    return times


@kernel
def _messages(
    start: Ints, entries: Array, own: Array, parent: Array, x: Floats, y: Floats
) -> tuple[Floats, Floats, Floats]:
    """The sums of g and h over the clusters, and the term of g at each entry."""
    g, h, terms = np.zeros(len(x)), np.zeros(len(x)), np.empty(len(entries))
    none, some, partial = np.empty(len(own)), np.empty(len(own)), np.empty(len(x))
    for c in range(len(own)):
        first, last = np.uint64(start[c]), np.uint64(start[c] + own[c])
        u, v = (none[parent[c]], some[parent[c]]) if parent[c] >= 0 else (1.0, 0.0)
        for at in range(last, np.uint64(start[c + 1])):
            u, v, terms[at] = u * x[entries[at]], v + u * y[entries[at]], 0.0
        for at in range(first, last):
            j = np.uint32(entries[at])
            terms[at], partial[at - first] = u, v
            u, v = _tiny_to_zero(u * x[j]), v + u * y[j]
        none[c], some[c], u, v = u, v, 1.0, 0.0
        for at in range(first, last):
            back = last + first - at - np.uint64(1)
            j = np.uint32(entries[back])
            h[j] += partial[back - first] + terms[back] * v
            terms[back] *= u
            g[j] += terms[back]
            u, v = _tiny_to_zero(u * x[j]), v + u * y[j]
    return g, h, terms


@lean_kernel
def _tiny_to_zero(product: float) -> float:
    """Long products would linger among the subnormal numbers, which are slow."""
    return product if product > 1e-150 else 0.0


@dataclass(frozen=True, eq=False)
class Slopes:
    """x_j ∂g_i/∂x_j. Each term of g_i counts for every other corner in its set."""

    clusters: Clusters
    terms: Floats
    share: Floats
    transposed: bool = False

    @property
    def T(self) -> "Slopes":
        return Slopes(self.clusters, self.terms, self.share, not self.transposed)

    def __matmul__(self, vector: Floats) -> Floats:
        if self.transposed:
            return _spread_back(*self.clusters, self.terms, self.share * vector)
        return self.share * _spread(*self.clusters, self.terms, vector)

    def sparse_factors(self) -> list[Any]:
        """The slopes as one scipy array."""
        start, entries, own, parent = self.clusters
        shape, children = (len(own), len(self.share)), np.flatnonzero(parent >= 0)
        sets = level = sp.csr_array((np.ones(len(entries)), entries, start), shape)
        up = sp.csr_array((np.ones(len(children)), (children, parent[children])), (len(own),) * 2)
        while (level := up @ level).nnz:
            sets = sets + level
        slopes = sp.csr_array((self.terms, entries, start), shape).T @ sets
        slopes = diagonal_array(self.share) @ (slopes - diagonal_array(slopes.diagonal()))
        return [slopes.T if self.transposed else slopes]


@kernel
def _spread(
    start: Ints, entries: Array, own: Array, parent: Array, terms: Floats, vector: Floats
) -> Floats:
    result, totals, partial = np.zeros(len(vector)), np.empty(len(own)), np.empty(len(vector))
    for c in range(len(own)):
        first, last = np.uint64(start[c]), np.uint64(start[c + 1])
        before, after = totals[parent[c]] if parent[c] >= 0 else 0.0, 0.0
        for at in range(first, last):
            partial[at - first] = before
            before += vector[np.uint32(entries[at])]
        totals[c] = before
        for at in range(first, last):
            back = last + first - at - np.uint64(1)
            j = np.uint32(entries[back])
            result[j] += terms[back] * (partial[back - first] + after)
            after += vector[j]
    return result


@kernel
def _spread_back(
    start: Ints, entries: Array, own: Array, parent: Array, terms: Floats, vector: Floats
) -> Floats:
    result, below = np.zeros(len(vector)), np.zeros(len(own))
    for c in range(len(own) - 1, -1, -1):
        before, after = below[c], 0.0
        for at in range(start[c], start[c + 1]):
            back = start[c] + start[c + 1] - 1 - at
            result[entries[at]] += before
            result[entries[back]] += after
            before += terms[at] * vector[entries[at]]
            after += terms[back] * vector[entries[back]]
        if parent[c] >= 0:
            below[parent[c]] += before
    return result
