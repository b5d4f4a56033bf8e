"""Merging cliques that close short loops into small motifs, by the network's shape alone."""

import numpy as np
import scipy.sparse as sp

from ..._core.arrays import Array, Ints
from ..._core.jit import DONE, STOP, kernel, lean_kernel, watch

_BUSIEST = 1000
"""No motif grows out of a vertex in more cliques than this, which would take quadratic time."""


def merge_cliques(members: sp.csr_array, most: int) -> Ints:
    """For each row of a matrix of cliques by vertices, the number of its motif, or -1.

    From the last clique back, each free one seeds a motif. The motif grows by whatever closes the
    most loops for each new vertex: one clique that meets it twice, or the cliques that join it to
    one outside vertex. It stops at ``most`` vertices, or when no loop is left to close.
    """
    around = members.T.tocsr()
    arrays = [a.astype(np.int64) for m in (members, around) for a in (m.indptr, m.indices)]
    start, vertices, first, cliques = arrays
    return watch(
        lambda status: _grow(start, vertices, first, cliques, most, status),
        "motifs",
        members.shape[0],
        "cliques",
    )


@kernel
def _grow(start: Ints, vertices: Ints, first: Ints, cliques: Ints, most: int, status: Ints) -> Ints:
    n, count = len(first) - 1, len(start) - 1
    motif = np.full(count, -1, np.int64)
    home = np.full(n, -1, np.int64)  # the last motif that held each vertex
    listed, near = np.full(count, -1, np.int64), np.empty(count, np.int64)
    # For an outside vertex: the cliques that join it to the motif, linked, and their totals.
    visit, head = np.full(n, -1, np.int64), np.empty(n, np.int64)
    gain, cost = np.empty(n, np.int64), np.empty(n, np.int64)
    link = np.empty((most * most * _BUSIEST + 1, 2), np.int64)
    rounds = 0
    for seed in range(count - 1, -1, -1):
        status[DONE] += 1
        if motif[seed] >= 0 or start[seed + 1] - start[seed] >= most or status[STOP]:
            continue
        size = nearby = merged = 0
        link[0, 0], link[0, 1], chosen = seed, -1, 0
        while chosen >= 0:
            while chosen >= 0:
                c, chosen = link[chosen, 0], link[chosen, 1]
                motif[c], merged = seed, merged + 1
                for v in vertices[start[c] : start[c + 1]]:
                    if home[v] == seed:
                        continue
                    home[v], size = seed, size + 1
                    if first[v + 1] - first[v] <= _BUSIEST:
                        for other in cliques[first[v] : first[v + 1]]:
                            if listed[other] != seed and start[other + 1] - start[other] < most:
                                listed[other], near[nearby] = seed, other
                                nearby += 1
            best, used, rounds = 0.0, 0, rounds + 1
            for c in near[:nearby]:
                if motif[c] >= 0:
                    continue
                clique = vertices[start[c] : start[c + 1]]
                new = _outside(clique, home, seed)
                loops = len(clique) - new - 1
                if size + new > most:
                    continue
                if loops > best * (new + 1e-3):
                    best, chosen = loops / (new + 1e-3), used
                    link[used, 0], link[used, 1] = c, -1
                    used += 1
                for w in clique:
                    if home[w] == seed:
                        continue
                    if visit[w] != rounds:
                        visit[w], head[w], gain[w], cost[w] = rounds, -1, -1, 1
                    # Two cliques share no vertex but w, so their new vertices simply add.
                    if size + cost[w] + new - 1 <= most:
                        gain[w], cost[w] = gain[w] + loops + 1, cost[w] + new - 1
                        link[used, 0], link[used, 1], head[w] = c, head[w], used
                        if gain[w] > best * (cost[w] + 1e-3):
                            best, chosen = gain[w] / (cost[w] + 1e-3), used
                        used += 1
        if merged == 1:
            motif[seed] = -1
    return motif


@lean_kernel
def _outside(clique: Array, home: Ints, seed: int) -> int:
    total = 0
    for v in clique:
        total += home[v] != seed
    return total
