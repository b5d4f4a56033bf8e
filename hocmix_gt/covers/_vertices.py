"""Matching the vertices of a cover with those of a user's graph, and reading values for them.

A cover numbers its vertices from 0. A view keeps the indices of the graph beneath it, and
``largest_component`` leaves vertices out, so the two numberings need not agree.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from .._core.arrays import Array, Ints
from ..errors import InputError
from ..graphs import SimpleGraph, backend
from ._cover import CliqueCover, edges_of, source_indices, vertex_data
from ._validate import edge_keys

Network: TypeAlias = CliqueCover | SimpleGraph


def vertex_values(network: Network, given: Any, name: str) -> Array:
    """One finite number, or one string, for each vertex.

    ``given`` is the name of a vertex property, a vertex property map, a mapping or Series keyed
    by vertex name, or an array in vertex order. ``name`` is the argument that messages blame.
    """
    values = vertex_column(network, given, name)
    if values.dtype.kind in "OU":
        kinds = set(map(type, values.tolist()))
        if all(issubclass(kind, str) for kind in kinds):
            return np.array(list(map(str, values.tolist())), dtype=object)
        if all(issubclass(kind, int | float | np.number | np.bool_) for kind in kinds):
            values = np.array(values.tolist())
    if values.dtype.kind not in "biuf":
        raise InputError(f"{name} must be all numbers or all strings, with none missing")
    if values.dtype.kind == "u" and values.max() >= 2**63:
        raise InputError(f"whole numbers in {name} must be below 2^63; give them as strings")
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        vertex = np.flatnonzero(~np.isfinite(values))[0]
        raise InputError(f"in {name}, vertex {vertex} is {values[vertex]}; give it a value")
    return values.astype(np.float64) if values.dtype.kind == "f" else values


def vertex_column(network: Network, given: Any, name: str) -> Array:
    """As ``vertex_values``, but the values may be anything, and missing."""
    columns = vertex_data(network)
    if isinstance(given, str):
        if given not in columns:
            raise InputError(
                f"{name} must name a vertex property of the graph, not {given!r}; "
                f"it had {', '.join(map(repr, columns)) or 'none'} when it was covered"
            )
        values = columns[given]
    elif backend.is_property_map(given):
        values = _map_values(network, given, name)
    elif hasattr(given, "items"):
        values = _keyed_values(network, given, name)
    else:
        values = np.asarray(given, dtype=None if hasattr(given, "dtype") else object)
    if values.shape != (network.num_vertices,):
        raise InputError(
            f"{name} must hold one value for each of the {network.num_vertices:,} vertices, "
            f"but has shape {values.shape}"
        )
    return values


def indices_in(network: Network, g: backend.Graph) -> Ints | None:
    """The index in ``g`` of each vertex, or None if ``g`` does not hold the network's edges."""
    span = g.num_vertices(ignore_filter=True)
    present = edge_keys(backend.edge_rows(g), span)
    edges = edges_of(network) if isinstance(network, CliqueCover) else network.edges
    for indices in _matchings(network, g):
        if np.isin(edge_keys(indices[edges], span), present).all():
            return indices
    return None


def _matchings(network: Network, g: backend.Graph) -> Iterator[Ints]:
    """Each way in which the vertices could lie among the visible ones of ``g``, surest first."""
    columns, sources, visible = (
        vertex_data(network),
        source_indices(network),
        backend.vertex_indices(g),
    )

    def by_property(key: str) -> Ints | None:
        if key in columns and key in g.vp and backend.is_plain(g.vp[key]):
            return _positions(columns[key], backend.vertex_values(g.vp[key], g))
        return None

    if (places := by_property("name")) is not None:
        yield visible[places]
    if len(visible) == network.num_vertices:
        yield visible
    sources = columns.get("source_index") if sources is None else sources
    if (places := by_property("source_index")) is not None:
        yield visible[places]
    if sources is None:
        sources = np.arange(network.num_vertices)
    if (places := _positions(sources, visible)) is not None:
        yield visible[places]


def _positions(wanted: Array, among: Array) -> Ints | None:
    """Where each wanted key is, or None unless all are there and no key is repeated."""
    import pandas as pd  # Slow to import, and most calls never match vertices.

    index = pd.Index(among)
    if not index.is_unique or not pd.Index(wanted).is_unique:
        return None
    places = np.asarray(index.get_indexer(pd.Index(wanted)), dtype=np.int64)
    return places if (places >= 0).all() else None


def _keyed_values(network: Network, given: Any, name: str) -> Array:
    """Values from a mapping or a Series, by ``vp.name`` or, if there is none, by index."""
    by_name = {str(key): value for key, value in given.items()}
    if len(by_name) < len(given):
        raise InputError(f"{name} lists a vertex twice")
    names = vertex_data(network).get("name", source_indices(network))
    keys = list(map(str, range(network.num_vertices) if names is None else names.tolist()))
    if (missing := next((key for key in keys if key not in by_name), None)) is not None:
        raise InputError(
            f"{name} is looked up by vertex name, and has nothing for {missing!r}; "
            "an array is taken in vertex order"
        )
    return np.array([by_name[key] for key in keys], dtype=object)


def _map_values(network: Network, given: backend.PropertyMap, name: str) -> Array:
    if given.key_type() != "v" or not backend.is_plain(given):
        raise InputError(f"{name} must be a vertex property map of numbers or strings")
    g, values, sources = backend.owner(given), backend.vertex_values(given), source_indices(network)
    n, visible = network.num_vertices, backend.vertex_indices(g)
    if g.num_vertices(ignore_filter=True) == n or (sources is None and len(values) == n):
        return values
    if sources is None and "source_index" not in vertex_data(network):
        return values  # The wrong number of them, which the caller reports.
    # A graph that shares only the vertices, such as a view without some edges, will do too.
    indices = indices_in(network, g)
    if indices is None and "source_index" not in g.vp:
        indices = sources
    if indices is None or not np.isin(indices, visible).all():
        raise InputError(f"{name} belongs to a graph that lacks some of the covered vertices")
    return values[np.searchsorted(visible, indices)]
