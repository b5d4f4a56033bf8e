"""Names that were not meant as they stand: markers of a missing value, and second spellings."""

import re
import unicodedata
from itertools import islice

import numpy as np

from .._core.arrays import Array, Ints
from .._core.checks import warn
from ..errors import InputError, InputWarning
from ..graphs import shown, sort_names
from ._fields import Table
from ._numbers import SPREADSHEET_ERROR
from ._options import Options, flag
from ._text import line_at

_SELDOM_NAMES = frozenset(
    {"-", "--", "---", "\u2013", "\u2014", "?", ".", "#", "<NA>", "N/A", "n/a"}
    | {"[No author name available]", "[No author id available]", "[Anonymous]"}
)
_ALSO_NAMES = frozenset(
    spelling
    for word in ("NA", "NaN", "Null", "None", "Nil", "Missing", "Unknown", "(null)", "n.a.")
    for spelling in (word, word.lower(), word.upper())
) | {"-1", "-99", "-999", "-9999"}
_MOST_SLIPS = 3
"""If more names than this differ only in letter case, the difference is taken to be meant."""


def _is_never_name(text: str) -> bool:
    return text == r"\N" or (
        text.startswith(("#", "Err:")) and bool(SPREADSHEET_ERROR.fullmatch(text))
    )


def is_marker(text: str) -> bool:
    """Whether a text often stands for a missing value."""
    return text in _SELDOM_NAMES or text in _ALSO_NAMES or _is_never_name(text)


def without_missing(
    names: Array,
    places: Ints,
    options: Options,
    table: Table | None = None,
    *,
    spellings: bool = True,
) -> tuple[Array, Ints]:
    """The names that are vertices, and ``places`` among them, with -1 for a missing value."""
    if options.missing is None:
        _check_markers(names, places, table)
    elif not (known := np.array([name not in options.missing for name in names], bool)).all():
        new = np.full(len(names) + 1, -1)  # The last is for what was missing already.
        names, new[np.flatnonzero(known)] = sort_names(
            names[known].tolist(), np.arange(known.sum())
        )
        places = new[places]
    if table is not None and spellings:
        _check_spellings(names, places)
    return names, places


def _check_markers(names: Array, places: Ints, table: Table | None) -> None:
    # Names are sorted, and every marker sorts before the digits or after them.
    if not len(names) or (names[0].isdecimal() and names[-1].isdecimal()):
        return
    found = (_SELDOM_NAMES | _ALSO_NAMES).intersection(names)
    marked = set(re.findall(r"^(?:#|Err:|\\N).*", "\n".join(names), re.M))
    never = set(filter(_is_never_name, marked))
    if never < marked:  # Among hashtags, the German #NV is Nevada.
        never = {name for name in never if name[0] != "#" or not name[1:].isalpha()}
    found |= never
    if found and sum(name.startswith("-") and name[1:].isdecimal() for name in names) > 1:
        found = frozenset(marker for marker in found if not marker[1:].isdecimal())
    errors = sorted(filter(_is_never_name, found))
    for marker in errors[:1] + sorted(found.difference(errors)):
        if marker in _ALSO_NAMES and (names == marker)[places].sum() < 2:
            continue
        where = "it"
        bare = None
        if table is not None:
            edge = re.escape(table.delimiter) + r'\s"'
            field = rf"(?<![^{edge}]){re.escape(marker)}(?![^{edge}])"
            rows = rf"^(?![ \t]*[#%][ \t].*\w).*?{field}".encode()
            bare = re.search(rows, table.masked, re.M)
            if match := bare or re.search(rows, table.text, re.M):
                where = f"line {line_at(table.text, match.start())}"
        problem = f"{where} has {shown([marker])} as a vertex, but that often marks a missing value"
        markers = errors if marker in errors else [marker]
        flags = " ".join(f"--missing='{each}'" for each in markers)
        remedy = (
            f"give missing={markers!r} ({flags}) to leave it out, "
            f"or an empty {flag('missing')} if it is a name"
        )
        if bare and _is_never_name(marker):
            raise InputError(f"{problem}; {remedy}")
        warn(f"{problem}; {remedy}", InputWarning)


def _check_spellings(names: Array, places: Ints) -> None:
    if all(map(str.isdecimal, names)):
        return
    text = "\n".join(names)
    strays = [m[0] for m in islice(re.finditer(r"^(?![-+]?\.?\d).+", text, re.M), 3)]
    if 0 < len(strays) < 3 and len(names) > 2 * len(strays) + 1:
        warn(f"every vertex is a number except {shown(strays)}, which was kept", InputWarning)
    if rounded := re.search(r"^\d[.,]\d{1,5}E\+\d\d$", text, re.M):
        warn(f"a spreadsheet seems to have rounded names such as {rounded[0]!r}", InputWarning)
    plain = re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFKC", text), flags=re.M)
    plain = re.sub(r"^([1-9])e\+(\d\d)$", lambda m: m[1] + "0" * int(m[2]), plain, flags=re.M)  # R
    pairs = _spelt_alike(text, plain) or _slips(names, places, text)
    if pairs:
        warn(
            f"names are text, so {pairs[0][0]!a} and {pairs[0][1]!a} are two vertices", InputWarning
        )


def _spelt_alike(text: str, plain: str) -> list[tuple[str, str]]:
    """The pairs of lines in ``text`` whose lines in ``plain`` are equal."""
    if plain == text or len(set(keys := plain.split("\n"))) == len(keys):
        return []
    first: dict[str, str] = {}
    pairs = [
        (first.setdefault(key, name), name)
        for name, key in zip(text.split("\n"), keys, strict=True)
    ]
    return [(one, other) for one, other in pairs if one != other]


def _slips(names: Array, places: Ints, text: str) -> list[tuple[str, str]]:
    """Names that are used once, and differ from another only in letter case or a full stop."""
    pairs = _spelt_alike(text, (text.lower() + "\n").replace(".\n", "\n")[:-1])
    if not 0 < len(pairs) <= _MOST_SLIPS:
        return []
    once = set(names[np.bincount(places.ravel() + 1, minlength=len(names) + 1)[1:] == 1])
    return [pair for pair in pairs if len(pair[0]) > 1 and not once.isdisjoint(pair)]
