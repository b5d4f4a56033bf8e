"""Finding the vertices of a network in a related graph or cover.

A cover numbers its vertices from 0. A view keeps the indices of the graph beneath it, and
``largest_component`` leaves vertices out, so the two numberings need not agree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._core.arrays import Array, Ints
from .._core.checks import warn
from ..errors import InputWarning
from ..graphs import SimpleGraph, backend
from ._data import CoverData, Network, degrees_of, edges_of, original_indices, vertex_data
from ._validate import edge_keys


class Relative(NamedTuple):
    """A graph or cover in which a network's vertices are sought."""

    indices: Ints
    """Of its visible vertices, ascending."""
    span: int
    """The number of its vertices, hidden ones included."""
    names: Array | None
    sources: Array | None
    """Its ``source_index``."""
    edges: Callable[[], Ints]
    degrees: Callable[[], Ints]


def relative(other: backend.Graph | CoverData) -> Relative:
    """What a graph-tool graph, a view or a cover offers to match by."""
    if isinstance(other, CoverData):
        return Relative(
            np.arange(other.num_vertices),
            other.num_vertices,
            vertex_data(other).get("name"),
            original_indices(other),
            lambda: edges_of(other),
            lambda: degrees_of(other),
        )

    def column(key: str) -> Array | None:
        plain = key in other.vp and backend.is_plain(other.vp[key])
        return backend.vertex_values(other.vp[key], other) if plain else None

    return Relative(
        backend.vertex_indices(other),
        other.num_vertices(ignore_filter=True),
        column("name"),
        column("source_index"),
        lambda: backend.edge_rows(other),
        lambda: backend.degrees(other),
    )


def indices_in(network: Network, g: backend.Graph) -> Ints | None:
    """The index in ``g`` of each vertex, or None if ``g`` does not hold the network's edges."""
    other = relative(g)
    places = _places_with_edges(network, other)
    return None if places is None else other.indices[places]


def places_in(network: Network, other: Relative) -> Ints | None:
    """Each vertex's place among the visible ones of ``other``, or None if some have none.

    The edges decide where they must, but a relative that shares only the vertices will do too.
    """
    n = network.num_vertices
    sources = original_indices(network)
    if (by_name := _places(vertex_data(network).get("name"), other.names)) is not None:
        return by_name
    traced_apart = other.sources is not None and not np.array_equal(other.sources, sources)  # type: ignore[arg-type]
    if len(other.indices) == n and (sources is None or (other.span == n and not traced_apart)):
        _warn_if_renumbered(network, other)
        return np.arange(n)
    if sources is None:
        return None
    if other.sources is None and len(other.indices) != n:
        return _places(sources, other.indices)
    places = _places_with_edges(network, other)
    if places is None and other.sources is None:
        return _places(sources, other.indices)
    return places


def _warn_if_renumbered(network: Network, other: Relative) -> None:
    """A look-alike and its original are of one size, but their vertices do not correspond."""
    own, others = degrees_of(network), other.degrees()
    if (own <= others).all() or (own >= others).all():  # One may be a part of the other.
        return
    generated = isinstance(network, CoverData) and network.provenance.get("method") == "generate"
    if generated or np.array_equal(np.sort(own), np.sort(others)):
        warn(
            "values for the vertices of another network are matched by position, but its vertices "
            "seem to be numbered otherwise. A look-alike has its model's labels in the vertex "
            "property 'label'; if the positions do correspond, give an array",
            InputWarning,
        )


def _places_with_edges(network: Network, other: Relative) -> Ints | None:
    """The first way of matching the vertices under which ``other`` has every edge."""
    present = edge_keys(other.edges(), other.span)
    edges = network.edges if isinstance(network, SimpleGraph) else edges_of(network)
    for places in _ways(network, other):
        if places is not None:
            wanted = edge_keys(other.indices[places][edges], other.span)
            if np.isin(wanted, present).all():
                return places
    return None


def _ways(network: Network, other: Relative) -> Iterator[Ints | None]:
    """Each way in which the vertices could lie among those of ``other``, surest first."""
    in_order = np.arange(network.num_vertices)
    sources = original_indices(network)
    yield _places(vertex_data(network).get("name"), other.names)
    yield in_order if len(other.indices) == len(in_order) else None
    yield _places(sources, other.sources)
    yield _places(in_order if sources is None else sources, other.indices)


def _places(wanted: Array | None, among: Array | None) -> Ints | None:
    """Where each wanted key is, or None unless all are there and no key is repeated."""
    if wanted is None or among is None:
        return None
    import pandas as pd  # Slow to import, and most calls never match vertices.

    index = pd.Index(among)
    if not index.is_unique or not pd.Index(wanted).is_unique:
        return None
    places = np.asarray(index.get_indexer(pd.Index(wanted)), dtype=np.int64)
    return places if (places >= 0).all() else None
