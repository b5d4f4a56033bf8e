"""Which connected components may hold the giant one.

The equations take every loop of cliques to go on for ever, so a tiny component with a loop would
pass for a giant. A component counts if it has ``LEAST`` vertices, or the square root of the number
in the largest: below that, the largest has finite clusters as big long before its own threshold.
"""

import dataclasses
import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Floats, Ints, end_to_end, offsets
from ..._core.jit import lean_kernel
from ...covers import CliqueCover, edges_of
from ..processes import Action

LEAST = 20

FAINT = 1e-7
"""If no vertex has a better chance than this, sweeps that have converged found no giant."""


class Holder(NamedTuple):
    """Where the giant component is, at one φ."""

    inside: Array
    """The vertices of the component with the largest giant."""
    labels: Ints
    giants: Floats
    """Each vertex's component, and the number of vertices in each component's own giant."""


@dataclass(frozen=True, eq=False)
class Components:
    """The components among the vertices that may take part, over the links that may open."""

    start: Ints
    members: Ints
    """The cliques that may open, end to end."""
    intact: Ints
    """For each vertex, the first vertex of its component when all take part."""
    least: float
    whole: Ints
    """The vertices of the components that are sampled whole, which then count as one."""

    @classmethod
    def of(cls, cover: CliqueCover, action: Action) -> "Components":
        if action.edge_strength is not None and not action.edge_strength.all():
            members = edges_of(cover)[action.edge_strength > 0].ravel()
            sizes = np.full(len(members) // 2, 2)
        else:
            strong = action.strengths(np.array(cover.sizes, dtype=np.int64)) > 0
            members, sizes = end_to_end(dict(itertools.compress(cover.cliques.items(), strong)))
        start = offsets(sizes)
        intact = np.arange(cover.num_vertices)
        _label(start, members, np.ones(len(intact), dtype=bool), intact)
        least = min(LEAST, math.sqrt(np.bincount(intact).max()))
        return cls(start, members, intact, least, members[:0])

    def sampling_whole(self, vertices: Array) -> "Components":
        """The same, where the components of the vertices under this mask share one source."""
        return dataclasses.replace(self, whole=np.flatnonzero(vertices))

    def labels(self, present: Array | None) -> Ints:
        """For each vertex, the first vertex of its component."""
        labels = self.intact
        if present is not None and not present.all():
            labels = np.arange(len(present))
            _label(self.start, self.members, present, labels)
        if len(self.whole):
            labels = labels.copy()
            labels[self.whole] = self.whole[0]
        return labels

    def eligible(self, present: Array) -> Array:
        """The vertices whose component counts."""
        labels = self.labels(present)
        return present & (np.bincount(labels)[labels] >= self.least)

    def holder(self, present: Array | None, chances: Floats) -> Holder:
        """From each vertex's chance of lying in its own component's giant."""
        labels = self.labels(present)
        giants: Array = np.bincount(labels, chances)
        counted = giants * (np.bincount(labels) >= self.least)
        if len(self.whole) and np.bincount(self.intact).argmax() not in self.whole:
            counted *= np.bincount(labels, chances > FAINT) > 0
            # There is always a source, but beside a larger component it must hold enough to count.
            counted[self.whole[0]] *= giants[self.whole[0]] >= self.least
        best = int(counted.argmax())
        return Holder((labels == best) & bool(counted[best]), labels, giants)


@lean_kernel
def _label(start: Ints, members: Ints, present: Array, parent: Ints) -> None:
    """Union–find, in which a vertex's parent always comes before it."""
    for c in range(len(start) - 1):
        root = -1
        for v in members[start[c] : start[c + 1]]:
            if not present[v]:
                continue
            while parent[v] != v:
                parent[v] = parent[parent[v]]
                v = parent[v]
            if root >= 0:
                parent[max(root, v)] = min(root, v)
            root = v if root < 0 else min(root, v)
    for v in range(len(parent)):
        parent[v] = parent[parent[v]]
