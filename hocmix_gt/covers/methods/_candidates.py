"""Listing EECC's first candidates: cliques of the cap's size, and smaller maximal cliques."""

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import STOP, kernel, lean_kernel, trailing_zeros
from ._bitsets import bit, count_common, fill, first_member, strip_colours

BYTES_PER_EDGE = 10
BYTES_PER_CANDIDATE = 80
"""What the greedy stage holds for each edge of a candidate, and for the candidate itself."""


@kernel
def list_candidates(
    start: Ints,
    neighbours: Array,
    cap: int,
    budget: int,
    members: Array,
    lengths: Array,
    status: Ints,
) -> tuple[int, int]:
    """Count the candidates and their members, and write them out if ``members`` has room.

    The vertices must be in degeneracy order and each one's neighbours sorted. Returns (-1, -1) as
    soon as the candidates would take more than ``budget`` bytes.
    """
    n = len(start) - 1
    split = start[:-1].copy()  # the later neighbours of v begin here
    widest = 0
    for v in range(n):
        while split[v] < start[v + 1] and neighbours[split[v]] < v:
            split[v] += 1
        widest = max(widest, start[v + 1] - split[v])
    local = np.full(n, -1, np.int64)
    chosen = np.empty(widest + 1, np.int64)
    found = used = 0

    for v in range(n):
        d, degree = start[v + 1] - split[v], start[v + 1] - start[v]
        if d == 0:
            continue
        # Local numbers: the later neighbours first, then the earlier ones.
        words, all_words = (d + 63) >> 6, (degree + 63) >> 6
        for i in range(degree):
            local[neighbours[start[v] + i]] = (i + d) % degree
        reach = np.zeros((d, all_words), np.int64)  # all neighbours of a later neighbour
        adjacent = np.zeros((degree, words), np.int64)  # later neighbours of any neighbour
        for u in neighbours[start[v] : start[v + 1]]:
            for w in neighbours[split[u] : start[u + 1]]:
                i, j = local[u], local[w]
                if 0 <= j < d:
                    adjacent[i, j >> 6] |= bit(j)
                    reach[j, i >> 6] |= bit(i)
                    if i < d:
                        adjacent[j, i >> 6] |= bit(i)
                        reach[i, j >> 6] |= bit(j)
        for u in neighbours[start[v] : start[v + 1]]:
            local[u] = -1
        pool, branches = np.empty((d + 1, words), np.int64), np.empty((d + 1, words), np.int64)
        common, free = np.empty((d + 1, all_words), np.int64), np.empty(words, np.int64)

        # One depth-first search runs twice. For cliques of the cap's size it branches only where
        # a colouring allows one. For maximal cliques it is Bron and Kerbosch's, with pivots; that
        # goes second, because its dead ends are as many as the cliques counted by the first.
        for capped in range(1 if cap <= d + 1 else 0, -1, -1):
            fill(pool[0], d, words)
            fill(common[0], degree, all_words)
            depth, entering = 0, True
            while depth >= 0 and not status[STOP]:
                if entering:
                    size = depth + 1
                    if size == cap if capped else first_member(common[depth], all_words) < 0:
                        budget -= BYTES_PER_CANDIDATE + BYTES_PER_EDGE * size * depth // 2
                        if budget < 0:
                            return -1, -1
                        if len(members):
                            members[used], lengths[found] = v, size
                            for i in range(depth):
                                members[used + 1 + i] = neighbours[split[v] + chosen[i]]
                        found, used = found + 1, used + size
                    for x in range(words):
                        branches[depth, x] = pool[depth, x] if size < cap - 1 + capped else 0
                    if capped:
                        strip_colours(adjacent, branches[depth], cap - size - 1, free, words)
                    else:
                        _spare_pivot(adjacent, common[depth], branches[depth], words)
                u = first_member(branches[depth], words)
                entering = u >= 0
                if entering:
                    chosen[depth] = u
                    branches[depth, u >> 6] &= ~bit(u)
                    pool[depth, u >> 6] &= ~bit(u)
                    for x in range(words):
                        pool[depth + 1, x] = pool[depth, x] & adjacent[u, x]
                    for x in range(all_words):
                        common[depth + 1, x] = common[depth, x] & reach[u, x]
                depth += 1 if entering else -1
    return found, used


@lean_kernel
def _spare_pivot(adjacent: Ints, common: Ints, branches: Ints, words: int) -> None:
    """Drop from ``branches`` the neighbours of the common neighbour that has most of them."""
    if first_member(branches, words) < 0:
        return
    best, most = 0, -1
    for w in range(len(common)):
        left = common[w]
        while left:
            u = 64 * w + trailing_zeros(left)
            left &= left - 1
            count = count_common(adjacent[u], branches, words)
            if count > most:
                best, most = u, count
    for w in range(words):
        branches[w] &= ~adjacent[best, w]
