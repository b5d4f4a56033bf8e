"""Cutting a network into regions that hold as many of its short loops as they can."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ..._core.arrays import Array, Ints
from ._dead_ends import Groups, endless, grouped


def cut_into_regions(members: sp.csr_array, size: int, rng: np.random.Generator) -> Ints:
    """For each row of an array of cliques by vertices, the number of its region, or −1."""
    import pymetis

    start, vertices, n = (
        members.indptr.astype(np.int64),
        members.indices.astype(np.int64),
        members.shape[1],
    )
    clique = np.repeat(np.arange(members.shape[0]), np.diff(start))
    loopy = on_loops(start, vertices, n)
    core = sp.csr_array(
        (np.ones(loopy.sum(), np.int64), (clique[loopy], vertices[loopy])), members.shape
    )
    adjacent = (core.T @ core).tocsr()
    adjacent.setdiag(0)
    adjacent.eliminate_zeros()
    count, component = connected_components(adjacent, False)
    part, first = component.astype(np.int64), count
    for c in np.flatnonzero(np.bincount(component) > size):
        inside = np.flatnonzero(component == c)
        sub = adjacent[inside][:, inside]
        pieces = -(-len(inside) // size)
        found = pymetis.part_graph(
            pieces,
            pymetis.CSRAdjacency(sub.indptr, sub.indices),
            eweights=sub.data,
            options=pymetis.Options(seed=int(rng.integers(2**31))),
        )
        part[inside], first = first + np.asarray(found[1]), first + pieces
    region = np.full(members.shape[0], -1)
    np.maximum.at(region, clique[loopy], part[vertices[loopy]])
    keys = np.unique(region[clique] * n + vertices, return_inverse=True)
    region[np.bincount(clique, on_loops(start, keys[1], len(keys[0]))) == 0] = -1
    return region


def on_loops(start: Ints, vertices: Ints, n: int) -> Array:
    """The corners that are left when the dead ends are peeled from these cliques."""
    corners, none = np.arange(len(vertices)), np.zeros(len(vertices), dtype=bool)
    walks = endless(
        Groups(start, corners, none), ~none, vertices, np.ones(len(none)), *grouped(vertices, n)
    )
    return walks[0] & walks[1]
