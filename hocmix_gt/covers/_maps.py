"""Results as vertex property maps, which no vertex of another graph can misread.

graph-tool indexes a map with ``int(v)``, whichever graph ``v`` is from. The maps of ``cover.graph``
are of a subclass that first finds that graph, and translates ``v`` if it is numbered otherwise.
"""

from __future__ import annotations

import copy
import copyreg
import functools
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .._core.arrays import Array, Ints
from .._core.checks import warn
from ..errors import InputError, InputWarning
from ..graphs import backend
from ._data import CoverData, source_indices, vertex_data
from ._introspection import graph_of_vertex, indexed_by_graph_tool
from ._matching import indices_in

_REMEDY = "graph=g gives a result as a map of your own graph or view"


def vertex_result(
    cover: Any, compute: Callable[[Any], Array], graph: backend.Graph | None = None
) -> backend.PropertyMap:
    """One number for each vertex, as a map of ``graph`` or else of ``cover.graph``.

    ``graph`` is the covered graph or view, the graph beneath it, or the one whose largest
    component was covered. Its other vertices get NaN. The map keeps its graph alive.
    A wrong ``graph`` is refused before ``compute`` is called.
    """
    indices = np.arange(cover.num_vertices) if graph is None else _check_graph(cover, graph)
    values = compute(cover)
    graph = cover.graph if graph is None else graph
    result = graph.new_vp("double", val=np.nan)
    result.a[indices] = values
    if graph.base in _numberings:
        _protect(result)
    result.kept_graph = graph
    return result


def _check_graph(cover: CoverData, graph: backend.Graph) -> Ints:
    """Check a ``graph`` argument, and return the index in it of each vertex of the cover."""
    if not backend.is_graph(graph):
        raise InputError(f"graph must be a graph-tool graph or view, not a {type(graph).__name__}")
    if (indices := indices_in(cover, graph)) is None:
        raise InputError(
            "graph lacks vertices or edges of the cover; it must be the graph or view that was "
            "covered, the graph beneath that view, or the one whose largest component was taken"
        )
    return indices


def guard(cover: CoverData, g: backend.Graph) -> backend.Graph:
    """Protect the vertex maps of ``g``, which is ``cover.graph``, and return it."""
    _numberings[g] = _Numbering(cover)
    for values in g.vp.values():
        _protect(values)
    return g


class _Numbering:
    """How the vertices of other graphs correspond to those of one cover."""

    def __init__(self, cover: CoverData) -> None:
        self.cover = copy.copy(cover)  # without its graph, which must be free to go
        self.renumbered = "source_index" in vertex_data(cover)
        # Whoever asks for a largest component is told of its new numbers. A view gives no sign.
        self.doubtful = None if "component" in cover.provenance else source_indices(cover)
        self.tables: WeakKeyDictionary[Any, tuple[Any, Ints]] = WeakKeyDictionary()

    def of_integer(self, index: int) -> int:
        sources = self.doubtful
        if sources is not None and 0 <= index < len(sources) and sources[index] != index:
            self.doubtful = None
            warn(
                f"this is the cover of a view, and {index} is taken as an index in cover.graph, "
                f"which is the view's vertex {sources[index]}; index with a Vertex, or note that "
                f"{_REMEDY}",
                InputWarning,
            )
        return index

    def of_vertex(self, index: int, g: backend.Graph | None) -> int:
        n = self.cover.num_vertices
        if not self.renumbered and (g is None or g.num_vertices(ignore_filter=True) == n):
            return index
        table = () if g is None else self._table(g)
        if index >= len(table) or table[index] < 0:
            raise InputError(
                f"vertex {index} is from another graph than cover.graph, and is not among the "
                f"covered vertices; {_REMEDY}, with NaN for those"
            )
        return int(table[index])

    def _table(self, g: backend.Graph) -> Ints:
        """The cover's number for each vertex of ``g``, or -1."""
        shape = g.num_vertices(ignore_filter=True), g.edge_index_range
        if g not in self.tables or self.tables[g][0] != shape:
            table = np.full(shape[0], -1)
            indices = indices_in(self.cover, g)
            if indices is None and g.base is not g:
                indices = indices_in(self.cover, g.base)
            if indices is None:
                raise InputError(
                    f"this map belongs to cover.graph, and the vertex to a graph that does not "
                    f"hold the cover; {_REMEDY}"
                )
            table[indices] = np.arange(len(indices))
            self.tables[g] = shape, table
        return self.tables[g][1]


_numberings: WeakKeyDictionary[Any, _Numbering] = WeakKeyDictionary()


def _index(values: backend.PropertyMap, key: Any) -> int:
    """The place in ``values`` that ``key`` means."""
    own = values.get_graph()
    numbering = None if own is None else _numberings.get(own.base)
    if numbering is None:
        return int(key)
    if not hasattr(key, "graph_ptr"):
        return int(key) if indexed_by_graph_tool() else numbering.of_integer(int(key))
    g = graph_of_vertex(key, own)
    return int(key) if g is not None and g.base is own.base else numbering.of_vertex(int(key), g)


def _protect(values: Any) -> None:
    values.__class__ = _guarded(values.__class__)


@functools.cache
def _guarded(plain: Any) -> type:
    """The subclass of graph-tool's vertex map, made late since graph-tool is imported late."""

    class VertexPropertyMap(plain):
        __doc__ = plain.__doc__

        def __getitem__(self, key: Any) -> Any:
            return super().__getitem__(_index(self, key))

        def __setitem__(self, key: Any, value: Any) -> None:
            super().__setitem__(_index(self, key), value)

        def __reduce_ex__(self, protocol: Any) -> Any:
            return copyreg._reconstructor, (plain, object, None), self.__getstate__()  # type: ignore[attr-defined]

    return VertexPropertyMap
