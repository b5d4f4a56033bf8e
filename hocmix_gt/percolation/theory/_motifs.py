"""The exact message through a small motif of any shape.

Each set S of the motif's vertices has a weight: the chance that it is the whole cluster, within the
motif, of any one of its members. Then g_i = Σ weight(S) Π x_j over the sets that hold i, with j
running over the rest of S. A motif of n vertices takes 3^n steps for its weights, once for each φ,
and n 2^n steps for its messages and their Jacobian.
"""

import numpy as np

from ..._core.arrays import Floats, Ints
from ..._core.jit import DONE, STOP, kernel, popcount, trailing_zeros, watch

LARGEST = 16


def motif_weights(adjacent: Ints, phi: float, kind: str) -> Floats:
    """The weight of each set of each motif. ``adjacent`` has a row of neighbour masks for each."""
    weights = np.zeros((len(adjacent), 1 << adjacent.shape[1]))
    watch(
        lambda status: _weigh(adjacent, float(phi), kind == "site", weights, status),
        "motifs",
        len(adjacent),
        "motifs",
    )
    return weights


@kernel
def _weigh(adjacent: Ints, phi: float, site: bool, weights: Floats, status: Ints) -> None:
    n = adjacent.shape[1]
    none, some = np.ones(n * n), np.zeros(n * n)  # of k edges, none or some are occupied
    for k in range(1, n * n):
        none[k], some[k] = none[k - 1] * (1 - phi), some[k - 1] + none[k - 1] * phi
    edges, ends = np.zeros(1 << n, np.int64), np.zeros(1 << n, np.int64)
    border, connected = np.zeros(1 << n, np.int64), np.zeros(1 << n)
    for m in range(len(adjacent)):
        if status[STOP]:
            return
        status[DONE] += 1
        for S in range(1, 1 << n):
            joined, rest = adjacent[m, trailing_zeros(S)], S & (S - 1)
            edges[S] = edges[rest] + popcount(joined & rest)
            ends[S], border[S] = ends[rest] + popcount(joined), border[rest] | joined
            reached, earlier = S - rest, 0
            while reached != earlier:
                reached, earlier = reached | (border[reached] & S), reached
            connected[S] = 0.0 if reached != S else 1.0
            if reached != S:
                continue
            if site:
                weights[m, S] = phi ** popcount(rest) * none[popcount(border[S] & ~S)]
                continue
            if rest:
                # As for a clique: without the first vertex, the second lies in a component T
                # that is joined to the first and cut off from the others.
                free, total = rest & (rest - 1), 0.0
                part = free
                while True:
                    T = rest - part
                    both = connected[T] * connected[S - T]
                    if both:
                        cut = edges[rest] - edges[T] - edges[part]
                        total += both * none[cut] * some[popcount(joined & T)]
                    if not part:
                        break
                    part = (part - 1) & free
                connected[S] = total
            weights[m, S] = connected[S] * none[ends[S] - 2 * edges[S]]


@kernel
def motif_messages(
    n: int, weights: Floats, x: Floats, y: Floats, g: Floats, h: Floats, slopes: Floats
) -> None:
    """As ``clique_messages``, for motifs of ``n`` vertices."""
    none, some, terms = np.ones(1 << n), np.zeros(1 << n), np.empty(1 << (n - 1))
    for m in range(len(weights)):
        weight = weights[m]
        for j in range(n):
            xj, yj, half = x[m * n + j], y[m * n + j], np.uint64(1 << j)
            for S in range(half):
                none[half + S], some[half + S] = none[S] * xj, some[S] + none[S] * yj
        for i in range(n):
            own, reached = np.uint64(1 << i), 0.0
            for t in range(np.uint64(len(terms))):
                others = t + (t & ~(own - np.uint64(1)))  # t with a gap at bit i
                terms[t] = weight[others + own] * none[others]
                reached += weight[others + own] * some[others]
            for j in range(n - 2, -1, -1):  # Sum over the sets with j, then fold j away.
                half, total = np.uint64(1 << j), 0.0
                for t in range(half):
                    total += terms[half + t]
                    terms[t] += terms[half + t]
                slopes[(m * n + i) * (n - 1) + j] = total
            g[m * n + i], h[m * n + i] = terms[0], reached
