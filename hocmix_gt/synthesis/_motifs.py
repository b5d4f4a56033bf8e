"""Networks from a motif model: copies of its motifs, with vertices shuffled within each pool."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core.arrays import Array, Ints, frozen, offsets, ranks
from .._core.checks import warn
from .._core.frozen import FrozenDict
from ..covers import degrees_of, edges_of, is_groups, trusted_cover
from ..errors import ConvergenceError, ConvergenceWarning, InputError
from ..models import MotifArrays, MotifModel, motifs_of
from ._dealing import Deal, Layout, deal_designed, deal_fitted
from ._feasibility import check_size
from ._result import Rewiring
from ._seating import Seating
from ._table import NONE, add_all, find_all, keys_of, new_table

_FEWEST_SWEEPS = 2  # One would shuffle every pool, if no swap were refused.
_MOST_SWEEPS = 30  # Small dense networks refuse many.
_SHUFFLING = 1_000_000  # Edges times sweeps, between those two bounds.
_COARSE = 0.1  # A share of the edges changed by rounding beyond which n is too small.
_PATIENCE = 8  # Swaps offered to a waiting vertex before stronger means are tried.
_SMALL = 20_000  # Below this many corners, a sweep of all of them costs next to nothing.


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
    check_size(n, n * float(arrays.shares @ arrays.degrees()) / 2, rewired=True)
    fitted = model.num_vertices is not None
    deal = deal_fitted(arrays, n, rng) if fitted else deal_designed(arrays, n, rng)
    layout = deal.layout
    num_edges = int(layout.copies @ layout.motifs.motif_edges())
    share_edges = bool(model.provenance.get("overlap"))
    seating = Seating(layout.motifs, layout.original, deal.vertices, num_edges, share_edges, rng)
    seating.offer(deal.first)
    if not _seat_the_rest(seating, arrays, deal, max_sweeps, rng):
        remedy = f"use a whole multiple of {model.num_vertices or 0:,}" if fitted else "raise n"
        raise ConvergenceError(
            f"found no simple graph of {n:,} vertices with these motifs, and there may be none: "
            f"{len(seating.waiting()):,} corners would repeat a vertex or an edge; {remedy}"
        )
    seating.shuffle(int(np.clip(_SHUFFLING // max(num_edges, 1), _FEWEST_SWEEPS, _MOST_SWEEPS)))
    return _result(arrays, deal._replace(vertices=seating.vertices), provenance, rng)


def _seat_the_rest(
    seating: Seating, model: MotifArrays, deal: Deal, max_sweeps: int, rng: np.random.Generator
) -> bool:
    """Swap until no vertex waits, and return whether that came about.

    In a fitted model only the part beyond the whole copies waits, and it is rough anyway. So there
    a vertex that finds no room gives way to another, most likely one that is short of edges.
    """
    for done in range(max_sweeps):
        waiting = seating.waiting()
        if not len(waiting):
            break
        if done >= _PATIENCE and model.vertices is not None:
            seated = seating.vertices >= 0
            ends = degrees_of(deal.layout.motifs.pieces)[deal.layout.original[seated]]
            degree = np.bincount(seating.vertices[seated], ends, len(deal.types))
            short = np.maximum(model.degrees()[deal.types] - degree, 0) + done / len(degree)
            seating.replace(waiting, rng.choice(len(degree), len(waiting), p=short / short.sum()))
        seating.offer(waiting)
        if done >= _PATIENCE and len(deal.vertices) < _SMALL:
            seating.shuffle(1)  # Room may come only if the others move.
    return not len(seating.waiting())


def _result(
    model: MotifArrays, deal: Deal, provenance: Mapping[str, Any], rng: np.random.Generator
) -> Rewiring:
    """The network, with its vertices numbered afresh, and what it has of the model."""
    layout = deal.layout
    motifs = layout.motifs
    n = len(deal.types)
    misplaced = _misplaced(model, deal)
    number = rng.permutation(n)
    motif_of = motifs.motif_of_corners()
    first_copy = offsets(layout.copies)
    cliques = {}
    distance = {}
    edge_copies = []
    for size, rows in motifs.pieces.cliques.items():
        motif = motif_of[rows[:, 0]]
        times = layout.copies[motif]
        copy = np.repeat(first_copy[motif], times) + ranks(times)
        inner = rows - motifs.start[motif, None]
        corners = np.repeat(inner, times, axis=0) + layout.start[copy, None]
        cliques[size] = number[deal.vertices[corners]]
        distance[size] = float(misplaced[corners].sum() / max(corners.size, 1))
        edge_copies.append(np.repeat(copy, math.comb(size, 2)))
    copy = np.concatenate(edge_copies)
    model_motif = np.repeat(layout.source, layout.copies)[copy]
    types = np.empty(n, dtype=np.int64)
    types[number] = deal.types

    converged = _has_its_edges(model, layout, n)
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


def _misplaced(model: MotifArrays, deal: Deal) -> Array:
    """For each corner, the share of its vertex's corners in that pool that its type lacks."""
    if model.vertices is not None and len(deal.types) % len(model.shares) == 0:
        return np.zeros(len(deal.vertices))
    pools = model.counts.shape[1]
    keys = deal.vertices * pools + deal.layout.motifs.pool[deal.layout.original]
    pairs, place, held = np.unique(keys, return_inverse=True, return_counts=True)
    if not len(pairs):
        return np.zeros(0)
    due = np.asarray(model.counts[deal.types[pairs // pools], pairs % pools]).ravel()
    return (np.maximum(held - due, 0) / held)[place]


def _has_its_edges(model: MotifArrays, layout: Layout, n: int) -> bool:
    """Whether a network, or each motif of a design, has about its due edges. If not, this warns."""
    due = n * model.frequency * model.motif_edges()
    excess = np.bincount(layout.source, layout.copies * layout.motifs.motif_edges()) - due
    missed = np.abs(excess).sum() if model.vertices is None else abs(excess.sum())
    if missed > _COARSE * due.sum():
        remedy = "" if model.vertices is None else f", or a multiple of {len(model.shares):,}"
        warn(
            f"{n:,} vertices are too few for the model's motifs: rounding alone changes "
            f"{missed / due.sum():.0%} of the edges; use more{remedy}",
            ConvergenceWarning,
        )
    return bool(missed <= _COARSE * due.sum())


def _repeated_share(model: MotifArrays, edges: Ints) -> float | None:
    """The share of these edges, between a fitted model's vertices, that the original has."""
    if model.vertices is None:
        return None
    table = new_table(model.pieces.num_edges)
    add_all(table, np.unique(keys_of(*model.vertices[edges_of(model.pieces)].T)))
    return float(np.mean(table[find_all(table, keys_of(*edges.T))] != NONE))
