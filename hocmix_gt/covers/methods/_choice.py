"""Choosing and running a cover method: built in, a callable, or an entry point."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from importlib import metadata
from typing import Any, TypeAlias

import numpy as np

from ..._core.arrays import Ints, pair_keys
from ..._core.checks import RNGLike, one_of, seeded, whole_number
from ..._core.provenance import versions
from ...errors import InputError
from ...graphs import GraphLike, SimpleGraph, simple_graph
from .._cover import CliqueCover, is_groups, trusted_cover, with_edge_data
from .._validate import check_cliques, group_by_size
from ._eecc import eecc
from ._mpcc import mpcc

CoverMethod: TypeAlias = str | Callable[..., Any]

ENTRY_POINT_GROUP = "hocmix_gt.cover_methods"
BUILT_IN = {"mpcc": mpcc, "eecc": eecc}


def clique_cover(
    g: GraphLike,
    *,
    method: CoverMethod = "mpcc",
    max_size: int | None = None,
    rng: RNGLike = None,
) -> CliqueCover:
    """Divide the edges of a network among cliques.

    Parameters
    ----------
    g
        A graph-tool graph or view, an (E, 2) array, a scipy sparse matrix, a pandas frame or a
        networkx graph. It is reduced to a simple graph, with a warning if that changes it.
    method
        ``"mpcc"`` takes a largest remaining clique, again and again. ``"eecc"`` aims at few
        cliques. Any other name is looked up in the entry point group
        ``hocmix_gt.cover_methods``. A callable gets a simple graph-tool graph, and ``max_size``
        and ``rng`` if it has parameters of those names; it returns cliques of vertex indices,
        which are checked.
    max_size
        The largest clique allowed, or None for no cap.
    rng
        A seed or generator for breaking ties.

    Returns
    -------
    CliqueCover
        With the vertex properties and the weights of ``g``.

    Raises
    ------
    InputError
        If ``g`` is no network or is a cover already, as groups are, or if a user's method gives
        no valid cover.
    InfeasibleError
        If EECC's candidates would not fit in memory.

    Warns
    -----
    HocmixWarning
        While it runs, if the network is so dense that the search may take very long. ``max_size``
        is the remedy.

    See Also
    --------
    fit_model, largest_component, read_groups

    Notes
    -----
    Every edge lies in exactly one clique, and a single edge counts as a clique of two. A network
    has many such covers, and ties are broken at random, so check a finding over several seeds.

    MPCC keeps the largest cliques whole. Finding them is hard in general, but takes little time
    on a sparse network. EECC first takes the cliques that overlap least with others. It must list
    them all beforehand, which on a dense network needs a cap.

    A cap does more than save time: it cuts larger cliques into smaller ones, which then count
    among the cliques of those sizes.

    References
    ----------
    Mann, Fang and Dobson, "Mixing patterns in graphs with higher-order structure: the role of
    inter-subgraph correlations", J. Phys. Complexity 6, 045012 (2025), for the use of MPCC.

    Burgio, Arenas, Gómez and Matamalas, arXiv:2101.03618, for EECC.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> k4 = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> hx.clique_cover(k4, max_size=3, rng=0)
    <CliqueCover of 4 vertices and 6 edges; cliques by size: {2: 3, 3: 1}>
    """
    if isinstance(g, CliqueCover):
        raise InputError(
            "groups are their own cliques, so there is nothing to cover: give them to fit_model as "
            "they are, and cap their size in read_groups; clique_cover(groups.graph) covers their "
            "simple projection, which forgets the groups"
            if is_groups(g)
            else "this is a cover already; clique_cover(cover.graph) covers its network afresh"
        )
    if max_size is not None:
        max_size = whole_number("max_size", max_size, 2)
    generator, seed = seeded(rng)
    function = None if built_in(method) else user_method(method)
    graph = simple_graph(g)
    cliques: Mapping[int, Ints]
    if function is not None:
        cliques = _run_user_method(function, method_name(method), graph, max_size, generator)
    elif max_size == 2 or len(graph.edges) < 3:
        cliques = {2: graph.edges}
    else:
        cap = min(max_size or graph.num_vertices, graph.num_vertices)
        cliques = BUILT_IN[str(method)](graph, cap, generator)
    provenance = {
        "method": method_name(method),
        "max_size": max_size,
        "seed": seed,
        **graph.source,
        "graph_sha256": graph.checksum(),
        "versions": versions(),
    }
    cover = trusted_cover(
        cliques, graph.num_vertices, provenance, graph.vertex_data, graph.source_indices
    )
    return with_edge_data(cover, graph)


def built_in(method: CoverMethod) -> bool:
    """Whether a cover method is one of this library's own."""
    return isinstance(method, str) and method in BUILT_IN


def method_name(method: CoverMethod) -> str:
    """The name under which a method appears in tables and provenance."""
    if isinstance(method, str):
        return method
    function = getattr(method, "func", method)
    return getattr(function, "__name__", type(function).__name__)


def user_method(method: CoverMethod) -> Callable[..., Any]:
    """The callable behind a method that is not built in."""
    if callable(method):
        return method
    points = metadata.entry_points(group=ENTRY_POINT_GROUP)
    point = points[one_of("method", method, [*BUILT_IN, *sorted(points.names)])]
    try:
        return point.load()
    except Exception as error:
        raise InputError(
            f"the cover method {method!r} ({point.value}) does not load: {error}"
        ) from error


def _run_user_method(
    function: Callable[..., Any],
    name: str,
    graph: SimpleGraph,
    max_size: int | None,
    rng: np.random.Generator,
) -> dict[int, Ints]:
    parameters = inspect.signature(function).parameters
    takes_all = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    offered = {"max_size": max_size, "rng": rng}
    options = {key: value for key, value in offered.items() if takes_all or key in parameters}
    result = function(graph.to_graph_tool(), **options)
    n = graph.num_vertices
    try:
        cliques = group_by_size(result.cliques if isinstance(result, CliqueCover) else result)
        if max_size is not None and max(cliques, default=0) > max_size:
            raise InputError(f"a clique has {max(cliques)} vertices, but max_size is {max_size}")
        covered = check_cliques(cliques, n)
        edges = pair_keys(graph.edges[:, 0], graph.edges[:, 1], n)
        for wrong, fault in (
            (np.setdiff1d(covered, edges, assume_unique=True), "joined by a clique but by no edge"),
            (np.setdiff1d(edges, covered, assume_unique=True), "joined by an edge in no clique"),
        ):
            if len(wrong):
                raise InputError(
                    f"{len(wrong):,} pairs of vertices, such as {divmod(int(wrong[0]), n)}, "
                    f"are {fault}"
                )
    except InputError as error:
        raise InputError(f"the cover method {name!r} gave no valid cover: {error}") from None
    return cliques
