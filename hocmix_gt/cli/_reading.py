"""The options that every command which reads a network shares."""

import argparse
from typing import Any

from ._arguments import given

_OPTIONS = (
    *("format", "delimiter", "header", "columns", "comments", "encoding", "check_counts"),
    *("max_bytes", "max_line_bytes", "max_vertices", "weights", "two_mode", "missing"),
    *("vertex_table", "groups", "project", "side", "keep_repeats", "max_group_size"),
    *("split", "sheet", "min_weight"),
)


def add_reading_options(parser: argparse.ArgumentParser, stored: bool = False) -> None:
    """Give ``parser`` a flag for each way to read a network, or those for a ``stored`` file."""
    group = parser.add_argument_group(
        "reading", "Most files need none of these; an ambiguous file names the one it needs."
    )
    if not stored:
        _add_layout(group)
        _add_groups(parser)
    group.add_argument("--encoding", help="such as cp1252 or shift_jis")
    for name, meaning in (
        ("bytes", "the largest size after decompression"),
        ("line-bytes", "the longest line"),
        ("vertices", "the most vertices that a file may declare"),
    ):
        if not (stored and name == "line-bytes"):
            group.add_argument(f"--max-{name}", type=_count, metavar="N", help=meaning)


def _add_layout(group: Any) -> None:
    group.add_argument(
        "--format",
        help="edgelist, adjlist, matrix, sif, mtx, metis, pajek, gml, graphml, gexf or gt; for "
        "groups, hif, lines, named_lines, memberships, benson, gmt or hmetis (default: from the "
        "name and the content)",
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
        help="the two columns that hold the vertices, or the group and its member, by name or "
        "by position from 0; A+B,C+D makes each name of two, and one column lists a group",
    )
    group.add_argument(
        "--split", metavar="TEXT", help="what stands between several names in one cell, such as ';'"
    )
    group.add_argument("--sheet", metavar="NAME", help="the sheet of an .xlsx workbook")
    group.add_argument(
        "--weights",
        nargs="?",
        const=True,
        type=_column,
        metavar="COLUMN",
        help="keep the usual weights, or these, as the edge property 'weight'; "
        "'count' counts how often each edge or group is listed",
    )
    group.add_argument(
        "--min-weight", type=float, metavar="W", help="drop the edges whose weight is below this"
    )
    _switch(group, "--two-mode", "the two columns are different kinds of vertex")
    group.add_argument(
        "--missing",
        action="extend",
        nargs="*",
        metavar="TEXT",
        help="what stands for a missing vertex, such as NA; alone, it says that nothing does",
    )
    group.add_argument(
        "--vertex-table",
        metavar="FILE",
        help="a table of vertices and their attributes (default: nodes.csv beside edges.csv, "
        "and the like)",
    )
    group.add_argument(
        "--no-vertex-table",
        dest="vertex_table",
        action="store_false",
        default=None,
        help="look for no such table",
    )
    group.add_argument(
        "--comments", metavar="CHARS", help="what starts a comment line (default: # or %%)"
    )
    group.add_argument(
        "--no-check-counts",
        dest="check_counts",
        action="store_false",
        default=None,
        help="accept a file that does not hold as many edges as it states",
    )


def _add_groups(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "groups", "HIF, GMT, hMETIS and Benson's files always hold groups."
    )
    _switch(group, "--groups", "the file holds groups: one on each line, or their memberships")
    _switch(group, "--project", "the file holds groups; take the simple graph that they make")
    group.add_argument(
        "--side", metavar="left|right", help="which side of a two-mode file holds the members"
    )
    _switch(group, "--keep-repeats", "do not merge groups that have the same members")
    group.add_argument("--max-group-size", type=_count, metavar="N", help="drop larger groups")


def _switch(group: Any, name: str, meaning: str) -> None:
    group.add_argument(name, action="store_true", default=None, help=meaning)


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, as keyword arguments of ``read_network``."""
    return given(args, *_OPTIONS)


def _column(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _columns(text: str) -> list[Any]:
    ends = [end.strip() for end in text.split(",")]
    if len(ends) > 2 or not all(ends):
        raise argparse.ArgumentTypeError(
            f"expected two columns, as in 0,1 or from,to or h1+m1,h2+m2, or one, not {text!r}"
        )
    parts = [[part.strip() for part in end.split("+")] for end in ends]
    parts = [each if all(each) else [end] for end, each in zip(ends, parts, strict=True)]  # C++
    return [list(map(_column, each)) if len(each) > 1 else _column(each[0]) for each in parts]


def _count(text: str) -> int:
    try:
        return int(float(text))
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError(f"expected a number such as 5e9, not {text!r}") from None
