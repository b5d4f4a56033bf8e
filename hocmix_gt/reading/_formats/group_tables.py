"""Tables of groups: one on each line, one membership on each row, or an incidence matrix."""

from dataclasses import replace

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import (
    FEW,
    counted,
    end_columns,
    may_be_vertices,
    shown,
    text_array,
    twins,
)
from .._checks import AS_GROUPS, advice_on_lists, check_memberships, checked_rows
from .._fields import Row, Table
from .._groups import RawGroups, read_as, two_mode_groups
from .._naming import named_groups
from .._numbers import is_integer, number
from .._options import EITHER_HEADER, SPACE, Options, flag
from .._spreadsheets import OWN_HEADINGS
from . import adjlist, doubts, edgelist, header, matrix

_LEADING_FIELDS = {"lines": 0, "named_lines": 1, "gmt": 2}
"""How many fields stand before the members, in the formats with a group on each line."""


def read(table: Table, name: str, options: Options) -> RawGroups:
    """Read groups in the form that the options name, or else in the one they appear to have."""
    rows = header.below_title(table, options)
    if options.format in _LEADING_FIELDS:
        return _lines(table, rows if options.header else table.head, bool(options.header), options)
    konect = edgelist.konect_type(table, rows)
    if konect in ("sym", "asym"):
        raise InputError("it is a KONECT graph with one kind of vertex, and so holds no groups")
    if options.format == "matrix" or (
        not (konect or options.format or options.columns) and matrix.is_incidence(rows)
    ):
        raw = read_as(matrix.read_two_mode(table, rows, options), format="matrix")
        return two_mode_groups(raw, options.side or "left", guessed=not options.side)
    try:
        return _lines_or_memberships(table, rows, name, options, bool(konect))
    except InputError:
        if advice := _advice_on_lists(table, rows, options, failed=True):
            raise InputError(advice) from None
        raise


def _lines_or_memberships(
    table: Table, rows: list[Row], name: str, options: Options, konect: bool
) -> RawGroups:
    headed = header.has_header(table, rows, options)
    headings = rows[0].cells if headed else header.commented_header(table, rows, options)
    if OWN_HEADINGS.issubset(headings) and not options.columns:
        return read_as(_own_table(table, rows, name, options), format="a table of cliques")
    told = bool(konect or options.columns or options.side or options.format)
    named = all(end_columns(headings, groups=True))
    pair = twins(headings)
    is_wide = not told and pair is not None and pair[0] < 2 < len(headings)  # member1, member2, ...
    is_bare = not (told or named or headed)
    if is_wide or (is_bare and any((each.filled != 2).any() for each in table.blocks())):
        is_table = len({len(row.cells) for row in rows}) == 1 and options.split != ""
        if is_table and (advice := _advice_on_lists(table, rows, options, failed=False)):
            raise InputError(advice)
        return _lines(table, rows if is_wide else table.head, bool(headed), options)

    raw = edgelist.read(table, rows, name, replace(options, format="edgelist"))
    sure = bool(options.side or options.columns) or (named and not konect)
    side = options.side or ("left" if konect else "right")
    groups = two_mode_groups(read_as(raw, format="memberships"), side, guessed=not sure)
    if is_bare and not options.header:
        if not set(groups.ids).isdisjoint(groups.vertex_data["name"]):
            raise InputError(
                f"every row has two fields; give {flag('format', 'memberships')} if they are a "
                f"group and a member, or {AS_GROUPS} of two"
            )
        groups = replace(groups, remark=f"{flag('format', 'lines')} would read groups of two")
    check_memberships(groups, options)
    return groups


def _advice_on_lists(table: Table, rows: list[Row], options: Options, *, failed: bool) -> str:
    comment = next(header.comment_rows(table, rows), None) if table.delimiter != SPACE else None
    headings = comment or rows[0].cells
    body = [row.cells for row in rows[comment is None :]]
    if options.columns or not body or len(body[0]) < len(headings):
        return ""
    return advice_on_lists(headings, body, failed=failed)


def _lines(table: Table, rows: list[Row], headed: bool, options: Options) -> RawGroups:
    """One group on each line, after its own name if the format, a colon or a heading says so."""
    allowed = ("format", "delimiter", "header", "comments", "encoding", "missing", "split")
    options.refuse_others("one group on each line", *allowed)
    if options.side:
        raise InputError(f"{flag('side')} does not apply to one group on each line")
    top = rows[0].cells
    has_name = adjlist.has_colons(table) or (
        headed and bool(end_columns(top[:1], groups=True)[0] or not may_be_vertices(top[0]))
    )
    leading = max(_LEADING_FIELDS.get(options.format or "", 0), has_name)
    start = rows[0].end if headed else 0
    names, members, sizes = adjlist.listed(table, start, skip=range(leading), heads=False)
    if options.format is None and doubts.is_measurement([row.cells[-1] for row in rows[headed:]]):
        raise InputError(
            f"its rows end in weights or times, such as {shown(rows[-1].cells[-1:])}; give the "
            f"columns of the group and of the member as {flag('columns')}, or {AS_GROUPS}"
        )
    if options.format == "gmt":
        _check_descriptions(rows[headed:], names)
    may_be_header = options.header is None and not (headed or leading)
    if may_be_header and options.format is None and _counts_groups(top, len(sizes) - 1, len(names)):
        raise InputError(
            f"the first row ({' '.join(top)}) may be the numbers of groups and vertices; "
            f"give {flag('format', 'hmetis')} if so, or header=False (--no-header) if it is a group"
        )
    if may_be_header and options.format is None and _is_patoh(top, sizes):
        raise InputError(f"it looks like PaToH, which is not read here; give {AS_GROUPS}")
    if options.comments is None:
        doubts.check_comments(table, names)
    groups = named_groups(names, members, sizes, options, table)
    groups = checked_rows(groups, options, table, has_names=bool(leading))
    if may_be_header and len(sizes) > 2:
        _check_title(table, top, members, sizes)
    if options.format is None and len(sizes) > 3 and sizes.min() == sizes.max() and not leading:
        note = f"took each row for a group of {counted(sizes[0], 'member')} ({flag('columns')} "
        groups = replace(groups, notes=(*groups.notes, note + "would pick a group and a member)"))
    return read_as(groups, format=list(_LEADING_FIELDS)[leading])


def _check_descriptions(rows: list[Row], names: Array) -> None:
    descriptions = {cell for row in rows for cell in row.cells[1:2]}
    if len(found := sorted(descriptions.intersection(names))) > max(1, FEW * len(descriptions)):
        raise InputError(
            f"GMT has a description after each name, but {shown(found, 3)} are members too; if the "
            f"members start in the second field, give {flag('format', 'named_lines')}"
        )


def _check_title(table: Table, top: list[str], members: Ints, sizes: Ints) -> None:
    """Warn of a first row of words that occur nowhere else, and that is no group by its shape."""
    alone = (np.bincount(members)[members[: sizes[0]]] == 1).all()
    words = all(number(cell) is None for cell in filter(None, top))
    title = sizes[0] == 1 < sizes[1:].min()
    if alone and words and (title or (table.delimiter != SPACE and _heads(top, sizes))):
        doubt = f"the first row ({shown(top, 4)}) may be a header, and was read as a group"
        warn(f"{doubt}; to be sure, give {EITHER_HEADER}", InputWarning)


def _heads(cells: list[str], sizes: Ints) -> bool:
    """Whether a row is as wide as any, and the others are too or its words are numbered."""
    return bool(sizes[0] == sizes.max() and (sizes.min() == sizes[0] or twins(cells)))


def _counts_groups(cells: list[str], groups: int, vertices: int) -> bool:
    """Whether this may be the header of hMETIS: the numbers of groups and of vertices."""
    return (
        len(cells) == 2
        and groups > 2
        and all(map(is_integer, cells))
        and int(cells[0]) == groups
        and int(cells[1]) >= vertices - 2
    )


def _is_patoh(cells: list[str], sizes: Ints) -> bool:
    """Whether this is PaToH's header: 0 or 1, and the numbers of vertices, groups and members."""
    counts = [str(len(sizes) - 1), str(sizes[1:].sum())]
    return cells[0] in ("0", "1") and cells[2:] == counts and len(sizes) > 2


def _own_table(table: Table, rows: list[Row], name: str, options: Options) -> RawGroups:
    """The cliques of a table that this package wrote, with one row for each edge of each."""
    plain = Options(delimiter=options.delimiter, missing=options.missing, weights="clique")
    raw = edgelist.read(table, rows, name, plain)
    ids, groups = np.unique(np.asarray(raw.weights), return_inverse=True)
    weights = given = None
    if options.weights is not None:
        weighed = replace(plain, weights=options.weights, missing=())
        given = edgelist.read(table, rows, name, weighed).weights
    if given is not None and len(given) == len(groups):
        weights = np.zeros(len(ids))
        weights[groups] = given
        if (weights[groups] != given).any():
            raise InputError("a group has one weight, but the edges of a clique have several")
    memberships = np.unique(np.column_stack([np.repeat(groups, 2), raw.pairs.ravel()]), axis=0)
    return RawGroups(
        raw.num_vertices,
        text_array(ids.astype(np.int64)),
        memberships[:, 0],
        memberships[:, 1],
        raw.vertex_data,
        weights,
        ("ignored weights",) * (raw.weighted and weights is None),
    )
