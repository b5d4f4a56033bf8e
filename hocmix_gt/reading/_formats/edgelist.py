"""Edge lists: SNAP, KONECT, NetworkRepository, networkx, and CSV or TSV with any columns."""

import re
from dataclasses import replace

import numpy as np

from ..._core.arrays import Array, Ints, pair_keys
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import RawGraph, is_weight, plain_word, shown, two_sided
from .._fields import Names, Row, Rows, Table, is_integer, number
from .._options import EITHER_HEADER, SPACE, UNCHECKED, Options, flag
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
    remarks: list[Rows] = []
    names, pairs = _read_pairs(table, layout, name, options, remarks)
    preamble = table.text[: rows[0].start].decode().lower()
    konect = re.match(r"\s*% *(sym|asym|bip)\b", preamble)
    if options.header is None and not konect:
        doubts.check_first_row(layout, names, pairs, table.delimiter != SPACE)
    if not layout.certain and not konect:
        doubts.check_columns(table, layout, options)
    elif not options.columns:
        doubts.check_passed_over(layout)
    if options.comments is None:
        doubts.check_comments(table, layout, remarks, names)
    doubts.check_spellings(names)
    graph = RawGraph(len(names), pairs, {"name": names})
    if konect and konect[1] == "bip":
        graph = _keep_sides_apart(names, pairs)
    _check_stated_counts(preamble, graph, options)
    directed = re.search(r"^[ \t]*+(% *asym\b|# *directed\b)", preamble, re.M) or any(
        row.cells[i].lower() == "directed"
        for i, heading in enumerate(layout.headings)
        if plain_word(heading) == "type"
        for row in layout.rows
        if i < len(row.cells)
    )
    return replace(graph, directed=bool(directed), weighted=_has_weights(layout))


def _read_pairs(
    table: Table, layout: Layout, name: str, options: Options, remarks: list[Rows] | None = None
) -> tuple[Array, Ints]:
    names, last = Names(), None
    filled = [i for i, cell in enumerate(layout.rows[0].cells, 1) if cell]
    width = len(layout.headings) or max(filled, default=0)
    listed = name.startswith("out.") or name.endswith((".edges", ".edgelist"))
    extras = _no_third_vertex(layout)
    uneven = 0
    for rows in table.blocks(layout.start, comments=remarks):
        try:
            fields = rows.columns(*layout.ends)
        except InputError as error:
            hint = f"; if this is no edge list, give {flag('format')} or {flag('delimiter')}"
            raise InputError(f"{error}{hint}") from None
        names.add(rows, fields)
        odd = rows.filled != width
        uneven, last = uneven + int(odd.sum()), rows
        if not odd.any() or options.columns:
            continue
        if layout.headings and table.delimiter != SPACE:
            rows.refuse(
                rows.filled > width,
                f"has more fields than the header's {width}; put a name that holds the delimiter "
                f"in quotation marks, or give {flag('columns')} to read it as it is",
            )
        elif options.format is None and not (
            (listed and names.numeric)
            or (extras and (names.numeric or table.delimiter != SPACE))
            or (layout.headings and rows.filled.max() <= width)
        ):
            rows.refuse(
                odd,
                f"does not have {width} fields like the first row; give "
                f"{flag('format', 'adjlist')} if rows list neighbours, "
                f"{flag('format', 'edgelist')} "
                f"to use two fields of each, or {flag('delimiter')}",
            )
    if last and uneven == 1 and table.ends_mid_line and options.check_counts:
        cut = (last.widths < width) & (last.line_ends == len(table.text))
        last.refuse(
            cut, f"ends the file in mid-row, as if cut short; to accept it, pass {UNCHECKED}"
        )
    labels, places = names.finish()
    return labels, places.reshape(-1, 2)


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
    plain = header.layout(table, rows, False, options)
    names, pairs = _read_pairs(table, replace(plain, start=rows[0].end), name, options)
    words = [rows[0].cells[i] for i in plain.ends]
    if not set(words).isdisjoint(names):
        return False
    if pair := header.twins(rows[0].cells):
        kin = re.compile(re.escape(pair[2]) + r"(\d+|.)")
        return not any(kin.fullmatch(plain_word(name)) for name in names)
    doubt = f"the first row ({shown(rows[0].cells, 4)}) may be a header or an edge"
    if table.delimiter != SPACE and len(names) < pairs.size:
        raise InputError(f"{doubt}; give {EITHER_HEADER}")
    warn(f"{doubt}, and was read as an edge; to be sure, give {EITHER_HEADER}", InputWarning)
    return False


def _keep_sides_apart(names: Array, pairs: Ints) -> RawGraph:
    sides, total = [], 0
    for column in pairs.T:
        present = np.bincount(column, minlength=len(names)) > 0
        column[:] = (total + np.cumsum(present) - 1)[column]
        sides.append(names[present])
        total += len(sides[-1])
    return RawGraph(total, pairs, two_sided(*sides))


def _check_stated_counts(preamble: str, graph: RawGraph, options: Options) -> None:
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
    records, n = len(graph.pairs), graph.num_vertices
    edges = stated.get("edges", records)
    if edges > records:
        options.check_count("edges", edges, records)
    if edges < records:
        u, v = graph.pairs.T
        keys = pair_keys(u, v, n)
        if all(edges != len(np.unique(kept)) for kept in (keys, keys[u != v], u * n + v)):
            warn(f"the file states {edges} edges but lists {records}", InputWarning)
    if stated.get("nodes", n) != n:
        warn(f"the file states {stated['nodes']} vertices, but its edges name {n}", InputWarning)


def _has_weights(layout: Layout) -> bool:
    """Whether a column that is left out holds weights. Warns of one that holds unnamed text."""
    if layout.headings:
        return any(is_weight(layout.headings[i]) for i in layout.others if i < len(layout.headings))
    cells = [row.cells[i] for i in layout.others[:1] for row in layout.rows if i < len(row.cells)]
    words = [cell for cell in cells if number(cell) is None and not cell.startswith("#")]
    if words and not layout.certain and not is_integer(layout.rows[0].cells[layout.ends[0]]):
        warn(
            f"ignored a third column of text, such as {shown(words[:1])}; if it is part of the "
            f"names, give {flag('delimiter')} or {flag('columns')}",
            InputWarning,
        )
    return any(cell and number(cell) is not None for cell in cells)
