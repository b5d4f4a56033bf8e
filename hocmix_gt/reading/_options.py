"""The options of ``read_graph`` and ``read_groups``, checked once."""

import numbers
import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from .._core.checks import one_of, whole_number
from ..errors import InputError
from ..graphs import DEFAULT_MAX_VERTICES, Columns, Wanted, columns_text

GROUP_FORMATS = ("hif", "lines", "named_lines", "memberships", "benson", "gmt", "hmetis")
FORMATS = (
    *("edgelist", "adjlist", "matrix", "sif", "mtx", "metis", "pajek"),
    *("gml", "graphml", "gexf", "gt", *GROUP_FORMATS),
)
SIDES = ("left", "right")
MAX_BYTES = 2**31
MAX_LINE_BYTES = 2**24
MAX_DEPTH = 200
"""How deeply XML elements and GML lists may nest."""

SPACE = " "
"""The delimiter that stands for any run of spaces and tabs."""

_FORMAT_ALIASES: dict[str, str | None] = {"csv": "edgelist", "tsv": "edgelist", "xlsx": None}
_FORMAT_ALIASES |= {"net": "pajek", "matrixmarket": "mtx", "hgr": "hmetis"}
_SIDE_ALIASES = {"rows": "left", "columns": "right", "0": "left", "1": "right"}
_DELIMITER_ALIASES = {"tab": "\t", r"\t": "\t", "space": SPACE, "whitespace": SPACE, r"\s+": SPACE}


@dataclass
class Options:
    """What the user said about a file. ``None`` leaves a choice to the reader."""

    format: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    columns: Columns | None = None
    split: str | None = None
    sheet: str | None = None
    comments: str | None = None
    encoding: str | None = None
    check_counts: bool = True
    max_bytes: int = MAX_BYTES
    max_line_bytes: int = MAX_LINE_BYTES
    max_vertices: int = DEFAULT_MAX_VERTICES
    weights: Wanted = None
    min_weight: float | None = None
    two_mode: bool = False
    groups: bool = False
    project: bool = False
    """Take groups as their simple projection."""
    side: str | None = None
    keep_repeats: bool = False
    max_group_size: int | None = None
    missing: Sequence[str] | None = None
    vertex_table: str | bool | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            name = str(self.format).lower()
            any_table = name in ("csv", "tsv") and (self.groups or self.project)
            self.format = None if any_table else _FORMAT_ALIASES.get(name, name)
        if self.format is not None:
            one_of("format", self.format, FORMATS)
        if self.delimiter is not None:
            given = str(self.delimiter)
            self.delimiter = _DELIMITER_ALIASES.get(given, given)
            if len(self.delimiter) != 1 or not _is_marks(self.delimiter):
                raise InputError(
                    f"delimiter must be one punctuation mark, 'tab' or 'space', not {given!r}"
                )
        if self.comments is not None and not _is_marks(self.comments, letters=True):
            raise InputError(f"comments must be characters such as '#%', not {self.comments!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header must be True, False or None, not {self.header!r}")
        for name in ("check_counts", "two_mode", "groups", "project", "keep_repeats"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if self.columns is not None:
            self.columns = _checked_columns(self.columns)
        for name in ("split", "sheet"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} must be text, not {getattr(self, name)!r}")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"encoding must be a name such as 'utf-8' or 'cp1252', not {self.encoding!r}"
                ) from None
        for limit in ("max_bytes", "max_line_bytes", "max_vertices"):
            setattr(self, limit, whole_number(limit, getattr(self, limit), 1))
        self._check_additions()
        self._check_groups()

    def _check_additions(self) -> None:
        if self.weights is False:
            self.weights = None
        elif not isinstance(self.weights, str | bool | None):
            if not isinstance(self.weights, numbers.Integral) or self.weights < 0:
                raise InputError(
                    f"weights must be True, a name or a position, not {self.weights!r}"
                )
            self.weights = int(self.weights)
        if self.min_weight is not None:
            least = self.min_weight
            if isinstance(least, bool) or not isinstance(least, numbers.Real) or not least >= 0:
                raise InputError(f"min_weight must be a number from 0, not {least!r}")
            self.min_weight = float(least)
            self.weights = True if self.weights is None else self.weights
        if self.missing is not None:
            many = isinstance(self.missing, list | tuple | set | frozenset)
            self.missing = sorted(map(str, set(self.missing) if many else [self.missing]))
        if isinstance(self.vertex_table, os.PathLike):
            self.vertex_table = os.fspath(self.vertex_table)
        if self.vertex_table is True:
            self.vertex_table = None
        if not isinstance(self.vertex_table, str | bool | None):
            given = type(self.vertex_table).__name__
            raise InputError(f"vertex_table must be a path or False, not a {given}")

    def _check_groups(self) -> None:
        self.groups |= self.project or self.format in GROUP_FORMATS
        if self.columns is not None and len(self.columns) == 1:
            if self.side is not None or not (self.groups or self.split):
                raise InputError(
                    "columns must be two names or positions, unless one column lists the members "
                    f"of each group, with {flag('split')} between them and no {flag('side')}"
                )
            self.groups = True
        if self.side is not None:
            self.side = one_of("side", _SIDE_ALIASES.get(str(self.side), self.side), SIDES)
        if self.max_group_size is not None:
            self.max_group_size = whole_number("max_group_size", self.max_group_size, 2)
        if self.groups and self.two_mode:
            raise InputError(f"{flag('two_mode')} makes vertices of groups; give one or the other")

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        usual = asdict(Options())
        return {name: value for name, value in asdict(self).items() if value != usual[name]}

    def without_weights(self) -> "Options":
        """The same, for a trial reading that needs none."""
        return replace(self, weights=None, min_weight=None)

    @property
    def two_sided(self) -> bool:
        """Whether two columns, or the rows and columns of a matrix, are different things."""
        return self.two_mode or self.groups

    @property
    def members(self) -> int | None:
        """Which end of a table's rows holds the members, if they are those of groups."""
        return int(self.side != "left") if self.groups else None

    def check_vertices(self, declared: int) -> None:
        """Refuse a declared number of vertices before anything of that size is made."""
        if declared > self.max_vertices:
            raise InputError(
                f"it declares {declared:,} vertices, over the limit of {self.max_vertices:,}; "
                f"if that is right, raise {flag('max_vertices')}"
            )

    def check_count(self, what: str, plural: str, stated: int, found: int) -> None:
        """Refuse a file that does not hold what it says it holds."""
        if self.check_counts and stated != found:
            cause = "cut short" if found < stated else "edited"
            raise InputError(
                f"it states {stated} {what if stated == 1 else plural} but holds {found}, "
                f"so it may have been {cause}; to read it as it is, pass {UNCHECKED}"
            )

    def refuse_others(self, what: str, *allowed: str) -> None:
        """Refuse an option that would have no effect on ``what``."""
        for name in (
            *("format", "delimiter", "header", "columns", "comments", "encoding"),
            *("two_mode", "missing", "split"),
        ):
            if name not in allowed and getattr(self, name) is not getattr(Options, name):
                raise InputError(f"{flag(name)} does not apply to {what}")


def check_size(size: int, max_bytes: int) -> None:
    """Refuse content of more bytes than the limit."""
    if size > max_bytes:
        raise InputError(
            f"its content is over the limit of {max_bytes:,} bytes; "
            f"if that is right, raise {flag('max_bytes')}"
        )


def checked_options(**given: Any) -> dict[str, Any]:
    """The options that differ from their defaults, each in one spelling."""
    known = [each.name for each in fields(Options)]
    for name in given:
        one_of("an option for reading", name, known)
    return Options(**given).given()


def _checked_columns(given: Any) -> Columns:
    """One or two ends, each a column or a list of several."""

    def column(value: Any) -> int | str:
        return (
            whole_number("a column", value, 0) if isinstance(value, numbers.Number) else str(value)
        )

    ends = [given] if isinstance(given, str | numbers.Integral) else given
    if isinstance(ends, list | tuple) and len(ends) in (1, 2):
        parts = [list(map(column, end if isinstance(end, list | tuple) else [end])) for end in ends]
        if all(parts):
            return [end if len(end) > 1 else end[0] for end in parts]
    raise InputError(
        f"columns must be two names or positions, not {given!r}; several that make one name go "
        "in a tuple of their own, as in (('house', 'member'), 'event')"
    )


def _is_marks(text: object, *, letters: bool = False) -> bool:
    return (
        isinstance(text, str)
        and text.isascii()
        and not any(c in '"\r\n\0' or (c.isalnum() and not letters) for c in text)
    )


def flag(name: str, value: object = None) -> str:
    """An option as it is written in Python and on the command line."""
    dashed = "--" + name.replace("_", "-")
    if value is None:
        return f"{name} ({dashed})"
    typed = "tab" if (name, value) == ("delimiter", "\t") else shlex.quote(str(value))
    return f"{name}={value!r} ({dashed} {typed})"


def option_flags(options: Mapping[str, Any]) -> list[str]:
    """The words of a command line that give these checked options."""
    words = []
    for name, value in options.items():
        dashed = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{dashed}" if value else f"--no-{dashed}")
        elif name == "missing":
            words += [f"--missing={marker}" for marker in value] or ["--missing"]
        else:
            words.append(f"--{dashed}={columns_text(value) if name == 'columns' else value}")
    return words


UNCHECKED = "check_counts=False (--no-check-counts)"
EITHER_HEADER = "header=True (--header) or header=False (--no-header)"
GROUPS = "groups=True (--groups)"
TWO_MODE = "two_mode=True (--two-mode)"
