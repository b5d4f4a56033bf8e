"""Networks from a motif model: copies of its motifs, with vertices shuffled within each pool."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._core.arrays import Array, Ints, frozen, offsets
from .._core.checks import warn
from .._core.frozen import FrozenDict
from ..covers import edges_of, is_groups, trusted_cover
from ..errors import ConvergenceError, ConvergenceWarning, InfeasibleError, InputError
from ..models import MotifArrays, MotifModel, motifs_of
from ._feasibility import check_size
from ._result import Rewiring
from ._seating import Seating
from ._sequence import apportion
from ._table import NONE, add_all, find_all, keys_of, new_table

_FEWEST_SWEEPS = 2  # One would shuffle every pool, if no swap were refused.
_MOST_SWEEPS = 30  # Small dense networks refuse many.
_SHUFFLING = 1_000_000  # Edges times sweeps, between those two bounds.
_COARSE = 0.1  # A share of a design's corners changed by rounding beyond which n is too small.
_EXACT_ROUNDS = 8  # Swaps offered to a waiting vertex within its pool, before pools nearby.
_SMALL = 20_000  # Below this many corners, a sweep of all of them costs next to nothing.


class _Layout(NamedTuple):
    """Copies of the motifs end to end, those of each motif together."""

    copies: Ints
    """How many each motif of the model has."""
    start: Ints
    """Where the corners of each copy start."""
    original: Ints
    """The corner of the model that each corner is a copy of."""


class _Deal(NamedTuple):
    """A vertex for each corner, before any is seated."""

    layout: _Layout
    vertices: Ints
    types: Ints
    """The type of each vertex."""
    first: Ints
    """Corners to seat before the others, since their vertices are sure to fit."""


def motif_network(
    model: MotifModel,
    n: int | None,
    max_sweeps: int,
    provenance: Mapping[str, Any],
    rng: np.random.Generator,
) -> Rewiring:
    """``generate`` for a motif model."""
    arrays = motifs_of(model)
    n = model.num_vertices if n is None else n
    if n is None:
        raise InputError("give n, the number of vertices")
    check_size(n, n * (arrays.shares @ arrays.degrees()) / 2, rewired=True)
    fitted = model.num_vertices is not None
    deal = _deal_fitted(arrays, n, rng) if fitted else _deal_designed(arrays, n, rng)
    num_edges = int(deal.layout.copies @ arrays.motif_edges())
    share_edges = bool(model.provenance.get("overlap"))
    seating = Seating(arrays, deal.layout.original, deal.vertices, num_edges, share_edges, rng)
    seating.offer(deal.first)
    if not _seat_the_rest(seating, fitted, max_sweeps):
        remedy = f"use a whole multiple of {model.num_vertices or 0:,}" if fitted else "raise n"
        raise ConvergenceError(
            f"found no simple graph of {n:,} vertices with these motifs, and there may be none: "
            f"{len(seating.waiting()):,} corners would repeat a vertex or an edge; {remedy}"
        )
    seating.shuffle(int(np.clip(_SHUFFLING // max(num_edges, 1), _FEWEST_SWEEPS, _MOST_SWEEPS)))
    return _result(arrays, deal._replace(vertices=seating.vertices), provenance, rng)


def _lay_out(model: MotifArrays, copies: Ints) -> _Layout:
    motif = np.repeat(np.arange(len(copies)), copies)
    sizes = np.diff(model.start)[motif]
    start = offsets(sizes)
    original = np.arange(start[-1]) + np.repeat(model.start[motif] - start[:-1], sizes)
    return _Layout(copies, start, original)


def _ranks(lengths: Ints) -> Ints:
    """0, 1, 2, … within each of several runs of these lengths."""
    return np.arange(lengths.sum()) - np.repeat(offsets(lengths)[:-1], lengths)


def _deal_fitted(model: MotifArrays, n: int, rng: np.random.Generator) -> _Deal:
    """Whole copies of the original network, and a part of one more for the vertices left over."""
    assert model.vertices is not None
    own = len(model.shares)
    whole, rest = divmod(n, own)
    if not whole:
        raise InfeasibleError(
            f"n is {n:,}, but a look-alike from motifs has at least the original's {own:,} "
            "vertices; a model from fit_model gives smaller ones"
        )
    chosen, extra = _part_of(model, rest, rng)
    layout = _lay_out(model, whole + chosen)
    copy = np.repeat(_ranks(layout.copies), np.diff(layout.start))
    vertices = copy * own + model.vertices[layout.original]
    types = np.concatenate([np.tile(np.arange(own), whole), extra])
    part = copy == whole
    wanted = model.pool[layout.original[part]]
    vertices[part] = whole * own + _fill(wanted, model, extra, rng, borrow=True)
    return _Deal(layout, vertices, types, np.flatnonzero(~part))


def _part_of(model: MotifArrays, n: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """A fair sample of a fitted model: 1 for each motif that is in it, and its ``n`` vertices."""
    own, edges = len(model.shares), model.motif_edges()
    chosen = np.zeros(len(edges), dtype=np.int64)
    if not n:
        return chosen, chosen[:0]
    # Every so many motifs, in the order of their size, have nearly the right number of edges.
    order = np.lexsort((rng.random(len(edges)), edges))
    chosen[order] = np.diff(np.floor(np.arange(len(edges) + 1) * n / own + 0.5))
    # Each vertex goes with the motif of one of its corners, so that many find their own places.
    goes = rng.random(own) < n / own
    shuffle = rng.permutation(len(model.pool))
    goes[np.asarray(model.vertices)[shuffle]] = chosen[model.motif_of_corners()[shuffle]]
    # Those of low degree disturb the least, so they are left out or added to make up the number.
    claim = np.where(goes, 1, -1) * (model.degrees() + 1)
    return chosen, np.lexsort((rng.random(own), -claim))[:n]


def _deal_designed(model: MotifArrays, n: int, rng: np.random.Generator) -> _Deal:
    """Each type's share of the vertices, and as many copies of each motif as they will fill."""
    order = np.argsort(model.degrees(), kind="stable")
    number = np.empty(len(order), dtype=np.int64)
    number[order] = apportion(model.shares[order], n)
    supply = number @ model.counts
    sizes = np.diff(model.start)
    corners = np.bincount(model.motif_of_corners(), supply[model.pool] * model.weights())
    copies = np.round(corners / sizes).astype(np.int64)
    largest = sizes[copies > 0].max(initial=0)
    degree = model.degrees()[number > 0].max()
    if max(largest, math.floor(degree) + 1) > n:
        need = f"a motif has {largest:,}" if largest > n else f"a vertex needs {degree:,.0f} others"
        raise InfeasibleError(f"{n:,} vertices are too few for this design: {need}; raise n")
    layout = _lay_out(model, copies)
    types = np.repeat(np.arange(len(number)), number)
    vertices = _fill(model.pool[layout.original], model, types, rng, borrow=False)
    return _Deal(layout, vertices, types, vertices[:0])


def _fill(
    wanted: Ints, model: MotifArrays, types: Ints, rng: np.random.Generator, borrow: bool
) -> Ints:
    """A random one of these vertices for each corner, given its pool.

    Each vertex gets the corners that its type has in each pool, as far as they go. With ``borrow``,
    a pool that is short of vertices takes the spare ones of the pools nearby. Otherwise some of its
    own vertices get a corner more.
    """
    counts = model.counts[types].T.tocsr()
    supply = np.asarray(counts.sum(axis=1)).ravel()
    demand = np.bincount(wanted, minlength=len(supply))
    pools = np.repeat(np.arange(len(supply)), supply)
    shuffle = rng.permutation(len(pools))
    shuffle = shuffle[np.argsort(pools[shuffle], kind="stable")]
    offered = np.repeat(counts.indices, counts.data)[shuffle]

    corners = np.argsort(wanted, kind="stable")
    pool, rank = wanted[corners], _ranks(demand)
    vertices = rng.integers(len(types) or 1, size=len(wanted))  # for a pool that has none
    some = supply[pool] > 0
    place = offsets(supply)[pool[some]] + rank[some] % supply[pool[some]]
    vertices[corners[some]] = offered[place]
    spare = offered[_ranks(supply) >= demand[pools]]
    if borrow and len(spare):
        lacking = corners[rank >= supply[pool]]
        vertices[lacking] = spare[np.arange(len(lacking)) * len(spare) // max(len(lacking), 1)]
    return vertices


def _seat_the_rest(seating: Seating, borrow: bool, max_sweeps: int) -> bool:
    """Swap until no vertex waits, and return whether that came about.

    With ``borrow``, a vertex that finds no room in its pool tries ever more distant ones.
    """
    corners = len(seating.vertices)
    for done in range(max_sweeps):
        waiting = seating.waiting()
        if not len(waiting):
            break
        beyond = done - _EXACT_ROUNDS
        seating.offer(
            waiting, min(round(1.2 ** min(beyond, 200)), corners) * (borrow and beyond >= 0)
        )
        if beyond >= 0 and corners < _SMALL:  # Room may come only if the others move.
            seating.shuffle(1)
    return not len(seating.waiting())


def _result(
    model: MotifArrays, deal: _Deal, provenance: Mapping[str, Any], rng: np.random.Generator
) -> Rewiring:
    """The network, with its vertices numbered afresh, and what it has of the model."""
    layout, n = deal.layout, len(deal.types)
    misplaced = _misplaced(model, deal)
    number = rng.permutation(n)
    motif_of, first_copy = model.motif_of_corners(), offsets(layout.copies)
    cliques, distance, edge_copies = {}, {}, [layout.copies[:0]]
    for size, rows in model.pieces.cliques.items():
        motif = motif_of[rows[:, 0]]
        times = layout.copies[motif]
        copy = np.repeat(first_copy[motif], times) + _ranks(times)
        inner = rows - model.start[motif, None]
        corners = np.repeat(inner, times, axis=0) + layout.start[copy, None]
        cliques[size] = number[deal.vertices[corners]]
        distance[size] = float(misplaced[corners].sum() / max(corners.size, 1))
        edge_copies.append(np.repeat(copy, math.comb(size, 2)))
    copy = np.concatenate(edge_copies)
    model_motif = np.repeat(np.arange(len(layout.copies)), layout.copies)[copy]
    types = np.empty(n, dtype=np.int64)
    types[number] = deal.types

    converged = model.vertices is not None or _is_near_design(model, deal)
    record = {**provenance, "converged": converged, "distance": list(distance.values())}
    if is_groups(model.pieces):
        record["groups"] = True
    labels = {} if model.labels is None else {"label": model.labels[types]}
    edge_data: dict[str, Array] = {"motif": copy, "model_motif": model_motif}
    cover = trusted_cover(cliques, n, record, labels, None, edge_data)
    return Rewiring(
        cover=cover,
        distance=FrozenDict(distance),
        rounding=FrozenDict(distance),
        converged=converged,
        trace=FrozenDict({size: frozen(np.array([value])) for size, value in distance.items()}),
        repeated=_repeated_share(model, types[edges_of(cover)]),
    )


def _misplaced(model: MotifArrays, deal: _Deal) -> Array:
    """For each corner, the share of its vertex's corners in that pool that its type lacks."""
    if model.vertices is not None and len(deal.types) % len(model.shares) == 0:
        return np.zeros(len(deal.vertices))
    pools = model.counts.shape[1]
    keys = deal.vertices * pools + model.pool[deal.layout.original]
    pairs, place, held = np.unique(keys, return_inverse=True, return_counts=True)
    if not len(pairs):
        return np.zeros(0)
    due = np.asarray(model.counts[deal.types[pairs // pools], pairs % pools]).ravel()
    return (np.maximum(held - due, 0) / held)[place]


def _is_near_design(model: MotifArrays, deal: _Deal) -> bool:
    """Whether each pool has about its due number of corners. If not, this warns."""
    n = len(deal.types)
    due = n * (model.shares @ model.counts)
    made = np.bincount(model.pool[deal.layout.original], minlength=len(due))
    changed = np.abs(made - due).sum()
    if changed > _COARSE * due.sum():
        warn(
            f"{n:,} vertices are too few for the design: whole motifs need a change in "
            f"{changed / due.sum():.0%} of the corners; use more",
            ConvergenceWarning,
        )
    return bool(changed <= _COARSE * due.sum())


def _repeated_share(model: MotifArrays, edges: Ints) -> float | None:
    """The share of these edges, between a fitted model's vertices, that the original has."""
    if model.vertices is None:
        return None
    table = new_table(model.pieces.num_edges)
    add_all(table, np.unique(keys_of(*model.vertices[edges_of(model.pieces)].T)))
    return float(np.mean(table[find_all(table, keys_of(*edges.T))] != NONE))
