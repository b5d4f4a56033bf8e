"""Values for each vertex, and the one rule by which they are matched with the vertices.

``vertex_column`` is the rule, and docs/covers.md has it as a table.
"""

from __future__ import annotations

import copy
import difflib
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from .._core.arrays import Array, Ints
from .._core.checks import warn
from .._core.frozen import FrozenDict
from ..errors import InputError, InputWarning
from ..graphs import backend
from ._data import CoverData, Network, original_indices, vertex_data
from ._introspection import graph_of_vertex
from ._matching import places_in, relative

_ABSENT = -1
"""The row of a vertex for which a mapping has no key."""

_SHARED = -2
"""The position of a name that several vertices have."""


_MOST_NAMES = 100_000
"""Among more, the search for a misspelt name would hold up its error for seconds."""


class IndexName(str):
    """``"vertex"``, as the name of the index of ``to_frame``.

    pandas hands it on to whatever is made from the table. So a column knows its cover, as a
    property map knows its graph. In a pickle it is plain text, which loads without this library.
    """

    cover: CoverData

    def __new__(cls, cover: CoverData) -> IndexName:
        self = super().__new__(cls, "vertex")
        self.cover = copy.copy(cover)  # without its graph, which must be free to go
        return self

    def __deepcopy__(self, memo: Any) -> IndexName:
        return self

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return str, ("vertex",)


class Column(FrozenDict[Any, Any]):
    """A frozen Series whose index is named ``vertex``, with its cover if that is known."""

    cover: CoverData | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), vars(self)


def kept_values(given: Any) -> Mapping[Any, Any]:
    """A frozen copy of a mapping or Series, which means the same vertices."""
    if isinstance(given, Column):
        return given
    index_name = getattr(getattr(given, "index", None), "name", None)
    kept: Mapping[Any, Any] = (Column if index_name == "vertex" else FrozenDict)(given.items())
    if len(kept) < len(given):
        raise InputError("the values for the vertices list a vertex twice")
    if isinstance(kept, Column):
        kept.cover = getattr(index_name, "cover", None)
    return kept


def vertex_values(network: Network, given: Any, name: str) -> Array:
    """As ``vertex_column``, but each value is a finite number, or each is text."""
    return plain_values(vertex_column(network, given, name), name)


def plain_values(values: Array, name: str) -> Array:
    """The values as an array of finite numbers, or of ``str`` objects."""
    if values.dtype.kind in "OU":
        types = set(map(type, values.tolist()))
        if all(issubclass(each, str) for each in types):
            return np.array(list(map(str, values.tolist())), dtype=object)
        if all(issubclass(each, int | float | np.number | np.bool_) for each in types):
            values = np.array(values.tolist())
    if values.dtype.kind not in "biuf":
        raise InputError(f"{name} must be all numbers or all strings, with none missing")
    if values.dtype.kind == "u" and values.max() >= 2**63:
        raise InputError(f"whole numbers in {name} must be below 2^63; give them as strings")
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        vertex = np.flatnonzero(~np.isfinite(values))[0]
        raise InputError(f"in {name}, vertex {vertex} is {values[vertex]}; give it a value")
    return values.astype(np.float64) if values.dtype.kind == "f" else values


def vertex_column(network: Network, given: Any, name: str, *, gaps: bool = False) -> Array:
    """One value of any type for each vertex, in the network's order.

    ``given`` is the name of a vertex property, a vertex property map, a mapping or Series, or an
    array. ``name`` is the argument that messages blame. With ``gaps``, a vertex that a mapping
    leaves out gets None.
    """
    if isinstance(given, str):
        values = _property(network, given, name)
    elif backend.is_property_map(given):
        values = _of_map(network, given, name)
    elif hasattr(given, "items"):
        values = _of_mapping(network, kept_values(given), name, gaps)
    else:
        values = np.asarray(given, dtype=None if hasattr(given, "dtype") else object)
        if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
            values = np.where(given.mask, None, values)  # type: ignore[call-overload]
    if values.shape != (network.num_vertices,):
        raise InputError(
            f"{name} must hold one value for each of the {network.num_vertices:,} vertices, "
            f"but has shape {values.shape}"
        )
    return values


def _property(network: Network, key: str, name: str) -> Array:
    columns = vertex_data(network)
    if key not in columns:
        raise InputError(
            f"{name} must name a vertex property of the graph, not {key!r}; "
            f"it had {', '.join(map(repr, columns)) or 'none'} when it was covered"
        )
    return columns[key]


def _of_map(network: Network, given: backend.PropertyMap, name: str) -> Array:
    if given.key_type() != "v" or not backend.is_plain(given):
        raise InputError(f"{name} must be a vertex property map of numbers or strings")
    other = relative(backend.owner(given))
    if (places := places_in(network, other)) is None:
        raise InputError(
            f"{name} must hold one value for each of the {network.num_vertices:,} vertices, but "
            f"belongs to a graph of {len(other.indices):,} that lacks some of the covered vertices"
        )
    return backend.vertex_values(given)[places]


def _of_mapping(network: Network, given: Mapping[Any, Any], name: str, gaps: bool) -> Array:
    keys = list(given)
    if (wanted := _keys_meant(network, given, name)) is None:
        raise InputError(f"{name} is a column of a cover that lacks some of these vertices")
    rows = _rows(wanted, keys, name)
    absent = rows == _ABSENT
    # Keys that count from 0 and fall short are a list of the wrong length, not one with gaps.
    is_short_list = _cover_of(given) is None and _count_from_zero(keys)
    if absent.any() and (not gaps or is_short_list or absent.all()):
        by = "name" if wanted is vertex_data(network).get("name") else "index"
        remedy = "an array is taken in vertex order"
        if keys and absent.all():
            remedy = f"its keys, such as {keys[0]!r}, are no vertex's, and {remedy}"
        elif gaps:
            remedy = "if that vertex has no value, give it None"
        raise InputError(
            f"{name} is looked up by vertex {by}, and has nothing for "
            f"{str(wanted[absent.argmax()])!r}; {remedy}"
        )
    return np.fromiter([*given.values(), None], dtype=object)[rows]


def _keys_meant(network: Network, given: Mapping[Any, Any], name: str) -> Array | None:
    """The key under which a mapping holds each vertex's value."""
    if (cover := _cover_of(given)) is not None:
        return places_in(network, relative(cover))
    keys = list(given)
    counting = _count_from_zero(keys)
    by_position = counting and len(keys) == network.num_vertices
    indices = np.arange(len(keys)) if by_position else _indices(network)
    names = vertex_data(network).get("name")
    if names is None or (keys and all(map(_is_vertex, keys))):
        return indices
    if not counting:
        return names
    by_name = _rows(names, keys, name)
    by_index = _rows(indices, keys, name)
    if (by_index == _ABSENT).any():
        return names
    doubtful = (by_name != _ABSENT).all() and (by_name != by_index).any()
    if isinstance(given, Column):  # It has lost its cover, in a file or a pickle, or never had one.
        if doubtful:
            warn(
                f"{name} is taken by position, as its index is named 'vertex' like that of "
                "to_frame, but its keys could as well be the vertices' names. For names, rename "
                "the index; for positions, give an array",
                InputWarning,
            )
        return indices
    if doubtful:
        _warn_of_positions(name)
    return names


def _warn_of_positions(name: str) -> None:
    warn(
        f"the numbers that pick the vertices in {name} are taken as their names, but could as well "
        "be their positions, which differ. Give names as text, and for positions keep the index of "
        "to_frame",
        InputWarning,
    )


def _cover_of(given: Mapping[Any, Any]) -> CoverData | None:
    return given.cover if isinstance(given, Column) else None


def _indices(network: Network) -> Ints:
    """Each vertex's ``source_index``, which is its position if nothing was cut away."""
    sources = original_indices(network)
    return np.arange(network.num_vertices) if sources is None else sources


def _is_vertex(key: Any) -> bool:
    return hasattr(key, "graph_ptr")


def _is_integer(key: Any) -> bool:
    return isinstance(key, int | np.integer) and not isinstance(key, bool)


def _count_from_zero(keys: list[Any]) -> bool:
    """Whether distinct keys are 0, 1, 2 and so on, in any order."""
    if not keys or not all(_is_integer(key) or _is_vertex(key) for key in keys):
        return False
    return min(map(int, keys)) == 0 and max(map(int, keys)) == len(keys) - 1


def _rows(wanted: Array, keys: list[Any], name: str) -> Ints:
    """Where each wanted key is among ``keys``. As in a file, 7 and "7" are the same."""
    row_of = {str(key): row for row, key in enumerate(keys)}
    if len(row_of) < len(keys):
        raise InputError(f"{name} lists a vertex twice")
    return np.array([row_of.get(str(key), _ABSENT) for key in wanted.tolist()], dtype=np.int64)


def vertex_keys(network: Network) -> Array:
    """What to call each vertex in a result, so that ``vertex_positions`` finds it again."""
    names = vertex_data(network).get("name")
    if names is None:
        return _indices(network)
    return np.array(list(map(str, names.tolist())), dtype=object)


def vertex_positions(network: Network, given: Any, name: str) -> Ints:
    """The positions of one vertex or several, each given as a key of a mapping would be.

    A ``Vertex`` is that vertex of its own graph, and the index of ``to_frame`` holds positions in
    its cover. Anything else is a name or, where no name is a number, a ``source_index``. True or
    false for each vertex, in any form that ``vertex_column`` takes, picks those that are true.
    """
    if _marks_vertices(network, given):
        return _marked(network, given, name)
    several = isinstance(given, Iterable) and not isinstance(given, str)
    keys = list(given) if several else [given]
    if not keys:
        raise InputError(f"{name} holds no vertex")
    for key in keys:
        if not (isinstance(key, str) or _is_integer(key) or _is_vertex(key)):
            raise InputError(f"{name} must be a vertex, a name or a list of them, not {key!r}")
    own = vertex_keys(network)
    if isinstance(index_name := getattr(given, "name", None), IndexName):
        own = _indices_among(network, index_name.cover, name)
    elif all(map(_is_vertex, keys)):
        graphs = {id(g): g for g in map(graph_of_vertex, keys)}
        if len(graphs) > 1:
            return np.concatenate([vertex_positions(network, key, name) for key in keys])
        own = _indices_among(network, graphs.popitem()[1], name)
    elif any(map(_is_vertex, keys)):
        raise InputError(f"{name} mixes Vertex objects with names or numbers")
    elif own.dtype == object and all(map(_is_integer, keys)):
        if not any(each.lstrip("-").isdecimal() for each in own):
            own = _indices(network)
        elif _found_apart(keys, own, _indices(network)):
            _warn_of_positions(name)
    positions = _positions(keys, own)
    for mark, fault in (_ABSENT, "is no vertex of this network"), (_SHARED, "names several"):
        if (positions == mark).any():
            key = keys[(positions == mark).argmax()]
            raise InputError(f"{name} holds {str(key)!r}, which {fault}{_nearest(key, own)}")
    return positions


def _marks_vertices(network: Network, given: Any) -> bool:
    """A list of vertices never holds truth values, nor only 0 and 1 once for each vertex."""
    if backend.is_property_map(given) or isinstance(given, Mapping):
        return True
    if not (isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1):
        return False
    values = list(given)
    if len(values) == network.num_vertices > 2 and all(map(_is_integer, values)):
        return set(values) <= {0, 1}
    return bool(values) and all(isinstance(value, bool | np.bool_) for value in values)


def _marked(network: Network, given: Any, name: str) -> Ints:
    marks = vertex_column(network, given, name, gaps=True).tolist()
    if not all(map(_is_mark, marks)):
        raise InputError(f"{name} must list vertices, or be true or false for each of them")
    if not any(marks):
        raise InputError(f"{name} holds no vertex")
    return np.flatnonzero(marks)


def _is_mark(value: Any) -> bool:
    return value is None or (isinstance(value, Real | np.bool_) and value in (0, 1))


def _nearest(key: Any, own: Array) -> str:
    """A hint at the name that a misspelt one may stand for."""
    if not isinstance(key, str) or key.isdecimal() or own.dtype != object or len(own) > _MOST_NAMES:
        return ""
    near = difflib.get_close_matches(key, own.tolist(), 1)
    return f"; the nearest name is {near[0]!r}" if near and near != [key] else ""


def _indices_among(network: Network, other: backend.Graph | CoverData | None, name: str) -> Ints:
    """The index that a related graph or cover has for each vertex."""
    if other is not None:
        for candidate in other, getattr(other, "base", other):
            related = relative(candidate)
            if (places := places_in(network, related)) is not None:
                return related.indices[places]
    raise InputError(f"{name} is from a graph that is gone, or that lacks some of these vertices")


def _positions(keys: list[Any], own: Array) -> Ints:
    position_of: dict[str, int] = {}
    for position, key in enumerate(map(str, own.tolist())):
        position_of[key] = _SHARED if key in position_of else position
    return np.array([position_of.get(str(key), _ABSENT) for key in keys], dtype=np.int64)


def _found_apart(keys: list[Any], names: Array, indices: Ints) -> bool:
    """Whether the keys pick some vertices as names, and others as indices."""
    by_name = _positions(keys, names)
    by_index = _positions(keys, indices)
    return bool(min(by_name.min(), by_index.min()) >= 0 and (by_name != by_index).any())
