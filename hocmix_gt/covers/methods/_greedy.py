"""EECC's greedy stage: take the best candidate, and bring the others up to date.

Taking a clique Q ends each candidate D that shares an edge with it. The only new candidates are of
the form (D − Q) + one vertex of D ∩ Q, so all updates are local.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import DONE, STOP, inlined, int64, kernel, lean_kernel
from ._candidates import Neighbours
from ._tournament import ABSENT, draw_least, is_empty, set_key

_SIZE_BITS = 11
_SCORE_BITS = 42
LARGEST = 2**_SIZE_BITS - 1
"""Up to this size, a score's first ``_SCORE_BITS`` binary places tell it from every other."""

# Columns of Work.candidate.
FIRST = 0  # where its members begin
SIZE = 1
_SHARED = 2  # how many of its edges lie in another candidate, or _ENDED
_ENDED = -1

# Columns of Work.edge.
_HOLDERS = 0  # how many live candidates hold it
_XOR = 1  # of their numbers, which names the holder when there is only one
_NEWEST = 2  # its newest link

# Columns of Work.link. An edge's links list the candidates that hold or held it, newest first.
_HOLDER = 0
_OLDER = 1  # the next link; link 0 ends every list

CANDIDATES, MEMBERS, LINKS, TAKEN = range(4)  # places in Work.used


class Work(NamedTuple):
    """The stage's state. An edge's number is the place of its later end in ``graph.vertex``."""

    graph: Neighbours
    covered: Array
    """Whether each edge lies in a clique that was taken."""
    edge: Array
    link: Array
    candidate: Array
    members: Array
    tree: Ints
    """A tournament among the candidates."""
    taken: Array
    used: Ints
    """How much of the arrays that fill up is in use."""


@lean_kernel
def enter_all(work: Work, lengths: Array, status: Ints) -> None:
    """Enter the first candidates, whose members are in place."""
    for size in lengths:
        if not status[STOP]:
            _enter(work, int64(size))


@kernel
def take_all(work: Work, state: Array, status: Ints) -> tuple[int, int, int]:
    """Take candidates until none is left, and return zeros.

    If room runs out first, return the numbers of candidates, members and links to make room for.
    """
    inside = np.zeros(len(work.graph.start), np.bool_)  # the clique that is being taken
    marked = np.zeros(len(work.graph.start), np.bool_)
    seen = np.zeros(len(work.candidate), np.bool_)
    listed = np.empty(len(work.candidate), np.int64)
    while not is_empty(work.tree) and not status[STOP]:
        state_before = state[0]
        best = draw_least(work.tree, state)
        clique = work.members[_span(work.candidate, best)]
        for v in clique:
            inside[v] = True
        ending = listed[: _list_overlapping(work, clique, seen, listed)]
        candidates, members, links = _room_needed(work, ending, inside)
        if (
            candidates > len(work.candidate)
            or members > len(work.members)
            or links > len(work.link)
        ):
            state[0] = state_before  # The next call then draws the same candidate.
            return candidates, members, links

        work.taken[work.used[TAKEN]] = best
        work.used[TAKEN] += 1
        for i in range(len(clique)):
            for j in range(i):
                work.covered[_edge(work.graph, clique[i], clique[j])] = True
            status[DONE] += i
        for c in ending:
            _count_holder(work, c, -1)
        first_new = work.used[CANDIDATES]
        for c in ending:
            _enter_remains(work, work.members[_span(work.candidate, c)], inside, first_new, marked)
        for v in clique:
            inside[v] = False
    return 0, 0, 0


@inlined
def _span(candidate: Array, c: int) -> slice:
    """Where a candidate's members are."""
    return slice(candidate[c, FIRST], candidate[c, FIRST] + candidate[c, SIZE])


@lean_kernel
def _edge(graph: Neighbours, u: int, v: int) -> int:
    """The number of the edge between two vertices, or -1."""
    wanted = max(u, v)
    low = graph.start[min(u, v)]
    high = graph.start[min(u, v) + 1]
    while low < high:
        middle = (low + high) >> 1
        if graph.vertex[middle] == wanted:
            return middle
        if graph.vertex[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return -1


@lean_kernel
def _list_overlapping(work: Work, clique: Array, seen: Array, listed: Ints) -> int:
    """List the live candidates that share an edge with a clique, and return how many."""
    count = 0
    for i in range(len(clique)):
        for j in range(i):
            link = work.edge[_edge(work.graph, clique[i], clique[j]), _NEWEST]
            while link:
                c = work.link[link, _HOLDER]
                link = work.link[link, _OLDER]
                if work.candidate[c, _SHARED] != _ENDED and not seen[c]:
                    seen[c] = True
                    listed[count] = c
                    count += 1
    return count


@lean_kernel
def _room_needed(work: Work, ending: Ints, inside: Array) -> tuple[int, int, int]:
    """The numbers of candidates, members and links, if all that remains of these is entered."""
    candidates = work.used[CANDIDATES]
    members = work.used[MEMBERS]
    links = work.used[LINKS]
    for c in ending:
        overlap = 0
        for v in work.members[_span(work.candidate, c)]:
            overlap += inside[v]
        size = work.candidate[c, SIZE] - overlap + 1
        candidates += overlap
        members += overlap * size
        links += overlap * size * (size - 1) // 2
    return candidates, members, links


@lean_kernel
def _enter_remains(work: Work, old: Array, inside: Array, first_new: int, marked: Array) -> None:
    """Enter the maximal cliques that remain of an old candidate. Each keeps one vertex inside."""
    for kept in old:
        if not inside[kept]:
            continue
        unused = work.members[work.used[MEMBERS] :]
        size = 0
        for v in old:
            if v == kept or not inside[v]:
                unused[size] = v
                size += 1
        if size < 2:
            return
        new = unused[:size]
        if _is_maximal(work.graph, work.covered, new) and not _is_known(
            work, new, first_new, marked
        ):
            _enter(work, size)


@lean_kernel
def _is_maximal(graph: Neighbours, covered: Array, clique: Array) -> bool:
    """Whether no vertex is joined to the whole clique by uncovered edges."""
    start = graph.start
    narrowest = clique[0]
    for v in clique:
        if start[v + 1] - start[v] < start[narrowest + 1] - start[narrowest]:
            narrowest = v
    for u in graph.vertex[start[narrowest] : start[narrowest + 1]]:
        for v in clique:
            e = _edge(graph, u, v)
            if e < 0 or covered[e]:
                break
        else:
            return False
    return True


@lean_kernel
def _is_known(work: Work, clique: Array, first_new: int, marked: Array) -> bool:
    """Whether a maximal clique is among the candidates from ``first_new`` on."""
    for v in clique:
        marked[v] = True
    known = False
    link = work.edge[_edge(work.graph, clique[0], clique[1]), _NEWEST]
    while link and work.link[link, _HOLDER] >= first_new and not known:
        known = True
        for v in work.members[_span(work.candidate, work.link[link, _HOLDER])]:
            known = known and marked[v]
        link = work.link[link, _OLDER]
    for v in clique:
        marked[v] = False
    return known


@lean_kernel
def _enter(work: Work, size: int) -> None:
    """Make a candidate of the next ``size`` unused members."""
    c = work.used[CANDIDATES]
    work.candidate[c, FIRST] = work.used[MEMBERS]
    work.candidate[c, SIZE] = size
    work.used[CANDIDATES] += 1
    work.used[MEMBERS] += size
    _count_holder(work, c, 1)


@lean_kernel
def _count_holder(work: Work, c: int, step: int) -> None:
    """Add a candidate to the holders of its edges (``step`` 1), or end it (``step`` -1)."""
    graph, _, edge, link, candidate, _, tree, _, used = work
    entering = step > 0
    clique = work.members[_span(work.candidate, c)]
    shared = 0
    for i in range(len(clique)):
        for j in range(i):
            e = _edge(graph, clique[i], clique[j])
            others = edge[e, _HOLDERS] - (0 if entering else 1)
            if others == 1:  # The edge's only other holder gains or loses a shared edge.
                other = int64(edge[e, _XOR]) ^ (0 if entering else c)
                candidate[other, _SHARED] += step
                _rank(candidate, tree, other)
            shared += others > 0
            edge[e, _HOLDERS] += step
            edge[e, _XOR] ^= c
            if entering:
                link[used[LINKS], _HOLDER] = c
                link[used[LINKS], _OLDER] = edge[e, _NEWEST]
                edge[e, _NEWEST] = used[LINKS]
                used[LINKS] += 1
    candidate[c, _SHARED] = shared if entering else _ENDED
    _rank(candidate, tree, c)


@lean_kernel
def _rank(candidate: Array, tree: Ints, c: int) -> None:
    """Give a candidate its key in the tournament: the lowest score wins, and then the largest."""
    size = int64(candidate[c, SIZE])
    shared = int64(candidate[c, _SHARED])
    score = (shared << _SCORE_BITS) // (size * (size - 1) // 2)
    key = (score << _SIZE_BITS) + LARGEST - size
    set_key(tree, c, ABSENT if shared == _ENDED else key)
