"""The clusters of all outcomes at one φ, and the messages and slopes that follow from them.

In one outcome, the message to i is Π x_j over the others that have a path to i. Vertices with paths
to each other form a *cluster* and share that set. Where links have a direction, a cluster lists
only what it adds to the set of one earlier cluster, its parent, so that a pass stays linear.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ....._core.arrays import Array, Floats, Ints
from ....._core.jit import inlined, lean_kernel
from ....._core.matrices import diagonal_array

_TINY = 1e-150
"""A product below this is 0. Long ones would linger among the subnormal numbers, which are slow."""


class Clusters(NamedTuple):
    """All but lone vertices, and those that a source reaches."""

    start: Ints
    entries: Array
    """A cluster's own corners, then the others that it adds to its parent's set."""
    own: Array
    """How many are its own."""
    parent: Array

    @classmethod
    def room_for(cls, count: int, entries: int) -> "Clusters":
        lists = (np.empty(length, np.int32) for length in (entries, count, count))
        return cls(np.zeros(count + 1, np.int64), *lists)

    def first(self, count: int) -> "Clusters":
        """So many of them."""
        entries = self.entries[: self.start[count]]
        return Clusters(self.start[: count + 1], entries, self.own[:count], self.parent[:count])

    def only(self, kept: Array) -> "Clusters":
        """Without the corners that have x = 1 and whose message is not wanted."""
        fewer = Clusters.room_for(len(self.own), len(self.entries))
        is_parent = np.zeros(len(self.own), dtype=bool)
        is_parent[self.parent[self.parent >= 0]] = True
        return fewer.first(_only(self, kept, is_parent, np.empty_like(self.own), fewer))

    def times_listed(self, corners: int) -> Ints:
        """In how many clusters each corner is."""
        times = np.zeros(corners, np.int64)
        _count(self, times)
        return times

    def messages(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
        """The sums of g and h over the clusters, and the term of g at each entry."""
        g, h, partial = np.zeros((3, len(x)))
        terms = np.empty(len(self.entries))
        _messages(self, x, y, np.empty((len(self.own), 2)), partial, g, h, terms)
        return g, h, terms


@lean_kernel
def _only(clusters: Clusters, kept: Array, is_parent: Array, number: Array, fewer: Clusters) -> int:
    """``number`` gets the new cluster that has each old one's set."""
    start, entries, own, parent = clusters
    listed = 0
    for c in range(len(own)):
        end = fewer.start[listed]
        count = 0
        for at in range(start[c], start[c + 1]):
            fewer.entries[end] = entries[at]
            end += kept[entries[at]]
            count += kept[entries[at]] and at - start[c] < own[c]
        size = end - fewer.start[listed]
        above = number[parent[c]] if parent[c] >= 0 else -1
        number[c] = above
        if (is_parent[c] and size) or (count and (size > 1 or above >= 0)):
            fewer.own[listed] = count
            fewer.parent[listed] = above
            number[c] = listed
            listed += 1
            fewer.start[listed] = end
    return listed


@lean_kernel
def _count(clusters: Clusters, times: Ints) -> None:
    for c in range(len(clusters.own)):
        for at in range(clusters.start[c], clusters.start[c] + clusters.own[c]):
            times[clusters.entries[at]] += 1


@inlined
def _with(none: float, some: float, x: float, y: float) -> tuple[float, float]:
    """The chances that none of a set leads on and that some do, with one more member."""
    product = none * x
    return product if product > _TINY else 0.0, some + none * y


@lean_kernel
def _messages(
    clusters: Clusters,
    x: Floats,
    y: Floats,
    whole: Floats,
    partial: Floats,
    g: Floats,
    h: Floats,
    terms: Floats,
) -> None:
    """A pass from each end leaves out each member in turn. ``whole`` keeps each set's chances."""
    start, entries, own, parent = clusters
    for c in range(len(own)):
        first = np.uint64(start[c])
        last = np.uint64(start[c] + own[c])
        none, some = (whole[parent[c], 0], whole[parent[c], 1]) if parent[c] >= 0 else (1.0, 0.0)
        for at in range(last, np.uint64(start[c + 1])):
            terms[at] = 0.0
            none, some = _with(none, some, x[entries[at]], y[entries[at]])
        for at in range(first, last):
            j = np.uint32(entries[at])
            terms[at] = none
            partial[at - first] = some
            none, some = _with(none, some, x[j], y[j])
        whole[c, 0], whole[c, 1] = none, some
        none, some = 1.0, 0.0
        for at in range(first, last):
            back = last + first - at - np.uint64(1)
            j = np.uint32(entries[back])
            h[j] += partial[back - first] + terms[back] * some
            terms[back] *= none
            g[j] += terms[back]
            none, some = _with(none, some, x[j], y[j])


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
        result, totals = np.zeros(len(vector)), np.zeros(len(self.clusters.own))
        if self.transposed:
            _spread_back(self.clusters, self.terms, self.share * vector, totals, result)
            return result
        _spread(self.clusters, self.terms, vector, totals, np.empty(len(vector)), result)
        return self.share * result

    def sparse_factors(self) -> list[Any]:
        """The slopes as one scipy array."""
        start, entries, own, parent = self.clusters
        shape = len(own), len(self.share)
        children = np.flatnonzero(parent >= 0)
        up = sp.csr_array((np.ones(len(children)), (children, parent[children])), (len(own),) * 2)
        sets = level = sp.csr_array((np.ones(len(entries)), entries, start), shape)
        while (level := up @ level).nnz:
            sets = sets + level
        slopes = sp.csr_array((self.terms, entries, start), shape).T @ sets
        slopes = diagonal_array(self.share) @ (slopes - diagonal_array(slopes.diagonal()))
        return [slopes.T if self.transposed else slopes]


@lean_kernel
def _spread(
    clusters: Clusters,
    terms: Floats,
    vector: Floats,
    totals: Floats,
    partial: Floats,
    result: Floats,
) -> None:
    start, entries, own, parent = clusters
    for c in range(len(own)):
        first, last = np.uint64(start[c]), np.uint64(start[c + 1])
        before = totals[parent[c]] if parent[c] >= 0 else 0.0
        for at in range(first, last):
            partial[at - first] = before
            before += vector[np.uint32(entries[at])]
        totals[c] = before
        after = 0.0
        for at in range(first, last):
            back = last + first - at - np.uint64(1)
            j = np.uint32(entries[back])
            result[j] += terms[back] * (partial[back - first] + after)
            after += vector[j]


@lean_kernel
def _spread_back(
    clusters: Clusters, terms: Floats, vector: Floats, below: Floats, result: Floats
) -> None:
    start, entries, own, parent = clusters
    for c in range(len(own) - 1, -1, -1):
        before = below[c]
        after = 0.0
        for at in range(start[c], start[c + 1]):
            back = start[c] + start[c + 1] - 1 - at
            result[entries[at]] += before
            result[entries[back]] += after
            before += terms[at] * vector[entries[at]]
            after += terms[back] * vector[entries[back]]
        if parent[c] >= 0:
            below[parent[c]] += before
