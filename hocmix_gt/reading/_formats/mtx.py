"""MatrixMarket, including NetworkRepository's banner with a single ``%``.

``scipy.io.mmread`` refuses that banner, and allocates whatever the size line asks for.
"""

import re

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import RawGraph, shown, text_array, two_sided
from .._fields import Table, is_integer, stacked
from .._options import SPACE, Options, flag


def read(text: bytes, options: Options) -> RawGraph:
    """Read a matrix as a graph: bipartite if it is not square."""
    options.refuse_others("MatrixMarket", "format", "encoding")
    table = Table(text, SPACE, options)
    if not table.head:
        raise InputError("the MatrixMarket size line is missing, and the file holds no network")
    top = table.head[0]
    found = re.search(rb"%[ \t]*matrixmarket(.*)", text[: top.start].lower())
    banner = found[1].decode().split() if found else []
    dense = "array" in banner
    if len(top.cells) != (2 if dense else 3) or not all(map(is_integer, top.cells)):
        raise table.error(
            top.start,
            f"({shown(top.cells, 4)}) should be MatrixMarket's size line, which is missing; to "
            f"read the edges without any isolated vertices, give {flag('format', 'edgelist')}",
        )
    height, width = map(int, top.cells[:2])
    square = height == width
    options.check_vertices(height if square else height + width)
    mirrored = not {"symmetric", "skew-symmetric", "hermitian"}.isdisjoint(banner)
    if mirrored and not square:
        raise table.error(
            top.start,
            f"makes a symmetric matrix {height} by {width}; is the size line missing?",
        )
    if dense:
        pairs, weighted = _dense(table, height, width, banner, mirrored)
    else:
        pairs, weighted = _coordinates(table, height, width, banner, options)
    rows = text_array(range(1, height + 1))
    if square:
        return RawGraph(height, pairs, {"name": rows}, "general" in banner, weighted)
    pairs[:, 1] += height
    names = two_sided(rows, text_array(range(1, width + 1)))
    return RawGraph(height + width, pairs, names, weighted=weighted)


def _coordinates(
    table: Table, height: int, width: int, banner: list[str], options: Options
) -> tuple[Ints, bool]:
    parts, entries, weighted = [], 0, False
    valued = len(table.head) > 1 and len(table.head[1].cells) > 2
    for rows in table.blocks(table.head[0].end):
        pairs = rows.indices(rows.columns(0, 1), np.array([height, width]))
        entries += len(rows)
        rows.refuse(rows.widths > 4, "has too many fields for a MatrixMarket entry")
        if valued:
            values = rows.numbers(rows.columns(2, 3) if "complex" in banner else rows.columns(2))
            if "pattern" not in banner:
                pairs = pairs[(values != 0).any(axis=1)]
            weighted |= bool(((values != 0) & (values != 1)).any())
        parts.append(pairs)
    options.check_count("entries in its size line", int(table.head[0].cells[2]), entries)
    pairs = stacked(parts)
    if len(pairs) < entries:
        warn(f"left out stored zeros, which are no edges: {entries - len(pairs):,}", InputWarning)
    return pairs, weighted


def _dense(
    table: Table, height: int, width: int, banner: list[str], mirrored: bool
) -> tuple[Ints, bool]:
    """Values column by column; of a mirrored matrix, only the lower triangle."""
    parts: list[Array] = [np.empty(0)]
    parts += [rows.numbers(rows.fields()) for rows in table.blocks(table.head[0].end)]
    values = np.concatenate(parts)
    skew, each = int("skew-symmetric" in banner), 1 + ("complex" in banner)
    expected = (height - skew) * (height - skew + 1) // 2 if mirrored else height * width
    if len(values) != expected * each:
        raise InputError(
            f"its size line calls for {expected * each} values, but it holds {len(values)}"
        )
    present = np.flatnonzero((values.reshape(-1, each) != 0).any(axis=1))
    if mirrored:
        column, row = (axis[present] for axis in np.triu_indices(height, skew))
    else:
        column, row = np.divmod(present, max(height, 1))
    return np.column_stack([row, column]), not np.isin(values, (0, 1)).all()
