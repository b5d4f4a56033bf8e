"""Pajek networks: arcs, edges, their lists and matrices, in one or two modes."""

import re

import numpy as np

from ..._core.arrays import Array, Ints
from ...errors import InputError
from ...graphs import RawGraph, text_array, with_names
from .._fields import Table, is_integer, list_pairs, stacked
from .._options import SPACE, Options

_SECTION = re.compile(rb"^[ \t]*+\*[ \t]*+(\w*)(.*)\n", re.M)
_EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(text: bytes, options: Options) -> RawGraph:
    """Read the one network in a .net or .paj file."""
    options.refuse_others("Pajek", "format", "encoding")
    table = Table(text, SPACE, options)
    marks = list(_SECTION.finditer(table.text))
    n, first_mode, labels = None, 0, {}
    parts, directed, weighted, extra = [], False, False, False
    for mark, end in zip(marks, [m.start() for m in marks[1:]] + [len(table.text)], strict=False):
        kind, span = mark[1].decode().lower(), (mark.end(), end)
        extra = kind in _EXTRAS or (extra and kind != "network")
        if extra or kind in ("network", "description"):
            continue
        if kind == "vertices":
            if n is not None:
                raise table.error(mark.start(), "starts a second network; save each by itself")
            sizes = mark[2].decode().partition("%")[0].split()
            if len(sizes) not in (1, 2) or not all(map(is_integer, sizes)):
                raise table.error(mark.start(), "should give the number of vertices")
            n, first_mode = int(sizes[0]), int(sizes[1]) if sizes[1:] else 0
            if first_mode > n:
                raise table.error(mark.start(), "has more vertices in the first mode than in all")
            options.check_vertices(n)
            labels = _labels(table, span, n)
            continue
        if n is None:
            raise table.error(mark.start(), "comes before the *Vertices line")
        if kind not in ("arcs", "edges", "arcslist", "edgeslist", "matrix"):
            raise table.error(mark.start(), f"starts a section *{kind[:30]}, which is not known")
        if kind == "matrix":
            pairs, weights = _matrix(table, span, n, first_mode)
        else:
            pairs, weights = _links(table, span, n, kind.endswith("list"))
        parts.append(pairs)
        arcs = kind.startswith("arcs") or (kind == "matrix" and not first_mode)
        directed, weighted = directed or (arcs and len(pairs) > 0), weighted or weights
    if n is None:
        raise InputError("the *Vertices line of a Pajek file is missing")
    if not parts and labels:
        options.check_count("vertices and no edges", n, len(labels))
    ids = text_array(range(1, n + 1))
    columns: dict[str, Array] = {"side": (np.arange(n) >= first_mode) * 1} if first_mode else {}
    if labels:
        columns["label"] = ids.copy()
        columns["label"][list(labels)] = list(labels.values())
    return RawGraph(n, stacked(parts), with_names(columns, ids), directed, weighted)


def _labels(table: Table, span: tuple[int, int], n: int) -> dict[int, str]:
    labels: dict[int, str] = {}
    for rows in table.blocks(*span):
        indices = rows.indices(rows.columns(0), n).ravel()[rows.widths > 1]
        texts = rows.texts(rows.first[rows.widths > 1] + 1)
        before = len(labels)
        labels.update(zip(indices.tolist(), map(bytes.decode, texts), strict=True))
        if len(labels) < before + len(texts):
            raise InputError("a vertex is listed twice under *Vertices; is *Edges missing?")
    return labels


def _links(table: Table, span: tuple[int, int], n: int, lists: bool) -> tuple[Ints, bool]:
    parts, weighted = [], False
    for rows in table.blocks(*span):
        if lists:
            parts.append(list_pairs(rows.indices(rows.fields(), n), rows.widths))
        else:
            parts.append(rows.indices(rows.columns(0, 1), n))
            thirds = rows.first[rows.widths > 2] + 2
            weighted = weighted or bool(set(rows.texts(thirds, strict=False)) - {b"1", b"1.0"})
    return stacked(parts), weighted


def _matrix(table: Table, span: tuple[int, int], n: int, first_mode: int) -> tuple[Ints, bool]:
    height, width = (first_mode, n - first_mode) if first_mode else (n, n)
    present, seen, weighted = [np.empty(0, dtype=np.int64)], 0, False
    for rows in table.blocks(*span):
        values = rows.numbers(rows.fields())
        if np.isnan(values).any():
            raise InputError("its *Matrix has a missing value; put 0 for no edge")
        present.append(seen + np.flatnonzero(values))
        seen, weighted = seen + len(values), weighted or not np.isin(values, (0, 1)).all()
    if seen != height * width:
        raise InputError(f"its *Matrix should hold {height * width} values, but holds {seen}")
    row, column = np.divmod(np.concatenate(present), max(width, 1))
    return np.column_stack([row, column + first_mode]), weighted
