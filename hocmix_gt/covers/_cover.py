"""The CliqueCover type."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .._core.arrays import Array, Floats, Ints, clique_edges, frozen, pair_keys
from .._core.checks import instance, whole_number
from .._core.frozen import FrozenDict, Immutable, deep_frozen
from .._core.provenance import versions
from ..errors import InputError
from ..graphs import MAX_VERTICES, SimpleGraph, backend, vertex_columns, visible_pairs
from ._validate import check_cliques, cliques_of_edges, group_by_size


class CliqueCover(Immutable):
    """A network whose edges are divided among cliques, each edge in exactly one.

    ``clique_cover``, ``configuration_model``, ``load``, ``CliqueCover.from_cliques`` and
    ``CliqueCover.from_graph`` return one.

    Attributes
    ----------
    num_vertices : int
        The number of vertices, isolated ones included.
    cliques : mapping
        For each size, a ``(count, size)`` array of vertex indices, ascending within a row.
    provenance : mapping
        The method, parameters, seed, input checksum and package versions behind the cover.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.CliqueCover.from_cliques([(0, 1, 2), (2, 3)], num_vertices=5)
    >>> cover.sizes
    (2, 3)
    >>> cover.joint_degrees.tolist()
    [[0, 1], [0, 1], [1, 1], [1, 0], [0, 0]]
    """

    num_vertices: int
    cliques: Mapping[int, Ints]
    provenance: Mapping[str, Any]
    _vertex_data: Mapping[str, Array]
    _source_indices: Ints | None
    _edge_data: Mapping[str, Floats]

    @classmethod
    def from_cliques(
        cls,
        cliques: Iterable[Iterable[int]] | Mapping[int, Any],
        *,
        num_vertices: int | None = None,
    ) -> "CliqueCover":
        """The network made of these cliques, which must share no edge.

        Parameters
        ----------
        cliques
            Collections of vertex indices, or a mapping from size to a ``(count, size)`` array.
        num_vertices
            By default, one more than the largest index.
        """
        grouped = group_by_size(cliques)
        if num_vertices is None:
            if not grouped:
                raise InputError("there are no cliques, so num_vertices is needed")
            num_vertices = max(1, *(int(rows.max()) + 1 for rows in grouped.values()))
        num_vertices = whole_number("num_vertices", num_vertices, 1)
        if num_vertices > MAX_VERTICES:
            raise InputError(f"at most {MAX_VERTICES:,} vertices are supported")
        check_cliques(grouped, num_vertices)
        return trusted_cover(grouped, num_vertices, {"method": "given", "versions": versions()})

    @classmethod
    def from_graph(cls, g: backend.Graph) -> "CliqueCover":
        """The cover recorded in the edge property ``clique`` of a graph-tool graph.

        On a view, each clique shrinks to its visible members.
        """
        if not backend.is_graph(g):
            raise InputError(f"expected a graph-tool graph, not a {type(g).__name__}")
        if "clique" not in g.ep:
            raise InputError(
                "the graph has no edge property 'clique', so it records no cover; "
                "clique_cover finds one"
            )
        if not g.ep.clique.value_type().startswith("int"):
            raise InputError(
                f"the edge property 'clique' must hold integers, not {g.ep.clique.value_type()}"
            )
        if g.num_vertices() == 0:
            raise InputError("the network has no vertices")
        rows, indices = visible_pairs(g, g.ep.clique)
        cliques = cliques_of_edges(rows, g.num_vertices())
        provenance = {"method": "given", "versions": versions()}
        columns = vertex_columns(g)
        columns.pop("joint_degree", None)  # text, if the graph came from GraphML
        return trusted_cover(cliques, g.num_vertices(), provenance, columns, indices)

    @property
    def sizes(self) -> tuple[int, ...]:
        """The clique sizes present, ascending."""
        return tuple(self.cliques)

    @property
    def num_cliques(self) -> int:
        """The number of cliques of all sizes."""
        return sum(map(len, self.cliques.values()))

    @property
    def num_edges(self) -> int:
        """The number of edges."""
        return sum(len(rows) * math.comb(size, 2) for size, rows in self.cliques.items())

    @cached_property
    def joint_degrees(self) -> Ints:
        """Shape (vertices, sizes): how many cliques of each size every vertex is in."""
        counts = np.empty((len(self.cliques), self.num_vertices), dtype=np.int64)
        for row, members in zip(counts, self.cliques.values(), strict=True):
            row[:] = np.bincount(members.ravel(), minlength=self.num_vertices)
        return frozen(counts).T

    @cached_property
    def graph(self) -> backend.Graph:
        """The network in graph-tool, with the cover in its property maps.

        ``vp.joint_degree`` follows the order of ``gp.clique_sizes``. ``ep.clique`` numbers the
        cliques, smallest first, and ``ep.clique_size`` gives their sizes. The number and text
        vertex properties of the covered graph, such as ``vp.name``, are here too. Changing this
        graph does not change the cover.
        """
        return graph_of(self)

    @cached_property
    def overlapping(self) -> bool:
        """Whether two cliques share an edge, as groups may. ``graph`` then has parallel edges."""
        if not is_groups(self):
            return False
        u, v = edges_of(self).T
        return len(np.unique(pair_keys(u, v, self.num_vertices))) < len(u)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        super().__setstate__({"_edge_data": FrozenDict(), **fields})  # Version 0.1 had none.

    def __repr__(self) -> str:
        counts = {size: len(rows) for size, rows in self.cliques.items()}
        return (
            f"<CliqueCover of {self.num_vertices:,} vertices and {self.num_edges:,} edges; "
            f"cliques by size: {counts}>"
        )


def graph_of(cover: CliqueCover) -> backend.Graph:
    """A fresh ``cover.graph``, without whatever the user has done to that one."""
    g = backend.new_graph(cover.num_vertices, edges_of(cover), cover._vertex_data, cover._edge_data)
    for name, values in zip(("clique", "clique_size"), edge_cliques(cover), strict=True):
        g.ep[name] = backend.edge_map(g, values)
    g.vp["joint_degree"] = backend.vertex_map(g, cover.joint_degrees)
    g.gp["clique_sizes"] = g.new_gp("vector<int32_t>", val=list(cover.sizes))
    return g


def edge_cliques(cover: CliqueCover) -> tuple[Ints, Ints]:
    """The number and the size of each edge's clique, in the order of ``edges_of``."""
    numbers, sizes = np.empty((2, cover.num_edges), dtype=np.int64)
    first = start = 0
    for size, rows in cover.cliques.items():
        block = slice(start, start + len(rows) * math.comb(size, 2))
        numbers[block].reshape(len(rows), -1)[:] = np.arange(first, first + len(rows))[:, None]
        sizes[block] = size
        first, start = first + len(rows), block.stop
    return numbers, sizes


def edges_of(cover: CliqueCover) -> Ints:
    """Every edge, clique by clique, smallest cliques first."""
    edges = np.empty((cover.num_edges, 2), dtype=np.int64)
    start = 0
    for rows in cover.cliques.values():
        u, v = clique_edges(rows)
        edges[start : start + len(u), 0], edges[start : start + len(u), 1] = u, v
        start += len(u)
    return edges


def simple_graph_of(cover: CliqueCover) -> SimpleGraph:
    """The covered network."""
    u, v = edges_of(cover).T
    keys = np.sort(pair_keys(u, v, cover.num_vertices))
    edges = frozen(np.column_stack(np.divmod(keys, cover.num_vertices)))
    return SimpleGraph(cover.num_vertices, edges, cover._vertex_data, cover._source_indices)


def vertex_data(cover: CliqueCover) -> Mapping[str, Array]:
    """The number and text properties of the vertices."""
    return cover._vertex_data


def edge_data(cover: CliqueCover) -> Mapping[str, Floats]:
    """The number properties of the edges, such as ``weight``, in the order of ``edges_of``."""
    return cover._edge_data


def is_groups(cover: CliqueCover) -> bool:
    """Whether the cliques are groups that were given, and so may overlap, and not a found cover."""
    return bool(cover.provenance.get("groups"))


def source_indices(cover: CliqueCover) -> Ints | None:
    """For the cover of a view, each vertex's index in the graph beneath it."""
    return cover._source_indices


def trusted_cover(
    cliques: Mapping[int, Array],
    num_vertices: int,
    provenance: Mapping[str, Any],
    vertex_data: Mapping[str, Array] | None = None,
    source_indices: Ints | None = None,
    edge_data: Mapping[str, Floats] | None = None,
) -> CliqueCover:
    """A cover from cliques that are known to be valid. The cliques are copied."""
    data = dict(vertex_data or {})
    if source_indices is not None:
        data["source_index"] = source_indices
    return CliqueCover._make(
        num_vertices=int(num_vertices),
        cliques=FrozenDict(
            {int(size): _sorted_rows(rows) for size, rows in sorted(cliques.items()) if len(rows)}
        ),
        provenance=deep_frozen(dict(provenance)),
        _vertex_data=FrozenDict(data),
        _source_indices=source_indices,
        _edge_data=FrozenDict(edge_data or {}),
    )


def _sorted_rows(rows: Array) -> Ints:
    rows = np.array(rows, dtype=np.int64, order="C")
    if not (rows[:, 1:] > rows[:, :-1]).all():
        rows.sort(axis=1)
    return rows


def as_cover(value: object) -> CliqueCover:
    """Check the ``cover`` argument of a public function."""
    return instance("cover", value, CliqueCover, "clique_cover(g) makes one from a graph")
