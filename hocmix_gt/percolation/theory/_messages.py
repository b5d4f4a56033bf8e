"""The equations of message passing: every vertex of a cover is a class of its own."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ..._core.arrays import Array, Floats, Ints, offsets
from ..._core.checks import whole_number
from ...covers import CliqueCover, edge_cliques, edges_of, incidence
from ...errors import InfeasibleError, InputError
from .._tables import reach_table
from ._cliques import Corners, clique_messages, clique_tables
from ._clusters import merge_cliques
from ._equations import Equations, Step, chances, logarithms
from ._linear import Product
from ._motifs import LARGEST, motif_messages, motif_weights

MAX_WEIGHTS = 2**28
"""The most motif weights held at once: 2 GiB."""


def components(cover: CliqueCover) -> tuple[Ints, Array]:
    """Each vertex's connected component, and whether that is the largest."""
    n, arrays = cover.num_vertices, cover.cliques.values()
    nothing = np.empty(0, dtype=np.int64)
    u = np.concatenate([nothing, *(rows[:, :-1].ravel() for rows in arrays)])
    v = np.concatenate([nothing, *(rows[:, 1:].ravel() for rows in arrays)])
    label = connected_components(sp.csr_array((np.ones(len(u), bool), (u, v)), (n, n)), False)[1]
    return label, label == np.bincount(label).argmax()


def check_motif_size(motif_size: int | None) -> int | None:
    """Check the ``motif_size`` argument of a public function."""
    if motif_size is not None and whole_number("motif_size", motif_size, 3) > LARGEST:
        raise InputError(f"motif_size must be at most {LARGEST}, since the work grows as 3^size")
    return None if motif_size is None else int(motif_size)


def message_equations(
    cover: CliqueCover, vertices: Array, motif_size: int | None = None
) -> Equations:
    """The equations on the whole components that the mask ``vertices`` selects."""
    cliques = list(cover.cliques.values())
    motifs: list[tuple[Ints, Ints]] = []
    if (most := check_motif_size(motif_size)) and cliques:
        cliques, motifs = _with_motifs(cover, most)
    cliques = [rows[kept] for rows in cliques if (kept := vertices[rows[:, 0]]).any()]
    motifs = [
        (rows[kept], masks[kept]) for rows, masks in motifs if (kept := vertices[rows[:, 0]]).any()
    ]
    if sum(len(rows) << rows.shape[1] for rows, _ in motifs) > MAX_WEIGHTS:
        raise InfeasibleError(
            f"motifs of {motif_size} vertices would take over {MAX_WEIGHTS >> 27} GiB on this "
            "network; use a smaller motif_size"
        )
    groups = cliques + [rows for rows, _ in motifs]
    owner = np.concatenate([np.empty(0, dtype=np.int64), *(rows.ravel() for rows in groups)])
    closure = Messages(groups, [masks for _, masks in motifs])
    return Equations(owner, np.ones(len(owner)), cover.num_vertices, closure)


def _with_motifs(cover: CliqueCover, most: int) -> tuple[list[Ints], list[tuple[Ints, Ints]]]:
    """The cliques left alone, and by size the motifs' vertices and their masks of neighbours."""
    motif, n = merge_cliques(incidence(cover), most), cover.num_vertices
    first = offsets(np.array([len(rows) for rows in cover.cliques.values()]))
    alone = [
        rows[motif[at : at + len(rows)] < 0]
        for rows, at in zip(cover.cliques.values(), first, strict=False)
    ]
    of_edge = motif[edge_cliques(cover)[0]]
    keys = (of_edge[:, None] * n + edges_of(cover))[of_edge >= 0]
    corners, ends = np.unique(keys.ravel(), return_inverse=True)
    _, start, size = np.unique(corners // n, return_index=True, return_counts=True)
    place = np.arange(len(corners)) - np.repeat(start, size)
    masks = np.zeros(len(corners), dtype=np.int64)
    np.bitwise_or.at(masks, ends, 1 << place[ends.reshape(-1, 2)[:, ::-1].ravel()])
    rows = [start[size == k][:, None] + np.arange(k) for k in np.unique(size)]
    return alone, [(corners[each] % n, masks[each]) for each in rows]


class Messages:
    """The closure in which each corner is a slot, so nothing is averaged."""

    def __init__(self, groups: list[Ints], motifs: list[Ints]) -> None:
        """The last of ``groups`` are motifs, whose masks of neighbours are in ``motifs``."""
        slots, total = [], 0
        for rows in groups:
            slots.append(np.arange(total, total + rows.size).reshape(rows.shape))
            total += rows.size
        self.corners, self.motifs = Corners(slots, total), motifs

    def links(self) -> tuple[sp.csr_array, Array]:
        return self.corners.pattern, np.zeros(len(self.corners.slots), dtype=bool)

    def step(self, phi: float, kind: str) -> Step:
        corners = self.corners
        sizes = corners.sizes[: len(corners.sizes) - len(self.motifs)]
        tables = clique_tables(sizes, reach_table(sizes.tolist(), phi, kind))
        weights = [motif_weights(masks, phi, kind) for masks in self.motifs]

        def clique_step(t: Floats) -> tuple[Floats, Product]:
            x, y = chances(t)
            g, h, slopes = np.empty(len(x)), np.empty(len(x)), np.empty(corners.pattern.nnz)
            clique_messages(sizes, corners.start, tables, x, y, g, h, slopes)
            for group, weight in enumerate(weights, len(sizes)):
                at = corners.start[group]
                rest = x[at:], y[at:], g[at:], h[at:], slopes[corners.pattern.indptr[at] :]
                motif_messages(int(corners.sizes[group]), weight, *rest)
            z, inverse = logarithms(g, h)
            return z, Product(inverse, corners.matrix(slopes))

        return clique_step
