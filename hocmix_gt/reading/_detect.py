"""Telling a file's format and a table's delimiter from the content."""

import re
from pathlib import PurePosixPath

from ..errors import InputError
from ..graphs import end_columns
from ._fields import HEAD_ROWS, is_integer
from ._options import SPACE, Options, flag

GT_MAGIC = "⛾ gt".encode()

_FOREIGN = (
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code and is never opened"),
    (rb"\x93NUMPY", "a NumPy array; pass numpy.load(path) in place of the path"),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook; save the edges as CSV"),
    (rb"MATLAB \d|\x89HDF", "a MATLAB or HDF5 file; export it as MatrixMarket or an edge list"),
    (rb"PAR1[\x00-\x1f]", "a Parquet file; pass pandas.read_parquet(path) in place of the path"),
    (rb"RD[XA]\d\n|X\n\0\0", "an R data file; export the edges as CSV"),
    (rb"%PDF-|\x89PNG|\xff\xd8\xff", "a document or a picture, not a network"),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7z or RAR archive; unpack it first"),
)
_CONVERT = ", which is not read here; export it as GraphML or an edge list"
_FOREIGN_TEXT = (
    (
        rb'\s*(\{\s*("[^"\n]*"\s*:|\})|\[\s*[\[{\]]|\[\s*("[^"\n]*"|\d+)\s*,)',
        "JSON, not a network file; open a model or a HIF cover with load, or export an edge list",
    ),
    (rb"\s*(<!doctype html|<html)", "a web page; download the raw file that it links to"),
    (rb'(\s*+//.*+)*+\s*(strict\s+)?(di)?graph\s*+("[^"]*"|\w+)?\s*\{', "Graphviz DOT" + _CONVERT),
    (rb"\s*dl[\s,]+n[rcm]?\s*=", "UCINET DL" + _CONVERT),
    (rb"(c( .*)?\n)*+p [a-z]+ +\d+ +\d+", "DIMACS" + _CONVERT),
    (rb"\s*(nodedef>|\*node data|\(tlp |leda\.graph)", "GDF, VNA, Tulip or LEDA" + _CONVERT),
)
_PREAMBLE = rb"(?:\s*+[#%].*+)*+\s*+"
_SIGNATURES = (
    ("mtx", rb"(?:\s*+[#%].*+)*?\s*+%+ *matrixmarket"),
    ("pajek", _PREAMBLE + rb"\*(vertices|network)\b"),
    ("gml", _PREAMBLE + rb'(\w++\s++("[^"]*+"|[\d.]++)\s++){0,9}graph\s*+\['),
)
_ENDINGS = {".mtx": "mtx", ".adjlist": "adjlist", ".gml": "gml", ".graphml": "graphml"}
_ENDINGS |= {".gexf": "gexf", ".gt": "gt"}
_DELIMITERS = "\t;,|"


def refuse_foreign(data: bytes) -> None:
    """Say what a binary file is, if it is of a known kind that holds no readable network."""
    for magic, what in _FOREIGN:
        if re.match(magic, data):
            raise InputError(f"it is {what}")


def text_format(text: bytes, name: str) -> str | None:
    """The format that the content or else the name shows; None for some kind of table."""
    start = text[: 2**16].lower()
    for signature, what in _FOREIGN_TEXT:
        if re.match(signature, start):
            raise InputError(f"it is {what}")
    if re.match(rb"\s*(<[?!]|<(\w+:)?(graphml|gexf)\b)", start):
        if root := re.search(rb"<(?:\w+:)?(graphml|gexf)\b", start):
            return root[1].decode()
        raise InputError("it is XML, but neither GraphML nor GEXF")
    for kind, signature in _SIGNATURES:
        if re.match(signature, start):
            return kind
    return _ENDINGS.get(PurePosixPath(name).suffix)


def find_delimiter(text: bytes, name: str, options: Options) -> str:
    """The delimiter of a table, from its first lines."""
    if options.delimiter is not None:
        return options.delimiter
    marks = tuple("#%" if options.comments is None else options.comments)
    start = re.match(_PREAMBLE, text) if marks == ("#", "%") else None
    offset = text.rfind(b"\n", 0, start.end()) + 1 if start else 0
    sample = text[offset : offset + 2**18].decode(errors="ignore")
    lines = [line for line in sample.split("\n") if not line.lstrip().startswith(marks)]
    lines = [line for line in lines if line.strip(" \t;,|")][:HEAD_ROWS]
    for line in lines[:20]:
        for delimiter in _DELIMITERS:
            if all(end_columns(line.split(delimiter, 100))):
                return delimiter
    lines = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    counts = {mark: sum(mark in line.strip(" ") for line in lines) for mark in _DELIMITERS}
    counts["\t"] = sum("\t" in line.strip() for line in lines)
    most = max(counts.values())
    likely = [mark for mark in _DELIMITERS if counts[mark] == most]
    if not most or 2 * most < len(lines):
        return SPACE
    if likely[0] == "\t" and len(likely) > 1 and not re.search(r"[^;,|]\t", "\n".join(lines)):
        del likely[0]  # The tabs only pad another delimiter.
    delimiter = likely[0]
    rows = [line.split(None, 2) for line in lines]
    spaced = all(len(row) > 1 and delimiter not in row[0] + row[1] for row in rows)
    if delimiter == "\t":
        mixed = any(" " in line.strip().split("\t")[0].strip() for line in lines)
        return SPACE if mixed and spaced and _integer_ends(rows) else delimiter
    if spaced and _integer_ends(rows):
        return SPACE
    rival = None
    if (
        spaced
        and not name.endswith(".csv")
        and all(row[2:] and row[2][0] != delimiter for row in rows)
    ) or any(re.match(r"\s*\([^()]*,[^()]*\)\s+\(", line) for line in lines):
        rival = "spaces"
    elif likely[:2] == [";", ","] and any(re.search(r",[^\s\d]", line) for line in lines):
        rival = "','"
    if rival:
        raise InputError(
            f"its fields may be separated by {delimiter!r} or by {rival}; give {flag('delimiter')}"
        )
    return delimiter


def _integer_ends(rows: list[list[str]]) -> bool:
    return all(is_integer(row[0]) and is_integer(row[1]) for row in rows)
