"""Signs that a table which reads as an edge list means something else."""

import re
from collections.abc import Iterator

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import (
    MOST_COLUMNS,
    Cells,
    Sample,
    check_ends,
    check_only_pair,
    may_be_vertices,
    shown,
    unclear_columns,
)
from .._fields import Names, Row, Rows, Table
from .._numbers import is_integer, number
from .._options import EITHER_HEADER, GROUPS, SPACE, Options, flag
from .._text import line_at
from .header import Layout

_WINDOWS = 4
_WINDOW = 2**18
"""A long table is judged by a few stretches of this many bytes."""
_MEASURE = re.compile(
    r"[-+]?\d*[.,]\d*[1-9]\d*|[-+]?[\d.]+[eE]-\d+|\d{1,4}([-/])\d\d?\1\d{1,4}\b.*|\d\d?:\d\d.*"
)


def has_size_line(table: Table, rows: list[Row]) -> bool:
    """Whether this is MatrixMarket without its banner: ``n n m`` above rows of two numbers."""
    top = rows[0].cells
    return (
        table.delimiter == SPACE
        and len(top) == 3
        and len(rows) > 1
        and all(map(is_integer, top))
        and top[0] == top[1]
        and all(len(row.cells) == 2 and all(map(is_integer, row.cells)) for row in rows[1:])
    )


def check_first_row(layout: Layout, cells: Cells, commas: bool) -> None:
    """Refuse a first row that gives the graph's size, and a header that is also an edge."""
    names, pairs = cells
    if layout.headings:
        words = [layout.heading(i) for i in layout.ends.columns]
        if all(word and (names == word).any() for word in words):
            raise InputError(
                f"the headings {shown(words)} also occur as vertices; remove any repeated header, "
                f"or give {EITHER_HEADER}"
            )
        return
    top = layout.rows[0].cells
    if commas and top == ["0", "1"] and len(pairs) >= 10 and (names == "0")[pairs].sum() == 1:
        warn(
            "the first row (0,1) was read as an edge, but vertex 0 is in no other, and pandas "
            f"writes that header for unnamed columns; give {EITHER_HEADER}",
            InputWarning,
        )
    if len(pairs) < 4 or len(top) > 3 or not all(map(is_integer, top)):
        return
    *sizes, count = map(int, top)
    if count == len(pairs) - 1 and len(set(sizes)) == 1:
        rest = names[np.unique(pairs[1:])]
        if len(rest) <= sizes[0] and all(is_integer(x) and int(x) <= sizes[0] for x in rest):
            from_one = len(top) == 3 and not commas and "0" not in rest
            counts = flag("format", "mtx") if from_one else "header=True (--header)"
            raise InputError(
                f"the first row ({' '.join(top)}) may be the numbers of vertices and edges; "
                f"give {counts} if so, or header=False (--no-header) if it is an edge"
            )


def is_measurement(cells: list[str]) -> bool:
    """Whether a column holds fractions, dates or times, which name no vertices."""
    return any(map(_MEASURE.fullmatch, cells)) and all(
        number(cell) is not None or _MEASURE.fullmatch(cell) for cell in set(cells)
    )


def check_columns(table: Table, layout: Layout, options: Options, cells: Cells) -> None:
    """Question guessed columns that can hold no vertices, or that are no edges' ends at all."""
    ends = layout.ends.columns
    if layout.ends.by == "user" or (layout.others and layout.ends.by != "position"):
        return
    measured = [is_measurement(_first_cells(layout, i)) for i in ends]
    if not layout.others:
        check_only_pair(layout, measured)
        return
    top = layout.headings or layout.rows[0].cells
    positions = sorted((*ends, *layout.others))
    is_bare = not (layout.headings or options.format)
    if is_bare and len(positions) > max(MOST_COLUMNS, 2 * len(layout.rows)):
        raise InputError(
            f"it has {len(positions)} columns but few rows; put one edge on each row, "
            f"or give {flag('format')}"
        )
    possible = _possible_columns(layout, options)
    if any(measured):
        likely = layout.option(((possible[0],), (possible[1],))) if len(possible) > 1 else ""
        raise unclear_columns(top, likely, "one of the first two holds fractions or times")
    if set(possible) <= set(ends):
        return
    if options.groups and layout.headings:
        raise unclear_columns(top)
    if is_bare and not options.two_sided and len(cells.codes) == len(cells.texts) > 2:
        _check_not_neighbours(table, layout, positions)


def other_columns(table: Table, layout: Layout, options: Options) -> Sample | None:
    """The columns of vertices beside the first few others, by which the choice is judged."""
    full = [i for i in layout.others[:MOST_COLUMNS] if all(row.cells[i:] for row in layout.rows)]
    if not full or options.split:
        return None
    positions = sorted({*layout.ends.columns, *full})
    possible = _possible_columns(layout, options)
    if layout.ends.by != "position":
        possible = [i for i in possible if may_be_vertices(layout.heading(i))]
    return Sample(positions, _read_columns(_stretches(table, layout.start), positions), possible)


def check_edges(layout: Layout, sample: Sample, cells: Cells) -> None:
    """Refuse guessed ends that others beat, or that share no name under unfamiliar headings."""
    check_ends(layout, sample, cells)
    has_rivals = layout.ends.by == "position" and len(sample.possible) > 2
    if has_rivals and layout.headings and len(cells.codes) > 1:
        u, v = cells.codes.T
        if not np.isin(u, v).any():
            raise unclear_columns(layout.headings)


def _first_cells(layout: Layout, position: int) -> list[str]:
    return [row.cells[position] for row in layout.rows if position < len(row.cells)]


def _possible_columns(layout: Layout, options: Options) -> list[int]:
    """The first columns that have a value in every row, and hold no weights or measurements."""
    positions = sorted({*layout.ends.columns, *layout.others[:MOST_COLUMNS]})
    columns = {i: _first_cells(layout, i) for i in positions}
    return [
        i
        for i, cells in columns.items()
        if len(cells) == len(layout.rows) and all(cells) and not is_measurement(cells)
        if i != layout.weight or options.weights is True
    ]


def _stretches(table: Table, start: int) -> Iterator[Rows]:
    """All the rows, or stretches from all over a large file, whose start is no fair sample."""
    size = len(table.text)
    if size - start <= 2 * _WINDOW * _WINDOWS:
        yield from table.blocks(start)
        return
    for at in np.linspace(start, size - _WINDOW - 1, _WINDOWS).astype(int).tolist():
        first, last = (table.masked.rfind(b"\n", 0, each) + 1 for each in (at, at + _WINDOW))
        yield from table.blocks(first, last)


def _read_columns(blocks: Iterator[Rows], positions: list[int]) -> Cells:
    names = Names()
    for rows in blocks:
        rows = rows.select(rows.widths > max(positions))
        names.add(rows, rows.first[:, None] + np.array(positions), strict=False)
    texts, codes = names.finish()
    return Cells(texts, codes.reshape(-1, len(positions)))


def _check_not_neighbours(table: Table, layout: Layout, positions: list[int]) -> None:
    labels, places = _read_columns(table.blocks(layout.start), positions)
    if len(places) and _lists_neighbours(places, len(labels)):
        raise InputError(
            "each row could be one edge or a vertex with its neighbours; "
            f"give {flag('format', 'edgelist')} or {flag('format', 'adjlist')}"
        )


def ragged_remedy(table: Table, options: Options) -> str:
    """What a table may be whose rows differ in length, and the option for each."""
    if options.groups:
        return f"give {flag('format', 'lines')} if each row is a group"
    rows = [row.cells for row in table.head]
    relations = [row[1] for row in rows if len(row) > 1]
    vertices = {cell for row in rows for cell in (row[0], *row[2:])}
    words = all(number(cell) is None for cell in relations) and vertices.isdisjoint(relations)
    if words and len(set(relations)) < len(relations) and all(len(row) != 2 for row in rows):
        return f"give {flag('format', 'sif')} if the second field is a relation"
    top = rows[0]
    if 2 <= len(top) <= 4 and all(map(is_integer, top)) and len(rows) > 3:
        n, m = map(int, top[:2])
        if abs(n - table.text.count(b"\n")) <= 1 and m >= n - 1:
            return (
                f"give {flag('format', 'metis')} if the first row counts the vertices and edges, "
                f"or else {flag('format', 'adjlist')} if each row is a vertex and its neighbours"
            )
    remedies = [
        f"{flag('format', 'adjlist')} if each row is a vertex and its neighbours",
        f"{GROUPS} if each row is a group",
    ]
    if min(map(len, rows)) > 1:
        remedies.append(f"{flag('format', 'edgelist')} if only the first two fields are vertices")
    spaces = "; a name that holds a space needs quotation marks" * (table.delimiter == SPACE)
    return f"give {', '.join(remedies)}, or {flag('delimiter')}{spaces}"


def _lists_neighbours(places: Ints, n: int) -> bool:
    """Whether the rows, read as an adjacency list, give each edge from both of its ends."""
    u, v = places[:, :1], places[:, 1:]
    arcs = np.unique(u * n + v)
    return len(arcs) == v.size and not (u == v).any() and np.array_equal(arcs, np.unique(v * n + u))


def check_comments(table: Table, names: Array, layout: Layout | None = None) -> None:
    """Speak up about a comment that may be a row, such as ``#metoo #timesup``."""
    width = len(layout.rows[0].cells) if layout else None
    start = layout.start if layout and layout.headings else 0
    starts_with_text = layout and layout.headings and number(layout.rows[0].cells[0]) is None
    if not len(names) or (is_integer(names[0]) and is_integer(names[-1]) and not starts_with_text):
        return
    if not re.search(rb"^[ \t]*[#%][^\s#%]", table.text, re.M):
        return
    remarks: list[Rows] = []
    for _ in table.blocks(comments=remarks):
        pass
    found: list[tuple[str, int, bool]] = []
    for rows in remarks:
        for i, cell in enumerate(rows.texts(rows.first, strict=False)):
            fits = width in (None, rows.widths[i]) and rows.line_ends[i] > start
            is_row = fits and bool(re.match(rb"[#%][^\s#%]", cell))
            found.append((chr(cell[0]), rows.line_ends[i] - 1, is_row))
    for mark, offset, is_row in found:
        if is_row:
            doubt = f"line {line_at(table.text, offset)} may be a comment or hold vertices"
            true = {mark for mark, _, is_row in found if not is_row}
            rest = "".join(true - {mark})
            remedy = f"give comments={rest!r} (--comments {rest!r})"
            if mark in true:
                remedy = f"put the names that start with {mark} in quotation marks"
            remedy += " to read such lines, or give comments='#%' (--comments '#%') to skip them"
            if any(name.startswith(mark) for name in names):
                raise InputError(f"{doubt}; {remedy}")
            warn(f"{doubt}, and was skipped; {remedy}", InputWarning)
            return
