"""Measuring the model of a cover."""

from typing import Any

import numpy as np

from .._core.arrays import Array, Ints, unique_rows
from .._core.provenance import versions
from ..covers import CliqueCover, as_cover, onion_layers, source_indices, vertex_data
from ..errors import InputError
from ..graphs import backend
from ._model import MixingModel, count_compositions, fitted_model


def fit_model(cover: CliqueCover, *, labels: Any = None) -> MixingModel:
    """Measure the joint degrees and mixing tensors of a cover.

    Parameters
    ----------
    cover
        The covered network.
    labels
        Refines the classes, which become pairs ``(joint degree, label)``. It is a vertex property
        map, an array with a number or a string for each vertex, a mapping or pandas Series keyed
        by vertex name, the name of a vertex property of the covered graph, or ``"onion"`` for the
        onion layers of the graph that joins each vertex to its cliques.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.CliqueCover.from_cliques([(0, 1, 2), (2, 3)])
    >>> hx.fit_model(cover).p
    {(0, 1): 0.5, (1, 0): 0.25, (1, 1): 0.25}
    >>> hx.fit_model(cover, labels=["a", "b", "b", "b"]).p[(0, 1), "a"]
    0.25
    """
    cover = as_cover(cover)
    names, codes = None, np.zeros(cover.num_vertices, dtype=np.int64)
    if labels is not None:
        names, codes = np.unique(label_values(cover, labels), return_inverse=True)
    rows, classes = classify(cover, codes)
    compositions = {
        size: count_compositions(classes[members]) for size, members in cover.cliques.items()
    }
    provenance = {
        "method": "fit",
        "labels": labels if labels is None or isinstance(labels, str) else "given",
        "cover": cover.provenance,
        "versions": versions(),
    }
    return fitted_model(
        np.ascontiguousarray(rows[:, :-1]),
        None if names is None else names[rows[:, -1]],
        np.bincount(classes),
        compositions,
        provenance,
    )


def classify(cover: CliqueCover, codes: Ints) -> tuple[Ints, Ints]:
    """The distinct rows of joint degree and label code, ascending, and each vertex's row.

    Classes are split size by size, so no array of vertices by sizes is ever held.
    """
    n = cover.num_vertices
    classes, issued = codes.astype(np.int64), int(codes.max()) + 1
    for members in cover.cliques.values():
        k = np.bincount(members.ravel(), minlength=n)
        inside = np.flatnonzero(k)
        distinct, place, _ = unique_rows(np.column_stack([classes[inside], k[inside]]))
        classes[inside] = issued + place
        issued += len(distinct)
    example = np.full(issued, -1)
    example[classes] = np.arange(n)
    used = np.flatnonzero(example >= 0)
    columns = [np.bincount(m.ravel(), minlength=n)[example[used]] for m in cover.cliques.values()]
    rows, place, _ = unique_rows(np.column_stack([*columns, codes[example[used]]]))
    rank = np.empty(issued, dtype=np.int64)
    rank[used] = place
    return rows, rank[classes]


def label_values(cover: CliqueCover, labels: Any) -> Array:
    if isinstance(labels, str):
        if labels == "onion":
            return onion_layers(cover)
        if labels not in vertex_data(cover):
            raise InputError(
                f"labels must be 'onion' or a vertex property of the graph, not {labels!r}; "
                f"it had {', '.join(map(repr, vertex_data(cover))) or 'none'} when it was covered"
            )
        values = vertex_data(cover)[labels]
    elif backend.is_property_map(labels):
        values = _map_values(cover, labels)
    elif hasattr(labels, "items"):
        values = _keyed_values(cover, labels)
    else:
        values = np.asarray(labels, dtype=None if hasattr(labels, "dtype") else object)
    if values.shape != (cover.num_vertices,):
        raise InputError(
            f"labels must hold one value for each of the {cover.num_vertices:,} vertices, "
            f"but has shape {values.shape}"
        )
    if values.dtype.kind in "OU":
        kinds = set(map(type, values.tolist()))
        if all(issubclass(kind, str) for kind in kinds):
            return np.array(list(map(str, values.tolist())), dtype=object)
        if all(issubclass(kind, int | float | np.number | np.bool_) for kind in kinds):
            values = np.array(values.tolist())
    if values.dtype.kind not in "biuf":
        raise InputError("labels must be all numbers or all strings, with none missing")
    if values.dtype.kind == "u" and values.max() >= 2**63:
        raise InputError("whole-number labels must be below 2^63; give them as strings")
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        vertex = np.flatnonzero(~np.isfinite(values))[0]
        raise InputError(f"the label of vertex {vertex} is {values[vertex]}; give it a value")
    return values.astype(np.float64) if values.dtype.kind == "f" else values


def _keyed_values(cover: CliqueCover, labels: Any) -> Array:
    """Labels from a mapping or a Series, by ``vp.name`` or, if there is none, by index."""
    by_name = {str(key): value for key, value in labels.items()}
    if len(by_name) < len(labels):
        raise InputError("labels lists a vertex twice")
    names = vertex_data(cover).get("name", source_indices(cover))
    keys = list(map(str, range(cover.num_vertices) if names is None else names.tolist()))
    if (missing := next((key for key in keys if key not in by_name), None)) is not None:
        raise InputError(
            f"labels is looked up by vertex name, and has nothing for {missing!r}; "
            "an array is taken in vertex order"
        )
    return np.array([by_name[key] for key in keys], dtype=object)


def _map_values(cover: CliqueCover, labels: backend.PropertyMap) -> Array:
    if labels.key_type() != "v" or not backend.is_plain(labels):
        raise InputError("labels must be a vertex property map of numbers or strings")
    values = backend.vertex_values(labels)
    wanted = source_indices(cover)
    if wanted is None:
        return values
    # The cover is of a view. The map belongs to cover.graph, or to a view or the graph beneath.
    g = backend.owner(labels)
    if g.num_vertices(ignore_filter=True) == cover.num_vertices:
        return values
    visible = backend.vertex_indices(g)
    if not np.isin(wanted, visible).all():
        raise InputError("labels belongs to a graph that lacks some of the covered vertices")
    return values[np.searchsorted(visible, wanted)]
