"""Which corners lie on a loop of cliques, or between two such loops."""

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import kernel


def on_loops(start: Ints, vertices: Ints, n: int) -> Array:
    """The corners that are left when the dead ends are peeled from these cliques.

    ``vertices[start[c]:start[c + 1]]`` are the members of clique c, among ``n`` vertices.
    """
    clique = n + np.repeat(np.arange(len(start) - 1), np.diff(start))
    nodes = n + len(start) - 1
    kept = np.ones(len(vertices), dtype=bool)
    _peel(vertices, clique, np.zeros(nodes, np.int64), np.zeros(nodes, np.int64), kept)
    return kept


@kernel
def _peel(vertex: Ints, clique: Ints, count: Ints, total: Ints, kept: Array) -> None:
    """Vertices and cliques are the nodes of one graph, whose edges are the corners.

    A node has ``count`` corners, whose numbers add up to ``total``, which so names the last one.
    """
    for corner in range(len(kept)):
        for node in (vertex[corner], clique[corner]):
            count[node] += 1
            total[node] += corner
    for first in range(len(count)):
        node = first
        while count[node] == 1:
            corner = total[node]
            kept[corner] = False
            count[node] = 0
            node = vertex[corner] + clique[corner] - node
            count[node] -= 1
            total[node] -= corner
