"""The labels of vertices: checking them, and telling which are missing."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._core.arrays import Array, Floats, Ints
from .._core.checks import instance, warn
from ..covers import Network, as_cover, onion_layers, plain_values, vertex_column, vertex_data
from ..errors import InputError, InputWarning

_MANY = 20
"""Up to this many distinct labels are believable as categories, however few vertices each has."""


class Labels(NamedTuple):
    """A label for each vertex, of which some may be missing."""

    codes: Ints
    """Each vertex's place in ``distinct``. A missing label has the place after the last."""
    distinct: Array
    """Ascending."""
    numeric: bool
    name: str | None
    """The vertex property that they came from, if any."""

    @property
    def known(self) -> Array:
        """Marks the vertices that have a label."""
        return self.codes < len(self.distinct)

    def scores(self) -> Floats:
        """For numbers, a score for each code: centred, at most 1 in size, and 0 if missing."""
        values = self.distinct.astype(np.float64)
        centred = values - np.median(values[self.codes[self.known]])
        return np.append(centred / np.abs(centred).max(), 0)

    def record(self) -> dict[str, Any]:
        """For a result's provenance."""
        missing = int(np.count_nonzero(~self.known))
        return {"labels": self.name or "given", "numeric": self.numeric, "missing": missing}


def label_values(network: Network, labels: Any) -> Array:
    """The label of each vertex, from a ``labels`` argument. None may be missing."""
    return plain_values(_column(network, labels, gaps=False), "labels")


def _column(network: Network, labels: Any, gaps: bool) -> Array:
    if isinstance(labels, str) and labels == "onion":
        return onion_layers(as_cover(network))
    if isinstance(labels, str) and labels not in vertex_data(network):
        raise InputError(
            f"labels must be 'onion' or a vertex property of the graph, not {labels!r}; "
            f"it had {', '.join(map(repr, vertex_data(network))) or 'none'} when it was covered. "
            "Labels in a file of their own are read with vertex_table (--vertex-table)"
        )
    return vertex_column(network, labels, "labels", gaps=gaps)


def read_labels(network: Network, labels: Any, numeric: bool, missing: Any) -> Labels:
    """Check the arguments ``labels``, ``numeric`` and ``missing``."""
    numeric = instance("numeric", numeric, bool)
    codes, distinct = coded(_column(network, labels, gaps=True), "labels", missing)
    if not len(distinct):
        raise InputError("every label is missing, so there is nothing to compare")
    if numeric and distinct.dtype == object:
        raise InputError(
            f"numeric=True needs numbers, but the labels are text, such as {distinct[0]!r}; "
            "convert them, or leave numeric out to take them as categories"
        )
    if len(distinct) == 1:
        raise InputError(
            f"the only label is {distinct.tolist()[0]!r}, and homophily needs at least two "
            + ("values" if numeric else "categories")
        )
    _warn_of_near_miss(distinct, missing)
    found = Labels(codes, distinct, numeric, labels if isinstance(labels, str) else None)
    if not numeric and (doubt := category_doubt(found)):
        warn(doubt, InputWarning)
    return found


def coded(values: Array, name: str, missing: Any = None) -> tuple[Ints, Array]:
    """Each value's place among the distinct ones, with the missing after the last; and those."""
    import pandas as pd  # Slow to import.

    known = ~pd.isna(values)
    known[known] = ~pd.Index(values[known]).isin(_missing_values(missing))
    if not known.any():
        return np.zeros(len(values), dtype=np.int64), np.empty(0)
    present = plain_values(values[known], name)
    if present.dtype.kind == "f" and (np.abs(present) < 2**53).all() and not (present % 1).any():
        present = present.astype(np.int64)  # A column of whole numbers with gaps is read as floats.
    place, distinct = pd.factorize(present, sort=True)
    codes = np.full(len(values), len(distinct))
    codes[known] = place
    return codes, np.asarray(distinct)


def _missing_values(missing: Any) -> list[Any]:
    """All that stands for no label. As in a file, -1 and "-1" are the same, in any precision."""
    several = isinstance(missing, Iterable) and not isinstance(missing, str)
    values: list[Any] = [""]
    for value in missing if several else [] if missing is None else [missing]:
        values += [value, str(value)]
        with suppress(TypeError, ValueError), np.errstate(over="ignore"):
            values += [float(value), float(np.float32(float(value)))]
    return values


def _warn_of_near_miss(distinct: Array, missing: Any) -> None:
    """A label that differs from one in ``missing`` only by its case was probably meant too."""
    if missing is None or distinct.dtype != object:
        return
    meant = {str(value).strip().casefold() for value in _missing_values(missing)}
    if near := [label for label in distinct.tolist() if label.strip().casefold() in meant]:
        warn(
            f"the label {near[0]!r} counts as a category, since missing (--missing-label) spells "
            "it otherwise",
            InputWarning,
        )


def category_doubt(labels: Labels) -> str | None:
    """Why the labels are unlikely to be meant as categories, if they are."""
    distinct = labels.distinct
    labelled = int(np.count_nonzero(labels.known))
    taken = f"the labels are taken as {len(distinct):,} categories among {labelled:,} vertices"
    if distinct.dtype == object:
        return f"{taken}, so no two are alike" if len(distinct) == labelled > _MANY else None
    if distinct.dtype.kind == "f" or len(distinct) > max(_MANY, labelled / 2):
        return (
            f"{taken}, but look like measurements; numeric=True (--numeric) correlates them, and "
            "categories that are given as text raise no doubt"
        )
    return None
