"""Each process on a few vertices, by listing every outcome. Nothing here uses the library."""

import itertools
import math
from collections import defaultdict

from plain import pairs


def edge_list(cliques, weights=None):
    """Rows of two ends, a strength and a clique; ``weights`` is keyed by edge."""
    return [
        (u, v, (weights or {}).get((u, v), 1.0), c)
        for c, clique in enumerate(cliques)
        for u, v in pairs(clique)
    ]


def _choices(bundles):
    """Independent bundles of arcs, each with its chance -> every set of open arcs."""
    for state in itertools.product((False, True), repeat=len(bundles)):
        chance = math.prod(p if on else 1 - p for on, (p, _) in zip(state, bundles, strict=True))
        yield chance, [arc for _, arcs in itertools.compress(bundles, state) for arc in arcs]


def bond(edges, phi):
    return _choices([(1 - (1 - phi) ** w, [(u, v), (v, u)]) for u, v, w, _ in edges])


def group(edges, phi):
    bundles = {}
    for u, v, w, c in edges:
        bundles.setdefault(c, (1 - (1 - phi) ** w, []))[1].extend([(u, v), (v, u)])
    return _choices(list(bundles.values()))


def sir(edges, phi, shape):
    """By inclusion and exclusion over the Laplace transform of each vertex's period."""
    b, out = (1 - phi) ** (-1 / shape) - 1, defaultdict(list)
    for u, v, w, _ in edges:
        out[u].append((w, (u, v)))
        out[v].append((w, (v, u)))

    def ways(arcs):
        for state in itertools.product((False, True), repeat=len(arcs)):
            hit = list(itertools.compress(arcs, state))
            missed = sum(w for w, _ in arcs) - sum(w for w, _ in hit)
            chance = sum(
                (-1) ** k * (1 + b * (missed + sum(w for w, _ in some))) ** -shape
                for k in range(len(hit) + 1)
                for some in itertools.combinations(hit, k)
            )
            yield chance, [arc for _, arc in hit]

    for each in itertools.product(*(list(ways(arcs)) for arcs in out.values())):
        yield math.prod(p for p, _ in each), [arc for _, arcs in each for arc in arcs]


def upstream(arcs, present, v):
    """The vertices with a path to ``v`` among those present, itself included."""
    found = {v}
    while more := {a for a, b in arcs if b in found and a in present} - found:
        found |= more
    return frozenset(found)


def presences(o):
    for state in itertools.product((False, True), repeat=len(o)):
        if chance := math.prod(p if on else 1 - p for on, p in zip(state, o, strict=True)):
            yield chance, {v for v, on in enumerate(state) if on}


def messages(states, o, x):
    """For each vertex, the mean of Π x over the others that have a path to it."""
    g, listed = [0.0] * len(x), list(presences(o))
    for chance, arcs in states:
        for odds, present in listed:
            for v in range(len(x)):
                g[v] += chance * odds * math.prod(x[u] for u in upstream(arcs, present, v) - {v})
    return g


def largest_cluster(states, o):
    """The mean size of what the largest strong component reaches, and of what reaches it."""
    final = sources = 0.0
    for (chance, arcs), (odds, present) in itertools.product(states, presences(o)):
        above = {v: upstream(arcs, present, v) for v in sorted(present)}
        if above:
            core = max(above, key=lambda v: sum(v in above[u] for u in above[v]))
            final += chance * odds * sum(core in each for each in above.values())
            sources += chance * odds * len(above[core])
    return final, sources


def weighted_cover(cliques, weights, n):
    """The library's cover of these cliques, with an edge property 'weight'."""
    from plain import graph

    import hocmix_gt as hx

    rows = edge_list(cliques, weights)
    g = graph(n, [row[:2] for row in rows])
    g.ep["weight"], g.ep["clique"] = g.new_ep("double"), g.new_ep("int64_t")
    g.ep.weight.a, g.ep.clique.a = [row[2] for row in rows], [row[3] for row in rows]
    return hx.CliqueCover.from_graph(g)
