"""Necessary conditions, so that a request that no network can meet fails at once and says why."""

import itertools
import math

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Array, Ints, clique_edges, pair_keys
from .._core.checks import within_memory
from .._core.matrices import block_array, identity_array
from ..errors import InfeasibleError
from ..models import MixingModel, classes_of

_MAX_EDGES = 1_000_000_000  # The edge table addresses its buckets with 32 bits.
_VERTEX_BYTES = 40  # These three are measured peaks.
_EDGE_BYTES = 50
_CHAIN_BYTES = 200  # More for each edge that is rewired.
_MAX_PROGRAM = 30_000  # The most pairs, over all compositions, for the exact test of a tensor.
_GAP = 1e-6  # A distance from the nearest buildable tensor that is put down to rounding.


def check_size(vertices: int, edges: float, rewired: bool = False) -> None:
    """Refuse a network that is too large to build, before any memory is asked for."""
    what = f"a network of {vertices:,} vertices and {edges:,.0f} edges"
    remedy = "ask for fewer vertices or smaller cliques"
    if edges > _MAX_EDGES:
        raise InfeasibleError(
            f"{what} is too large: at most {_MAX_EDGES:,} edges are supported; {remedy}"
        )
    needed = _VERTEX_BYTES * vertices + (_EDGE_BYTES + _CHAIN_BYTES * rewired) * edges
    within_memory(what, needed, remedy)


def edge_count(sizes: tuple[int, ...], degrees: Ints, counts: Array) -> float:
    """The number of edges, if each joint degree is held by ``counts`` vertices."""
    return float(counts @ (degrees @ (np.array(sizes, dtype=np.float64) - 1))) / 2


def check_degrees(
    sizes: tuple[int, ...], degrees: Ints, counts: Ints, overlap: bool, remedy: str
) -> None:
    """Refuse joint degrees, each held by ``counts`` vertices, that no network has."""
    degrees, counts = degrees[counts > 0], counts[counts > 0]
    check_size(int(counts.sum()), edge_count(sizes, degrees, counts))
    reasons = itertools.chain(
        (_why_no_cliques(s, k, counts, overlap) for s, k in zip(sizes, degrees.T, strict=True)),
        [] if overlap else [_why_no_graph(degrees @ (np.array(sizes) - 1), counts, "")],
    )
    if reason := next(filter(None, reasons), None):
        raise InfeasibleError(f"no network has these joint degrees: {reason}; {remedy}")


def _why_no_cliques(size: int, k: Ints, counts: Ints, overlap: bool) -> str | None:
    cliques, spare = divmod(int(k @ counts), size)
    if spare:
        return f"the {size}-clique counts sum to {k @ counts:,}, which is no multiple of {size}"
    if k.max() > cliques:
        return (
            f"a vertex is in {k.max():,} {size}-cliques, but the counts of all the vertices "
            f"make only {cliques:,}"
        )
    if overlap:  # For groups those two conditions suffice, by the Gale–Ryser theorem.
        return None
    if reason := _why_no_graph(k * (size - 1), counts, f" in {size}-cliques"):
        return reason
    meetings = int((k * (k - 1) // 2) @ counts)
    if meetings > math.comb(cliques, 2):
        return (
            f"the {cliques:,} {size}-cliques must meet {meetings:,} times, but two cliques "
            "that share more than one vertex share an edge"
        )
    return None


def _why_no_graph(degree: Ints, counts: Ints, where: str) -> str | None:
    """The Erdős–Gallai test, which need only be made where the sorted degrees step down."""
    values, place = np.unique(degree, return_inverse=True)
    number = np.bincount(place, counts).astype(np.int64)
    available = int(number[values > 0].sum()) - 1
    if values[-1] > max(available, 0):
        return (
            f"a vertex needs {values[-1]:,} neighbours{where}, but only {available:,} other "
            f"vertices have any{where}"
        )
    fewer = np.append(0, np.cumsum(number))  # vertices and edge ends below each value
    ends = np.append(0, np.cumsum(number * values))
    hubs = fewer[-1] - fewer[:-1]
    needed = ends[-1] - ends[:-1]
    small = np.minimum(np.searchsorted(values, hubs), np.arange(len(values)))
    offered = hubs * (hubs - 1) + ends[small] + hubs * (fewer[:-1] - fewer[small])
    if (needed <= offered).all():
        return None
    worst = np.flatnonzero(needed > offered)[-1]
    return (
        f"the {hubs[worst]:,} largest hubs need {needed[worst]:,} edge ends{where}, but a simple "
        f"graph on these vertices can give them only {offered[worst]:,}"
    )


def check_mixing(model: MixingModel) -> None:
    """Refuse a designed model whose e is not the pair marginal of any mixture of cliques."""
    numbers = classes_of(model)
    if numbers.compositions is not None:
        return
    for size, e in numbers.tensors.items():
        if size == 2:
            continue
        # A clique holds a whole number of corners of one class, which bounds their pairs below.
        q = numbers.q(size)
        rows = np.arange(len(e.classes))
        whole = np.floor(size * q)
        least = whole * (2 * size * q - whole - 1) / (size * (size - 1))
        own = e.entries(rows, rows)
        worst = int(np.argmax(least - own))
        if least[worst] - own[worst] > _GAP:
            degree = tuple(numbers.degrees[e.classes[worst]].tolist())
            raise InfeasibleError(
                f"no network has this mixing: the joint degree {degree} holds {q[worst]:.4g} of "
                f"the corners of {size}-cliques, more than 1/{size}, so its vertices must meet in "
                f"them; its diagonal entry of e must be at least {least[worst]:.4g}, "
                f"not {own[worst]:.4g}"
            )
        if math.comb(len(q) + size - 1, size) * math.comb(size, 2) <= _MAX_PROGRAM:
            gap = _distance_to_cliques(e.matrix().toarray(), size)
            if gap > _GAP:
                raise InfeasibleError(
                    f"no network has this mixing: no mixture of {size}-cliques joins the classes "
                    f"as e({size}) asks, and the nearest is at a distance of {gap:.3g}; "
                    "move e towards neutral mixing"
                )


def _distance_to_cliques(e: np.ndarray, size: int) -> float:
    """The least total variation from ``e`` to the pairs of a distribution over compositions."""
    from scipy.optimize import linprog

    order = len(e)
    compositions = np.array(list(itertools.combinations_with_replacement(range(order), size)))
    cell = pair_keys(*clique_edges(compositions), order)
    pairs = math.comb(size, 2)
    shares = sp.csr_array(
        (np.full(len(cell), 1 / pairs), (cell, np.arange(len(cell)) // pairs)),
        (order**2, len(compositions)),
    )
    # Variables: the weight of each composition, then the surplus in each cell.
    is_weight = np.repeat([1.0, 0.0], [len(compositions), order**2])
    program = linprog(
        1 - is_weight,
        A_ub=block_array([[shares, -identity_array(order**2)]]),
        b_ub=(np.triu(e) + np.triu(e, 1)).ravel(),
        A_eq=is_weight[None],
        b_eq=[1],
    )
    return float(program.fun) if program.success else 0.0
