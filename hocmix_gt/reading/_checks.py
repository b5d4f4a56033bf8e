"""Judging what came out of a reader that was guessed, from a file or from memory.

Each check is a sign of a wrong reading. It refuses, with the option that gives the other reading,
or it warns where the result may well be right. The choice of columns is judged in ``graphs``.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._core.arrays import Array, Ints, offsets
from .._core.checks import warn
from ..errors import InputError, InputWarning
from ..graphs import FEW, MOST, Choice, Ends, end_columns, shown
from ._fields import Table
from ._groups import RawGroups
from ._options import Options, flag

AS_GROUPS = f"{flag('format', 'lines')} if each row is a group"
_OFTEN = 1 / 4
"""A group seldom lists a member twice. The entries of a matrix repeat more often than this."""
_UNLIKELY = 1e-3
"""The chance below which a pattern in the groups is taken to be no accident."""
_SEPARATORS = "\t;|"
_LISTS = re.compile("author|member|subunit|participant|molecules", re.I)
"""Headings of the columns that are proposed first for ``split``."""
_LAST_RESORTS = ",/&+"
"""These stand within names too, so they are suspected only if no group came out."""


def checked_rows(
    raw: RawGroups, options: Options, table: Table | None = None, *, has_names: bool = False
) -> RawGroups:
    """Judge the groups that were made by taking each row for one."""
    if options.format is not None or not len(raw.members):
        return raw
    sizes = np.bincount(raw.groups)
    sizes = sizes[sizes > 0]
    nothing = bool(sizes.max() == 1)
    has_quotes = table is None or table.masked is not table.text
    option = "split" if has_quotes else "delimiter"
    check_separator(raw.vertex_data["name"], options, option, nothing=nothing)
    if nothing:
        return replace(raw, remark=f"if each row lists several members, give {flag(option)}")
    _check_repeated_members(raw, sizes, in_file=table is not None)
    if not has_names:
        _check_row_names(raw, sizes)
    return raw


def check_memberships(raw: RawGroups, options: Options, *, in_file: bool = True) -> None:
    """Judge the groups that were made from a column of groups and one of members."""
    some_member = np.zeros(len(raw.ids), dtype=np.int64)
    some_member[raw.groups] = raw.members
    nothing = len(raw.members) > 1 and bool((some_member[raw.groups] == raw.members).all())
    check_separator(raw.vertex_data["name"], options, "split", nothing=nothing)
    if nothing and options.split:
        raise InputError(
            f"no cell of members holds {options.split!r}, so no group has two; give another "
            f"{flag('split')}, or other {flag('columns')}"
        )
    if nothing and in_file and not options.columns:
        raise InputError(
            f"among the groups in its columns, none has two members; give "
            f"{AS_GROUPS}, {flag('side', 'left')} if the members come first, {flag('split')} if a "
            f"cell lists several, or the columns of the group and its member as {flag('columns')}"
        )


def _check_repeated_members(raw: RawGroups, sizes: Ints, *, in_file: bool) -> None:
    """Members repeat within their groups: the rows are those of a matrix or of memberships."""
    names = raw.vertex_data["name"]
    if sizes.min() < sizes.max() or sizes[0] < 3:
        return
    rows = raw.members.reshape(len(sizes), -1)
    repeats = np.diff(np.sort(rows), axis=1) == 0
    is_last = rows == rows[repeats.sum(axis=1).argmax(), -1]
    only_at_ends = (np.diff(is_last.astype(int)) >= 0).all() and not is_last[:, :2].any()
    is_padded = only_at_ends and is_last[:, -2].sum() > 1
    if repeats.sum() < _OFTEN * rows.size and not is_padded:
        return
    example = shown(names[rows[repeats.sum(axis=1).argmax()]])
    problem = f"members repeat within their groups, as in {example}"
    is_binary = set(names[:3]) <= {"0", "1", "False", "True"}
    if is_padded and not is_binary:
        filler = names[rows[is_last][0]]
        other = f"missing=[{filler!r}] (--missing={filler}) if that only fills up the rows"
    elif len(rows) == 2 and not is_binary and not in_file:
        side = "left" if repeats[0].sum() <= repeats[1].sum() else "right"
        other = (
            f"{flag('format', 'memberships')} and {flag('side', side)} if each column is a "
            f"membership, with the member {'first' if side == 'left' else 'second'}"
        )
    elif all(re.fullmatch(r"[\d.]+|True|False", name) for name in names):
        other = (
            f"{flag('format', 'matrix')} if it is an incidence matrix with a row for each member"
        )
        other += "" if in_file else ", which scipy.sparse.csr_array(matrix) says too"
    else:
        other = f"{flag('missing')} if one of those only fills up the rows"
    raise InputError(f"{problem}; give {other}, or {AS_GROUPS}")


def _check_row_names(raw: RawGroups, sizes: Ints) -> None:
    """Every group has one member that occurs nowhere else, in the same place: it is no member."""
    if sizes.max() < 3:
        return
    names = raw.vertex_data["name"]
    counts = np.bincount(raw.members)[raw.members]
    is_private = counts == 1
    # In disjoint groups, and in those around one hub, private members are the rule.
    overlap = not (is_private | (counts >= len(sizes))).all()
    starts = offsets(sizes)[:-1]
    for place, at in ("first", starts), ("last", starts + sizes - 1):
        if not is_private[at].all():
            continue
        suspects = names[raw.members[at]]
        rest = np.delete(raw.members, at)
        problem = f"the {place} field of every row, as in {shown(suspects, 3)}, occurs nowhere else"
        if place == "last":
            remedy = f"remove it if it is a name or a weight, or give {AS_GROUPS} as it is"
        else:
            remedy = f"give {_named_format(sizes, counts)}, or {AS_GROUPS} with all its fields"
            is_telling = overlap or (len(sizes) > 2 and "".join(suspects).isdecimal())
            if is_telling and _look_different(suspects, names[np.unique(rest)]):
                raise InputError(f"{problem}; {remedy}")
        is_only_one = np.add.reduceat(is_private, starts, dtype=np.int64).min() == 1
        chance = ((np.delete(is_private, at).sum() + 1) / (len(rest) + 2)) ** len(sizes)
        if overlap and is_only_one and len(sizes) > 3 and chance < _UNLIKELY:
            warn(f"{problem}, and was read as a member; {remedy}", InputWarning)


def _named_format(sizes: Ints, counts: Ints) -> str:
    """The format of rows that start with a name, and perhaps with a description."""
    second = set(counts[offsets(sizes)[:-1] + 1].tolist()) if sizes.min() > 2 else set()
    if second == {len(sizes)} or (second == {1} and counts.max() > 1):
        return f"{flag('format', 'gmt')} if a name and a description start each row"
    return f"{flag('format', 'named_lines')} if it names the row"


def _look_different(some: Array, others: Array) -> bool:
    """Whether either lot of names follows one pattern, such as SET1, that none of the other has."""
    ours, theirs = (set(re.sub(r"\d+", "0", "\n".join(lot)).split("\n")) for lot in (some, others))
    return ours.isdisjoint(theirs) and min(len(ours), len(theirs)) == 1


def second_separator(names: Sequence[str] | Array, *, nothing: bool = False) -> str | None:
    """A mark that stands between several names within these.

    Unless they made ``nothing``, the pieces must differ in number, and some must recur.
    """
    text = "\n".join(names)
    for mark in _SEPARATORS + _LAST_RESORTS * nothing:
        lists = [name for name in names if mark in name.strip(mark)] if mark in text else []
        if not lists or len(lists) < FEW * len(names):
            continue
        pieces = Counter(piece.strip() for name in names for piece in name.split(mark))
        recur = any(pieces[piece.strip()] > 1 for name in lists for piece in name.split(mark))
        uneven = len({name.count(mark) for name in names}) > 1
        is_no_person = mark != "," or max(name.count(mark) for name in lists) > 1  # as "Ash, A."
        if is_no_person and (nothing or (recur and uneven and len(lists) > 1)):
            return mark
    return None


def check_separator(names: Array, options: Options, option: str, *, nothing: bool) -> None:
    """Names hold a second separator: each is several, which the ``option`` would divide."""
    if options.split is not None or getattr(options, option) is not None:
        return
    if not (mark := second_separator(names, nothing=nothing)):
        return
    lists = [name for name in names if mark in name]
    problem = f"names such as {shown(lists[:1])} hold {mark!r}, as if each were several"
    advice = f"give {flag(option, mark)} if so, or {flag('split', '')} if each is one name"
    if nothing or (options.groups and options.columns is None and len(lists) > MOST * len(names)):
        raise InputError(f"{problem}; {advice}")
    warn(f"{problem}; {advice}", InputWarning)


def advice_on_lists(headings: list[str], rows: list[list[str]], *, failed: bool) -> str:
    """What to give for a table, if the cells of some column list several names.

    Once its reading has ``failed``, any separator under a heading such as "Authors" will do.
    """
    holders, members = end_columns(headings, groups=True)
    likely = members or [i for i, heading in enumerate(headings) if _LISTS.search(heading)]
    is_settled = (holders and members) or len(headings) == 1
    for i in likely if is_settled else [*likely, *range(len(headings))]:
        cells = sorted({cell for row in rows for cell in row[i : i + 1] if cell})
        mark = second_separator(cells, nothing=failed and i in likely)
        if mark and mark not in headings[i]:
            choice = Choice(headings, Ends(((i,),), "user"), None, [])
            example = next(cell for cell in cells if mark in cell)
            return (
                f"{choice.called(i)} lists several names in a cell, as in {shown([example])}; if "
                f"each row is a group of them, give {choice.option(choice.ends.parts)} and "
                f"{flag('split', mark)}"
            )
    return ""
