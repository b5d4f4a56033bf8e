"""The motif-preserving clique cover: take a largest remaining clique, again and again.

For k from high to low, each vertex in random order is the root of a branch-and-bound search for
k-cliques among its later neighbours. Edges are only ever removed, so a failed search is final,
and the colouring bound that it leaves lets the root sit out the rounds that it cannot win.
"""

import numpy as np

from .._core.arrays import Array, Ints
from .._core.jit import DONE, STOP, below, int64, kernel, lean_kernel, random_state, watch
from ..graphs import SimpleGraph
from ._bitsets import bit, count_common, fill, first_member, induce, strip_colours
from ._ordering import orient


def mpcc(graph: SimpleGraph, cap: int, rng: np.random.Generator) -> dict[int, Ints]:
    """The cliques of a random MPCC with at most ``cap`` vertices each."""
    oriented = orient(graph, rng)
    start, later, state = oriented.start, oriented.later, random_state(rng)
    members, lengths = watch(
        lambda status: _cover(start, later, cap, state, status), "MPCC", len(later), "edges"
    )
    return oriented.cliques(members, lengths)


@kernel
def _cover(start: Ints, later: Array, cap: int, state: Array, status: Ints) -> tuple[Array, Array]:
    n = len(start) - 1
    end = start[1:].copy()  # the uncovered edges of v are later[start[v]:end[v]]
    bound = np.empty(n, np.int64)  # no clique rooted at v is larger
    widest = 0
    for v in range(n):
        bound[v] = min(cap, end[v] - start[v] + 1)
        widest = max(widest, end[v] - start[v])
    most_words = (widest + 63) >> 6
    adjacent = np.empty((widest, most_words), np.int64)
    pool = np.empty((widest + 1, most_words), np.int64)
    branches = np.empty((widest + 1, most_words), np.int64)
    free, chosen = np.empty(most_words, np.int64), np.empty(widest, np.int64)
    local, roots, around = np.full(n, -1, np.int32), np.empty(n, np.int32), later[:widest].copy()
    members, lengths = np.empty(2 * len(later), np.int32), np.empty(len(later), np.int32)
    used = found = 0

    for k in range(min(cap, widest + 1), 2, -1):
        waiting = 0
        for v in range(n):
            if bound[v] >= k and end[v] - start[v] >= k - 1:
                _insert_at_random(roots, waiting, v, state)
                waiting += 1
        for v in roots[:waiting]:
            if status[STOP]:
                return members[:0], lengths[:0]
            d = end[v] - start[v]
            if d < k - 1:
                continue
            words = (d + 63) >> 6
            for i in range(d):
                _insert_at_random(around, i, int64(later[start[v] + i]), state)
            induce(around[:d], start, end, later, local, adjacent)
            fill(pool[0], d, words)
            while _search(adjacent, pool, branches, free, chosen, k - 1, words, status):
                members[used] = v
                for i in range(k - 1):
                    members[used + 1 + i] = around[chosen[i]]
                    pool[0, chosen[i] >> 6] &= ~bit(chosen[i])
                _remove_edges(members[used : used + k], start, end, later, local)
                lengths[found] = k
                used, found = used + k, found + 1
                status[DONE] += k * (k - 1) // 2
            # Colour what is left around v, for a bound on its next clique.
            for u in later[start[v] : end[v]]:
                local[u] = 0
            for i in range(d):
                if local[around[i]] == 0:
                    pool[0, i >> 6] |= bit(i)
                local[around[i]] = -1
            bound[v] = 1 + strip_colours(adjacent, pool[0], k - 2, free, words)

    for v in range(n):
        for u in later[start[v] : end[v]]:
            members[used], members[used + 1], lengths[found] = v, u, 2
            used, found = used + 2, found + 1
    return members[:used], lengths[:found]


@lean_kernel
def _insert_at_random(items: Array, count: int, item: int, state: Array) -> None:
    """Add to a list of ``count`` items so that it stays uniformly shuffled."""
    at = below(state, count + 1)
    items[count] = items[at]
    items[at] = item


@lean_kernel
def _search(
    adjacent: Ints,
    pool: Ints,
    branches: Ints,
    free: Ints,
    chosen: Ints,
    size: int,
    words: int,
    status: Ints,
) -> bool:
    """Put a clique of ``size`` vertices from ``pool[0]`` into ``chosen``, if there is one.

    ``pool[depth]`` holds the common neighbours of ``chosen[:depth]``. Vertices found to be in no
    such clique are taken out of ``pool[0]``, so a further search does not repeat the work.
    """
    depth, entering = 0, True
    while depth >= 0 and not status[STOP]:
        need = size - depth
        if entering:
            for w in range(words):
                branches[depth, w] = pool[depth, w]
            strip_colours(adjacent, branches[depth], need - 1, free, words)
        v = first_member(branches[depth], words)
        entering = False
        if v < 0:
            depth -= 1
            continue
        chosen[depth] = v
        if need == 1:
            return True
        branches[depth, v >> 6] &= ~bit(v)
        pool[depth, v >> 6] &= ~bit(v)
        if count_common(pool[depth], adjacent[v], words) >= need - 1:
            for w in range(words):
                pool[depth + 1, w] = pool[depth, w] & adjacent[v, w]
            depth, entering = depth + 1, True
    return False


@lean_kernel
def _remove_edges(clique: Array, start: Ints, end: Ints, later: Array, local: Array) -> None:
    for v in clique:
        local[v] = 0
    for v in clique:
        kept = start[v]
        for at in range(start[v], end[v]):
            if local[later[at]] < 0:
                later[kept] = later[at]
                kept += 1
        end[v] = kept
    for v in clique:
        local[v] = -1
