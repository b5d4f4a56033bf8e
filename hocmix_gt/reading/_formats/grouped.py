"""Tables of groups: one on each line, one membership on each row, or an incidence matrix."""

from dataclasses import replace

import numpy as np

from ..._core.arrays import Ints
from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import counted, end_columns, may_be_vertices, shown, text_array, twins
from .._fields import Row, Table, is_integer, number
from .._groups import RawGroups, listed_groups, two_mode_groups
from .._missing import without_missing
from .._options import EITHER_HEADER, SPACE, Options, flag
from .._spreadsheets import OWN_HEADINGS
from . import adjlist, doubts, edgelist, header, matrix

_LINES = f"{flag('format', 'lines')} if each row is a group"


def read(table: Table, name: str, options: Options) -> RawGroups:
    """Read groups in the form that the options name, or else in the one they appear to have."""
    rows = header.below_title(table, options)
    if options.format == "lines":
        return _lines(table, rows if options.header else table.head, bool(options.header), options)
    kind = edgelist.konect_kind(table, rows)
    if kind in ("sym", "asym"):
        raise InputError("it is a KONECT graph with one kind of vertex, and so holds no groups")
    if options.format == "matrix" or (
        not (kind or options.format or options.columns) and matrix.is_incidence(rows)
    ):
        raw = matrix.read_two_mode(table, rows, options)
        return two_mode_groups(raw, options.side or "left", guessed=not options.side)
    headed = header.has_header(table, rows, options)
    headings = rows[0].cells if headed else header.commented_header(table, rows, options)
    if OWN_HEADINGS.issubset(headings) and not options.columns:
        return _own_table(table, rows, name, options)
    told = bool(kind or options.columns or options.side or options.format == "memberships")
    named = all(end_columns(headings, groups=True))
    if not told and headings and (pair := twins(headings)) and pair[0] < 2 < len(headings):
        return _lines(table, rows, bool(headed), options)
    if not (told or named or headed) and any((each.filled != 2).any() for each in table.blocks()):
        return _lines(table, table.head, False, options)

    raw = edgelist.read(table, rows, name, replace(options, format="edgelist"))
    sure = bool(options.side or options.columns) or (named and not kind)
    groups = two_mode_groups(raw, options.side or ("left" if kind else "right"), guessed=not sure)
    both = not set(groups.ids).isdisjoint(groups.vertex_data["name"])
    if both and not (told or named or headed or options.header):
        raise InputError(
            f"every row has two fields; give {flag('format', 'memberships')} if they are a group "
            f"and a member, or {_LINES} of two"
        )
    if len(groups.ids) == len(groups.members) > 1 and not options.columns:
        raise InputError(
            f"no value stands twice in its column of groups, so none has two members; give "
            f"{_LINES}, {flag('side', 'left')} if the members come first, or the columns of the "
            f"group and of its one member as {flag('columns')}"
        )
    return groups


def _lines(table: Table, rows: list[Row], headed: bool, options: Options) -> RawGroups:
    """One group on each line, after its own name if a colon or a heading says that it has one."""
    allowed = ("format", "delimiter", "header", "comments", "encoding", "missing")
    options.refuse_others("one group on each line", *allowed)
    if options.side:
        raise InputError(f"{flag('side')} does not apply to one group on each line")
    top = rows[0].cells
    labelled = adjlist.has_colons(table) or (
        headed and bool(end_columns(top[:1], groups=True)[0] or not may_be_vertices(top[0]))
    )
    start = rows[0].end if headed else 0
    names, members, sizes = adjlist.listed(table, start, skip=0 if labelled else None, heads=False)
    if options.format is None and doubts.is_measurement([row.cells[-1] for row in rows[headed:]]):
        raise InputError(
            f"its rows end in weights or times, such as {shown(rows[-1].cells[-1:])}; give the "
            f"columns of the group and of the member as {flag('columns')}, or {_LINES}"
        )
    if options.header is None and not (headed or labelled) and len(sizes) > 2:
        if len(sizes) > 3 and _counts_groups(top, len(sizes) - 1, len(names)):
            raise InputError(
                f"the first row ({' '.join(top)}) may be a group, or the numbers of groups and "
                f"vertices; give {EITHER_HEADER}"
            )
        alone = (np.bincount(members)[members[: sizes[0]]] == 1).all()
        words = all(number(cell) is None for cell in filter(None, top))
        title = sizes[0] == 1 < sizes[1:].min()
        if alone and words and (title or (table.delimiter != SPACE and _heads(top, sizes))):
            doubt = f"the first row ({shown(top, 4)}) may be a header, and was read as a group"
            warn(f"{doubt}; to be sure, give {EITHER_HEADER}", InputWarning)
    if options.comments is None:
        doubts.check_comments(table, names)
    groups = listed_groups(*without_missing(names, members, options, table), sizes)
    if options.format is None and len(sizes) > 3 and sizes.min() == sizes.max() and not labelled:
        note = f"took each row for a group of {counted(sizes[0], 'member')} ({flag('columns')} "
        groups = replace(groups, notes=(*groups.notes, note + "would pick a group and a member)"))
    return groups


def _heads(cells: list[str], sizes: Ints) -> bool:
    """Whether a row is as wide as any, and the others are too or its words are numbered."""
    return bool(sizes[0] == sizes.max() and (sizes.min() == sizes[0] or twins(cells)))


def _counts_groups(cells: list[str], groups: int, vertices: int) -> bool:
    """Whether this may be the header of hMETIS: the numbers of groups and of vertices."""
    return (
        len(cells) == 2
        and all(map(is_integer, cells))
        and int(cells[0]) == groups
        and int(cells[1]) >= vertices - 2
    )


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
