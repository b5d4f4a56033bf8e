"""The equations of message passing: every vertex of a cover is a class of its own."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from .._arrays import Array, Floats, Ints
from ..covers._cover import CliqueCover
from ._cliques import Corners, clique_messages, clique_tables
from ._equations import Equations, Step, chances, logarithms
from ._linear import Product
from ._reach import reach_table


def components(cover: CliqueCover) -> tuple[Ints, Array]:
    """Each vertex's connected component, and whether that is the largest."""
    n, arrays = cover.num_vertices, cover.cliques.values()
    nothing = np.empty(0, dtype=np.int64)
    u = np.concatenate([nothing, *(rows[:, :-1].ravel() for rows in arrays)])
    v = np.concatenate([nothing, *(rows[:, 1:].ravel() for rows in arrays)])
    label = connected_components(sp.csr_matrix((np.ones(len(u), bool), (u, v)), (n, n)), False)[1]
    return label, label == np.bincount(label).argmax()


def message_equations(cover: CliqueCover, vertices: Array) -> Equations:
    """The equations on the whole components that the mask ``vertices`` selects."""
    groups = [rows[vertices[rows[:, 0]]] for rows in cover.cliques.values()]
    groups = [rows for rows in groups if len(rows)]
    owner = np.concatenate([np.empty(0, dtype=np.int64), *(rows.ravel() for rows in groups)])
    return Equations(owner, np.ones(len(owner)), cover.num_vertices, Messages(groups))


class Messages:
    """The closure in which each corner is a slot, so nothing is averaged."""

    def __init__(self, groups: list[Ints]) -> None:
        slots, total = [], 0
        for rows in groups:
            slots.append(np.arange(total, total + rows.size).reshape(rows.shape))
            total += rows.size
        self.corners = Corners(slots, total)

    def links(self) -> tuple[sp.csr_matrix, Array]:
        return self.corners.pattern, np.zeros(len(self.corners.slots), dtype=bool)

    def step(self, phi: float, kind: str) -> Step:
        corners = self.corners
        tables = clique_tables(corners.sizes, reach_table(corners.sizes.tolist(), phi, kind))

        def clique_step(t: Floats) -> tuple[Floats, Product]:
            x, y = chances(t)
            g, h, slopes = np.empty(len(x)), np.empty(len(x)), np.empty(corners.pattern.nnz)
            clique_messages(corners.sizes, corners.start, tables, x, y, g, h, slopes)
            z, inverse = logarithms(g, h)
            return z, Product(inverse, corners.matrix(slopes))

        return clique_step
