"""From a file to the graph or the groups that it holds, by the reader of its format."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._core.files import PathLike, as_path
from ..errors import InputError
from ..graphs import RawGraph, backend
from ._companions import BENSON
from ._detect import GT_MAGIC, refuse_foreign, text_format
from ._formats import benson, gexf, gml, graphml, gt, hif, metis, mtx, pajek, tabular, vertices
from ._groups import RawGroups, read_as, two_mode_groups
from ._options import Options
from ._source import Source, open_source
from ._text import RESAVE, clean_text

_COLLECTION = "collection:"
_READERS = {
    "mtx": mtx.read,
    "pajek": pajek.read,
    "metis": metis.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "gexf": gexf.read,
    "hif": hif.read,
}


def from_file(source: PathLike, options: Options) -> tuple[RawGraph | RawGroups, dict[str, Any]]:
    """What a file or a network of graph-tool's collection holds, and the record of its origin."""
    bundled = isinstance(source, str) and source.startswith(_COLLECTION)
    path = _collection_path(str(source)) if bundled else as_path(source)
    with about(source):
        content = open_source(path, options.max_bytes)
        raw, digest = _parse(content, options), content.sha256
        if isinstance(raw, RawGraph) and options.groups:
            raw = two_mode_groups(raw, options.side or "left", guessed=options.side is None)
        name = str(source) if bundled else os.fsencode(path.name).decode(errors="replace")
        origin = {"input": name, "input_sha256": digest}
        raw, table = vertices.join(raw, options, content)
        if raw.num_vertices == 0:
            raise InputError("the file holds no network")
    # The collection is named for its topology; a note on its weights would greet every example.
    if bundled and isinstance(raw, RawGraph):
        raw = replace(raw, weighted=False)
    return raw, origin | table


def read_bytes(path: PathLike, **limits: Any) -> bytes:
    """The content of a file, decompressed."""
    options, file = Options(**limits), as_path(path)
    with about(path):
        return open_source(file, options.max_bytes).data


def native_graph(data: bytes, options: Options) -> backend.Graph | None:
    """The graph in a .gt or GraphML file as it is, with every map that holds no Python objects."""
    if data.startswith(GT_MAGIC):
        return gt.load(data, options)
    refuse_foreign(data)
    text = clean_text(data, options.encoding, RESAVE)
    return graphml.load(text) if text_format(text, "") == "graphml" else None


@contextmanager
def about(source: object) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"cannot read {source}: {error}") from None
    except MemoryError:
        raise InputError(f"cannot read {source}: there is not enough memory") from None


def _parse(content: Source, options: Options) -> RawGraph | RawGroups:
    if options.format == "gt" or content.data.startswith(GT_MAGIC):
        if options.format not in (None, "gt"):
            raise InputError(f"it is a graph-tool .gt file, not {options.format}")
        return read_as(gt.read(content.data, options), format="gt")
    refuse_foreign(content.data)
    text = clean_text(content.data, options.encoding)
    if not text or text.isspace():
        raise InputError("the file is empty, so it holds no network")
    kind = options.format or text_format(text, content.name)
    if kind == "benson" or (not kind and BENSON.search(content.name) and benson.is_one(text)):
        return read_as(benson.read(text, content, options), format="benson")
    if kind == "gt":
        return gt.read(content.data, options)
    if kind in _READERS:
        return read_as(_READERS[kind](text, options), format=kind)  # type: ignore[type-var, return-value]
    return read_as(
        tabular.read(text, content.name, replace(options, format=kind)), format=kind or "a table"
    )


def _collection_path(source: str) -> Path:
    """The bundled file itself: the graph that graph-tool caches may have been changed."""
    collection, name = backend.graph_tool("collection"), source.removeprefix(_COLLECTION)
    known = {key.lower(): key for key in collection.descriptions}
    if name.lower() not in known:
        listed = ", ".join(sorted(known.values()))
        raise InputError(f"graph-tool's collection has no {name!r}; it has {listed}")
    return Path(collection.get_data_path(known[name.lower()]))
