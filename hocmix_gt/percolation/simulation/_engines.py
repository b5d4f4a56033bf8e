"""The two ways to turn a random order into cluster sizes."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from ..._core.arrays import Array, Ints
from ...graphs import SimpleGraph, backend
from . import _sweeps

Sweep = Callable[[Array, Array, Ints], None]
"""Given an order, fills in the largest cluster and adds the steps in the others' squares."""


def items_of(graph: SimpleGraph, kind: str) -> Array:
    """What is shuffled: the vertices, or each edge as one 64-bit word that holds both its ends."""
    if kind == "site":
        return np.arange(graph.num_vertices, dtype=np.uint64)
    return np.ascontiguousarray(graph.edges, dtype=np.uint32).view(np.uint64).ravel()


def _ends(order: Array) -> Array:
    return order.view(np.uint32).reshape(-1, 2)


def graph_tool_sweeps(graph: SimpleGraph, kind: str) -> Callable[[], Sweep]:
    """A source of sweeps by graph-tool, for one thread. They leave the squared sizes alone."""
    # The bond sweep ignores the graph's own edges, so they are not built.
    g = backend.new_graph(graph.num_vertices, graph.edges if kind == "site" else graph.edges[:0])

    def sweep(order: Array, giant: Array, _: Ints) -> None:
        giant[0] = kind == "bond"
        if kind == "site":
            giant[1:] = backend.site_sweep(g, order)
        elif len(order):
            _bond_sweep(g, _ends(order), giant[1:])

    return lambda: sweep


def _bond_sweep(g: backend.Graph, edges: Array, giant: Array) -> None:
    """graph-tool's sweep, spared the edges that are known to change nothing.

    After the first 1.5 edges a vertex, most later edges lie within one cluster. The sweep resumes
    from a forest with the same clusters, and sees only the edges between them.
    """
    n = g.num_vertices()
    first = len(edges) if len(edges) < 4 * n else 3 * n // 2
    giant[:first], root = backend.bond_sweep(g, edges[:first])
    if first == len(edges):
        return
    joined = np.flatnonzero(root != np.arange(n))
    clusters = root.astype(np.uint32).take(edges[first:])
    between = np.flatnonzero(clusters[:, 0] != clusters[:, 1])
    resumed = np.vstack([np.column_stack([root[joined], joined]), clusters[between]])
    sizes = backend.bond_sweep(g, resumed)[0][len(joined) - 1 :]
    giant[first:] = sizes.repeat(np.diff(between, prepend=0, append=len(clusters)))


def numba_sweeps(graph: SimpleGraph, kind: str) -> Callable[[], Sweep]:
    """A source of compiled sweeps, each with its own scratch space."""
    n = graph.num_vertices
    if kind == "site":
        half = sp.csr_array((np.ones(len(graph.edges), bool), tuple(graph.edges.T)), (n, n))
        whole = half + half.T
        start, neighbours = whole.indptr.astype(np.int64), whole.indices.astype(np.uint32)

    def new_sweep() -> Sweep:
        parent, size = np.empty(n, dtype=np.uint32), np.empty(n, dtype=np.uint32)

        def sweep(order: Array, giant: Array, finite: Ints) -> None:
            if kind == "site":
                _sweeps.site_sweep(order, start, neighbours, parent, size, giant, finite)
            else:
                _sweeps.bond_sweep(_ends(order), parent, size, giant, finite)

        return sweep

    return new_sweep


ENGINES = {"graph-tool": graph_tool_sweeps, "numba": numba_sweeps}
