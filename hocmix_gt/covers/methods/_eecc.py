"""The edge-disjoint edge clique cover of Burgio, Arenas, Gómez and Matamalas (arXiv:2101.03618).

The candidates are the cliques of the cap's size and the smaller maximal cliques. A candidate's
score is the fraction of its edges that lie in another. The lowest score is taken first, then the
largest, then at random. ``_candidates`` lists them, and ``_greedy`` takes them.
"""

import numpy as np
import scipy.sparse as sp

from ..._core.arrays import Array, Ints, ranks
from ..._core.jit import random_state, watch
from ...errors import InfeasibleError
from ...graphs import SimpleGraph
from ._candidates import Listing, Neighbours, list_candidates
from ._effort import SMALL, patience, say_it_is_slow
from ._greedy import FIRST, LARGEST, LINKS, SIZE, TAKEN, Work, enter_all, take_all
from ._ordering import Oriented, orient
from ._tournament import tournament

MEMORY_BUDGET = 4 * 2**30
"""Bytes that the first candidates may take. With those that follow, it may be twice this."""

_BYTES = (44, 4, 8)
"""What a candidate, a member and a link take in the arrays of ``Work``."""

_LEAST_ROOM = 64
"""Spare rows for a tiny network. A change to the room for candidates changes what a seed gives."""

_LINKS_PER_STEP = 8
"""So many take about as long as a step of MPCC's search, in which patience is counted."""


def eecc(graph: SimpleGraph, cap: int, rng: np.random.Generator) -> dict[int, Ints]:
    """The cliques of a random EECC with at most ``cap`` vertices each."""
    num_edges = len(graph.edges)
    oriented = orient(graph, rng)
    neighbours = _both_ways(oriented)
    members, lengths, _ = _first_candidates(neighbours, cap)
    sizes = lengths.astype(np.int64)
    links = int(sizes @ (sizes - 1)) // 2
    if cap > SMALL and links > _LINKS_PER_STEP * patience(num_edges):
        say_it_is_slow("EECC")
    room = _generous(len(lengths)) + _LEAST_ROOM
    work = Work(
        neighbours,
        covered=np.zeros(2 * num_edges, dtype=bool),
        edge=np.zeros((2 * num_edges, 3), dtype=np.int32),
        link=np.zeros((_generous(links) + _LEAST_ROOM, 2), dtype=np.int32),
        candidate=np.zeros((room, 3), dtype=np.int32),
        members=_grown(members, len(members) + 1),
        tree=tournament(room),
        taken=np.empty(num_edges, dtype=np.int32),
        used=np.zeros(4, dtype=np.int64),
    )
    work.used[LINKS] = 1
    state = random_state(rng)

    def run(status: Ints) -> Work:
        current = work
        enter_all(current, lengths, status)
        while any(needs := take_all(current, state, status)):
            current = _with_room(current, needs)
        return current

    work = watch(run, "EECC", num_edges, "edges")
    taken = work.candidate[work.taken[: work.used[TAKEN]]]
    sizes = taken[:, SIZE]
    places = ranks(sizes, first=taken[:, FIRST])
    return oriented.cliques(work.members[places], sizes)


def _both_ways(oriented: Oriented) -> Neighbours:
    n = len(oriented.vertex)
    half = sp.csr_array(
        (np.ones(len(oriented.later), bool), oriented.later, oriented.start), (n, n)
    )
    whole = (half + half.T).sorted_indices()
    start = whole.indptr.astype(np.int64)
    return Neighbours(start, start[1:] - np.diff(oriented.start), whole.indices.astype(np.int32))


def _first_candidates(graph: Neighbours, cap: int) -> Listing:
    """Count them, and then list them."""

    def listed(candidates: int, members: int) -> Listing:
        tally = np.array([0, 0, MEMORY_BUDGET], dtype=np.int64)
        listing = Listing(np.empty(members, np.int32), np.empty(candidates, np.int32), tally)
        watch(lambda status: list_candidates(graph, cap, listing, status), "EECC", None, "steps")
        return listing

    candidates, members, bytes_left = listed(0, 0).tally
    if bytes_left < 0:
        raise _refusal(cap)
    listing = listed(candidates, members)
    if listing.lengths.max() > LARGEST:
        raise InfeasibleError(
            f"EECC scores cliques of up to {LARGEST} vertices, and this network has one of "
            f"{listing.lengths.max()}; use method='mpcc'"
        )
    return listing


def _refusal(cap: int | None = None) -> InfeasibleError:
    smaller = "a smaller max_size or " if cap != 3 else ""
    return InfeasibleError(
        f"EECC's candidate cliques would take more than {MEMORY_BUDGET / 2**30:g} GiB of memory; "
        f"use {smaller}method='mpcc'"
    )


def _generous(length: int) -> int:
    """A length with room to spare, so that arrays seldom need to grow."""
    return length + length // 4


def _grown(array: Array, needed: int) -> Array:
    if needed <= len(array):
        return array
    result = np.zeros((_generous(needed), *array.shape[1:]), dtype=array.dtype)
    result[: len(array)] = array
    return result


def _with_room(work: Work, needs: tuple[int, int, int]) -> Work:
    if np.dot(_BYTES, needs) > 2 * MEMORY_BUDGET:
        raise _refusal()
    candidates, members, links = needs
    candidate = _grown(work.candidate, candidates)
    return work._replace(
        candidate=candidate,
        members=_grown(work.members, members),
        link=_grown(work.link, links),
        tree=tournament(len(candidate), work.tree),
    )
