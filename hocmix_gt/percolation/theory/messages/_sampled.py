"""The message through a motif of any size, as a mean over a fixed sample of outcomes.

In one outcome, the message to i is Π x_j over the others that have a path to i. Vertices with paths
to each other form a *cluster* and share that set. Where links have a direction, a cluster lists
only what it adds to the set of one earlier cluster, its parent, so that a pass stays linear.

A patch may have a *source*: its best-connected vertex that takes part, which stands for the giant
component.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from ...._core.arrays import Array, Floats, Ints
from ...._core.checks import within_memory
from ...._core.jit import kernel, lean_kernel
from ...._core.matrices import diagonal_array
from ...processes import Action, Law, Links
from .._dead_ends import grouped
from ._dominators import sampled_losses
from ._outcomes import Clusters, Drawn, find_clusters, only, times_listed
from ._parts import Sender
from ._patches import Patches

_CHUNK = 2**21
"""About so many random numbers are drawn at once."""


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
        clusters, taking_part, sourced = find_clusters(self.drawn, self.rank, level)
        share = 1 / np.maximum(taking_part, 1)

        def sender(clusters: Clusters, wanted: Array) -> Any:
            certain = sourced * wanted
            alone = np.maximum(taking_part, 1) - certain - times_listed(*clusters, len(wanted))

            def send(x: Floats, y: Floats) -> tuple[Floats, Floats, Any]:
                g, h, terms = _messages(*clusters, x, y)
                return (g + alone) * share, (h + certain) * share, Slopes(clusters, terms, share)

            return send

        def losses(x: Floats, y: Floats, values: Floats) -> Floats:
            weight = np.divide(values * share, x, out=np.zeros(len(x)), where=x > 0)
            state = np.array([self.seed], dtype=np.uint64)
            return sampled_losses(*self.drawn, self.rank, level, y, weight, state)

        inner = sender(Clusters(*only(*clusters, self.feeds)), self.feeds)
        return Sender(sender(clusters, np.ones(len(share), dtype=bool)), losses, inner)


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
