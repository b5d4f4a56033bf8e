"""The options of ``read_graph``, checked once."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass

from .._core.checks import one_of, whole_number
from ..errors import InputError
from ..graphs import DEFAULT_MAX_VERTICES

FORMATS = ("edgelist", "adjlist", "matrix", "mtx", "pajek", "gml", "graphml", "gexf", "gt")
MAX_BYTES = 2**31
MAX_LINE_BYTES = 2**24
MAX_DEPTH = 200
"""How deeply XML elements and GML lists may nest."""

SPACE = " "
"""The delimiter that stands for any run of spaces and tabs."""

_FORMAT_ALIASES = {"csv": "edgelist", "tsv": "edgelist", "net": "pajek", "matrixmarket": "mtx"}
_DELIMITER_ALIASES = {"tab": "\t", r"\t": "\t", "space": SPACE, "whitespace": SPACE, r"\s+": SPACE}


@dataclass
class Options:
    """What the user said about a file. ``None`` leaves a choice to the reader."""

    format: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    columns: Sequence[int | str] | None = None
    comments: str | None = None
    encoding: str | None = None
    check_counts: bool = True
    max_bytes: int = MAX_BYTES
    max_line_bytes: int = MAX_LINE_BYTES
    max_vertices: int = DEFAULT_MAX_VERTICES

    def __post_init__(self) -> None:
        if self.format is not None:
            name = str(self.format).lower()
            self.format = one_of("format", _FORMAT_ALIASES.get(name, name), FORMATS)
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
        if not isinstance(self.check_counts, bool):
            raise InputError(f"check_counts must be True or False, not {self.check_counts!r}")
        if self.columns is not None:
            if not isinstance(self.columns, list | tuple) or len(self.columns) != 2:
                raise InputError(f"columns must be two names or positions, not {self.columns!r}")
            self.columns = [
                whole_number("a column", c, 0) if isinstance(c, numbers.Number) else str(c)
                for c in self.columns
            ]
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"encoding must be a name such as 'utf-8' or 'cp1252', not {self.encoding!r}"
                ) from None
        for limit in ("max_bytes", "max_line_bytes", "max_vertices"):
            setattr(self, limit, whole_number(limit, getattr(self, limit), 1))

    def check_vertices(self, declared: int) -> None:
        """Refuse a declared number of vertices before anything of that size is made."""
        if declared > self.max_vertices:
            raise InputError(
                f"it declares {declared:,} vertices, over the limit of {self.max_vertices:,}; "
                f"if that is right, raise {flag('max_vertices')}"
            )

    def check_count(self, what: str, stated: int, found: int) -> None:
        """Refuse a file that does not hold what it says it holds."""
        if self.check_counts and stated != found:
            cause = "cut short" if found < stated else "edited"
            raise InputError(
                f"it states {stated} {what} but holds {found}, so it may have been {cause}; "
                f"to read it as it is, pass {UNCHECKED}"
            )

    def refuse_others(self, what: str, *allowed: str) -> None:
        """Refuse an option that would have no effect on ``what``."""
        for name in ("format", "delimiter", "header", "columns", "comments", "encoding"):
            if name not in allowed and getattr(self, name) is not None:
                raise InputError(f"{flag(name)} does not apply to {what}")


def _is_marks(text: object, *, letters: bool = False) -> bool:
    return (
        isinstance(text, str)
        and text.isascii()
        and not any(c in '"\r\n\0' or (c.isalnum() and not letters) for c in text)
    )


def flag(name: str, value: str | None = None) -> str:
    """An option as it is written in Python and on the command line."""
    dashed = "--" + name.replace("_", "-")
    return f"{name} ({dashed})" if value is None else f"{name}={value!r} ({dashed} {value})"


UNCHECKED = "check_counts=False (--no-check-counts)"
EITHER_HEADER = "header=True (--header) or header=False (--no-header)"
