"""Onion layers of the graph that joins each vertex to its cliques."""

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Array, Ints, offsets
from .._core.jit import kernel
from .._core.matrices import block_array
from ._cover import CliqueCover


def incidence(cover: CliqueCover) -> sp.csr_array:
    """A boolean matrix of cliques by vertices, with the cliques in the order of ``ep.clique``."""
    arrays = cover.cliques.values()
    members = np.concatenate([np.empty(0, dtype=np.int64), *(rows.ravel() for rows in arrays)])
    start = offsets(np.repeat(np.array(cover.sizes, dtype=np.int64), [len(r) for r in arrays]))
    shape = (cover.num_cliques, cover.num_vertices)
    return sp.csr_array((np.ones(len(members), dtype=bool), members, start), shape)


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
    layer, queue = np.zeros(n, np.int64), np.empty(n, np.int64)
    head = tail = rounds = 0
    while tail < n:
        core = n
        for v in range(n):
            if not layer[v]:
                core = min(core, degree[v])
        for v in range(n):
            if not layer[v] and degree[v] == core:
                layer[v], queue[tail] = rounds + 1, v
                tail += 1
        while head < tail:
            v = queue[head]
            head, rounds = head + 1, layer[v]
            for u in neighbours[start[v] : start[v + 1]]:
                degree[u] -= 1
                if not layer[u] and degree[u] <= core:
                    layer[u], queue[tail] = rounds + 1, u
                    tail += 1
    return layer
