"""Which two columns of a table hold the vertices. Every such choice is made here.

The user's word comes first, then the headings, and otherwise the first two columns that could be
vertices are taken. The values never choose. They only raise a doubt, by showing a likelier pair,
and then the table is refused with that pair as the proposal.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np

from .._core.arrays import Floats, Ints
from .._core.checks import warn
from ..errors import InputError, InputWarning
from ._weights import Wanted, is_weight, weight_name
from ._words import counted, plain_word, shown

_ENDS = re.compile(
    r"(?:node|vertex)?(?:(?P<source>source|from|src|origin|ego|sender)"
    r"|(?P<target>target|to|dst|dest|destination|tgt|trg|alter|receiver|recipient))"
    r"(?:node|vertex)?(?:id|name)?"
)
_MEMBERSHIP = re.compile(
    r"(?:(?P<source>group|hyperedge|edge|clique|simplex|paper|article|publication|doi|event"
    r"|meeting|team|club|committee|board|household|project|thread|movie|film|complex)"
    r"|(?P<target>member|node|vertex|author|person|actor|user|participant|attendee|director"
    r"|student|player|protein))(?:id|name)?"
)
_ROW_NAMES = re.compile(r"|id|index|unnamed0|label")
_ABOUT_EDGES = re.compile(
    r"(?:edge|row|link|layer|interaction|relation(?:ship)?|predicate|type|sign|t|time|timestamp"
    r"|date|datetime|day|year|duration|step|snapshot)(?:id|index|type|step)?"
)
_PARTNERS = {"1": "2", "a": "b", "i": "j", "u": "v"}


@dataclass(frozen=True)
class Ends:
    """The two columns of vertices, and what chose them."""

    columns: tuple[int, int]
    by: Literal["user", "name", "headings", "position"]
    """``name`` is for headings that say so, and ``headings`` for those that leave no others."""


def end_columns(headings: Iterable[object], groups: bool = False) -> tuple[list[int], list[int]]:
    """The positions of the headings for "source" and "target", or for "group" and "member"."""
    found = [(_MEMBERSHIP if groups else _ENDS).fullmatch(plain_word(each)) for each in headings]
    kinds = [match and match.lastgroup for match in found]
    return (
        [i for i, kind in enumerate(kinds) if kind == "source"],
        [i for i, kind in enumerate(kinds) if kind == "target"],
    )


def may_be_vertices(heading: object) -> bool:
    """Whether a heading is none of those known to stand above something else."""
    word = plain_word(heading)
    return not (_ROW_NAMES.fullmatch(word) or _ABOUT_EDGES.fullmatch(word) or is_weight(word))


def twins(headings: Sequence[object], *, bare: bool = False) -> tuple[int, int, str] | None:
    """The first two headings such as ``gene1`` and ``gene2``, and the stem that they share.

    ``bare`` admits ``i`` and ``j``, ``u`` and ``v``, and one heading that stands twice.
    """
    words = [plain_word(heading) for heading in headings[:100]]
    for i, word in enumerate(words):
        stem, partner = word[:-1], word[:-1] + _PARTNERS.get(word[-1:], " ")
        if stem.isalpha() and partner in words and not _ABOUT_EDGES.fullmatch(stem):
            return i, words.index(partner), stem
        if bare and word in ("i", "u") and partner in words:
            return i, words.index(partner), stem
        if bare and word.isalpha() and may_be_vertices(word) and words.count(word) == 2:
            return i, words.index(word, i + 1), word
    return None


def choose_ends(
    headings: Sequence[object],
    used: Sequence[int],
    columns: Sequence[int | str] | None = None,
    *,
    groups: bool = False,
    weights: Wanted = None,
) -> Ends:
    """Choose among the ``used`` columns. For ``groups``, the group's column comes first."""
    if columns is not None:
        width = max(len(headings), max(used, default=0) + 1)
        first, second = (_position("columns", column, headings, width) for column in columns)
        if first == second:
            raise InputError("columns (--columns) must be two different columns")
        return Ends((first, second), "user")
    if isinstance(weights, str):
        used = [i for i in used if plain_word(weights) not in map(plain_word, headings[i : i + 1])]
    if not headings:
        return Ends((used[0], used[1]) if len(used) > 1 else (0, 1), "position")
    words = [plain_word(heading) for heading in headings]
    sources, targets = end_columns(words)
    if len(sources) == len(targets) == 1:
        return Ends((sources[0], targets[0]), "name")
    if words.count("source") == words.count("target") == 1:
        return Ends((words.index("source"), words.index("target")), "name")
    holders, members = end_columns(words, groups=True)
    if groups and len(holders) == len(members) == 1:
        return Ends((holders[0], members[0]), "name")
    headed = [i for i in used if i < len(words)]
    if [words[i] for i in headed[:2]] in (["id", "label"], ["id", "name"], ["index", "name"]):
        raise InputError(
            f"its columns {shown(headings)} look like a table of vertices; "
            "give the file of edges, or columns (--columns)"
        )
    if not (sources and targets):
        if pair := twins(words, bare=True):
            return Ends(pair[:2], "headings")
        left = list(used) if len(used) == 2 else [i for i in headed if may_be_vertices(words[i])]
        if len(left) >= 2:
            return Ends((left[0], left[1]), "headings" if len(left) == 2 else "position")
    raise unclear_columns(headings)


def choose_weights(
    wanted: Wanted, headings: Sequence[object], used: Sequence[int], ends: tuple[int, int]
) -> int | None:
    """The column of weights. Without headings, the usual one follows the vertices."""
    if type(wanted) is int:
        if wanted in ends:
            raise InputError(f"weights (--weights) asks for column {wanted}, which holds vertices")
        return _position("weights", wanted, headings, max(used, default=0) + 1)
    later = [i for i in used if i > max(ends)]
    if wanted is True and later and all(str(each).isdigit() for each in headings):
        return later[0]
    if later and not headings and wanted not in (None, "count"):
        raise InputError(
            f"it has no header, so no column is called {wanted!r}; give the position, "
            f"as in weights={later[0]} (--weights {later[0]})"
        )
    others = {str(each): i for i, each in enumerate(headings) if i not in ends and str(each)}
    return others.get(weight_name(wanted, others))


def _position(option: str, column: int | str, headings: Sequence[object], width: int) -> int:
    names = [str(heading) for heading in headings]
    if isinstance(column, str):
        found = [i for i, name in enumerate(names) if name == column] or [
            i for i, name in enumerate(names) if plain_word(name) == plain_word(column)
        ]
    else:
        found = [column] * (column < width)
    if len(found) != 1:
        listed = f": {shown(names)}" if names else ", without a header"
        raise InputError(
            f"{option} (--{option}) asks for {column!r}, which does not pick out one among "
            f"{counted(width, 'column')}{listed}; positions count from 0"
        )
    return found[0]


def check_only_pair(headings: Sequence[object], ends: Ends, measured: Sequence[bool]) -> None:
    """Warn if one of a table's only two columns is ``measured``, or is headed as a weight."""
    words = [plain_word(heading) for heading in headings]
    weighs = [is_weight(word) and word != "w" for word in words]  # v and w are vertices.
    for i, signs in zip(ends.columns, measured, strict=True):
        if ends.by != "user" and ((signs and not all(measured)) or any(weighs[i : i + 1])):
            warn(
                f"column {shown(headings[i : i + 1]) or i} was read as vertices, but looks like "
                "weights or times; if it does name vertices, give "
                f"columns={ends.columns} (--columns {ends.columns[0]},{ends.columns[1]})",
                InputWarning,
            )


def unclear_columns(
    cells: Sequence[object], likely: tuple[int, int] | None = None, why: str = ""
) -> InputError:
    """The error for a table in which the two columns of vertices cannot be told."""
    problem = f"cannot tell which of the columns {shown(cells)} hold the vertices"
    if likely is None:
        return InputError(f"{problem}; give columns (--columns), by name or by position from 0")
    a, b = likely
    return InputError(
        f"{problem}, as {why}; give columns (--columns) by position from 0, "
        f"most likely columns=({a}, {b}) (--columns {a},{b})"
    )


@dataclass(frozen=True, eq=False)
class Column:
    """The values of a column, as codes that all the columns of its table share."""

    codes: Ints
    values: Floats
    """The number that each code stands for, or NaN for a word."""

    @cached_property
    def counts(self) -> Ints:
        return np.bincount(self.codes, minlength=len(self.values))

    @cached_property
    def distinct(self) -> int:
        return int(np.count_nonzero(self.counts))

    @cached_property
    def numbers(self) -> Floats | None:
        """Its distinct numbers, or None if most of its values are words."""
        found = self.values[(self.counts > 0) & ~np.isnan(self.values)]
        return found if 2 * len(found) > self.distinct else None

    @cached_property
    def is_sorted(self) -> bool:
        steps = np.diff(self.codes if self.numbers is None else self.values[self.codes])
        return bool((steps >= 0).all() or (steps <= 0).all())

    @property
    def ticks(self) -> bool:
        """Whether its numbers rise in multiples of one long step, as the times of samples do."""
        if self.numbers is None or len(self.numbers) < 5 or np.ptp(self.numbers) > 2**53:
            return False
        return self.is_sorted and np.gcd.reduce(np.diff(self.numbers).astype(np.int64)) >= 5

    @property
    def counts_rows(self) -> bool:
        return self.numbers is not None and self.is_sorted and self.distinct == len(self.codes)


@dataclass(frozen=True, eq=False)
class Pair:
    """Two columns, and how much they look like the ends of edges."""

    u: Column
    v: Column

    @cached_property
    def shared(self) -> int:
        """The number of values that are in both."""
        return int(np.count_nonzero((self.u.counts > 0) & (self.v.counts > 0)))

    @property
    def likeness(self) -> float:
        """The share of their values that are in both."""
        return self.shared / (self.u.distinct + self.v.distinct - self.shared)

    @property
    def fewest(self) -> int:
        """The number of values in the poorer column."""
        return min(self.u.distinct, self.v.distinct)

    @cached_property
    def gap(self) -> float:
        """The mean distance between the quantiles of their numbers; NaN for words."""
        if self.u.numbers is None or self.v.numbers is None:
            return np.nan
        u, v = (np.quantile(side.numbers, np.linspace(0, 1, 9)) for side in (self.u, self.v))  # type: ignore[arg-type]
        return float(np.abs(u - v).mean())

    @cached_property
    def loops(self) -> int:
        return int(np.count_nonzero(self.u.codes == self.v.codes))

    @property
    def chance_loops(self) -> float:
        """The loops that unrelated columns would make. The ends of edges avoid each other."""
        return float(self.u.counts @ self.v.counts) / len(self.u.codes)

    @cached_property
    def arcs(self) -> int:
        """The number of distinct rows that are no loops."""
        keys = self.u.codes * len(self.u.values) + self.v.codes
        return len(np.unique(keys[self.u.codes != self.v.codes]))

    @cached_property
    def is_tidy(self) -> bool:
        """Whether no row repeats or is a loop, and the vertices are numbered with few gaps."""
        if self.u.numbers is None or self.v.numbers is None or self.loops:
            return False
        ids = np.union1d(self.u.numbers, self.v.numbers)
        return len(ids) > 0.5 * (ids[-1] - ids[0] + 1) and self.arcs == len(self.u.codes)

    @property
    def is_beyond_doubt(self) -> bool:
        """Whether no other column could make a likelier pair, so that none need be read."""
        return self.likeness >= 0.5 and not (self.loops and self.u.is_sorted)


def likelier_ends(
    columns: Mapping[int, Column], ends: tuple[int, int]
) -> tuple[tuple[int, int], str] | None:
    """If some pair of ``columns`` has a better claim than ``ends``: the likeliest, and why."""
    taken = Pair(columns[ends[0]], columns[ends[1]])
    rivals, claims = {}, {}
    for pair in combinations(sorted(columns), 2):
        if left_out := [i for i in ends if i not in pair]:
            rivals[pair] = Pair(columns[pair[0]], columns[pair[1]])
            if why := _better_claim(rivals[pair], taken, columns[left_out[0]]):
                claims[pair] = f"column {left_out[0]} {why}"
    if not claims:
        return None
    most = max(rivals[pair].fewest for pair in claims)

    def rank(pair: tuple[int, int]) -> tuple[float, ...]:
        rival = rivals[pair]
        return (
            pair in claims or rival.shared > 0,
            10 * rival.fewest > most,  # Two columns of layers are alike too, but have few values.
            not (rival.loops and 3 * rival.loops > rival.chance_loops and rival.likeness < 0.8),
            not (rival.u.counts_rows and pair[0] in ends),
            pair in claims,
            rival.likeness,
            rival.fewest,
        )

    best = max(rivals, key=rank)
    return best, claims.get(best, "two others look more like vertices than the first two")


def _better_claim(rival: Pair, taken: Pair, odd: Column) -> str | None:
    """What speaks against the column ``odd`` of ``taken``, if ``rival`` lacks that fault."""
    rows, fewest = len(odd.codes), rival.fewest
    words = rival.u.numbers is None
    if words != (rival.v.numbers is None) or 2 * rival.loops >= rows or fewest == 1 < odd.distinct:
        return None
    alike = rival.likeness > max(2 * taken.likeness, 0.2)
    if words:
        if alike or (rival.shared and not taken.shared):
            return "shares fewer values with its neighbour than two other columns do"
        if not taken.shared and odd.numbers is not None:
            return "holds numbers beside two columns of names"
        few = odd.distinct < fewest or odd.distinct == fewest < rows
        return "has very few values" if few and not taken.shared else None
    if taken.u.numbers is None and taken.v.numbers is None and taken.shared:
        return None
    # Whole-number weights may look like vertices, but now and then they equal one.
    if rival.loops and rival.likeness < 0.8:
        by_chance = 20 * rival.loops > rows or (taken.shared and not taken.loops)
        if by_chance and not (odd.counts_rows and rival.likeness > max(0.5, 3 * taken.likeness)):
            return None
    if odd.counts_rows and not rival.loops and (taken.loops or alike):
        return "numbers the rows"
    if taken.is_tidy and not odd.counts_rows:
        return None
    near = 4 * rival.gap < taken.gap
    if rival.shared >= 5 and (alike or (near and rival.likeness > 2 * taken.likeness)):
        return "shares fewer values with its neighbour than two other columns do"
    if not (odd.is_sorted or 2 * odd.distinct <= fewest):
        return None
    sign = "is sorted" if odd.is_sorted else "has very few values"
    if near and not taken.shared:
        return f"{sign}, and its numbers lie apart from the others"
    if odd.ticks and not (rival.u.ticks or rival.v.ticks or taken.likeness > 0.5):
        return "rises in even steps, as times do"
    ratio = 2 if taken.loops and rival.shared else 4
    few = odd.distinct <= min(fewest / ratio, 20) and rival.gap < 3 * taken.gap
    if few and taken.arcs < rival.arcs == rows:
        return "has very few values, and rows would merge or be loops"
    avoids = not rival.loops and (taken.loops or rival.likeness >= taken.likeness)
    if 3 * taken.arcs <= 2 * rival.arcs and (near or (rival.shared and avoids)):
        return f"{sign}, and many rows would merge or be loops"
    telling = rival.chance_loops > 7 or (rival.shared >= 5 and rival.likeness > 0.4)
    if telling and not rival.loops and 3 * taken.loops > taken.chance_loops:
        return f"{sign}, and would make as many loops as chance does"
    return None
