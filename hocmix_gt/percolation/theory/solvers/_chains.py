"""The contraction of a network: no dead ends, and one edge for each chain of edges.

A chain passes a message on with the product of its edges' and inner vertices' chances, so the
contraction has exactly the network's solution, which can then be carried along the chains.
"""

from typing import NamedTuple

import numpy as np

from ...._core.arrays import Array, Ints, offsets
from ...._core.jit import lean_kernel

_WORTHWHILE = 1 / 8
"""The fewest inner vertices of chains, for each clique, that repay the contracting."""


class Contracted(NamedTuple):
    """The cliques that are left, and the chains for which some of them stand."""

    cliques: Ints
    start: Ints
    corners: Ints
    """The network's corner behind each of the contraction's."""
    vertices: Ints
    owner: Ints
    """The vertices that are left, and each corner's place among them."""
    chains: Ints
    """The places in ``cliques`` of the edges that stand for chains."""
    path_start: Ints
    paths: Ints
    """Each chain's corners, in order along it."""


def contract(start: Ints, owner: Ints, core: Array) -> Contracted | None:
    """The contraction, if chains make up enough of the network. ``core`` marks corners on loops."""
    sizes = np.diff(start)
    on_edges = core & np.repeat(sizes == 2, sizes)
    inner = (np.bincount(owner, on_edges) == 2) & (np.bincount(owner, core) == 2)
    if inner.sum() < _WORTHWHILE * len(sizes):
        return None
    clique = np.repeat(np.arange(len(sizes)), sizes)
    corners = np.arange(len(owner))
    across = 2 * start[clique] + 1 - corners
    onward = np.bincount(owner, corners * on_edges).astype(np.int64)[owner] - corners
    onward[~inner[owner]] = -1
    path_start, paths = np.zeros(len(start), np.int64), np.empty(len(owner), np.int64)
    count = _walk(owner, across, onward, on_edges.copy(), path_start, paths)
    path_start = path_start[: count + 1]
    paths = paths[: path_start[-1]]

    # The first edge of each chain stays, and takes the corners at the chain's two ends.
    first, last = paths[path_start[:-1]], paths[path_start[1:] - 1]
    kept = np.bincount(clique, core) > 0
    kept[clique[paths]] = False
    kept[clique[first]] = True
    corners[start[clique[first]]] = first
    corners[start[clique[first]] + 1] = last
    corners = corners[kept[clique]]
    chains = np.cumsum(kept)[clique[first]] - 1
    vertices, places = np.unique(owner[corners], return_inverse=True)
    layout = np.flatnonzero(kept), offsets(sizes[kept]), corners, vertices, places
    return Contracted(*layout, chains, path_start, paths)


@lean_kernel
def _walk(
    owner: Ints, across: Ints, onward: Ints, free: Array, path_start: Ints, paths: Ints
) -> int:
    """List the chains, and count them. One that would end where it began leaves its last edge.

    From a corner, ``across`` leads along its edge, and ``onward`` through an inner vertex.
    """
    count = 0
    for first in range(len(owner)):
        if not free[first] or onward[first] >= 0:
            continue
        near = first
        end = path_start[count]
        while near >= 0:
            far = across[near]
            free[near] = free[far] = False
            if owner[far] == owner[first]:
                break
            paths[end] = near
            paths[end + 1] = far
            end += 2
            near = onward[far]
        if end - path_start[count] > 2:
            count += 1
            path_start[count] = end
    return count
