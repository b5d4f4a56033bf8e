"""Reading a network from a file, from graph-tool's collection or from memory."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._core.arrays import frozen
from .._core.files import PathLike, as_path
from ..errors import InputError
from ..graphs import (
    DEFAULT_MAX_VERTICES,
    GraphLike,
    RawGraph,
    SimpleGraph,
    backend,
    from_frame,
    from_raw,
    is_frame,
    simple_graph,
    with_names,
)
from ._detect import GT_MAGIC, refuse_foreign, text_format
from ._formats import gexf, gml, graphml, gt, mtx, pajek, tabular
from ._options import MAX_BYTES, MAX_LINE_BYTES, Options
from ._source import Source, open_source
from ._text import clean_text

_COLLECTION = "collection:"
_READERS = {
    "mtx": mtx.read,
    "pajek": pajek.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "gexf": gexf.read,
}


def read_graph(
    source: PathLike | GraphLike,
    *,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Sequence[int | str] | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    check_counts: bool = True,
    max_bytes: int = MAX_BYTES,
    max_line_bytes: int = MAX_LINE_BYTES,
    max_vertices: int = DEFAULT_MAX_VERTICES,
) -> backend.Graph:
    """Read a network as a simple undirected graph.

    The format, the compression and the layout are worked out from the file. Where a file could
    mean two things, the error names the option that settles it.

    Parameters
    ----------
    source : path, str or network
        A file, plain or compressed; ``"collection:NAME"`` for a network that comes with
        graph-tool; or a graph-tool graph, an (E, 2) array, a scipy sparse matrix, a pandas frame
        or a networkx graph.
    format : str, optional
        ``"edgelist"`` (which includes CSV and TSV), ``"adjlist"``, ``"matrix"``, ``"mtx"``,
        ``"pajek"``, ``"gml"``, ``"graphml"``, ``"gexf"`` or ``"gt"``.
    delimiter : str, optional
        One character, ``"tab"``, or ``"space"`` for any run of spaces and tabs.
    header : bool, optional
        Whether the first row of a table names the columns.
    columns : pair of str or int, optional
        The two columns of a table or frame that hold the vertices, by name or by position from 0.
    comments : str, optional
        The characters that mark a comment at the start of a line: ``"#%"`` unless given, and
        ``""`` for none.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``.
    check_counts : bool
        Refuse a file that seems cut short, such as one with fewer edges than its header states.
    max_bytes, max_line_bytes, max_vertices : int
        Limits on the size after decompression, on one line of a table, and on the number of
        vertices that a file may declare.

    Returns
    -------
    graph_tool.Graph
        A new graph. ``vp.name`` holds a different text for each vertex, and other number and
        text attributes of the vertices are kept. For a file, ``gp.input`` and
        ``gp.input_sha256`` hold its name and checksum.

    Raises
    ------
    InputError
        If the file is missing, damaged, ambiguous or over a limit.

    Warns
    -----
    InputWarning
        With the counts, if loops were dropped, edges merged, or direction or weights ignored.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> g = hx.read_graph("collection:lesmis")
    >>> g.num_vertices(), g.num_edges(), g.vp.name[0]
    (77, 254, 'Myriel')
    """
    return read_simple(
        source,
        format=format,
        delimiter=delimiter,
        header=header,
        columns=columns,
        comments=comments,
        encoding=encoding,
        check_counts=check_counts,
        max_bytes=max_bytes,
        max_line_bytes=max_line_bytes,
        max_vertices=max_vertices,
    ).to_graph_tool()


def read_simple(source: PathLike | GraphLike, **given: Any) -> SimpleGraph:
    """What ``read_graph`` reads, with the same options, before it becomes a graph-tool graph."""
    options = Options(**given)
    if not isinstance(source, str | os.PathLike):
        return _from_memory(source, options)
    bundled = isinstance(source, str) and source.startswith(_COLLECTION)
    path = _collection_path(str(source)) if bundled else as_path(source)
    with about(source):
        content = open_source(path, options.max_bytes)
        raw = _parse(content, options)
        if raw.num_vertices == 0:
            raise InputError("the file holds no network")
    name = str(source) if bundled else os.fsencode(path.name).decode(errors="replace")
    origin = {"input": name, "input_sha256": content.sha256}
    del content
    # The collection is named for its topology; a note on its weights would greet every example.
    return replace(from_raw(replace(raw, weighted=False) if bundled else raw), source=origin)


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
    text = clean_text(data, options.encoding)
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


def _parse(content: Source, options: Options) -> RawGraph:
    if options.format == "gt" or content.data.startswith(GT_MAGIC):
        if options.format not in (None, "gt"):
            raise InputError(f"it is a graph-tool .gt file, not {options.format}")
        return gt.read(content.data, options)
    refuse_foreign(content.data)
    text = clean_text(content.data, options.encoding)
    if not text or text.isspace():
        raise InputError("the file is empty, so it holds no network")
    kind = options.format or text_format(text, content.name)
    if kind == "gt":
        return gt.read(content.data, options)
    if kind in _READERS:
        return _READERS[kind](text, options)
    return tabular.read(text, content.name, replace(options, format=kind))


def _collection_path(source: str) -> Path:
    """The bundled file itself: the graph that graph-tool caches may have been changed."""
    collection, name = backend.graph_tool("collection"), source.removeprefix(_COLLECTION)
    known = {key.lower(): key for key in collection.descriptions}
    if name.lower() not in known:
        listed = ", ".join(sorted(known.values()))
        raise InputError(f"graph-tool's collection has no {name!r}; it has {listed}")
    return Path(collection.get_data_path(known[name.lower()]))


def _from_memory(source: GraphLike, options: Options) -> SimpleGraph:
    if is_frame(source):
        options.refuse_others("a frame", "columns")
        return from_raw(from_frame(source, options.columns))
    options.refuse_others("a network in memory")
    graph = simple_graph(source)
    indices = graph.source_indices
    columns = with_names(
        graph.vertex_data, np.arange(graph.num_vertices) if indices is None else indices
    )
    return replace(graph, vertex_data={key: frozen(values) for key, values in columns.items()})
