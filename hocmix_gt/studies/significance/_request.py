"""From the arguments of a test to its null."""

from typing import Any, NamedTuple

import numpy as np

from ..._core.checks import one_of, whole_number
from ...covers import (
    CliqueCover,
    CoverMethod,
    built_in,
    clique_cover,
    is_groups,
    method_name,
    simple_graph_of,
    user_method,
    vertex_column,
)
from ...errors import InputError
from ...graphs import SimpleGraph, simple_graph
from ...models import HomophilyMeter, check_labelled_edges, coded, read_labels
from ._nulls import Null, PermutedLabels

NULLS = ("cliques", "degrees", "labels", "edges")


class _Default(str):
    """A default that can be told from the same word, given."""


DEFAULT_NULL: str = _Default("cliques")


class LabelOptions(NamedTuple):
    """The arguments of ``mixing_test`` that concern labels."""

    labels: Any
    within: Any
    numeric: bool
    missing: Any


def null_of(
    g: Any,
    name: str,
    method: CoverMethod | None,
    max_size: int | None,
    asked: LabelOptions,
    rng: np.random.Generator,
) -> Null:
    """The data and its labels, with the method and the cap that are to cover it."""
    groups = is_groups(g)
    name = _checked_name(name, asked, groups)
    if groups:
        _check_groups(g, method, max_size)
        data = cover = g
        method = None
    elif name == "labels" and isinstance(g, CliqueCover) and _stands(g, method, max_size):
        data = cover = g
        method = g.provenance.get("method")
        max_size = g.provenance.get("max_size")
    else:
        method, max_size = _covering(g, method, max_size)
        graph = _graph(g, bare=built_in(method) and asked.labels is None)
        # Only a user's method may read the vertex properties.
        properties = {} if built_in(method) else graph.vertex_data
        data = SimpleGraph(graph.num_vertices, graph.edges, properties, source=graph.source)
        cover = g
        if asked.labels is not None and (name == "labels" or not isinstance(g, CliqueCover)):
            cover = clique_cover(graph, method=method, max_size=max_size, rng=rng)
    if asked.labels is None:
        return Null(data, name, method, max_size)

    labels = read_labels(cover, asked.labels, asked.numeric, asked.missing)
    check_labelled_edges(cover, labels)
    if name != "labels":
        return Null(data, name, method, max_size, labels)
    strata = np.zeros(cover.num_vertices, dtype=np.int64)
    if asked.within is not None:
        strata, _ = coded(vertex_column(cover, asked.within, "within", gaps=True), "within")
        pairs = np.unique((strata * len(labels.distinct) + labels.codes)[labels.known])
        if len(pairs) == len(np.unique(strata[labels.known])):
            raise InputError(
                "each stratum of within holds only one label, so no permutation changes anything"
            )
    meter = HomophilyMeter(cover.cliques, labels)
    return PermutedLabels(cover, name, method, max_size, labels, strata=strata, meter=meter)


def _checked_name(name: str, asked: LabelOptions, groups: bool) -> str:
    if isinstance(name, _Default):
        name = "cliques" if asked.labels is None else "labels"
    name = one_of("null", name, NULLS)
    if asked.labels is None:
        if name in ("labels", "edges"):
            raise InputError(f"null={name!r} tests homophily, and needs labels")
        if asked.within is not None or asked.missing is not None or asked.numeric:
            raise InputError("within, numeric and missing concern labels, and none were given")
    if asked.within is not None and name != "labels":
        raise InputError(f"within gives the strata of null='labels', and not of null={name!r}")
    if name == "edges" and groups:
        raise InputError(
            "null='edges' rewires single edges and then finds cliques, which would destroy groups; "
            "use null='labels', or test their projection, which read_graph gives"
        )
    if name == "edges" and asked.numeric:
        raise InputError(
            "null='edges' keeps the number of edges between each two categories, and numbers have "
            "none; bin them into categories, or use null='labels'"
        )
    return name


def _check_groups(groups: CliqueCover, method: CoverMethod | None, max_size: int | None) -> None:
    if method not in (None, "mpcc") or max_size is not None:
        raise InputError(
            "groups are not covered, so method and max_size do not apply; leave them out, "
            "or cap the groups as you read them"
        )
    if not groups.sizes:
        raise InputError("there is no group of two or more, so there is no mixing to test")


def _stands(cover: CliqueCover, method: CoverMethod | None, max_size: int | None) -> bool:
    """Whether no other method or cap is asked for than the cover's own."""
    same_method = method is None or method_name(method) == cover.provenance.get("method")
    return same_method and max_size in (None, cover.provenance.get("max_size"))


def _covering(
    g: Any, method: CoverMethod | None, max_size: int | None
) -> tuple[CoverMethod, int | None]:
    """The method and the cap: as asked, or else those that found a given cover."""
    if isinstance(g, CliqueCover) and "max_size" in g.provenance:
        method = _own_method(g.provenance["method"]) if method is None else method
        max_size = g.provenance["max_size"] if max_size is None else max_size
    method = "mpcc" if method is None else method
    if not built_in(method):
        user_method(method)
    return method, None if max_size is None else whole_number("max_size", max_size, 2)


def _own_method(name: str) -> str:
    try:
        if not built_in(name):
            user_method(name)
    except InputError:
        raise InputError(
            f"the cover was found by {name!r}, which must cover the nulls too; pass it as method="
        ) from None
    return name


def _graph(g: Any, bare: bool) -> SimpleGraph:
    graph = simple_graph_of(g) if isinstance(g, CliqueCover) else simple_graph(g, bare=bare)
    if not len(graph.edges):
        raise InputError("the network has no edges, so there is no mixing to test")
    return graph
