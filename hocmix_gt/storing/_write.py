"""Covers as edge lists and edge tables, for tools that know nothing of cliques."""

import csv
import re
from typing import IO

import numpy as np
import pandas as pd

from .._core.arrays import Array
from .._core.checks import warn
from ..covers import CliqueCover, edge_cliques, edge_data, edges_of, is_groups, vertex_data
from ..errors import InputError, InputWarning
from ._tables import table_text

_CHUNK = 2**20


def _named_ends(cover: CliqueCover) -> tuple[Array, Array]:
    """The edges, and what to call each vertex."""
    edges = edges_of(cover)
    isolated = cover.num_vertices - np.count_nonzero(np.bincount(edges.ravel()))
    if isolated:
        warn(
            f"a list of edges leaves out the {isolated:,} isolated vertices, which count in the "
            "giant component's share; .gt and .graphml keep them",
            InputWarning,
        )
    names = vertex_data(cover).get("name")
    distinct = names is not None and len(set(names.tolist())) == len(names)
    return edges, names if names is not None and distinct else np.arange(cover.num_vertices)


def write_edge_table(cover: CliqueCover, file: IO[bytes], delimiter: str) -> None:
    """Write the columns source, target, clique and clique_size, then any edge properties."""
    edges, names = _named_ends(cover)
    clique, size = edge_cliques(cover)
    source, target = names[edges.T]
    columns = {"source": source, "target": target, "clique": clique, "clique_size": size}
    for name, values in edge_data(cover).items():
        columns[f"edge_{name}" if name in columns else name] = values
    frame = pd.DataFrame(columns)
    # Quotes keep a name such as "#1" from being read as a comment.
    file.write(table_text(frame, delimiter, csv.QUOTE_NONNUMERIC, exact=True).encode())


def write_edge_list(cover: CliqueCover, file: IO[bytes]) -> None:
    """Write two names on each line, as they are, with a space between."""
    edges, names = _named_ends(cover)
    texts = np.array(list(map(str, names.tolist())), dtype=object)
    if names.dtype.kind == "O":
        awkward = re.compile(r'^$|^[#%*<{\[]|[\s",;|]')
        if (name := next(filter(awkward.search, texts), None)) is not None:
            raise InputError(f"a plain edge list cannot hold the name {name!r}; write .csv or .gt")
    lost = ["the groups"] * is_groups(cover) + [f"the edges' {name!r}" for name in edge_data(cover)]
    if lost:
        repeats = ", and lists a pair once for each group that it shares" * cover.overlapping
        warn(
            f"a plain edge list leaves out {', '.join(lost)}{repeats}; .csv and .gt keep all that",
            InputWarning,
        )
    for first in range(0, len(edges), _CHUNK):
        u, v = texts[edges[first : first + _CHUNK].T]
        file.write("".join(u + " " + v + "\n").encode())
