"""Networks held in other libraries' objects: arrays, sparse matrices, frames and networkx."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._core.arrays import Array
from ..errors import InputError
from ._raw import (
    DEFAULT_MAX_VERTICES,
    RawGraph,
    attribute_columns,
    chosen_ends,
    is_weight,
    named,
    named_ends,
    number_integers,
    shown,
    sort_names,
    text_array,
)


def from_array(given: Any) -> RawGraph:
    """Rows of two vertex indices, or of two names."""
    try:
        pairs = np.asarray(given)
    except ValueError:
        raise InputError("every edge must be a pair of vertices") from None
    if pairs.size == 0:
        raise InputError("the array of edges is empty, so the network has no vertices")
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        hint = "pass the two columns of vertices, such as edges[:, :2]"
        if pairs.ndim == 2 and pairs.shape[0] == pairs.shape[1]:
            hint = "pass an adjacency matrix as scipy.sparse.csr_array(matrix)"
        elif pairs.ndim == 2 and pairs.shape[0] == 2:
            hint = "pass its transpose"
        raise InputError(f"an array of edges must have shape (E, 2), not {pairs.shape}; {hint}")
    if np.ma.is_masked(given):
        raise InputError("the array of edges has masked entries; drop those rows")
    if pairs.dtype.kind in "OUT":
        pairs = np.asarray(given, dtype=object)
        if not all(issubclass(kind, numbers.Real) for kind in set(map(type, pairs.flat))):
            return _from_labels(pairs)
    elif pairs.dtype.kind not in "iuf":
        raise InputError(f"an array of edges must hold whole numbers or text, not {pairs.dtype}")
    with np.errstate(invalid="ignore"):
        wrong = ~(pairs >= 0) if pairs.dtype.kind in "iu" else ~(pairs >= 0) | (pairs % 1 != 0)
    if wrong.any():
        row = int(wrong.any(axis=1).argmax())
        raise InputError(
            f"vertex indices must be whole numbers from 0, but row {row} is {pairs[row].tolist()}"
        )
    n = int(pairs.max()) + 1
    if n > max(DEFAULT_MAX_VERTICES, pairs.size):
        raise InputError(
            f"an array's numbers are vertex indices, so {n - 1} would make {n:,} vertices; "
            "if they are labels, pass pandas.DataFrame(edges)"
        )
    return RawGraph(n, pairs.astype(np.int64, copy=False))


def from_sparse(matrix: Any) -> RawGraph:
    """An adjacency matrix, in which every entry other than zero is an edge."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    pairs = np.column_stack([entries.row, entries.col]).astype(np.int64)
    return from_entries(matrix.shape[0], pairs, entries.data)


def from_entries(n: int, pairs: Array, values: Array, names: Array | None = None) -> RawGraph:
    """The distinct entries of an adjacency matrix. A symmetric one is an undirected graph."""
    if (values != values).any():
        raise InputError("the adjacency matrix holds NaN; put 0 where there is no edge")
    pairs, values = pairs[values != 0], values[values != 0]
    u, v = pairs.T
    symmetric = np.array_equal(np.sort(u * n + v), np.sort(v * n + u))
    return RawGraph(
        n,
        pairs[u <= v] if symmetric else pairs,
        {} if names is None else {"name": names},
        directed=not symmetric,
        weighted=bool((values != 1).any()),
    )


def from_frame(frame: Any, columns: Sequence[int | str] | None = None) -> RawGraph:
    """A table of edges whose values are labels, or an adjacency matrix with labelled axes."""
    headings = list(frame.columns)
    if columns is not None:
        ends = chosen_ends(columns, headings, len(headings))
    elif found := named_ends(headings):
        ends = found
    elif _is_adjacency(frame):
        try:
            values = frame.loc[:, list(frame.index)].to_numpy(dtype=float)
        except (TypeError, ValueError):
            raise InputError("an adjacency matrix must hold only numbers") from None
        return from_entries(
            len(frame), np.argwhere(values), values[values != 0], _names(frame.index)
        )
    elif len(headings) >= 2 and all(map(is_weight, headings[2:])):
        ends = (0, 1)
    else:
        raise InputError(
            f"cannot tell which of the columns {shown(headings)} hold the vertices; "
            "pass just those two, or call them 'source' and 'target'"
        )
    sides = [frame.iloc[:, i].to_numpy() for i in ends]
    if all(side.dtype.kind == "i" for side in sides):
        names, pairs = number_integers(np.column_stack(sides).astype(np.int64, copy=False))
    else:
        graph = _from_labels(np.column_stack([frame.iloc[:, i].astype(object) for i in ends]))
        names, pairs = graph.vertex_data["name"], graph.pairs
    weighted = any(is_weight(name) for i, name in enumerate(headings) if i not in ends)
    return RawGraph(len(names), pairs, {"name": names}, weighted=weighted)


def _is_adjacency(frame: Any) -> bool:
    """Whether rows and columns bear the same labels, and not merely by default."""
    n = len(frame)
    if (
        frame.shape != (n, n)
        or len(set(frame.index)) != n
        or set(frame.index) != set(frame.columns)
    ):
        return False
    if list(frame.columns) != list(range(n)) or n > 3:
        return True
    return n == 3 and bool(frame.isin([0, 1]).to_numpy().all())


def _from_labels(labels: Array) -> RawGraph:
    import pandas as pd

    try:
        codes, distinct = pd.factorize(labels.ravel())
    except TypeError:
        raise InputError("the vertices must be numbers or text") from None
    if (codes < 0).any():
        raise InputError(
            f"row {codes.argmin() // 2} of the edges lacks a vertex; drop it, or if a name such as "
            "'NA' was taken for a missing value, open the file with read_graph"
        )
    # pandas turns whole numbers into floats in any column that once had a gap.
    floats = [isinstance(label, float | np.floating) for label in distinct]
    labels = np.fromiter(distinct, dtype=object, count=len(distinct))
    for i in np.flatnonzero(floats):
        if abs(labels[i]) >= 2**53:
            raise InputError(f"the vertex {labels[i]} is a float that has lost digits; use text")
        labels[i] = int(labels[i]) if labels[i] % 1 == 0 else labels[i]
    names, pairs = sort_names(_names(labels).tolist(), codes.reshape(-1, 2))
    return RawGraph(len(names), pairs, {"name": names})


def _names(labels: Any) -> Array:
    names = text_array(labels)
    if len(set(names)) < len(names):
        distinct, counts = np.unique(names, return_counts=True)
        raise InputError(
            f"different vertices are both written {distinct[counts.argmax()]!r}, as when numbers "
            "and text are mixed; give all labels one type"
        )
    return names


def from_networkx(graph: Any) -> RawGraph:
    """Any networkx graph. Nodes 0 to n - 1 keep their numbers; others keep their order."""
    nodes = list(graph)
    if set(nodes) == set(range(len(nodes))):
        nodes.sort()
    index = {node: i for i, node in enumerate(nodes)}
    pairs = np.fromiter((index[end] for edge in graph.edges() for end in edge), dtype=np.int64)
    return RawGraph(
        len(nodes),
        pairs.reshape(-1, 2),
        named(attribute_columns([graph.nodes[node] for node in nodes]), _names(nodes)),
        directed=graph.is_directed(),
        weighted=any(weight not in (None, 1) for *_, weight in graph.edges(data="weight")),
    )
