"""Rows that list vertices: adjacency lists, and SIF, which has a relation after the first."""

import numpy as np

from ..._core.arrays import Array, Ints
from ...graphs import RawGraph, end_columns
from .._fields import Names, Table, list_pairs
from .._options import SPACE, Options
from .edgelist import named_graph


def read(table: Table, options: Options) -> RawGraph:
    """Read every row, or all but the first if that is a header."""
    sif, top = options.format == "sif", table.head[0]
    allowed = ("format", "delimiter", "header", "comments", "encoding", "missing")
    options.refuse_others("SIF" if sif else "an adjacency list", *allowed)
    headed = all(end_columns(top.cells)) if options.header is None else options.header
    names, members, lengths = listed(table, top.end if headed else 0, skip=1 if sif else None)
    raw = RawGraph(len(names), list_pairs(members, lengths), {"name": names})
    return named_graph(raw, options, table)


def has_colons(table: Table) -> bool:
    """Whether the rows begin as in ``1: 2 3``, which many programs write."""
    return table.delimiter == SPACE and all(row.cells[0].endswith(":") for row in table.head)


def listed(
    table: Table, start: int, *, skip: int | None = None, heads: bool = True
) -> tuple[Array, Ints, Ints]:
    """The names in the rows, the place of each field among them, and the length of each row.

    Empty fields and the column ``skip`` are left out. ``heads`` says that the first is needed.
    """
    names, lengths, colons = Names(), [np.empty(0, dtype=np.int64)], has_colons(table)
    for rows in table.blocks(start):
        if colons:
            rows.ends[rows.first] -= table.bytes[rows.ends[rows.first] - 1] == ord(":")
        if heads:
            rows.columns(0)
        if skip == 1:
            rows.refuse(rows.filled == 2, "should be a vertex, a relation and the neighbours")
        rows = rows.compact()
        present = rows.present()
        if skip is not None:
            present[rows.first[rows.widths > skip] + skip] = False
        names.add(rows, np.flatnonzero(present))
        lengths.append(np.add.reduceat(present.astype(np.int64), rows.first))
    return *names.finish(), np.concatenate(lengths)
