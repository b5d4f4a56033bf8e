"""The skeleton of a network, for sweeps: no dead ends, and one edge for each chain of edges.

A chain passes a message on with the product of its edges' and inner vertices' chances, so the
skeleton has exactly the network's solution, which is then carried along the chains.
"""

from typing import NamedTuple

import numpy as np

from ...._core.arrays import Array, Floats, Ints, offsets
from ...._core.jit import kernel, lean_kernel
from ...._core.lanes import larger, load, smaller, splat, store
from ._lanes import LEAST_G


class Skeleton(NamedTuple):
    """The cliques that are left, and the chains for which some of them stand."""

    cliques: Ints
    start: Ints
    corners: Ints
    """The network's corner behind each of the skeleton's."""
    vertices: Ints
    owner: Ints
    """The vertices that are left, and each corner's place among them."""
    chains: Ints
    """The places in ``cliques`` of the edges that stand for chains."""
    path_start: Ints
    paths: Ints
    """Each chain's corners, in order along it."""


def skeleton(start: Ints, owner: Ints, core: Array) -> Skeleton | None:
    """The skeleton, if chains make up enough of the network. ``core`` marks corners on loops."""
    sizes = np.diff(start)
    on_edges = core & np.repeat(sizes == 2, sizes)
    inner = np.bincount(owner, on_edges) == 2
    inner &= np.bincount(owner, core) == 2
    if inner.sum() < len(sizes) / 8:
        return None
    clique = np.repeat(np.arange(len(sizes)), sizes)
    path_start, paths = _walk(start, clique, owner, on_edges, inner)
    first, last = paths[path_start[:-1]], paths[path_start[1:] - 1]
    kept = np.bincount(clique, core) > 0
    kept[clique[paths]] = False
    kept[clique[first]] = True
    corners = np.arange(len(owner))
    corners[start[clique[first]]], corners[start[clique[first]] + 1] = first, last
    corners, chains = corners[kept[clique]], np.cumsum(kept)[clique[first]] - 1
    vertices, places = np.unique(owner[corners], return_inverse=True)
    layout = np.flatnonzero(kept), offsets(sizes[kept]), corners, vertices, places
    return Skeleton(*layout, chains, path_start, paths)


@kernel
def _walk(
    start: Ints, clique: Ints, owner: Ints, on_edges: Array, inner: Array
) -> tuple[Ints, Ints]:
    """The chains. One that would end where it began leaves its last edge standing."""
    both = np.zeros(len(inner), np.int64)  # the sum of an inner vertex's two corners
    for corner in range(len(owner)):
        both[owner[corner]] += corner * on_edges[corner]
    taken, count = np.zeros(len(start), np.bool_), 0
    path_start, paths = np.zeros(len(start), np.int64), np.empty(len(owner), np.int64)
    for first in range(len(owner)):
        if not on_edges[first] or inner[owner[first]] or taken[clique[first]]:
            continue
        near, end = first, path_start[count]
        while True:
            far = 2 * start[clique[near]] + 1 - near
            taken[clique[near]] = True
            if owner[far] == owner[first]:
                break
            paths[end], paths[end + 1], end = near, far, end + 2
            if not inner[owner[far]]:
                break
            near = both[owner[far]] - far
        if end - path_start[count] > 2:
            count += 1
            path_start[count] = end
    return path_start[: count + 1], paths[: path_start[count]]


@lean_kernel
def chain_tables(
    path_start: Ints, paths: Ints, table: Ints, miss: Floats, owner: Ints, o: Floats, joined: Floats
) -> None:
    """Fill in a table of two rows for each chain. ``table`` is by corner."""
    one = splat(1.0)
    for chain in range(len(path_start) - 1):
        chance = one
        for at in range(path_start[chain], path_start[chain + 1], 2):
            chance = chance * (one - load(miss, table[paths[at]] + 1))
            if at > path_start[chain]:
                chance = chance * load(o, owner[paths[at]] if len(o) > 1 else 0)
        store(joined, 2 * chain, one)
        store(joined, 2 * chain + 1, one - chance)


@lean_kernel
def carry(
    path_start: Ints,
    paths: Ints,
    table: Ints,
    miss: Floats,
    owner: Ints,
    o: Floats,
    g: Floats,
    products: Floats,
) -> None:
    """Given g and the products at the ends of each chain, fill in g along it."""
    one = splat(1.0)
    for chain in range(len(path_start) - 1):
        first, last = path_start[chain], path_start[chain + 1] - 1
        for begin, end, step in (first, last - 1, 1), (last, first + 1, -1):
            x = smaller(load(products, owner[paths[begin]]) / load(g, paths[begin]), one)
            for at in range(begin, end, 2 * step):
                y = load(o, owner[paths[at]] if len(o) > 1 else 0) * (one - x)
                x = larger(one - y + y * load(miss, table[paths[at]] + 1), splat(LEAST_G))
                store(g, paths[at + step], x)
