"""The one gate through which every network enters, and the simple graph that comes out."""

import hashlib
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._core.arrays import Array, Floats, Ints, frozen, pair_keys
from .._core.checks import warn
from ..errors import InputError, InputWarning
from . import _foreign, backend
from ._raw import RawGraph

GraphLike: TypeAlias = Any
"""A graph-tool graph or view, an (E, 2) array, a sparse matrix, a frame or a networkx graph."""

MAX_VERTICES = 2**31 - 1
"""Kernels hold vertex indices in 32 bits."""


@dataclass(frozen=True, eq=False)
class SimpleGraph:
    """An undirected graph without loops or parallel edges. Code behind the gate trusts it."""

    num_vertices: int
    edges: Ints
    """Shape (E, 2), the smaller vertex first, in ascending order."""
    vertex_data: Mapping[str, Array] = field(default_factory=dict)
    """Columns of numbers or text, one value for each vertex, such as ``name``."""
    source_indices: Ints | None = None
    """For a view that hides vertices, each vertex's index in the graph beneath it."""
    source: Mapping[str, Any] = field(default_factory=dict)
    """Where the graph was read from: ``input`` and its ``input_sha256``."""
    edge_data: Mapping[str, Floats] = field(default_factory=dict)
    """Columns of numbers in the order of ``edges``, such as ``weight``."""

    def to_graph_tool(self) -> backend.Graph:
        """A new graph-tool graph with these edges and vertex properties."""
        g = backend.new_graph(self.num_vertices, self.edges, self.vertex_data, self.edge_data)
        for name, value in self.source.items():
            g.gp[name] = g.new_gp("string", val=value)
        return g

    def checksum(self) -> str:
        """SHA-256 of the vertex count and the edges."""
        digest = hashlib.sha256(f"{self.num_vertices}\n".encode())
        digest.update(np.ascontiguousarray(self.edges, dtype="<i8").reshape(-1).data)
        return digest.hexdigest()


def simple_graph(g: GraphLike, *, bare: bool = False) -> SimpleGraph:
    """Reduce any accepted kind of network to a simple graph, with one warning if that alters it.

    ``bare`` says that the vertex properties, which take time to copy, are not needed.
    """
    if isinstance(g, SimpleGraph):
        return g
    if backend.is_graph(g):
        return _from_graph_tool(g, bare)
    if _is(g, "numpy", "ndarray") or isinstance(g, list | tuple):
        return from_raw(_foreign.from_array(g))
    if is_frame(g):
        return from_raw(_foreign.from_frame(g))
    if _is(g, "networkx", "Graph"):
        return from_raw(_foreign.from_networkx(g))
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(g):
        return from_raw(_foreign.from_sparse(g))
    raise InputError(
        "expected a graph-tool graph, an (E, 2) array, a scipy sparse matrix, a pandas frame or "
        f"a networkx graph, not a {type(g).__name__}; read_graph opens files"
    )


def from_raw(raw: RawGraph) -> SimpleGraph:
    """The simple graph within what a reader found."""
    edges = simplify(raw.num_vertices, raw.pairs, directed=raw.directed, weighted=raw.weighted)
    columns = {name: frozen(values) for name, values in raw.vertex_data.items()}
    return SimpleGraph(raw.num_vertices, edges, columns)


def is_frame(value: object) -> bool:
    """Whether ``value`` is a pandas frame. Never imports pandas."""
    return _is(value, "pandas", "DataFrame")


def simplify(
    num_vertices: int, pairs: Array, *, directed: bool = False, weighted: bool = False
) -> Ints:
    """The simple edges among ``pairs``, with one warning that counts what was left out."""
    if num_vertices == 0:
        raise InputError("the network has no vertices")
    if num_vertices > MAX_VERTICES:
        raise InputError(f"{num_vertices:,} vertices are more than the {MAX_VERTICES:,} supported")
    u, v = pairs.T
    keys = pair_keys(u, v, num_vertices)[u != v]
    loops = len(pairs) - len(keys)
    if not (keys[1:] > keys[:-1]).all():
        keys.sort()
        keys = keys[np.append(True, keys[1:] != keys[:-1])]
    merged = len(pairs) - loops - len(keys)
    changes = [
        text
        for text, happened in (
            ("ignored direction", directed and len(pairs)),
            (f"dropped {loops:,} loop{'s' * (loops != 1)}", loops),
            (
                f"merged {merged:,} repeated {'arc' if directed else 'edge'}{'s' * (merged != 1)}",
                merged,
            ),
            ("ignored weights", weighted),
        )
        if happened
    ]
    if changes:
        warn(f"made a simple graph of {len(keys):,} edges: {', '.join(changes)}", InputWarning)
    edges = np.empty((len(keys), 2), dtype=np.int64)
    np.divmod(keys, num_vertices, out=(edges[:, 0], edges[:, 1]))
    return frozen(edges)


def _is(value: object, module: str, name: str) -> bool:
    """``isinstance`` that imports nothing: no value has a class that was never imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def vertex_columns(g: backend.Graph) -> dict[str, Array]:
    """The number and text vertex properties of a graph-tool graph, as read-only arrays."""
    columns = {}
    for name, values in g.vp.items():
        if backend.is_plain(values):
            try:
                columns[name] = frozen(backend.vertex_values(values, g))
            except UnicodeDecodeError:
                warn(f"left out the vertex property {name!r}, which is not UTF-8", InputWarning)
    return columns


def visible_pairs(g: backend.Graph, *maps: backend.PropertyMap) -> tuple[Ints, Ints | None]:
    """The edge rows of ``g`` with its visible vertices numbered from 0, and their old indices."""
    rows = backend.edge_rows(g, *maps)
    if g.num_vertices() == g.num_vertices(ignore_filter=True):
        return rows, None
    indices = backend.vertex_indices(g)
    rows[:, :2] = np.searchsorted(indices, rows[:, :2])
    return rows, frozen(indices)


def _from_graph_tool(g: backend.Graph, bare: bool) -> SimpleGraph:
    pairs, indices = visible_pairs(g)
    edges = simplify(g.num_vertices(), pairs, directed=g.is_directed(), weighted="weight" in g.ep)
    source = {name: str(g.gp[name]) for name in ("input", "input_sha256") if name in g.gp}
    return SimpleGraph(g.num_vertices(), edges, {} if bare else vertex_columns(g), indices, source)
