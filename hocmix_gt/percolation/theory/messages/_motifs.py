"""Motifs of any size and shape, as corners and the edges between them."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ...._core.arrays import Array, Ints, offsets
from ...processes import Links
from .._dead_ends import grouped


class Motifs(NamedTuple):
    """Sets of edges, laid end to end. A corner is a vertex within one of them."""

    start: Ints
    owner: Ints
    """The vertex at each corner."""
    edge_start: Ints
    links: Links
    """Between corners. The edges of one clique are together."""

    @classmethod
    def of(cls, links: Links, motif: Ints, n: int) -> "Motifs":
        """The connected pieces of the motifs that label the links, where −1 is none."""
        chosen = motif >= 0 if links.strength is None else (motif >= 0) & (links.strength > 0)
        links = links.take(chosen)
        keys = (motif[chosen, None] * n + links.ends).ravel()
        corners, ends = np.unique(keys, return_inverse=True)
        joined = np.ones(len(ends) // 2, dtype=bool), (ends[::2], ends[1::2])
        count, piece = connected_components(sp.csr_array(joined, (len(corners),) * 2), False)
        by_piece = grouped(piece, count)
        edges = grouped(piece[ends[::2]], count)
        place = np.empty(len(corners), dtype=np.int64)
        place[by_piece.places] = np.arange(len(corners))
        links = links._replace(ends=place[ends].reshape(-1, 2)).take(edges.places)
        return cls(by_piece.start, corners[by_piece.places] % n, edges.start, links)

    def select(self, chosen: Array) -> "Motifs":
        """The motifs under a mask."""
        if chosen.all():
            return self
        sizes, edges = np.diff(self.start), np.diff(self.edge_start)
        corners = np.repeat(chosen, sizes)
        links = self.links.take(np.repeat(chosen, edges))
        links = links._replace(ends=(np.cumsum(corners) - 1)[links.ends])
        return Motifs(offsets(sizes[chosen]), self.owner[corners], offsets(edges[chosen]), links)

    def as_one(self) -> "Motifs":
        """One motif that consists of all these."""
        return self._replace(start=self.start[[0, -1]], edge_start=self.edge_start[[0, -1]])
