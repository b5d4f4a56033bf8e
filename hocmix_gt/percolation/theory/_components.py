"""Which connected components may hold the giant one.

The equations take every loop of cliques to go on for ever, so a tiny component with a loop would
pass for a giant. A component counts if it has ``LEAST`` vertices, or the square root of the number
in the largest: below that, the largest has finite clusters as big long before its own threshold.
"""

import math

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import kernel
from ...covers import CliqueCover, edges_of
from ..processes import Action

LEAST = 20


class Components:
    """The components among the vertices that may take part, over the links that may open."""

    def __init__(self, cover: CliqueCover, action: Action) -> None:
        if action.edge_strength is not None and not action.edge_strength.all():
            self.cliques = [edges_of(cover)[action.edge_strength > 0]]
        else:
            strong = action.strengths(np.array(cover.sizes, dtype=np.int64)) > 0
            self.cliques = [
                r for r, kept in zip(cover.cliques.values(), strong, strict=True) if kept
            ]
        self.intact = self._labels(np.ones(cover.num_vertices, dtype=bool))
        self.least = min(LEAST, math.sqrt(np.bincount(self.intact).max()))

    def _labels(self, present: Array) -> Ints:
        parent = np.arange(len(present))
        for rows in self.cliques:
            _join(rows, present, parent)
        return _roots(parent)

    def labels(self, present: Array | None) -> Ints:
        """For each vertex, the first vertex of its component."""
        return self.intact if present is None or present.all() else self._labels(present)

    def eligible(self, present: Array) -> Array:
        """The vertices whose component counts."""
        labels = self.labels(present)
        return present & (np.bincount(labels)[labels] >= self.least)


@kernel
def _join(cliques: Ints, present: Array, parent: Ints) -> None:
    for row in range(len(cliques)):
        root = -1
        for v in cliques[row]:
            if present[v]:
                while parent[v] != v:
                    parent[v] = parent[parent[v]]
                    v = parent[v]
                if root >= 0:
                    parent[max(root, v)] = min(root, v)
                root = v if root < 0 else min(root, v)


@kernel
def _roots(parent: Ints) -> Ints:
    for v in range(len(parent)):
        parent[v] = parent[parent[v]]
    return parent
