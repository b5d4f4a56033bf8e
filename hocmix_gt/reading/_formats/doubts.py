"""Signs that a table which reads as an edge list means something else."""

import re
import unicodedata
from itertools import islice

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import shown
from .._fields import Names, Row, Rows, Table, is_integer, number
from .._options import EITHER_HEADER, SPACE, Options, flag
from .._text import line_at
from .header import Layout, may_be_vertices, unclear_columns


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


def check_first_row(layout: Layout, names: Array, pairs: Ints, commas: bool) -> None:
    """Refuse a first row that gives the graph's size, and a header that is also an edge."""
    if layout.headings:
        words = [layout.headings[i] for i in layout.ends if i < len(layout.headings)]
        if sum(int((names == word).sum()) for word in words) == 2:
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
            raise InputError(
                f"the first row ({' '.join(top)}) may be an edge or the numbers of vertices and "
                f"edges; give {EITHER_HEADER}"
            )


def check_passed_over(layout: Layout) -> None:
    """Say which columns were taken, if headings chose them over an earlier unfamiliar one."""
    earlier = enumerate(layout.headings[: max(layout.ends)])
    if skipped := [word for i, word in earlier if i in layout.others and may_be_vertices(word)]:
        warn(
            f"took the vertices from {shown([layout.headings[i] for i in layout.ends])} "
            f"and passed over {shown(skipped)}; {flag('columns')} chooses",
            InputWarning,
        )


def check_columns(table: Table, layout: Layout, options: Options) -> None:
    """Refuse if the third column is as likely to hold vertices as the first two."""
    if not layout.others:
        return
    positions = (*layout.ends, *layout.others)
    if not (layout.headings or options.format) and len(positions) > max(6, 2 * len(layout.rows)):
        raise InputError(
            f"it has {len(positions)} columns but few rows; put one edge on each row, "
            f"or give {flag('format')}"
        )
    if any(len(row.cells) <= max(positions) for row in layout.rows):
        return
    a, b, c = ([row.cells[i] for row in layout.rows] for i in positions[:3])
    top = layout.headings or layout.rows[0].cells
    numbers = [[number(cell) for cell in column] for column in (a, b)]
    whole = [all(x is None or not x % 1 > 0 for x in column) for column in numbers]
    if any(None not in column and not ok for column, ok in zip(numbers, whole, strict=True)):
        raise unclear_columns(top)
    words = any(number(cell) is None for cell in c)
    listing = options.format is None and not layout.headings and len(set(a)) == len(a) > 2
    if not (listing or _misplaced(set(a), set(b), set(c), words, layout)):
        return
    # The first rows of a sorted file are no fair sample, so the whole file decides.
    names = Names()
    for rows in table.blocks(layout.start):
        rows = rows.select(rows.widths > max(positions))
        names.add(rows, rows.first[:, None] + np.array(positions if listing else positions[:3]))
    labels, places = names.finish()
    places = places.reshape(-1, len(positions) if listing else 3)
    if listing and _lists_neighbours(places, len(labels)):
        raise InputError(
            "each row could be one edge or a vertex with its neighbours; "
            f"give {flag('format', 'edgelist')} or {flag('format', 'adjlist')}"
        )
    first, second, third = (set(np.unique(column).tolist()) for column in places.T[:3])
    if _misplaced(first, second, third, words, layout):
        raise unclear_columns(top)


def _misplaced(a: set, b: set, c: set, words: bool, layout: Layout) -> bool:
    """Whether the values in columns ``a`` and ``b`` are less alike than one is to ``c``."""
    if layout.headings and a.isdisjoint(b) and len(layout.rows) > 1:
        return True
    alike = len(a & b) / len(a | b)
    return any(
        len(side & c) >= (1 if words else 5) and len(side & c) / len(side | c) > max(2 * alike, 0.2)
        for side in (a, b)
    )


def _lists_neighbours(places: Ints, n: int) -> bool:
    """Whether the rows, read as an adjacency list, give each edge from both of its ends."""
    u, v = places[:, :1], places[:, 1:]
    arcs = np.unique(u * n + v)
    return len(arcs) == v.size and not (u == v).any() and np.array_equal(arcs, np.unique(v * n + u))


def check_comments(table: Table, layout: Layout, remarks: list[Rows], names: Array) -> None:
    """Speak up about a comment that may be an edge from a vertex such as ``#metoo``."""
    if b"#" not in table.text and b"%" not in table.text:
        return
    if is_integer(names[0]) and is_integer(names[-1]):
        return
    if not layout.headings:
        list(table.blocks(0, layout.start, comments=remarks))
    width = len(layout.rows[0].cells)
    for rows in remarks:
        rows = rows.select(rows.widths == width)
        for i, cell in enumerate(rows.texts(rows.first, strict=False)):
            if re.match(rb"[#%][^\s#%]", cell):
                doubt = f"line {line_at(table.text, rows.row(i).start)} may be a comment or an edge"
                remedy = "give comments='' (--comments '') to read such lines, or '#%' to skip them"
                if any(name.startswith(chr(cell[0])) for name in names):
                    raise InputError(f"{doubt}; {remedy}")
                warn(f"{doubt}, and was skipped; {remedy}", InputWarning)
                return


def check_spellings(names: Array) -> None:
    """Warn of names that were probably not meant as they stand."""
    text = "\n".join(names)
    if text.replace("\n", "").isdecimal():
        return
    strays = [m[0] for m in islice(re.finditer(r"^(?![-+]?\.?\d).+", text, re.M), 3)]
    if 0 < len(strays) < 3 and len(names) > 2 * len(strays) + 1:
        warn(f"every vertex is a number except {shown(strays)}, which was kept", InputWarning)
    if rounded := re.search(r"^\d[.,]\d{1,5}E\+\d\d$", text, re.M):
        warn(f"a spreadsheet seems to have rounded names such as {rounded[0]!r}", InputWarning)
    plain = re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFC", text), flags=re.M)
    plain = re.sub(r"^([1-9])e\+(\d\d)$", lambda m: m[1] + "0" * int(m[2]), plain, flags=re.M)  # R
    plain = plain.replace("\xa0", " ")
    if plain != text:
        spellings: dict[str, str] = {}
        for name, key in zip(text.split("\n"), plain.split("\n"), strict=True):
            if (other := spellings.setdefault(key, name)) != name:
                warn(f"names are text, so {other!a} and {name!a} are two vertices", InputWarning)
                return
