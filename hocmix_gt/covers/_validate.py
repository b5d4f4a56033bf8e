"""Checks on cliques that come from outside."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Array, Ints, clique_edges, end_to_end, offsets, pair_keys, unique_rows
from .._core.checks import within_memory
from ..errors import InputError

_EDGE_BYTES = 64
"""The peak memory for each edge while the pairs of members are listed and sorted."""

_LARGE = 100
"""Beyond this size, looking through a clique's members is quicker than listing its pairs."""


def group_by_size(cliques: Any) -> dict[int, Ints]:
    """Cliques in any accepted form, as one integer array for each size."""
    groups: dict[Any, Any] = defaultdict(list)
    # networkx's edge view is a mapping too, but of edges.
    if isinstance(cliques, Mapping) and not isinstance(next(iter(cliques), 0), tuple):
        groups.update(cliques)
    elif isinstance(cliques, np.ndarray) and cliques.ndim == 2:
        groups[cliques.shape[1]] = cliques
    else:
        try:
            for clique in cliques:
                members = [int(v) if hasattr(v, "out_edges") else v for v in clique]
                groups[len(members)].append(members)
        except TypeError:
            raise InputError("cliques must be a collection of collections of vertices") from None
    arrays = {size: _rows(size, rows) for size, rows in groups.items()}
    return {rows.shape[1]: rows for rows in arrays.values() if len(rows)}


def _rows(size: Any, given: Any) -> Ints:
    try:
        rows = np.asarray(given)
    except ValueError:
        raise InputError(f"the cliques listed under size {size!r} differ in size") from None
    if rows.shape[:1] == (0,):
        return np.empty((0, 0), dtype=np.int64)
    if rows.ndim != 2 or rows.shape[1] != size:
        raise InputError(f"the cliques of size {size!r} form an array of shape {rows.shape}")
    if size < 2:
        raise InputError(f"a clique needs at least two vertices, but one is {rows[0].tolist()}")
    if rows.dtype.kind not in "iu":
        raise InputError(f"cliques must hold integer vertex indices, not {rows[0].tolist()}")
    return rows.astype(np.int64)


def edge_keys(edges: Array, num_vertices: int) -> Ints:
    """One integer for each row of an (E, 2) array, whichever end comes first."""
    return pair_keys(edges[:, 0], edges[:, 1], num_vertices)


def check_pairs(cliques: Mapping[int, Ints], bytes_each: int = _EDGE_BYTES) -> None:
    """Refuse work on every pair of members, if the pairs would not fit in memory."""
    pairs = sum(len(rows) * math.comb(size, 2) for size, rows in cliques.items())
    within_memory(
        f"the {pairs:,} edges within groups of up to {max(cliques, default=0):,} members",
        pairs * bytes_each,
        "max_group_size (--max-group-size) leaves the largest out when the groups are read",
    )


def share_an_edge(cliques: Mapping[int, Ints], num_vertices: int) -> bool:
    """Whether two cliques overlap. The pairs of a large one are never listed."""
    small = {size: rows for size, rows in cliques.items() if size <= _LARGE}
    keys = []
    checked = 0
    for size, rows in small.items():
        keys.append(pair_keys(*clique_edges(rows), num_vertices))
        # Overlap mostly shows early, so look each time that the list has doubled.
        if sum(map(len, keys)) > 2 * checked or size == max(small):
            keys = [np.sort(np.concatenate(keys))]
            if (keys[0][1:] == keys[0][:-1]).any():
                return True
            checked = len(keys[0])
    if len(small) == len(cliques):
        return False
    members = membership_matrix(cliques, num_vertices)
    cliques_at = members.T.tocsr()
    for clique in np.flatnonzero(np.diff(members.indptr) > _LARGE):
        own = members.indices[members.indptr[clique] : members.indptr[clique + 1]]
        met = cliques_at[own].indices
        others = met[met != clique]
        if len(np.unique(others)) < len(others):
            return True
    return False


def membership_matrix(cliques: Mapping[int, Ints], num_vertices: int) -> sp.csr_array:
    """A boolean matrix of cliques by vertices, with the cliques in the order given."""
    members, sizes = end_to_end(cliques)
    entries = np.ones(len(members), dtype=bool), members, offsets(sizes)
    return sp.csr_array(entries, (len(sizes), num_vertices))


def check_members(cliques: Mapping[int, Ints], num_vertices: int) -> None:
    """Refuse cliques that are out of range or hold a vertex twice."""
    for rows in cliques.values():
        outside = ((rows < 0) | (rows >= num_vertices)).any(axis=1)
        if outside.any():
            raise InputError(
                f"the clique {rows[outside][0].tolist()} has a vertex outside the range "
                f"0 to {num_vertices - 1}"
            )
        repeats = (np.diff(np.sort(rows, axis=1), axis=1) == 0).any(axis=1)
        if repeats.any():
            raise InputError(f"the clique {rows[repeats][0].tolist()} holds a vertex twice")


def check_cliques(
    cliques: Mapping[int, Ints], num_vertices: int, names: Array | None = None, remedy: str = ""
) -> Ints:
    """Refuse cliques that are malformed or overlap; return their sorted edge keys."""
    check_members(cliques, num_vertices)
    check_pairs(cliques)
    keys = [pair_keys(*clique_edges(rows), num_vertices) for rows in cliques.values()]
    edges = np.sort(np.concatenate([np.empty(0, dtype=np.int64), *keys]))
    shared = edges[1:][edges[1:] == edges[:-1]]
    if len(shared):
        ends = divmod(int(shared[0]), num_vertices)
        edge = ends if names is None else tuple(names[list(ends)])
        raise InputError(
            f"cliques must be edge-disjoint, but the edge {edge} is in more than one"
            + (remedy and f"; {remedy}")
        )
    return edges


def cliques_of_edges(rows: Ints, num_vertices: int) -> tuple[dict[int, Ints], Ints]:
    """The cliques behind rows of (source, target, clique number), in order of their numbers.

    Also the order that lists the rows as ``edges_of`` does. The cliques may overlap.
    """
    numbers, clique, edge_counts = np.unique(rows[:, 2], return_inverse=True, return_counts=True)
    corners = unique_rows(np.column_stack([np.repeat(clique, 2), rows[:, :2].ravel()]))[0]
    size = np.bincount(corners[:, 0], minlength=len(numbers))
    broken = np.flatnonzero(edge_counts != size * (size - 1) // 2)
    if len(broken):
        first = broken[0]
        raise InputError(
            f"the {edge_counts[first]} edges with clique number {numbers[first]} join "
            f"{size[first]} vertices, so they are not a clique"
        )
    start = offsets(size)[:-1]
    cliques = {
        int(k): corners[start[size == k][:, None] + np.arange(k), 1] for k in np.unique(size)
    }
    keys = pair_keys(rows[:, 0], rows[:, 1], num_vertices)
    order = np.lexsort((keys, clique, size[clique]))
    expected = [pair_keys(*clique_edges(each), num_vertices) for each in cliques.values()]
    if cliques and not np.array_equal(np.concatenate(expected), keys[order]):
        raise InputError("a clique has loops or parallel edges, so the graph records no cover")
    return cliques, order
