"""The edge-disjoint edge clique cover of Burgio, Arenas, Gómez and Matamalas (arXiv:2101.03618).

The candidates are the cliques of the cap's size and the smaller maximal cliques. A candidate's
score is the fraction of its edges that lie in another. The lowest score is taken first, then the
largest, then at random. Taking a clique Q ends each candidate D that shares an edge with it, and
the only new candidates are of the form (D − Q) + one vertex of D ∩ Q, so all updates are local.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..._core.arrays import Array, Ints, offsets
from ..._core.jit import DONE, STOP, below, int64, kernel, lean_kernel, random_state, watch
from ...errors import InfeasibleError
from ...graphs import SimpleGraph
from ._candidates import list_candidates
from ._effort import SMALL, patience, say_it_is_slow
from ._ordering import orient

MEMORY_BUDGET = 4 * 2**30
"""Bytes that the first candidates may take."""

LARGEST = 2047
"""Up to this size, a score's first 42 binary places tell it from every other exactly."""

_ENDED = 2**62
_FIRST, _SIZE, _SHARED = range(3)  # columns of _Work.candidate
_HOLDERS, _XOR, _HEAD = range(3)  # columns of _Work.edge
_CANDIDATES, _MEMBERS, _LINKS, _TAKEN = range(4)  # places in _Work.used


class _Work(NamedTuple):
    """The state of the greedy stage. An edge is the place of its larger end in ``neighbours``."""

    start: Ints
    neighbours: Array
    covered: Array
    edge: Array
    """How many live candidates hold it, the XOR of their numbers, and its newest link."""
    link: Array
    """A candidate that holds or held an edge, and that edge's next older link."""
    candidate: Array
    """Where its members begin, its size, and its shared edges (-1 once it has ended)."""
    members: Array
    tree: Ints
    """A tournament over the candidates: the least key below each node, and how many have it."""
    taken: Array
    used: Ints


def eecc(graph: SimpleGraph, cap: int, rng: np.random.Generator) -> dict[int, Ints]:
    """The cliques of a random EECC with at most ``cap`` vertices each."""
    oriented, n = orient(graph, rng), graph.num_vertices
    half = sp.csr_array((np.ones(len(graph.edges), bool), oriented.later, oriented.start), (n, n))
    whole = (half + half.T).sorted_indices()
    start, neighbours = whole.indptr.astype(np.int64), whole.indices.astype(np.int32)
    members, lengths = _first_candidates(start, neighbours, cap)

    sizes = lengths.astype(np.int64)
    if cap > SMALL and sizes @ (sizes - 1) // 2 > 8 * patience(len(graph.edges)):
        say_it_is_slow("EECC")
    room = len(sizes) + len(sizes) // 4 + 64
    work = _Work(
        start,
        neighbours,
        covered=np.zeros(len(neighbours), dtype=bool),
        edge=np.zeros((len(neighbours), 3), dtype=np.int32),
        link=np.zeros((int(sizes @ (sizes - 1)) * 5 // 8 + 64, 2), dtype=np.int32),
        candidate=np.zeros((room, 3), dtype=np.int32),
        members=_grown(members, len(members) + len(members) // 4),
        tree=_tree(np.empty((0, 2), dtype=np.int64), room),
        taken=np.empty(len(graph.edges), dtype=np.int32),
        used=np.array([0, 0, 1, 0]),  # Link 0 ends every list.
    )
    state = random_state(rng)

    def run(status: Ints) -> _Work:
        current = work
        _enter_all(current, lengths, status)
        while any(needs := _cover(current, state, status)):
            current = _with_room(current, needs)
        return current

    work = watch(run, "EECC", len(graph.edges), "edges")
    first, size, _ = work.candidate[work.taken[: work.used[_TAKEN]]].T
    places = np.repeat(first - offsets(size)[:-1], size) + np.arange(size.sum())
    return oriented.cliques(work.members[places], size)


def _first_candidates(start: Ints, neighbours: Array, cap: int) -> tuple[Array, Array]:
    def run(members: Array, lengths: Array) -> tuple[int, int]:
        arguments = start, neighbours, cap, MEMORY_BUDGET, members, lengths
        return watch(lambda status: list_candidates(*arguments, status), "EECC", None, "steps")

    count, total = run(np.empty(0, dtype=np.int32), np.empty(0, dtype=np.int32))
    if count < 0:
        raise _refusal(cap)
    members, lengths = np.empty(total, dtype=np.int32), np.empty(count, dtype=np.int32)
    run(members, lengths)
    if lengths.max() > LARGEST:
        raise InfeasibleError(
            f"EECC scores cliques of up to {LARGEST} vertices, and this network has one of "
            f"{lengths.max()}; use method='mpcc'"
        )
    return members, lengths


def _refusal(cap: int | None = None) -> InfeasibleError:
    smaller = "a smaller max_size or " if cap != 3 else ""
    return InfeasibleError(
        f"EECC's candidate cliques would take more than {MEMORY_BUDGET / 2**30:g} GiB of memory; "
        f"use {smaller}method='mpcc'"
    )


def _grown(array: Array, length: int) -> Array:
    if length <= len(array):
        return array
    result = np.zeros((length, *array.shape[1:]), dtype=array.dtype)
    result[: len(array)] = array
    return result


def _tree(leaves: Ints, room: int) -> Ints:
    """A tournament with room for this many candidates. Node 1 is the root."""
    tree = np.zeros((2 * room, 2), dtype=np.int64)
    tree[:, 0] = _ENDED
    tree[room : room + len(leaves)] = leaves
    _play_all(tree)
    return tree


def _with_room(work: _Work, needs: tuple[int, int, int]) -> _Work:
    def grown(array: Array, needed: int) -> Array:
        return _grown(array, needed + needed // 4 if needed > len(array) else 0)

    candidates, members, links = needs
    if 44 * candidates + 4 * members + 8 * links > 2 * MEMORY_BUDGET:
        raise _refusal()
    candidate = grown(work.candidate, candidates)
    return work._replace(
        candidate=candidate,
        members=grown(work.members, members),
        link=grown(work.link, links),
        tree=_tree(work.tree[len(work.candidate) :], len(candidate)),
    )


@lean_kernel
def _play(tree: Ints, node: int) -> bool:
    """Recompute a node from its children; return whether it changed."""
    key = min(tree[2 * node, 0], tree[2 * node + 1, 0])
    count = 0
    for child in range(2 * node, 2 * node + 2):
        if tree[child, 0] == key:
            count += tree[child, 1]
    changed = key != tree[node, 0] or count != tree[node, 1]
    tree[node, 0], tree[node, 1] = key, count
    return changed


@lean_kernel
def _play_all(tree: Ints) -> None:
    for node in range(len(tree) // 2 - 1, 0, -1):
        _play(tree, node)


@lean_kernel
def _rank(candidate: Array, tree: Ints, c: int) -> None:
    """Bring a candidate's place in the tournament up to date with its score."""
    size, shared = int64(candidate[c, _SIZE]), int64(candidate[c, _SHARED])
    node = len(candidate) + c
    score = (shared << 42) // (size * (size - 1) // 2)
    tree[node, 0] = _ENDED if shared < 0 else (score << 11) + LARGEST - size
    tree[node, 1] = shared >= 0
    while node > 1 and _play(tree, node >> 1):
        node >>= 1


@lean_kernel
def _draw(tree: Ints, state: Array) -> int:
    """A uniform choice among the candidates with the least key."""
    skip, node = below(state, tree[1, 1]), 1
    while node < len(tree) // 2:
        node *= 2
        on_left = tree[node, 1] if tree[node, 0] == tree[1, 0] else 0
        if skip >= on_left:
            skip, node = skip - on_left, node + 1
    return node - len(tree) // 2


@lean_kernel
def _edge(start: Ints, neighbours: Array, u: int, v: int) -> int:
    """The number of the edge between two vertices, or -1."""
    low, high, wanted = start[min(u, v)], start[min(u, v) + 1], max(u, v)
    while low < high:
        middle = (low + high) >> 1
        if neighbours[middle] == wanted:
            return middle
        if neighbours[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return -1


@lean_kernel
def _count_in(work: _Work, c: int, step: int) -> None:
    """Add a candidate to the holders of its edges (``step`` 1), or end it (``step`` -1)."""
    start, neighbours, _, edge, link, candidate, members, tree, _, used = work
    first, size = candidate[c, _FIRST], candidate[c, _SIZE]
    shared = 0
    for i in range(first, first + size):
        for j in range(first, i):
            e = _edge(start, neighbours, members[i], members[j])
            others = edge[e, _HOLDERS] - (step < 0)
            if others == 1:  # The edge's only other holder gains or loses a shared edge.
                other = int64(edge[e, _XOR]) ^ (c if step < 0 else 0)
                candidate[other, _SHARED] += step
                _rank(candidate, tree, other)
            shared += others > 0
            edge[e, _HOLDERS] += step
            edge[e, _XOR] ^= c
            if step > 0:
                link[used[_LINKS], 0], link[used[_LINKS], 1] = c, edge[e, _HEAD]
                edge[e, _HEAD] = used[_LINKS]
                used[_LINKS] += 1
    candidate[c, _SHARED] = shared if step > 0 else -1
    _rank(candidate, tree, c)


@lean_kernel
def _enter(work: _Work, size: int) -> None:
    """Make a candidate of the next ``size`` unused members."""
    c = work.used[_CANDIDATES]
    work.candidate[c, _FIRST], work.candidate[c, _SIZE] = work.used[_MEMBERS], size
    work.used[_CANDIDATES] += 1
    work.used[_MEMBERS] += size
    _count_in(work, c, int64(1))


@lean_kernel
def _enter_all(work: _Work, lengths: Array, status: Ints) -> None:
    for size in lengths:
        if not status[STOP]:
            _enter(work, int64(size))


@lean_kernel
def _is_maximal(start: Ints, neighbours: Array, covered: Array, clique: Array) -> bool:
    """Whether no vertex is joined to the whole clique by uncovered edges."""
    narrowest = clique[0]
    for v in clique:
        if start[v + 1] - start[v] < start[narrowest + 1] - start[narrowest]:
            narrowest = v
    for u in neighbours[start[narrowest] : start[narrowest + 1]]:
        joined = True
        for v in clique:
            e = _edge(start, neighbours, u, v)
            if e < 0 or covered[e]:
                joined = False
                break
        if joined:
            return False
    return True


@kernel
def _cover(work: _Work, state: Array, status: Ints) -> tuple[int, int, int]:
    """Take candidates until none is left. If room runs out first, return the lengths needed."""
    start, neighbours, covered, edge, link, candidate, members, tree, taken, used = work
    inside, marked = np.zeros(len(start), np.bool_), np.zeros(len(start), np.bool_)
    seen, ending = np.zeros(len(candidate), np.bool_), np.empty(len(candidate), np.int64)
    while tree[1, 1] and not status[STOP]:
        before = state[0]
        q = _draw(tree, state)
        clique = members[candidate[q, _FIRST] : candidate[q, _FIRST] + candidate[q, _SIZE]]
        count = 0
        for i in range(len(clique)):
            inside[clique[i]] = True
            for j in range(i):
                at = edge[_edge(start, neighbours, clique[i], clique[j]), _HEAD]
                while at:
                    c, at = link[at, 0], link[at, 1]
                    if candidate[c, _SHARED] >= 0 and not seen[c]:
                        seen[c], ending[count] = True, c
                        count += 1
        candidates, vertices, links = used[_CANDIDATES], used[_MEMBERS], used[_LINKS]
        for c in ending[:count]:
            overlap = 0
            for v in members[candidate[c, _FIRST] : candidate[c, _FIRST] + candidate[c, _SIZE]]:
                overlap += inside[v]
            size = candidate[c, _SIZE] - overlap + 1
            candidates, vertices = candidates + overlap, vertices + overlap * size
            links += overlap * size * (size - 1) // 2
        if candidates > len(candidate) or vertices > len(members) or links > len(link):
            state[0] = before
            return candidates, vertices, links

        taken[used[_TAKEN]] = q
        used[_TAKEN] += 1
        for i in range(len(clique)):
            for j in range(i):
                covered[_edge(start, neighbours, clique[i], clique[j])] = True
            status[DONE] += i
        for c in ending[:count]:
            _count_in(work, c, int64(-1))
        newest = used[_CANDIDATES]
        for c in ending[:count]:
            old = members[candidate[c, _FIRST] : candidate[c, _FIRST] + candidate[c, _SIZE]]
            for kept in old:
                if not inside[kept]:
                    continue
                size = 0
                for v in old:
                    if v == kept or not inside[v]:
                        members[used[_MEMBERS] + size] = v
                        size += 1
                if size < 2:
                    break
                new = members[used[_MEMBERS] : used[_MEMBERS] + size]
                if _is_maximal(start, neighbours, covered, new):
                    e = _edge(start, neighbours, new[0], new[1])
                    if not _is_listed(work, new, e, newest, marked):
                        _enter(work, size)
        for v in clique:
            inside[v] = False
    return 0, 0, 0


@lean_kernel
def _is_listed(work: _Work, clique: Array, e: int, newest: int, marked: Array) -> bool:
    """Whether a maximal clique with the edge ``e`` is among the candidates from ``newest`` on."""
    for v in clique:
        marked[v] = True
    at, listed = work.edge[e, _HEAD], False
    while at and work.link[at, 0] >= newest and not listed:
        c, at = work.link[at, 0], work.link[at, 1]
        listed = True
        for i in range(work.candidate[c, _SIZE]):
            listed = listed and marked[work.members[work.candidate[c, _FIRST] + i]]
    for v in clique:
        marked[v] = False
    return listed
