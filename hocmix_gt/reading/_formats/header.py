"""The top of an edge list: its title, its header, and which columns hold the vertices."""

import re
from dataclasses import dataclass

from ...errors import InputError
from ...graphs import chosen_ends, end_columns, is_weight, named_ends, plain_word, shown
from .._fields import Row, Table, is_integer, number
from .._options import SPACE, Options, flag

_NOT_VERTICES = re.compile(
    r"|id|index|unnamed0|(edge|row)(id)?|label|type|time(stamp)?|t|date|year|sign|layer|interaction"
)


@dataclass(frozen=True)
class Layout:
    """How to read the rows of an edge list."""

    rows: list[Row]
    """The first rows below the header."""
    start: int
    headings: list[str]
    ends: tuple[int, int]
    others: list[int]
    """The remaining columns that hold anything."""
    certain: bool
    """Whether the user or the headings named the two ``ends``."""


def below_title(table: Table, options: Options) -> list[Row]:
    """The first rows of a table, from its header on if a title stands above that."""
    rows = table.head
    if options.header is False:
        return rows
    for i, row in enumerate(rows[:20]):
        if _names_ends(row.cells, options):
            below = {cell for later in rows[i + 1 :] for cell in later.cells} - {""}
            edges = [r for r in rows[:i] if len(r.cells) == len(row.cells) and all(r.cells[:2])]
            if not any(below.intersection(r.cells[:2]) or _numeric(r.cells[:2]) for r in edges):
                return rows[i:]
    for i, row in enumerate(rows[:20]):
        cells = [cell for cell in row.cells if cell]
        if table.delimiter == SPACE or len(cells) > 1 or number(cells[0]) is not None:
            titled = i and (
                options.header or not row.cells[0] or _stands_out(rows[i:]) or twins(row.cells)
            )
            return rows[i:] if titled else rows
    return rows


def _names_ends(cells: list[str], options: Options) -> bool:
    wanted = {plain_word(column) for column in options.columns or () if isinstance(column, str)}
    return all(end_columns(cells)) or bool(wanted and wanted <= set(map(plain_word, cells)))


def _numeric(cells: list[str]) -> bool:
    return all(number(cell) is not None for cell in cells)


def _stands_out(rows: list[Row]) -> bool:
    """Whether the first row is words, with one of them above a column of numbers."""
    top = rows[0].cells
    words = [cell for cell in top if cell]
    if any(number(cell) is not None and cell.lower() != "na" for cell in words[:2]):
        return False
    if any(cell in row.cells[:2] for row in rows[1:] for cell in top[:2] if cell):
        return False
    for i, cell in enumerate(top):
        below = [row.cells[i] for row in rows[1:] if i < len(row.cells) and row.cells[i]]
        absent = cell.lower() in ("null", "none", "n/a", "?")
        if below and number(cell) is None and not absent and _numeric(below):
            return True
    return False


def twins(cells: list[str]) -> tuple[int, int, str] | None:
    """The first two headings such as ``gene1`` and ``gene2``, and the stem that they share."""
    words = [plain_word(cell) for cell in cells[:100]]
    for i, word in enumerate(words):
        partner = word[:-1] + {"1": "2", "a": "b", "i": "j", "u": "v"}.get(word[-1:], " ")
        if word[:-1].isalpha() and partner in words:
            return i, words.index(partner), word[:-1]
    return None


def commented_header(table: Table, rows: list[Row]) -> list[str]:
    """The headings in the last comment above the rows, if there is one for each column."""
    line = table.text[: rows[0].start].rstrip().rpartition(b"\n")[2].decode().strip()
    if not line.startswith(tuple(table.comments)):
        return []
    line = line.lstrip(table.comments)
    for cells in (line.split(table.delimiter), line.split(","), line.split()):
        if len(cells) == len(rows[0].cells):
            return [cell.strip(' \t"') for cell in cells]
    return []


def has_header(table: Table, rows: list[Row], options: Options) -> bool | None:
    """Whether the first row is a header, or None if only the whole file can tell."""
    top = rows[0].cells
    if options.header is not False and _names_ends(top, options):
        return True
    remark = commented_header(table, rows)
    if _names_ends(remark, options):
        return False
    if options.header is not None:
        return options.header
    if _stands_out(rows) or (not top[0] and (len(rows) == 1 or any(row.cells[0] for row in rows))):
        return True
    words = [number(cell) is None for row in rows[1:] for cell in row.cells[:2]]
    if top == [str(i) for i in range(len(top))] and words and all(words):
        return True  # pandas numbers the columns that have no names.
    ends = [top[i] for i in layout(table, rows, False, options).ends if any(top[i : i + 1])]
    if any(cell and number(cell) is not None for cell in top) or len(ends) < 2:
        return False
    return False if any(cell in row.cells for row in rows[1:] for cell in ends) else None


def layout(table: Table, rows: list[Row], headed: bool, options: Options) -> Layout:
    """Choose the columns, given whether the first row is a header."""
    headings = rows[0].cells if headed else commented_header(table, rows)
    if not headed and not _names_ends(headings, options):
        headings = []
    start = rows[0].end if headed else rows[0].start
    used = sorted({i for row in rows for i, cell in enumerate(row.cells) if cell})
    rows = rows[headed:]
    if not rows:
        raise InputError("the file holds no network, only a header")
    if headed and all(len(row.cells) == len(headings) + 1 and row.cells[-1] for row in rows):
        headings = _one_short(headings, rows, options)
    width = max(len(headings), *(len(row.cells) for row in rows))
    ends = (
        chosen_ends(options.columns, headings, width) if options.columns else named_ends(headings)
    )
    certain = ends is not None
    if ends is None and headings:
        ends, certain = _unfamiliar(headings, used)
    if ends is None:
        ends = (used[0], used[1]) if len(used) > 1 else (0, 1)
    return Layout(rows, start, headings, ends, [i for i in used if i not in ends], certain)


def _one_short(headings: list[str], rows: list[Row], options: Options) -> list[str]:
    """Place the column that has no heading: R writes the rows' names first."""
    first = [row.cells[0] for row in rows]
    distinct = len(set(first)) == len(first)
    if distinct and rows[0].quoted and all(map(is_integer, first)):
        return ["", *headings]
    if distinct and not all(isinstance(column, int) for column in options.columns or [""]):
        raise InputError(
            f"the header names {len(headings)} columns but the rows have {len(headings) + 1}; "
            f"give the positions of the two that hold the vertices as {flag('columns')}"
        )
    return [*headings, ""]


def may_be_vertices(heading: str) -> bool:
    """Whether a heading is none of those known to stand above something else."""
    return not (_NOT_VERTICES.fullmatch(plain_word(heading)) or is_weight(heading))


def _unfamiliar(headings: list[str], used: list[int]) -> tuple[tuple[int, int], bool]:
    """The likeliest two columns under headings that do not say "source" and "target"."""
    words = {i: plain_word(headings[i]) for i in used if i < len(headings)}
    if list(words.values())[:2] in (["id", "label"], ["id", "name"], ["index", "name"]):
        raise InputError(
            f"its columns {shown(headings)} look like a table of vertices; "
            f"give the file of edges, or {flag('columns')}"
        )
    if not all(end_columns(headings)):
        if pair := twins(headings):
            return pair[:2], True
        left = [i for i, word in words.items() if may_be_vertices(word)]
        left = used if len(used) == 2 else left
        if len(left) >= 2:
            return (left[0], left[1]), len(left) == 2
    raise unclear_columns(headings)


def unclear_columns(cells: list[str]) -> InputError:
    """The error for a table in which the two columns of vertices cannot be told."""
    return InputError(
        f"cannot tell which two of the columns {shown(cells)} hold the vertices; "
        f"give {flag('columns')}, by name or by position from 0"
    )
