"""The labels of vertices: reading them, and their coefficient for very many arrangements."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._core.arrays import Array, Floats, Ints
from .._core.checks import instance, warn
from .._core.jit import lean_kernel
from ..covers import Network, as_cover, onion_layers, plain_values, vertex_column, vertex_data
from ..errors import InputError, InputWarning

_MANY = 20
"""Up to this many distinct labels are believable as categories, however few vertices each has."""

ROUNDING = 1e-11
"""Below this share of the terms that it is the difference of, a variance is 0."""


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
            f"it had {', '.join(map(repr, vertex_data(network))) or 'none'} when it was covered"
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
    found = Labels(codes, distinct, numeric, labels if isinstance(labels, str) else None)
    if not numeric:
        _doubt_categories(found)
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
    """All that stands for no label. As in a file, -1 and "-1" are the same."""
    several = isinstance(missing, Iterable) and not isinstance(missing, str)
    values: list[Any] = [""]
    for value in missing if several else [] if missing is None else [missing]:
        values += [value, str(value)]
        with suppress(TypeError, ValueError):
            values.append(float(value))
    return values


def _doubt_categories(labels: Labels) -> None:
    distinct = labels.distinct
    labelled = int(np.count_nonzero(labels.known))
    taken = f"the labels are taken as {len(distinct):,} categories among {labelled:,} vertices"
    if distinct.dtype == object:
        if len(distinct) == labelled > _MANY:
            warn(f"{taken}, so no two vertices are alike", InputWarning)
    elif distinct.dtype.kind == "f" or len(distinct) > max(_MANY, labelled / 2):
        warn(
            f"{taken}, but look like measurements; numeric=True (--numeric) correlates them, and "
            "categories that are given as text raise no doubt",
            InputWarning,
        )


class Ratio(NamedTuple):
    """A coefficient as a fraction, in units of ordered edge ends."""

    excess: float
    span: float
    """NaN where the coefficient is undefined."""

    @property
    def value(self) -> float:
        return self.excess / self.span


def label_ratios(cliques: Mapping[int, Ints], labels: Labels) -> dict[int | None, Ratio]:
    """The homophily of each size, and under None of all edges, without its error."""
    scores = labels.scores() if labels.numeric else None
    all_ends = np.zeros(len(labels.distinct) + 1, dtype=np.int64)
    all_alike = 0.0
    ratios: dict[int | None, Ratio] = {}
    for size, rows in cliques.items():
        ends = np.zeros_like(all_ends)
        if scores is None:
            alike = float(_count_alike(rows, labels.codes, ends, np.zeros_like(ends)))
        else:
            alike = _sum_products(rows, labels.codes, ends, scores)
        ratios[size] = _ratio(alike, ends, scores)
        all_ends += ends
        all_alike += alike
    return {None: _ratio(all_alike, all_ends, scores), **ratios}


def _ratio(alike: float, ends: Ints, scores: Floats | None) -> Ratio:
    """From the likeness summed over ordered edge ends, and the number of ends with each code."""
    known = ends[:-1].astype(np.float64)
    if np.count_nonzero(known) < 2:
        return Ratio(math.nan, math.nan)
    total = known.sum()
    if scores is None:
        most = total
        chance = np.square(known).sum() / total
    else:
        most = (known * scores[:-1] ** 2).sum()
        chance = (known * scores[:-1]).sum() ** 2 / total
    return Ratio(alike - chance, most - chance if most - chance > ROUNDING * most else math.nan)


@lean_kernel
def _count_alike(rows: Ints, codes: Ints, ends: Ints, tally: Ints) -> int:
    """The ordered pairs with one label. Adds to ``ends`` the edge ends with each code."""
    missing = len(ends) - 1
    size = rows.shape[1]
    alike = 0
    for clique in range(len(rows)):
        for place in range(size):
            code = codes[rows[clique, place]]
            alike += tally[code]
            tally[code] += 1
        unknown = tally[missing]
        alike -= unknown * (unknown - 1) // 2
        for place in range(size):
            code = codes[rows[clique, place]]
            ends[code] += size - unknown - 1
            tally[code] = 0
    return 2 * alike


@lean_kernel
def _sum_products(rows: Ints, codes: Ints, ends: Ints, scores: Floats) -> float:
    """The sum of the two scores' product over ordered pairs. Adds to ``ends`` likewise."""
    missing = len(ends) - 1
    size = rows.shape[1]
    products = 0.0
    for clique in range(len(rows)):
        known = 0
        so_far = 0.0
        for place in range(size):
            code = codes[rows[clique, place]]
            products += so_far * scores[code]
            so_far += scores[code]
            known += code != missing
        for place in range(size):
            ends[codes[rows[clique, place]]] += known - 1
    return 2 * products
