"""Networks and groups that are already in memory."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from .._core.arrays import offsets
from ..covers import CliqueCover, vertex_data
from ..errors import InputError
from ..graphs import (
    RawGraph,
    attribute_columns,
    attribute_weights,
    backend,
    end_columns,
    from_frame,
    from_sparse,
    is_a,
    is_frame,
    is_hypergraph,
    is_sparse,
    is_weight,
    named,
    number_labels,
    raw_graph,
    shown,
    text_array,
    with_names,
)
from ._formats.edgelist import named_graph
from ._groups import RawGroups, listed_groups, two_mode_groups
from ._missing import without_missing
from ._options import Options


def from_memory(source: Any, options: Options) -> RawGraph | RawGroups:
    """What an object holds: groups if the options or its kind say so, and otherwise a graph."""
    if is_frame(source):
        return _frame(source, options)
    if is_sparse(source):
        options.refuse_others("a sparse matrix", "two_mode")
        raw = from_sparse(source, options.weights, two_mode=options.two_sided)
    elif is_hypergraph(source):
        options.refuse_others("a hypergraph")
        return _xgi(source, options)
    elif isinstance(source, CliqueCover) and options.groups:
        options.refuse_others("a cover")
        return _cover(source)
    elif options.groups and not (backend.is_graph(source) or is_a(source, "networkx", "Graph")):
        options.refuse_others("lists of members", "missing")
        return _lists(source, options)
    elif options.two_mode and isinstance(source, np.ndarray | list | tuple):
        import pandas as pd

        try:
            frame = pd.DataFrame(source)
        except (TypeError, ValueError):
            raise InputError("every edge must be a pair of vertices") from None
        return _frame(frame, replace(options, columns=options.columns or (0, 1)))
    else:
        options.refuse_others("a network in memory")
        raw = raw_graph(source, options.weights)
    ids = backend.vertex_indices(source) if backend.is_graph(source) else range(raw.num_vertices)
    raw = replace(raw, vertex_data=with_names(raw.vertex_data, np.asarray(ids)))
    if options.groups:
        return two_mode_groups(raw, options.side or "left", guessed=options.side is None)
    return raw


def _frame(frame: Any, options: Options) -> RawGraph | RawGroups:
    options.refuse_others("a frame", "columns", "two_mode", "missing")
    raw = from_frame(frame, options.columns, options.weights, two_mode=options.two_sided)
    if "side" in raw.vertex_data:  # an incidence matrix
        side, sure = "left", False
    else:
        raw = named_graph(raw, options, two_mode=options.two_sided)
        side, sure = "right", bool(options.columns) or all(end_columns(frame.columns, groups=True))
    if not options.groups:
        return raw
    return two_mode_groups(raw, options.side or side, guessed=not (sure or options.side))


def _lists(source: Any, options: Options) -> RawGroups:
    """Collections of names, or a mapping to them."""
    if not isinstance(source, Iterable):
        raise InputError(
            "expected a file, lists of members, a pandas frame, a sparse incidence matrix or an "
            f"XGI hypergraph, not a {type(source).__name__}"
        )
    try:
        groups = list(source.values() if isinstance(source, Mapping) else source)
        if any(issubclass(kind, str | bytes) for kind in set(map(type, groups))):
            raise TypeError
        groups = [group if hasattr(group, "__len__") else list(group) for group in groups]
        sizes = np.fromiter(map(len, groups), dtype=np.int64, count=len(groups))
        labels = np.fromiter(chain.from_iterable(groups), dtype=object, count=sizes.sum())
    except TypeError:
        raise InputError("each group must be a collection of members, such as a list") from None
    if not len(labels):
        raise InputError("the groups have no members")
    if isinstance(source, np.ndarray) and sizes[0] > 2 and set(labels) <= {0, 1}:
        raise InputError("pass an incidence matrix as scipy.sparse.csr_array(matrix)")
    bounds = offsets(sizes)
    names, members = number_labels(labels, lambda i: f"group {bounds.searchsorted(i, 'right') - 1}")
    return listed_groups(*without_missing(names, members, options), sizes)


def _cover(cover: CliqueCover) -> RawGroups:
    n, blocks = cover.num_vertices, cover.cliques.values()
    members = np.concatenate([np.empty(0, dtype=np.int64), *(rows.ravel() for rows in blocks)])
    sizes = np.repeat(np.array(cover.sizes, dtype=np.int64), [len(rows) for rows in blocks])
    columns = with_names(vertex_data(cover), np.arange(n))
    return replace(listed_groups(columns["name"], members, sizes), vertex_data=columns)


def _xgi(hypergraph: Any, options: Options) -> RawGroups:
    nodes, ids = list(hypergraph.nodes), list(hypergraph.edges)
    names, index = text_array(nodes), {node: v for v, node in enumerate(nodes)}
    if len(set(names)) < len(names):
        raise InputError("different nodes are written alike; give all labels one type")
    groups = hypergraph.edges.members()
    members = np.fromiter(map(index.__getitem__, chain.from_iterable(groups)), dtype=np.int64)
    attributes = hypergraph.edges.attrs.aslist()
    weights = attribute_weights(options.weights, attributes, lambda i: f"group {shown([ids[i]])}")
    weighted = any(is_weight(key) for key in set(chain.from_iterable(attributes)))
    notes = ("ignored direction",) * is_a(hypergraph, "xgi", "DiHypergraph")
    return replace(
        listed_groups(names, members, np.fromiter(map(len, groups), dtype=np.int64)),
        vertex_data=named(attribute_columns(hypergraph.nodes.attrs.aslist()), names),
        weights=weights,
        notes=notes + ("ignored weights",) * (weighted and weights is None),
    )
