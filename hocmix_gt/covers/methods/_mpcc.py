"""The motif-preserving clique cover: take a largest remaining clique, again and again.

For k from high to low, each vertex in random order is the root of a branch-and-bound search for
k-cliques among its later neighbours. Edges are only ever removed, so a failed search is final,
and the colouring bound that it leaves lets the root sit out the rounds that it cannot win.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import DONE, STOP, below, int64, lean_kernel, random_state, watch
from ..._core.prefetch import prefetch
from ...graphs import SimpleGraph
from ._bitsets import SIEVE, bit, count_common, fill, first_member, induce, strip_colours
from ._effort import SMALL, patience, say_it_is_slow
from ._ordering import orient

_SIZE, _ROOTS, _NEXT, _MEMBERS, _CLIQUES, _EDGES, _STEPS = range(7)  # places in _Work.at


class _Work(NamedTuple):
    """The state of the search, from which it can be resumed."""

    start: Array
    end: Array
    later: Array
    """The uncovered edges of v are ``later[start[v]:end[v]]``."""
    bound: Array
    """No clique rooted at v is larger."""
    roots: Array
    members: Array
    lengths: Array
    at: Ints
    """This round's size, number of roots and next root; then how much is found and spent."""
    state: Array


class _Scratch(NamedTuple):
    """The neighbourhood of one root, numbered as in ``around``."""

    around: Array
    local: Array
    sieve: Array
    adjacent: Ints
    pool: Ints
    branches: Ints
    free: Ints
    chosen: Ints


def mpcc(graph: SimpleGraph, cap: int, rng: np.random.Generator) -> dict[int, Ints]:
    """The cliques of a random MPCC with at most ``cap`` vertices each."""
    oriented, n, m = orient(graph, rng), graph.num_vertices, len(graph.edges)
    width = np.diff(oriented.start)
    widest = int(width.max())
    words = (widest + 63) >> 6
    # A vertex's four numbers lie side by side, so that one load from memory brings them all.
    start, end, bound, local = np.empty((n, 4), np.int32 if m < 2**31 else np.int64).T
    start[:], end[:] = oriented.start[:-1], oriented.start[1:]
    bound[:], local[:] = np.minimum(width + 1, cap), -1
    work = _Work(
        start,
        end,
        oriented.later,
        bound,
        roots=np.empty(n, np.int32),
        members=np.empty(2 * m, np.int32),
        lengths=np.empty(m, np.int32),
        at=np.array([min(cap, widest + 1) + 1, 0, 0, 0, 0, 0, 0], dtype=np.int64),
        state=random_state(rng),
    )
    adjacent, pool, branches = np.empty((3, widest + 1, words), np.int64)
    scratch = _Scratch(
        np.zeros(widest, np.int32),
        local,
        np.zeros(SIEVE, dtype=bool),
        adjacent,
        pool,
        branches,
        np.empty(words, np.int64),
        np.empty(widest, np.int64),
    )

    def finishes(steps: int) -> bool:
        return watch(lambda status: _cover(work, scratch, steps, status), "MPCC", m, "edges")

    if not finishes(patience(m) if cap > SMALL else 2**62):
        say_it_is_slow("MPCC")
        finishes(2**62)
    return oriented.cliques(work.members[: work.at[_MEMBERS]], work.lengths[: work.at[_CLIQUES]])


@lean_kernel
def _cover(work: _Work, scratch: _Scratch, steps: int, status: Ints) -> bool:
    """Go on until all is covered, or ``steps`` are spent; return whether all is covered."""
    start, end, later, bound, roots, members, lengths, at, state = work
    while at[_SIZE] > 2:
        while at[_NEXT] < at[_ROOTS]:
            status[DONE] = at[_EDGES]
            if status[STOP] or at[_STEPS] > steps:
                return False
            if at[_NEXT] + 12 < at[_ROOTS]:
                _look_ahead(start, end, later, roots, at[_NEXT])
            _take_cliques(work, scratch, int64(roots[at[_NEXT]]), status)
            at[_NEXT] += 1
        k, waiting = at[_SIZE] - 1, 0
        for v in range(len(end) if k > 2 else 0):
            if bound[v] >= k and end[v] - start[v] >= k - 1:
                _insert_at_random(roots, waiting, v, state)
                waiting += 1
        at[_SIZE], at[_ROOTS], at[_NEXT] = k, waiting, 0
    used, found = at[_MEMBERS], at[_CLIQUES]
    for v in range(len(end)):
        for i in range(start[v], end[v]):
            members[used], members[used + 1], lengths[found] = v, later[i], 2
            used, found = used + 2, found + 1
    at[_MEMBERS], at[_CLIQUES] = used, found
    return True


@lean_kernel
def _look_ahead(start: Ints, end: Ints, later: Array, roots: Array, i: int) -> None:
    """Start the loads of the coming roots. Each needs the one that was started a little before."""
    prefetch(start, roots[i + 12])
    prefetch(later, start[roots[i + 8]])
    prefetch(later, end[roots[i + 8]] - 1)
    for at in range(start[roots[i + 4]], end[roots[i + 4]]):
        prefetch(start, later[at])
    for at in range(start[roots[i + 2]], end[roots[i + 2]]):
        prefetch(later, start[later[at]])
        prefetch(later, end[later[at]] - 1)


@lean_kernel
def _take_cliques(work: _Work, scratch: _Scratch, v: int, status: Ints) -> None:
    """Take cliques of this round's size at the root ``v``, until it has no more."""
    start, end, later, bound, _, members, lengths, at, state = work
    around, local, sieve, adjacent, pool, _, free, chosen = scratch
    k, d = at[_SIZE], int64(end[v] - start[v])
    if d < k - 1:
        return
    words = (d + 63) >> 6
    for i in range(d):
        _insert_at_random(around, i, int64(later[start[v] + i]), state)
    induce(around[:d], start, end, later, local, sieve, adjacent)
    fill(pool[0], d, words)
    while _search(scratch, k - 1, words, at, status):
        used = at[_MEMBERS]
        members[used] = v
        for i in range(k - 1):
            members[used + 1 + i] = around[chosen[i]]
            pool[0, chosen[i] >> 6] &= ~bit(chosen[i])
        _remove_edges(members[used : used + k], start, end, later, local, sieve)
        lengths[at[_CLIQUES]] = k
        at[_MEMBERS] += k
        at[_CLIQUES] += 1
        at[_EDGES] += k * (k - 1) // 2
    # Colour what is left around v, for a bound on its next clique.
    for u in later[start[v] : end[v]]:
        local[u] = 0
    for i in range(d):
        if local[around[i]] == 0:
            pool[0, i >> 6] |= bit(i)
        local[around[i]] = -1
    bound[v] = 1 + strip_colours(adjacent, pool[0], k - 2, free, words)


@lean_kernel
def _insert_at_random(items: Array, count: int, item: int, state: Array) -> None:
    """Add to a list of ``count`` items so that it stays uniformly shuffled."""
    at = below(state, count + 1)
    items[count] = items[at]
    items[at] = item


@lean_kernel
def _search(scratch: _Scratch, size: int, words: int, at: Ints, status: Ints) -> bool:
    """Put a clique of ``size`` vertices from ``pool[0]`` into ``chosen``, if there is one.

    ``pool[depth]`` holds the common neighbours of ``chosen[:depth]``. Vertices found to be in no
    such clique are taken out of ``pool[0]``, so a further search does not repeat the work.
    """
    _, _, _, adjacent, pool, branches, free, chosen = scratch
    depth, entering = 0, True
    while depth >= 0 and not status[STOP]:
        need = size - depth
        if entering:
            at[_STEPS] += 1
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
def _remove_edges(
    clique: Array, start: Ints, end: Ints, later: Array, local: Array, sieve: Array
) -> None:
    for v in clique:
        local[v], sieve[v & (SIEVE - 1)] = 0, True
    for v in clique:
        kept = start[v]
        for at in range(start[v], end[v]):
            if not sieve[later[at] & (SIEVE - 1)] or local[later[at]] < 0:
                later[kept] = later[at]
                kept += 1
        end[v] = kept
    for v in clique:
        local[v], sieve[v & (SIEVE - 1)] = -1, False
