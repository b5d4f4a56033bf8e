"""Adjacency lists: a vertex and then its neighbours on each line."""

import numpy as np

from ...graphs import RawGraph
from .._fields import Names, Table, list_pairs
from .._options import SPACE, Options


def read(table: Table, options: Options) -> RawGraph:
    """Read every row, or all but the first if the options call that a header."""
    options.refuse_others(
        "an adjacency list", "format", "delimiter", "header", "comments", "encoding"
    )
    names, lengths = Names(), [np.empty(0, dtype=np.int64)]
    # Many programs write "1: 2 3".
    colons = table.delimiter == SPACE and all(row.cells[0].endswith(":") for row in table.head)
    for rows in table.blocks(table.head[0].end if options.header else 0):
        if colons:
            rows.ends[rows.first] -= table.bytes[rows.ends[rows.first] - 1] == ord(":")
        rows.columns(0)
        rows = rows.compact()
        present = rows.ends > rows.starts
        names.add(rows, np.flatnonzero(present))
        lengths.append(np.add.reduceat(present.astype(np.int64), rows.first))
    labels, members = names.finish()
    pairs = list_pairs(members, np.concatenate(lengths))
    return RawGraph(len(labels), pairs, {"name": labels})
