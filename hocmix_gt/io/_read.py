"""Reading a network from a file. First version: collection, .gt, edge lists and MatrixMarket."""

import gzip
import hashlib
import io
import lzma
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _backend
from .._files import PathLike, as_path
from .._graphs import SimpleGraph, simple_graph, simplify


def read_bytes(path: PathLike, **limits: Any) -> bytes:
    """The decompressed content of a file."""
    data = as_path(path).read_bytes()
    if data.startswith(b"\x1f\x8b"):
        return gzip.decompress(data)
    return lzma.decompress(data) if data.startswith(b"\xfd7zXZ") else data


def load_native(path: PathLike, **limits: Any) -> _backend.Graph:
    """A .gt or GraphML file with its property maps, not simplified."""
    data = read_bytes(path)
    g = _backend.graph_tool().Graph()
    g.load(io.BytesIO(data), fmt="gt" if data.startswith("⛾ gt".encode()) else "graphml")
    return g


def read_simple(source: Any, **options: Any) -> SimpleGraph:
    """The simple graph in a file."""
    import pandas as pd

    name = str(source)
    if name.startswith("collection:"):
        graph = simple_graph(_backend.graph_tool("collection").data[name[11:]].copy())
        names = np.arange(graph.num_vertices)
    elif ".gt" in as_path(source).suffixes:
        graph = simple_graph(load_native(source))
        names = np.arange(graph.num_vertices)
    else:
        data = read_bytes(source)
        comment = "#" if data.startswith(b"#") else "%"
        table = pd.read_csv(
            io.BytesIO(data), sep=r"\s+", comment=comment, header=None, usecols=[0, 1]
        ).to_numpy()
        if ".mtx" in name:
            names, pairs = np.arange(1, table[0, 0] + 1), table[1:] - 1
        else:
            names, pairs = np.unique(table, return_inverse=True)
        graph = SimpleGraph(len(names), simplify(len(names), pairs.reshape(-1, 2)))
    digest = graph.checksum()
    if not name.startswith("collection:"):
        name, digest = (
            as_path(source).name,
            hashlib.sha256(as_path(source).read_bytes()).hexdigest(),
        )
    return replace(
        graph,
        vertex_data={**graph.vertex_data, "name": names.astype(str).astype(object)},
        source={"input": name, "input_sha256": digest},
    )


def read_graph(source: Any, **options: Any) -> _backend.Graph:
    """The simple graph in a file, as a graph-tool graph."""
    return read_simple(source, **options).to_graph_tool()
