"""Plain, slow and obviously right twins of the library's kernels, and small test networks."""

import functools
import itertools
import math

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import hocmix_gt as hx

SEVEN_REGULAR = {(5, 1): 1 / 3, (3, 2): 1 / 3, (1, 3): 1 / 3}


@functools.cache
def collection(name):
    """A bundled network as a simple graph, shared between tests, so not to be changed."""
    import warnings

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hx.InputWarning)
        return hx.read_graph(f"collection:{name}")


def graph(n, edges, directed=False):
    from graph_tool import Graph

    g = Graph(directed=directed)
    if n:
        g.add_vertex(n)
    g.add_edge_list([tuple(map(int, edge)) for edge in edges])
    return g


def edge_set(g):
    return {tuple(sorted(edge)) for edge in g.get_edges().tolist()}


def pairs(clique):
    return list(itertools.combinations(sorted(clique), 2))


def clique_list(cover):
    return [tuple(row) for rows in cover.cliques.values() for row in rows.tolist()]


@st.composite
def random_graphs(draw, most=14):
    n, density = draw(st.integers(1, most)), draw(st.sampled_from([0.1, 0.3, 0.5, 0.7, 0.9]))
    return graph(n, nx.gnp_random_graph(n, density, seed=draw(st.integers(0, 10**6))).edges)


def check_cover(g, cover):
    """Each edge is in exactly one clique, and no clique holds a pair that is no edge."""
    assert cover.num_vertices == g.num_vertices()
    assert sorted(edge for c in clique_list(cover) for edge in pairs(c)) == sorted(edge_set(g))


def check_mpcc(g, cover, cap):
    """For each k up to the cap, the edges left to cliques smaller than k hold no k-clique."""
    check_cover(g, cover)
    assert max(cover.sizes, default=2) <= (cap or math.inf)
    left = nx.Graph()
    for size in cover.sizes:
        left.add_edges_from(
            edge for clique in cover.cliques[size].tolist() for edge in pairs(clique)
        )
        if size != cap:
            assert max(map(len, nx.find_cliques(left))) == size


def outcomes(n, edges, phi, kind):
    """Every state of percolation: its probability and its clusters of occupied vertices."""
    items = list(edges) if kind == "bond" else list(range(n))
    for state in itertools.product((False, True), repeat=len(items)):
        chosen = list(itertools.compress(items, state))
        cluster = {v: {v} for v in (range(n) if kind == "bond" else chosen)}
        for u, v in chosen if kind == "bond" else edges:
            if u in cluster and v in cluster:
                merged = cluster[u] | cluster[v]
                cluster.update(dict.fromkeys(merged, merged))
        chance = phi ** len(chosen) * (1 - phi) ** (len(items) - len(chosen))
        yield chance, set(map(frozenset, cluster.values()))


@functools.cache
def reached_sets(n, edges, phi, kind):
    """For each vertex, the chance of each set of others that it reaches, if it is occupied."""
    result = [{} for _ in range(n)]
    for chance, clusters in outcomes(n, edges, phi, kind):
        for cluster in clusters:
            for v in cluster:
                given = chance / phi if kind == "site" else chance
                result[v][cluster - {v}] = result[v].get(cluster - {v}, 0) + given
    return result


def brute_message(x, focal, phi, kind, edges=None):
    """The chance that no member reached from ``focal`` has its own way to the giant component."""
    edges = tuple(pairs(range(len(x))) if edges is None else edges)
    reached = reached_sets(len(x), edges, phi, kind)[focal]
    return sum(chance * math.prod(x[v] for v in others) for others, chance in reached.items())


def fixed_point(update, start):
    for _ in range(100_000):
        following = update(start)
        if max(abs(following[key] - start[key]) for key in start) < 1e-14:
            return following
        start = following
    raise AssertionError("the plain iteration did not converge")


def plain_giant_probability(cover, phi, kind):
    """Message passing by iteration from zero, on a connected cover."""
    cliques = clique_list(cover)
    around = {v: [c for c in cliques if v in c] for v in range(cover.num_vertices)}

    def update(g):
        x = {(v, c): math.prod(g[v, d] for d in around[v] if d != c) for v, c in g}
        return {(v, c): brute_message([x[u, c] for u in c], c.index(v), phi, kind) for v, c in g}

    g = fixed_point(update, {(v, c): 0.0 for c in cliques for v in c})
    inside = np.array([1 - math.prod(g[v, c] for c in around[v]) for v in around])
    return inside * phi if kind == "site" else inside


def plain_giant(cover, phi, closure, kind):
    """The model's equations, written from the cover itself and iterated from zero."""
    degree = [tuple(row) for row in cover.joint_degrees.tolist()]
    company = {}  # (class, size) -> the classes of the other members of each such clique
    for clique in clique_list(cover):
        for v in clique:
            others = [degree[u] for u in clique if u != v]
            company.setdefault((degree[v], len(clique)), []).append(others)

    def product(g, a, less=None):
        counts = zip(cover.sizes, a, strict=True)
        return math.prod(g[a, size] ** (k - (size == less)) for size, k in counts if k)

    def update(g):
        result = {}
        for (a, size), groups in company.items():
            xs = [[product(g, b, size) for b in group] for group in groups]
            xs = [[np.mean(xs)] * (size - 1)] if closure == "pairs" else xs
            result[a, size] = np.mean([brute_message([1, *x], 0, phi, kind) for x in xs])
        return result

    g = fixed_point(update, dict.fromkeys(company, 0.0))
    return (1 - np.mean([product(g, a) for a in degree])) * (phi if kind == "site" else 1)
