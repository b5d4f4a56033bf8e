"""The options that every command which reads a network shares."""

import argparse
from typing import Any

_OPTIONS = (
    "format",
    "delimiter",
    "header",
    "columns",
    "comments",
    "encoding",
    "check_counts",
    "max_bytes",
    "max_line_bytes",
    "max_vertices",
)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Give ``parser`` one flag for each option of ``read_graph``."""
    group = parser.add_argument_group(
        "reading", "Most files need none of these; an ambiguous file names the one it needs."
    )
    group.add_argument(
        "--format",
        help="edgelist, adjlist, matrix, mtx, pajek, gml, graphml, gexf or gt "
        "(default: from the name and the content)",
    )
    group.add_argument("--delimiter", metavar="CHAR", help="one character, 'tab' or 'space'")
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row holds the names of the columns",
    )
    group.add_argument(
        "--columns",
        type=_columns,
        metavar="A,B",
        help="the two columns that hold the vertices, by name or by position from 0",
    )
    group.add_argument(
        "--comments", metavar="CHARS", help="what starts a comment line (default: # or %%)"
    )
    group.add_argument("--encoding", help="such as cp1252 or shift_jis")
    group.add_argument(
        "--no-check-counts",
        dest="check_counts",
        action="store_false",
        default=None,
        help="accept a file that does not hold as many edges as it states",
    )
    for name, meaning in (
        ("bytes", "the largest size after decompression"),
        ("line-bytes", "the longest line"),
        ("vertices", "the most vertices that a file may declare"),
    ):
        group.add_argument(f"--max-{name}", type=_count, metavar="N", help=meaning)


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, as keyword arguments of ``read_graph``."""
    return {name: value for name in _OPTIONS if (value := getattr(args, name)) is not None}


def _columns(text: str) -> list[int | str]:
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != 2 or not all(parts):
        raise argparse.ArgumentTypeError(
            f"expected two columns, as in 0,1 or from,to, not {text!r}"
        )
    return [int(part) if part.isdecimal() else part for part in parts]


def _count(text: str) -> int:
    try:
        return int(float(text))
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError(f"expected a number such as 5e9, not {text!r}") from None
