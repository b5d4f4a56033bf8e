"""A companion table of vertices, which adds their attributes and those that have no edge."""

import re
from dataclasses import replace

import numpy as np

from ..._core.arrays import Array
from ..._core.checks import warn
from ..._core.files import as_path
from ...errors import InputError, InputWarning
from ...graphs import RawGraph, counted, named, plain_word, shown, text_array, with_names
from .._detect import find_delimiter
from .._fields import Table, is_integer, number
from .._groups import RawGroups
from .._missing import MARKERS
from .._options import SPACE, Options
from .._source import Source, open_source
from .._spreadsheets import unguarded
from .._text import clean_text
from . import header, tabular

_REAL = re.compile(r"(?![1-9]\d{0,2},\d{3}$)(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
_KEY = re.compile(r"(node|vertex)?(id|index|name|label)|nodes?|vertex|vertices")


def join(
    raw: RawGraph | RawGroups, options: Options, content: Source | None = None
) -> tuple[RawGraph | RawGroups, dict[str, str]]:
    """``raw`` with the table that was named or that stands beside it, and that table's checksum."""
    companions = content.companions if content and options.vertex_table is None else {}
    role = next(filter(companions.get, ("vertices", "node-labels")), None)
    if not (options.vertex_table or role):
        return raw, {}
    name = str(options.vertex_table or "the vertex table beside it")
    try:
        source = companions[role]() if role else open_source(as_path(name), options.max_bytes)
        name = source.name
        text = clean_text(source.data, options.encoding)
        columns = _labels(text) if role == "node-labels" else _columns(text, name, raw, options)
        joined = _joined(raw, columns, name, quiet=not role)
    except InputError as error:
        if not role:
            raise InputError(f"in the vertex table {name!r}, {error}") from None
        remedy = "vertex_table=False (--no-vertex-table) does not look for it"
        warn(f"left out {name!r}, as {error}; {remedy}", InputWarning)
        return raw, {}
    return joined, {"vertex_table_sha256": source.sha256}


def _labels(text: bytes) -> dict[str, list[str]]:
    """Benson's labels: a number, and then any text."""
    rows = re.findall(r"^[ \t]*(\S+)[ \t]*(.*)", text.decode(), re.M)
    return {"id": [row[0] for row in rows], "label": [row[1].strip() for row in rows]}


def _columns(
    text: bytes, name: str, raw: RawGraph | RawGroups, given: Options
) -> dict[str, list[str]]:
    """The table's columns as text, by their headings."""
    options = Options(comments=given.comments, max_line_bytes=given.max_line_bytes)
    text, options = tabular.tidied(text, options)
    known = set(raw.vertex_data["name"])
    delimiter = find_delimiter(text, name, options)
    spaced = any(" " in each for each in known) or name.endswith(".csv")
    table = Table(text, "\t" if delimiter == SPACE and spaced else delimiter, options)
    rows = header.below_vertex_title(table, _KEY)
    if not rows:
        raise InputError("it is empty")
    top = rows[0].cells
    headings = next(header.comment_rows(table, rows), [])
    if not any(_KEY.fullmatch(plain_word(cell)) for cell in headings):
        headings = []
    is_data = unguarded(top[0]) in known or (number(top[0]) is not None and top[0] != "")
    headed = not (headings or is_data) and (
        len(top) > 1 or bool(_KEY.fullmatch(plain_word(top[0])))
    )
    headings = top if headed else headings or ["id", *(f"column_{i}" for i in range(1, len(top)))]
    columns: list[list[str]] = [[] for _ in headings]
    for block in table.blocks(rows[0].end if headed else rows[0].start):
        block.refuse(
            block.filled > len(headings), f"has more than {counted(len(headings), 'field')}"
        )
        for i, column in enumerate(columns):
            cells = np.full(len(block), "", dtype=object)
            has = block.widths > i
            cells[has] = [cell.decode() for cell in block.texts(block.first[has] + i)]
            column += cells.tolist()
    return {
        heading if heading and heading not in headings[:i] else f"column_{i}": column
        for i, (heading, column) in enumerate(zip(headings, columns, strict=True))
        if heading or any(column)
    }


def _joined(
    raw: RawGraph | RawGroups, columns: dict[str, list[str]], table: str, quiet: bool
) -> RawGraph | RawGroups:
    if "side" in raw.vertex_data:
        raise InputError("one table cannot list two kinds of vertex")
    names = raw.vertex_data["name"]
    key, ids = _key(columns, set(names))
    index = {name: i for i, name in enumerate(ids)}
    places = np.fromiter(map(index.__getitem__, names), dtype=np.int64, count=len(names))
    data = {heading: _typed(cells) for heading, cells in columns.items() if heading != key}
    for heading, values in raw.vertex_data.items():
        if heading != "name" and heading not in data:
            blank = "" if values.dtype == object else np.nan
            data[heading] = np.full(len(ids), blank, dtype=object if blank == "" else float)
            data[heading][places] = values
    data = named(data, ids) if plain_word(key) == "name" else with_names(data, ids)
    if (data["name"] != ids).any():
        data.setdefault("id", ids)
    notes, added = raw.notes, len(ids) - len(names)
    if not quiet:
        isolated = f", which adds {counted(added, 'isolated vertex', 'isolated vertices')}"
        notes += (f"took the vertices from {table!r}{isolated * bool(added)}",)
    raw = replace(raw, num_vertices=len(ids), vertex_data=data, notes=notes)
    if isinstance(raw, RawGroups):
        return replace(raw, members=places[raw.members])
    return replace(raw, pairs=places[raw.pairs])


def _key(columns: dict[str, list[str]], names: set[str]) -> tuple[str, Array]:
    """The column that holds each name once. Familiar headings are tried first, ``id`` foremost."""
    words = {heading: plain_word(heading) for heading in columns}
    problem = ""
    for key in sorted(words, key=lambda key: (words[key] != "id", not _KEY.fullmatch(words[key]))):
        for ids in (columns[key], list(map(unguarded, columns[key]))):
            if absent := names.difference(ids):
                problem = problem or f"it does not list the vertex {shown([min(absent)])}"
            elif len(set(ids) - {""}) < len(ids):
                problem = f"its column {key!r} has an empty or a repeated value"
            else:
                return key, text_array(ids)
    raise InputError(problem or "it is empty")


def _typed(cells: list[str]) -> Array:
    """Integers or floats, with NaN for a gap, if that loses nothing; otherwise text."""
    given = {cell for cell in cells if cell and (cell not in MARKERS or cell[1:].isdecimal())}
    digits = {cell.removeprefix("-") for cell in given}
    if any(re.match(r"0\d|\d{16,}$", cell) for cell in digits):
        return text_array(cells)
    if all(map(is_integer, digits)) and given == set(cells):
        return np.array(list(map(int, cells)), dtype=np.int64)
    if given and all(map(_REAL.fullmatch, digits)):
        return np.array([number(cell) if cell in given else np.nan for cell in cells])
    return text_array(cells)
