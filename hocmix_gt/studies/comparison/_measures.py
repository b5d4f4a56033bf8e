"""What is measured of each network."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ..._core.progress import progress
from ...covers import (
    CliqueCover,
    clique_cover,
    communities,
    components,
    degrees_of,
    in_largest_component,
    is_groups,
    projection_of,
    trusted_cover,
)
from ...graphs import SimpleGraph, backend
from ...percolation import simulate_percolation

PHI = np.arange(101) / 100

_SOURCES = 400  # Of the searches for distances. The mean's standard error is then about 1%.
_LARGE_CLIQUE = 5  # The table counts the cliques of this size or more together.
_MARKS_SEED = 0  # Every network must give one degree the same mark.


class Measures(NamedTuple):
    """One network's side of a comparison."""

    numbers: dict[str, float]
    curves: dict[str, Floats]
    """Each is indexed by a whole number, such as the degree, but that of percolation by ``PHI``."""
    signatures: Array
    """For each vertex, a digest of its neighbours' degrees."""


def measure(network: CliqueCover | SimpleGraph, runs: int, seed: int) -> Measures:
    """Measure a network's simple graph, without its weights. Groups also give their own sizes."""
    graph = projection_of(network) if isinstance(network, CliqueCover) else network
    graph = SimpleGraph(graph.num_vertices, graph.edges)
    n, edges = graph.num_vertices, graph.edges
    g = graph.to_graph_tool()
    rng = np.random.default_rng(seed)
    degree = degrees_of(graph)
    clustering = backend.local_clustering(g)
    triples = degree * (degree - 1.0)
    cores = backend.core_numbers(g)
    largest = np.flatnonzero(in_largest_component(graph))
    distances = _distance_shares(g, largest, rng)
    cliques = _clique_counts(network, graph, seed)
    simulation = simulate_percolation(graph, PHI, runs=runs, engine="numba", rng=seed)
    signatures = _signatures(edges, degree)
    numbers = {
        "vertices": n,
        "edges": len(edges),
        "largest_component": len(largest) / n,
        "mean_degree": degree.mean(),
        "degree_sd": degree.std(),
        "max_degree": degree.max(),
        "degree_assortativity": _correlation(degree[edges]),
        "transitivity": _mean(clustering, triples),
        "local_clustering": clustering.mean(),
        **{f"cliques_{size}": cliques[size : size + 1].sum() for size in range(2, _LARGE_CLIQUE)},
        f"cliques_{_LARGE_CLIQUE}_or_more": cliques[_LARGE_CLIQUE:].sum(),
        "largest_clique": max(len(cliques) - 1, 1),
        "mean_core": cores.mean(),
        "max_core": cores.max(),
        "mean_distance": _mean(np.arange(len(distances)), distances),
        "modularity": _modularity(graph, degree, rng),
        "mean_giant": np.mean(simulation.giant[1:] + simulation.giant[:-1]) / 2,
        "susceptibility_peak": simulation.threshold,
        "unique_signatures": len(only_once(signatures)) / n,
    }
    curves = {
        "degrees": np.bincount(degree) / n,
        "clustering": _mean_by(degree, clustering),
        "cliques": cliques,
        "cores": np.bincount(cores) / n,
        "distances": distances,
        "percolation": simulation.giant,
    }
    return Measures({name: float(value) for name, value in numbers.items()}, curves, signatures)


def only_once(values: Array) -> Array:
    """The values that occur exactly once."""
    distinct, times = np.unique(values, return_counts=True)
    return distinct[times == 1]


def _signatures(edges: Ints, degree: Ints) -> Array:
    """The sum of a random mark for each neighbour's degree, which tells such lists apart."""
    marks = np.random.default_rng(_MARKS_SEED).integers(2**64, size=degree.max() + 1, dtype="u8")
    sums = np.zeros(len(degree), dtype=np.uint64)
    np.add.at(sums, edges.ravel(), marks[degree[edges[:, ::-1].ravel()]])
    return sums


def _mean(values: Array, weights: Array) -> Any:
    return values @ weights / weights.sum() if weights.any() else math.nan


def _mean_by(group: Ints, values: Floats) -> Floats:
    number = np.bincount(group)
    return np.where(number > 0, np.bincount(group, values) / np.maximum(number, 1), np.nan)


def _correlation(ends: Ints) -> float:
    """Pearson's r between the two ends of the edges, or NaN if all the ends are alike."""
    if not ends.size or ends.min() == ends.max():
        return math.nan
    centred = ends - ends.mean()
    return float(np.mean(centred[:, 0] * centred[:, 1]) / np.mean(centred**2))


def _clique_counts(network: CliqueCover | SimpleGraph, graph: SimpleGraph, seed: int) -> Floats:
    """By size. A graph is covered afresh, since two covers may have been made in different ways."""
    cover: Any = network if is_groups(network) else clique_cover(graph, rng=seed)
    counts = np.zeros(max(cover.sizes, default=0) + 1)
    counts[list(cover.sizes)] = [len(rows) for rows in cover.cliques.values()]
    return counts


def _distance_shares(g: backend.Graph, component: Ints, rng: np.random.Generator) -> Floats:
    """The share of the pairs in a component at each distance, from some or all of its vertices."""
    sources = rng.permutation(component)[:_SOURCES]
    counts = np.zeros(len(component))
    with progress("distances", len(sources), "searches") as bar:
        for source in sources.tolist():
            found = np.bincount(backend.distances_from(g, source)[component])
            counts[1 : len(found)] += found[1:]
            bar.update()
    return np.trim_zeros(counts, "b") / max(counts.sum(), 1)


def _modularity(graph: SimpleGraph, degree: Ints, rng: np.random.Generator) -> float:
    """The highest modularity among divisions into 2, 4, 8, … parts, and into components."""
    if not len(graph.edges):
        return math.nan

    def of(part: Ints) -> float:
        inside = np.mean(part[graph.edges[:, 0]] == part[graph.edges[:, 1]])
        return float(inside - np.sum((np.bincount(part, degree) / degree.sum()) ** 2))

    pairs = trusted_cover({2: graph.edges}, graph.num_vertices, {})
    found, parts = [-math.inf], 2
    # The modularity rises with the number of parts, and then falls.
    while parts < graph.num_vertices and found[-1] == max(found):
        found.append(of(communities(pairs, rng, parts)))
        parts *= 2
    return max(*found, of(components(graph)))
