"""Networks held in pandas frames: tables of edges or memberships, and labelled matrices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.arrays import Array, Floats
from ..errors import InputError
from ._cells import Cells, Sample
from ._columns import (
    Choice,
    Columns,
    Ends,
    check_only_pair,
    choose_ends,
    choose_weights,
    may_be_vertices,
    plain_ends,
    unclear_columns,
)
from ._doubts import MOST_COLUMNS, check_ends
from ._foreign import distinct_names, from_entries, from_incidence, number_labels
from ._raw import RawGraph, number_integers, text_array
from ._unused import with_remark
from ._weights import Wanted, checked_weights, is_weight
from ._words import shown

_SAMPLE_ROWS = 20_000
"""A long frame's choice of columns is judged by this many rows."""


def _plain_graph(cells: Cells, ends: Ends, weights: Floats | None) -> RawGraph:
    return RawGraph(len(cells.texts), cells.codes, {"name": cells.texts}, weights=weights)


def from_frame(
    frame: Any,
    columns: Columns | None = None,
    wanted: Wanted = None,
    *,
    two_mode: bool = False,
    members: int | None = None,
    gaps: bool = False,
    graph_of: Callable[[Cells, Ends, Floats | None], RawGraph] = _plain_graph,
) -> RawGraph:
    """A table of edges whose values are labels, or a matrix with labelled axes.

    With ``two_mode``, a group's column comes before its member's, and for groups ``members`` is
    the end that holds them. With ``gaps``, a missing value is an empty name. ``graph_of`` makes
    the graph from the columns that were chosen.
    """
    if columns is None and (matrix := _from_matrix(frame, wanted, two_mode)):
        return matrix
    choice = _choice(frame, columns, wanted, two_mode)
    ends = choice.ends
    weights = None
    if choice.weight is not None:
        weights = checked_weights(frame.iloc[:, choice.weight].to_numpy(), "row {}".format)
    cells = _cells(frame, ends.columns, gaps)
    sample = _sample(frame, choice) if choice.unused and len(frame) else None
    if sample and not two_mode:
        check_ends(choice, sample, cells)
    raw = graph_of(cells, ends, weights)
    if not choice.others and ends.by != "user":
        check_only_pair(choice, [_is_measurement(frame.iloc[:, i]) for i in ends.columns])
    unused = [choice.heading(i) for i in choice.unused]
    ignored = [heading for heading in unused if not is_weight(heading) and ends.by == "headings"]
    raw = replace(
        raw,
        weighted=any(map(is_weight, unused)),
        notes=(*raw.notes, *[f"ignored {shown(ignored)}"] * bool(ignored)),
        remark=f"used the {choice.called(*ends.columns)}" * bool(unused),
        understood={"input_format": "a pandas frame", **choice.understood(members)},
    )
    return with_remark(raw, choice, sample, members) if sample else raw


def _from_matrix(frame: Any, wanted: Wanted, two_mode: bool) -> RawGraph | None:
    """An adjacency matrix; or with ``two_mode``, zeros and ones under three or more headings."""
    if two_mode and frame.shape[1] > 2 and frame.isin([0, 1]).all(axis=None):
        values = frame.to_numpy(dtype=float)
        axes = distinct_names(frame.index), distinct_names(list(frame.columns))
        return from_incidence(*axes, np.argwhere(values), values[values != 0], wanted)
    if two_mode or not _is_adjacency(frame):
        return None
    try:
        values = frame.loc[:, list(frame.index)].to_numpy(dtype=float)
    except (TypeError, ValueError):
        raise InputError("an adjacency matrix must hold only numbers") from None
    names = distinct_names(frame.index)
    return from_entries(len(frame), np.argwhere(values), values[values != 0], names, wanted)


def _is_adjacency(frame: Any) -> bool:
    """Whether rows and columns bear the same labels, and not merely by default."""
    n = len(frame)
    if (
        frame.shape != (n, n)
        or len(set(frame.index)) != n
        or set(frame.index) != set(frame.columns)
    ):
        return False
    if list(frame.columns) != list(range(n)) or n > 3:
        return True
    return n == 3 and bool(frame.isin([0, 1]).to_numpy().all())


def _choice(frame: Any, columns: Columns | None, wanted: Wanted, two_mode: bool) -> Choice:
    headings = list(map(str, frame.columns))
    used = range(len(headings))
    if len(headings) < 2 and columns is None:
        raise unclear_columns(headings)
    try:
        ends = choose_ends(headings, used, columns, groups=two_mode, weights=wanted)
    except InputError:
        if columns is not None or not all(map(is_weight, headings[2:])):
            raise
        ends = plain_ends(used, "user")  # Passing only two columns is a frame's way to choose them.
    if ends.by == "position":
        raise unclear_columns(headings)
    weight = choose_weights(wanted, headings, used, ends.columns)
    return Choice(headings, ends, weight, [i for i in used if i not in ends.columns])


def _cells(frame: Any, positions: Sequence[int], gaps: bool) -> Cells:
    columns = [frame.iloc[:, i].to_numpy() for i in positions]
    if all(column.dtype.kind == "i" for column in columns):
        return Cells(*number_integers(np.column_stack(columns).astype(np.int64, copy=False)))
    labels = np.column_stack([frame.iloc[:, i].astype(object) for i in positions])
    if gaps:
        labels[frame.iloc[:, list(positions)].isna().to_numpy()] = ""
    texts, codes = number_labels(labels, "row {} of the edges".format)
    return Cells(texts, codes.reshape(labels.shape))


def _sample(frame: Any, choice: Choice) -> Sample:
    import pandas as pd

    positions = sorted({*choice.ends.columns, *choice.others[:MOST_COLUMNS]})
    rows = frame.iloc[:: -(-len(frame) // _SAMPLE_ROWS), positions]
    codes, texts = pd.factorize(text_array(rows.to_numpy(dtype=object).ravel()), sort=True)
    possible = [
        i
        for i, (_, column) in zip(positions, rows.items(), strict=True)
        if may_be_vertices(choice.heading(i)) and not _is_measurement(column)
    ]
    return Sample(positions, Cells(texts, codes.reshape(rows.shape)), possible)


def _is_measurement(column: Any) -> bool:
    """Whether a column holds fractions or times."""
    values: Array = column.to_numpy()
    if values.dtype.kind == "f":
        return bool((values != np.floor(values)).any())
    return values.dtype.kind in "mM"
