"""Tables that do not say what they are: edge lists, adjacency lists and adjacency matrices."""

import re
from dataclasses import replace

from ...errors import InputError
from ...graphs import RawGraph
from .._detect import find_delimiter
from .._fields import Table
from .._options import Options
from . import adjlist, edgelist, header, matrix

# No-break and zero-width spaces beside a delimiter, as pasting from a web page leaves them.
_ODD = rb"(?:\xc2\xa0|\xe2\x80\x8b)"
_ODD_PADDING = re.compile(
    rb"(?<![^\n\t;,| ])%b++|(?<!\xc2\xa0)(?<!\xe2\x80\x8b)%b++(?![^\n\t;,| ])" % (_ODD, _ODD)
)


def read(text: bytes, name: str, options: Options) -> RawGraph:
    """Read a table as the format in ``options``, or else as the one that it appears to be."""
    if excel := re.match(rb'"?sep=([\t;,|])"?[\t;,|]*(?=\n)', text, re.I):
        options = replace(options, delimiter=options.delimiter or excel[1].decode())
        text = text[excel.end() :]
    if not text.isascii() and re.search(_ODD, text):
        text = _ODD_PADDING.sub(b"", text)
    text, weighted = _without_dicts(text)
    table = Table(text, find_delimiter(text, name, options), options)
    if not table.head:
        raise InputError("the file holds no network, only comments or empty rows")
    if options.format == "adjlist":
        return adjlist.read(table, options)
    rows = header.below_title(table, options)
    if options.format == "matrix" or (
        options.format is None and options.columns is None and matrix.is_one(table, rows, options)
    ):
        return matrix.read(table, rows, options)
    if weighted is None:
        return edgelist.read(table, rows, name, options)
    graph = edgelist.read(table, rows, name, replace(options, header=bool(options.header)))
    return replace(graph, weighted=weighted)


def _without_dicts(text: bytes) -> tuple[bytes, bool | None]:
    """Remove the dict that networkx writes after each edge, and say if one held a weight."""
    start = rb"""[ \t;,]\{(?:\}|['"])"""
    if not re.match(
        rb"(?:\s*+#.*+)*+\s*+.{3,1000}?" + start + rb".{0,10000}(?<=\})[ \t]*(\n|$)", text
    ):
        return text, None
    return re.sub(start + rb".*", b"", text), b"'weight':" in text or b'"weight":' in text
