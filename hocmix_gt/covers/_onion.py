"""Onion layers of the graph that joins each vertex to its cliques."""

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Array, Ints
from .._core.jit import kernel
from .._core.matrices import block_array
from ._cover import CliqueCover
from ._validate import membership_matrix


def incidence(cover: CliqueCover) -> sp.csr_array:
    """A boolean matrix of cliques by vertices, with the cliques in the order of ``ep.clique``."""
    return membership_matrix(cover.cliques, cover.num_vertices)


def onion_layers(cover: CliqueCover) -> Ints:
    """The round, from 1, in which the k-core peeling of the incidence graph removes each vertex.

    The decomposition is that of Hébert-Dufresne, Grochow and Allard, Sci. Rep. 6, 31708 (2016).
    """
    members = incidence(cover)
    if not members.nnz:
        return np.ones(cover.num_vertices, dtype=np.int64)
    graph = block_array([[None, members.T], [members, None]])
    return _peel(graph.indptr.astype(np.int64), graph.indices)[: cover.num_vertices]


@kernel
def _peel(start: Ints, neighbours: Array) -> Ints:
    n = len(start) - 1
    degree = start[1:] - start[:-1]
    layer = np.zeros(n, np.int64)  # 0 until the vertex joins the queue
    queue = np.empty(n, np.int64)
    head = tail = rounds = 0
    while tail < n:
        core = n
        for v in range(n):
            if not layer[v]:
                core = min(core, degree[v])
        for v in range(n):
            if not layer[v] and degree[v] == core:
                layer[v] = rounds + 1
                queue[tail] = v
                tail += 1
        while head < tail:
            v = queue[head]
            head += 1
            rounds = layer[v]
            for u in neighbours[start[v] : start[v + 1]]:
                degree[u] -= 1
                if not layer[u] and degree[u] <= core:
                    layer[u] = rounds + 1
                    queue[tail] = u
                    tail += 1
    return layer
