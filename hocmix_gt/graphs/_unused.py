"""What a column that was not used may say about the network."""

import math
import shlex
from dataclasses import replace
from functools import partial

import numpy as np

from .._core.arrays import unique_rows
from ._cells import Sample
from ._columns import Choice, may_be_vertices, twins
from ._doubts import MOST
from ._raw import RawGraph
from ._weights import is_weight


def with_remark(raw: RawGraph, choice: Choice, sample: Sample, members: int | None) -> RawGraph:
    """``raw`` with the option that uses such a column. ``members`` is their end, among groups."""
    if not len(sample.cells.codes) or len(choice.ends.columns) != 2:
        return raw
    if members is None:
        return _remark_on_links(_remark_on_names(raw, choice, sample), choice, sample)
    return _remark_on_groups(raw, choice, sample, members)


def _remark_on_names(raw: RawGraph, choice: Choice, sample: Sample) -> RawGraph:
    """Beside h1 and h2, the columns m1 and m2 may tell apart vertices that have one name."""
    unused = [i for i in choice.unused if i in sample.possible]
    pair = twins([choice.heading(i) for i in unused])
    if pair is None or choice.ends.by == "user":
        return raw
    ends = choice.ends.columns
    parts = tuple(tuple(sorted((end, unused[i]))) for end, i in zip(ends, pair[:2], strict=True))
    if _distinct(sample, *parts[0]) == _distinct(sample, ends[0]):
        return raw
    more = choice.called(unused[pair[0]], unused[pair[1]])
    remark = f"if {more} are part of the names, give {choice.option(parts)}"
    return replace(raw, remark=f"{raw.remark}; {remark}")


def _distinct(sample: Sample, *positions: int) -> int:
    """The number of different rows in these columns."""
    return len(unique_rows(sample.of(*positions))[0])


def _remark_on_links(raw: RawGraph, choice: Choice, sample: Sample) -> RawGraph:
    """A column of zeros and ones may say which of the listed pairs are edges."""
    for i in choice.unused:
        if i in sample.positions and set(sample.cells.texts[np.unique(sample.of(i))]) == {"0", "1"}:
            column = choice.option_value(i)
            typed = shlex.quote(str(column))
            remark = (
                f"{choice.called(i)} holds only 0 and 1, and may say which pairs are links; to "
                f"keep only those, give weights={column!r} (--weights {typed}) and min_weight=1 "
                "(--min-weight 1)"
            )
            # A table that lists most pairs is a questionnaire, and deserves a note in any case.
            lists_most_pairs = len(raw.pairs) > MOST * math.comb(raw.num_vertices, 2) >= 3
            is_silent = not (raw.notes or raw.weighted) and choice.ends.by != "user"
            notes = (f"ignored {choice.called(i)}",) * (is_silent and lists_most_pairs)
            return replace(raw, notes=raw.notes + notes, remark=f"{raw.remark}; {remark}")
    return raw


def _remark_on_groups(raw: RawGraph, choice: Choice, sample: Sample, members: int) -> RawGraph:
    """A column such as the year may tell apart groups that have one name."""
    member = choice.ends.columns[members]
    group = choice.ends.columns[1 - members]
    distinct = partial(_distinct, sample)
    for i in choice.unused:
        if i not in sample.positions or is_weight(choice.heading(i)):
            continue
        divides_groups = distinct(group) < distinct(i, group) < len(sample.cells.codes)
        describes_members = i > member and distinct(i, member) == distinct(member)
        if divides_groups and not describes_members:
            wider: list[tuple[int, ...]] = [(member,), (member,)]
            wider[1 - members] = tuple(sorted((i, group)))
            remark = f"if {choice.called(i)} tells groups apart, give {choice.option(tuple(wider))}"
            is_silent = not raw.notes and choice.ends.by != "user"
            leads = i < max(member, group) and may_be_vertices(choice.heading(i))
            notes = (f"passed over {choice.called(i)}",) * (is_silent and leads)
            return replace(raw, notes=raw.notes + notes, remark=f"{raw.remark}; {remark}")
    return raw
