"""Cutting a network into regions that hold as many of its short loops as they can.

Only what lies on a loop is cut up, since messages are exact on the rest. METIS divides those
vertices, and each clique goes to one of its members' parts. A clique that closes no loop within its
region is then left out of it again.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ..._core.arrays import Array, Ints, offsets
from ..._core.matrices import diagonal_array
from ._dead_ends import Groups, endless, grouped
from .messages._parts import Pattern

_IMBALANCE = 300
"""In thousandths: how much larger than the mean a part may be, for the sake of a better cut."""


def cut_into_regions(
    members: sp.csr_array, size: int, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """For an array of cliques by vertices: each clique's region and each vertex's part, or −1."""
    count, n = members.shape
    start, vertices = members.indptr.astype(np.int64), members.indices.astype(np.int64)
    clique = np.repeat(np.arange(count), np.diff(start))
    loopy = _on_loops(start, vertices, n)
    if not loopy.any():
        return np.full(count, -1), np.full(n, -1)
    layout = vertices[loopy], offsets(np.bincount(clique[loopy], minlength=count))
    core = sp.csr_array((np.ones(len(layout[0]), dtype=np.int64), *layout), (count, n))
    adjacent = sp.csr_array(core.T @ core)
    inside = adjacent.diagonal() > 0
    adjacent = adjacent - diagonal_array(adjacent.diagonal())

    def cut(wanted: float) -> tuple[Ints, Ints]:
        part = _parts(adjacent, wanted, rng)
        region = _share_out(*layout, part)
        distinct, corners = np.unique(region[clique] * n + vertices, return_inverse=True)
        region[np.bincount(clique, _on_loops(start, corners, len(distinct))) == 0] = -1
        return region, np.where(inside, part, -1)

    region, part = cut(size)
    # On a spatial network the regions lose their fringes, so larger parts give the size asked for.
    held = len(np.unique((region[clique] * n + vertices)[region[clique] >= 0])) / inside.sum()
    return cut(size / max(held, 0.7)) if held < 0.95 else (region, part)


def _parts(adjacent: sp.csr_array, size: float, rng: np.random.Generator) -> Ints:
    """Parts of about this size. Each component is cut on its own."""
    import pymetis

    first, component = connected_components(adjacent, directed=False)
    part = component.astype(np.int64)
    start, order = grouped(part, first)
    for each in np.flatnonzero(np.diff(start) > size):
        inside = order[start[each] : start[each + 1]]
        graph, pieces = adjacent[inside][:, inside], max(2, round(len(inside) / size))
        tries = int(np.clip(10**6 // graph.nnz, 1, 8))
        options = pymetis.Options(seed=int(rng.integers(2**31)), ufactor=_IMBALANCE, ncuts=tries)
        lists = pymetis.CSRAdjacency(graph.indptr, graph.indices)
        found = pymetis.part_graph(
            pieces, lists, eweights=graph.data, recursive=False, options=options
        )
        part[inside], first = first + np.asarray(found[1]), first + pieces
    return part


def _share_out(vertices: Ints, start: Ints, part: Ints) -> Ints:
    """Give each clique to the part in which its outside members close the most loops.

    Bringing a vertex into a part costs 1, shared among all its edges into that part.
    """
    pattern, own = Pattern(start), part[vertices]
    corner: Ints = np.repeat(np.arange(len(vertices)), np.diff(pattern.row_start))
    foreign = own[corner] != own[pattern.columns]
    corner = corner[foreign]
    visitor = vertices[pattern.columns[foreign]]
    _, pair, edges = np.unique(
        own[corner] * len(part) + visitor, return_inverse=True, return_counts=True
    )
    cost = np.bincount(corner, 1 / edges[pair], len(vertices))
    sizes: Ints = np.diff(start)
    region = np.full(len(sizes), -1)
    order: Ints = np.lexsort((own, cost, np.repeat(np.arange(len(sizes)), sizes)))
    region[sizes > 0] = own[order][start[:-1][sizes > 0]]
    return region


def _on_loops(start: Ints, vertices: Ints, n: int) -> Array:
    """The corners that are left when the dead ends are peeled from these cliques."""
    corners, none = np.arange(len(vertices)), np.zeros(len(vertices), dtype=bool)
    groups, k = Groups(start, corners, none), np.ones(len(none))
    return np.logical_and(*endless(groups, ~none, vertices, k, n))
