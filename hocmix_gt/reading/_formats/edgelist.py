"""Edge lists: SNAP, KONECT, NetworkRepository, networkx, and CSV or TSV with any columns."""

import re
from dataclasses import replace

import numpy as np

from ..._core.arrays import Array, Floats, Ints, pair_keys
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import (
    RawGraph,
    check_only_pair,
    counted,
    end_columns,
    is_weight,
    may_be_vertices,
    plain_word,
    shown,
    sides_apart,
    sort_names,
    twins,
)
from .._fields import Names, Row, Table, is_integer, number
from .._missing import without_missing
from .._options import EITHER_HEADER, GROUPS, SPACE, TWO_MODE, UNCHECKED, Options, flag
from .._spreadsheets import OWN_HEADINGS, unguarded
from . import doubts, header, mtx
from .header import Layout


def read(table: Table, rows: list[Row], name: str, options: Options) -> RawGraph:
    """Read an edge list whose first rows, below any title, are ``rows``."""
    if options.format is None and options.header is None and doubts.has_size_line(table, rows):
        return mtx.read(table.text, options)
    headed = header.has_header(table, rows, options)
    if headed is None:
        headed = _first_row_is_header(table, rows, name, options)
    layout = header.layout(table, rows, headed, options)
    names, pairs, weights = _read_rows(table, layout, name, options)
    konect = konect_kind(table, rows)
    if options.header is None and not konect:
        doubts.check_first_row(layout, names, pairs, table.delimiter != SPACE)
    if layout.others and layout.ends.by == "position" and not konect:
        doubts.check_columns(table, layout, options, len(names), pairs)
    if not layout.others:
        columns = [[row.cells[i] for row in layout.rows] for i in layout.ends.columns]
        check_only_pair(layout.headings, layout.ends, list(map(doubts.is_measurement, columns)))
    if options.comments is None:
        start = layout.start if layout.headings else 0
        doubts.check_comments(table, names, len(layout.rows[0].cells), start)
    preamble = table.text[: rows[0].start].decode().lower()
    directed = re.search(r"^[ \t]*+(% *asym\b|# *directed\b)", preamble, re.M) or any(
        row.cells[i].lower() == "directed"
        for i, heading in enumerate(layout.headings)
        if plain_word(heading) == "type"
        for row in layout.rows
        if i < len(row.cells)
    )
    raw = RawGraph(len(names), pairs, {"name": names}, bool(directed), weights=weights)
    raw = named_graph(
        _with_notes(raw, layout), options, table, two_mode=options.two_sided or konect == "bip"
    )
    if all(end_columns(layout.headings, groups=True)) and "side" not in raw.vertex_data:
        _check_one_kind(layout, raw)
    if headed and re.fullmatch(rf"(\d{{1,18}}) (\1 )?{len(pairs)}", " ".join(rows[0].cells)):
        preamble = f"# nodes: {rows[0].cells[0]}\n{preamble}"
    _check_stated_counts(preamble, raw, len(pairs), options)
    if OWN_HEADINGS.issubset(layout.headings) and not options.two_sided:
        raw = _unguarded(raw)
    return raw


def konect_kind(table: Table, rows: list[Row]) -> str | None:
    """``sym``, ``asym`` or ``bip``, if the first line is KONECT's."""
    found = re.match(rb"\s*% *(sym|asym|bip)\b", table.text[: rows[0].start].lower())
    return found and found[1].decode()  # type: ignore[return-value]


def named_graph(
    raw: RawGraph, options: Options, table: Table | None = None, *, two_mode: bool = False
) -> RawGraph:
    """Pairs of names without those that lack one, and with their sides apart if ``two_mode``."""
    given = raw.vertex_data["name"]
    names, pairs = without_missing(given, raw.pairs, options, table)
    raw = replace(raw, num_vertices=len(names), pairs=pairs, vertex_data={"name": names})
    if two_mode:
        raw = sides_apart(raw)
    if len(names) == len(given):
        return raw
    whole = (pairs >= 0).all(axis=1)
    return replace(
        raw,
        pairs=raw.pairs[whole],
        weights=None if raw.weights is None else raw.weights[whole],
        notes=(*raw.notes, f"left out {counted((~whole).sum(), 'pair')} with a missing vertex"),
    )


def _check_one_kind(layout: Layout, raw: RawGraph) -> None:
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
) -> tuple[Array, Ints, Floats | None]:
    names, weights, last = Names(), [np.empty(0)], None
    filled = [i for i, cell in enumerate(layout.rows[0].cells, 1) if cell]
    width = len(layout.headings) or max(filled, default=0)
    listed = name.startswith("out.") or name.endswith((".edges", ".edgelist"))
    extras = _no_third_vertex(layout)
    uneven = 0
    for rows in table.blocks(layout.start):
        short = rows.widths <= max(layout.ends.columns)
        if short.any():
            rows.refuse(
                short,
                f"has too few fields; mend or delete it, or {doubts.ragged_remedy(table, options)}",
            )
        try:
            fields = rows.columns(*layout.ends.columns, empty="" in (options.missing or ()))
        except InputError as error:
            remedy = (
                "delete the line if it is a title or a total, or give missing=[''] (--missing='') "
                "to keep the other vertex of such rows"
            )
            raise InputError(f"{error}; {remedy}") from None
        names.add(rows, fields)
        if layout.weight is not None:
            rows.refuse(rows.widths <= layout.weight, "has a missing weight")
            weights.append(rows.weights(rows.first + layout.weight))
        odd = rows.filled != width
        uneven, last = uneven + int(odd.sum()), rows
        if not odd.any() or options.columns:
            continue
        if layout.headings and table.delimiter != SPACE:
            rows.refuse(
                rows.filled > width,
                f"has more fields than the header's {width}; put a name that holds the delimiter "
                f"in quotation marks, or if the extra fields come last, give {flag('columns')}",
            )
        elif (options.format is None or options.groups) and not (
            (listed and names.numeric)
            or (extras and (names.numeric or table.delimiter != SPACE))
            or (layout.headings and rows.filled.max() <= width)
        ):
            remedy = doubts.ragged_remedy(table, options)
            rows.refuse(
                odd, f"does not have {counted(width, 'field')} like the first row; {remedy}"
            )
    if last and uneven == 1 and table.ends_mid_line and options.check_counts:
        cut = (last.widths < width) & (last.line_ends == len(table.text))
        last.refuse(
            cut, f"ends the file in mid-row, as if cut short; to accept it, pass {UNCHECKED}"
        )
    labels, places = names.finish()
    return labels, places.reshape(-1, 2), None if layout.weight is None else np.concatenate(weights)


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
    plain = header.layout(table, rows, False, replace(options, weights=None))
    names, pairs, _ = _read_rows(table, replace(plain, start=rows[0].end), name, options)
    words = [rows[0].cells[i] for i in plain.ends.columns]
    if not set(words).isdisjoint(names):
        return False
    if pair := twins(rows[0].cells):
        kin = re.compile(re.escape(pair[2]) + r"(\d+|.)")
        return not any(kin.fullmatch(plain_word(name)) for name in names)
    doubt = f"the first row ({shown(rows[0].cells, 4)}) may be a header or an edge"
    if table.delimiter != SPACE and len(names) < pairs.size:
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


def _with_notes(raw: RawGraph, layout: Layout) -> RawGraph:
    """Record what the other columns held. A choice that was a guess always gets a note."""
    rest = [i for i in layout.others if i != layout.weight]
    if not layout.others:
        return raw
    ends, headings = layout.ends.columns, layout.headings
    remark = f"the vertices are {layout.called(*ends)}"
    if layout.weight is not None:
        remark += f", and the weights {layout.called(layout.weight)}"
    cells = {i: [row.cells[i] for row in layout.rows if any(row.cells[i : i + 1])] for i in rest}
    if headings and not all(map(str.isdigit, filter(None, headings))):
        weights = [i for i in rest if any(map(is_weight, headings[i : i + 1]))]
    else:
        later = [i for i in rest if i > max(ends) and layout.weight is None][:1]
        weights = [i for i in later if any(number(cell) is not None for cell in cells[i])]
    notes = []
    if layout.ends.by == "name":  # "from" and "to" may be years, after the true vertices.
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
    return replace(raw, weighted=bool(weights), notes=tuple(notes), remark=remark)
