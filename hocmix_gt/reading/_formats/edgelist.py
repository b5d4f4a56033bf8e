"""Edge lists: SNAP, KONECT, NetworkRepository, networkx, and CSV or TSV with any columns."""

import re
from dataclasses import replace

import numpy as np

from ..._core.arrays import Floats, Ints, pair_keys
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import (
    Cells,
    RawGraph,
    counted,
    end_columns,
    is_weight,
    may_be_vertices,
    number_integers,
    plain_word,
    shown,
    sort_names,
    twins,
    with_remark,
)
from .._checks import check_separator
from .._fields import Names, Row, Rows, Table
from .._groups import read_as
from .._naming import split_columns, table_graph
from .._numbers import is_integer, number
from .._options import (
    EITHER_HEADER,
    GROUPS,
    MAX_LINE_BYTES,
    SPACE,
    TWO_MODE,
    UNCHECKED,
    Options,
    flag,
)
from .._spreadsheets import OWN_HEADINGS, unguarded
from . import doubts, header, mtx
from .header import Layout

COMPILED_BYTES = 2**25
"""From this size on, the compiled short cut saves more time than loading it takes."""


def read(table: Table, rows: list[Row], name: str, options: Options) -> RawGraph:
    """Read an edge list whose first rows, below any title, are ``rows``."""
    told = options.format or options.columns or options.header is not None
    if not told and doubts.has_size_line(table, rows):
        return read_as(mtx.read(table.text, options), format="mtx")
    headed = header.has_header(table, rows, options)
    if headed is None:
        headed = _first_row_is_header(table, rows, name, options)
    layout = header.layout(table, rows, headed, options)
    cells, weights = _read_rows(table, layout, name, options)
    konect = konect_type(table, rows)
    if options.header is None and not konect:
        doubts.check_first_row(layout, cells, table.delimiter != SPACE)
    if options.comments is None:
        doubts.check_comments(table, cells.texts, layout)
    is_own = OWN_HEADINGS.issubset(layout.headings)
    sample = None
    if not (konect or is_own):
        doubts.check_columns(table, layout, options, cells)
        sample = doubts.other_columns(table, layout, options)
    if sample and not options.two_sided:
        doubts.check_edges(layout, sample, cells)

    two_mode = options.two_sided or konect == "bip"
    members = 0 if konect and options.groups and not options.side else options.members
    raw = table_graph(cells, layout.ends, weights, options, table, two_mode=two_mode)
    preamble = table.text[: rows[0].start].decode().lower()
    raw = replace(
        _with_notes(raw, layout, dynamic=bool(konect) and "dynamic" in preamble),
        directed=_is_directed(preamble, layout),
        understood=layout.understood(members),
    )
    if sample:
        raw = with_remark(raw, layout, sample, members)
    if not (two_mode or is_own):
        raw = _checked_result(raw, layout, options)
    records = len(cells.codes)
    if headed and re.fullmatch(rf"(\d{{1,18}}) (\1 )?{records}", " ".join(rows[0].cells)):
        preamble = f"# nodes: {rows[0].cells[0]}\n{preamble}"
    _check_stated_counts(preamble, raw, records, options)
    return _unguarded(raw) if is_own and not options.two_sided else raw


def _is_directed(preamble: str, layout: Layout) -> bool:
    """Whether KONECT's or SNAP's first lines say so, or Gephi's column of types."""
    types = [i for i, heading in enumerate(layout.headings) if plain_word(heading) == "type"]
    return bool(re.search(r"^[ \t]*+(% *asym\b|# *directed\b)", preamble, re.M)) or any(
        row.cells[i].lower() == "directed" for i in types for row in layout.rows if row.cells[i:]
    )


def konect_type(table: Table, rows: list[Row]) -> str | None:
    """``sym``, ``asym`` or ``bip``, if the first line is KONECT's."""
    found = re.match(rb"\s*% *(sym|asym|bip)\b", table.text[: rows[0].start].lower())
    return found and found[1].decode()  # type: ignore[return-value]


def _checked_result(raw: RawGraph, layout: Layout, options: Options) -> RawGraph:
    names = raw.vertex_data["name"]
    if not (len(names) and names[0].isdecimal() and names[-1].isdecimal()):
        check_separator(names, options, "split", nothing=False)
    is_guess = layout.ends.by != "user" and len(raw.pairs) > 1
    if is_guess and raw.pairs[0, 0] == raw.pairs[0, 1] and np.array_equal(*raw.pairs.T):
        raw = replace(raw, remark=f"every row is a loop, so it may need other {flag('columns')}")
    if all(end_columns(layout.headings, groups=True)):
        _check_sides(layout, raw)
    return raw


def _check_sides(layout: Layout, raw: RawGraph) -> None:
    """Warn if headings such as "paper" and "author" stand above some of the same names."""
    groups, members = end_columns(layout.headings, groups=True)
    ends = set(layout.ends.columns)
    if ends & set(groups) and ends & set(members) and len(both := np.intersect1d(*raw.pairs.T)):
        warn(
            f"{layout.called(*layout.ends.columns)} both hold "
            f"{shown(raw.vertex_data['name'][both[:1]])}, which was taken for one vertex; give "
            f"{TWO_MODE} to keep the two kinds apart, or {GROUPS} if they are groups and members",
            InputWarning,
        )


def _unguarded(raw: RawGraph) -> RawGraph:
    """The names as they were before they were made safe for a spreadsheet."""
    names = list(map(unguarded, raw.vertex_data["name"]))
    if len(set(names)) < len(names):  # The table was edited.
        return raw
    ordered, pairs = sort_names(names, raw.pairs)
    return replace(raw, pairs=pairs, vertex_data={"name": ordered})


def _read_rows(
    table: Table, layout: Layout, name: str, options: Options
) -> tuple[Cells, Floats | None]:
    """The cells of the columns of vertices, and the weights."""
    names = Names()
    weights = [np.empty(0)]
    filled = [i for i, cell in enumerate(layout.rows[0].cells, 1) if cell]
    width = len(layout.headings) or max(filled, default=0)
    if cells := _long_plain_table(table, layout, width, options):
        return cells, None
    uneven = 0
    last = None
    for rows in table.blocks(layout.start):
        names.add(rows, _vertex_fields(rows, layout, options))
        if layout.weight is not None:
            rows.refuse(rows.widths <= layout.weight, "has a missing weight")
            weights.append(rows.weights(rows.first + layout.weight))
        if (odd := rows.filled != width).any():
            uneven += int(odd.sum())
            if not options.columns:
                _check_width(rows, width, layout, name, names.numeric, options)
        last = rows
    if last and uneven == 1 and table.ends_mid_line and options.check_counts:
        cut = (last.widths < width) & (last.line_ends == len(table.text))
        last.refuse(
            cut, f"ends the file in mid-row, as if cut short; to accept it, pass {UNCHECKED}"
        )
    texts, codes = names.finish()
    cells = Cells(texts, codes.reshape(-1, len(layout.ends.columns)))
    return cells, None if layout.weight is None else np.concatenate(weights)


def _long_plain_table(table: Table, layout: Layout, width: int, options: Options) -> Cells | None:
    is_usual = layout.weight is None and options.max_line_bytes == MAX_LINE_BYTES
    if len(table.text) < COMPILED_BYTES or not is_usual:
        return None
    from .._scan import plain_integers  # numba is slow to load.

    found = plain_integers(table, layout.start, width, layout.ends.columns)
    return None if found is None else Cells(*number_integers(found))


def _vertex_fields(rows: Rows, layout: Layout, options: Options) -> Ints:
    columns = layout.ends.columns
    if (short := rows.widths <= max(columns)).any():
        remedy = doubts.ragged_remedy(rows.table, options)
        rows.refuse(short, f"has too few fields; mend or delete it, or {remedy}")
    lists = split_columns(layout.ends, options)
    is_part = options.missing == [] and len(columns) > len(layout.ends.parts)
    needed = [i for place, i in enumerate(columns) if place not in lists]
    if needed and not is_part and "" not in (options.missing or ()):
        try:
            fields = rows.columns(*needed)
        except InputError as error:
            raise InputError(
                f"{error}; delete the line if it is a title or a total, or give missing=[''] "
                "(--missing='') to keep the other vertex of such rows"
            ) from None
        if not lists:
            return fields
    return rows.columns(*columns, empty=True)


def _check_width(
    rows: Rows, width: int, layout: Layout, name: str, numeric: bool, options: Options
) -> None:
    """Refuse rows of another width, unless their further fields are plainly no vertices."""
    is_delimited = rows.table.delimiter != SPACE
    if layout.headings and is_delimited:
        rows.refuse(
            rows.filled > width,
            f"has more fields than the header's {width}; put a name that holds the delimiter "
            f"in quotation marks, or if the extra fields come last, give {flag('columns')}",
        )
        return
    named_as_edges = name.startswith("out.") or name.endswith((".edges", ".edgelist"))
    if not (
        (options.format is not None and not options.groups)
        or (named_as_edges and numeric)
        or (_no_third_vertex(layout) and (numeric or is_delimited))
        or (layout.headings and rows.filled.max() <= width)
    ):
        remedy = doubts.ragged_remedy(rows.table, options)
        problem = f"does not have {counted(width, 'field')} like the first row"
        rows.refuse(rows.filled != width, f"{problem}; {remedy}")


def _no_third_vertex(layout: Layout) -> bool:
    """Whether the third fields are clearly no further neighbours, as in ``1 2 0.5``."""
    ends = [cell for row in layout.rows for cell in row.cells[:2]]
    thirds = [cell for row in layout.rows for cell in row.cells[2:3] if cell]
    if all(map(is_integer, ends)):
        return not all(map(is_integer, thirds))
    numeric = [number(cell) is not None for cell in thirds]
    return bool(thirds) and all(numeric) and all(number(cell) is None for cell in ends)


def _first_row_is_header(table: Table, rows: list[Row], name: str, options: Options) -> bool:
    """Decide about a first row of words by whether they occur again as vertices."""
    if len(rows) == 1:
        return False
    plain = header.layout(table, rows, False, options.without_weights())
    (names, pairs), _ = _read_rows(table, replace(plain, start=rows[0].end), name, options)
    words = [rows[0].cells[i] for i in plain.ends.columns]
    if not set(words).isdisjoint(names):
        return False
    if pair := twins(rows[0].cells):
        kin = re.compile(re.escape(pair[2]) + r"(\d+|.)")
        return not any(kin.fullmatch(plain_word(name)) for name in names)
    doubt = f"the first row ({shown(rows[0].cells, 4)}) may be a header or an edge"
    if table.delimiter != SPACE and (len(names) < pairs.size or options.split):
        raise InputError(f"{doubt}; give {EITHER_HEADER}")
    warn(f"{doubt}, and was read as an edge; to be sure, give {EITHER_HEADER}", InputWarning)
    return False


def _check_stated_counts(preamble: str, graph: RawGraph, records: int, options: Options) -> None:
    """Compare with SNAP's ``# Nodes: 3 Edges: 2`` or KONECT's ``% 2 3 3``."""
    if not options.check_counts:
        return
    count = r"(\d{1,3}(?:,\d{3}){1,5}|\d{1,18})\b"
    stated = {
        what: int(found[1].replace(",", ""))
        for what in ("nodes", "edges")
        if (found := re.search(rf"(?:^[#%]|\d,?)[ \t]*{what}: *{count}", preamble, re.M))
    }
    sizes = rf"\s*% *(sym|asym|bip)\b.*+\s++% *{count}[ \t]+{count}[ \t]+{count}"
    if found := re.match(sizes, preamble):
        edges, left, right = (int(size.replace(",", "")) for size in found.groups()[1:])
        stated = {"edges": edges, "nodes": left + right if found[1] == "bip" else max(left, right)}
    n = graph.num_vertices
    edges = stated.get("edges", records)
    if edges > records:
        options.check_count("edge", "edges", edges, records)
    if edges < records:
        u, v = graph.pairs.T
        keys = pair_keys(u, v, n)
        if all(edges != len(np.unique(kept)) for kept in (keys, keys[u != v], u * n + v)):
            warn(f"the file states {counted(edges, 'edge')} but lists {records:,}", InputWarning)
    if stated.get("nodes", n) != n:
        nodes = counted(stated["nodes"], "vertex", "vertices")
        warn(f"the file states {nodes}, but its edges name {n:,}", InputWarning)


def _with_notes(raw: RawGraph, layout: Layout, *, dynamic: bool) -> RawGraph:
    """Record what the other columns held. A choice that was a guess always gets a note."""
    if not layout.others:
        return raw
    ends = layout.ends.columns
    headings = layout.headings
    rest = layout.unused
    remark = f"the vertices are {layout.called(*ends)}"
    if layout.weight is not None:
        remark += f", and the weights {layout.called(layout.weight)}"
    cells = {i: [row.cells[i] for row in layout.rows if any(row.cells[i : i + 1])] for i in rest}
    if headings and not all(map(str.isdigit, filter(None, headings))):
        weights = [i for i in rest if is_weight(layout.heading(i))]
    else:
        later = [i for i in rest if i > max(ends) and layout.weight is None][:1]
        weights = [i for i in later if any(number(cell) is not None for cell in cells[i])]
    notes = []
    if dynamic:
        notes.append("took the union over time, although -1 in the third column removes an edge")
        weights = []
    elif layout.ends.by == "name":  # "from" and "to" may be years, after the true vertices.
        if earlier := [headings[i] for i in rest if i < max(ends) and may_be_vertices(headings[i])]:
            notes.append(f"passed over {shown(earlier)}")
    elif layout.ends.by != "user" and (ignored := [i for i in rest if i not in weights]):
        notes.append(f"ignored {layout.called(*ignored)}")
        words = [cell for cell in cells[ignored[0]] if number(cell) is None]
        if words and not headings and not is_integer(layout.rows[0].cells[ends[0]]):
            remark += (
                f"; if the text in the third column, such as {shown(words[:1])}, is part of the "
                f"names, give {flag('delimiter')}"
            )
    return replace(raw, weighted=bool(weights), notes=(*notes, *raw.notes), remark=remark)
