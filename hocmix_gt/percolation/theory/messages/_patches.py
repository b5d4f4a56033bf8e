"""Motifs of any size and shape, as corners and the edges between them."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ...._core.arrays import Array, Ints, offsets
from ...processes import Links


class Patches(NamedTuple):
    """Connected sets of edges, laid end to end. A corner is a vertex within one of them."""

    start: Ints
    owner: Ints
    """The vertex at each corner."""
    edge_start: Ints
    links: Links
    """Between corners. The edges of one clique are together."""

    @classmethod
    def of(cls, links: Links, motif: Ints, n: int) -> "Patches":
        """The connected pieces of the motifs that label the links, where −1 is none."""
        chosen = motif >= 0 if links.strength is None else (motif >= 0) & (links.strength > 0)
        links = links.take(chosen)
        corners, ends = np.unique(
            (motif[chosen, None] * n + links.ends).ravel(), return_inverse=True
        )
        joined = np.ones(len(ends) // 2, dtype=bool), (ends[::2], ends[1::2])
        piece = connected_components(sp.csr_array(joined, (len(corners),) * 2), False)[1]
        order, edge_piece = np.argsort(piece, kind="stable"), piece[ends[::2]]
        links = links._replace(ends=np.argsort(order)[ends].reshape(-1, 2))
        return cls(
            offsets(np.bincount(piece)),
            corners[order] % n,
            offsets(np.bincount(edge_piece)),
            links.take(np.argsort(edge_piece, kind="stable")),
        )

    def select(self, chosen: Array) -> "Patches":
        """The patches under a mask."""
        sizes, edges = np.diff(self.start), np.diff(self.edge_start)
        corners, links = np.repeat(chosen, sizes), self.links.take(np.repeat(chosen, edges))
        links = links._replace(ends=(np.cumsum(corners) - 1)[links.ends])
        return Patches(offsets(sizes[chosen]), self.owner[corners], offsets(edges[chosen]), links)
