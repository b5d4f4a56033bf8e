"""How the time of each stage grows from 20,000 to 200,000 edges, on four kinds of network."""

import warnings

import numpy as np
from scipy.spatial import KDTree
from timing import seconds

import hocmix_gt as hx

PHI = np.arange(51) / 50


def lattice(edges):
    side = round((edges / 2) ** 0.5)
    v = np.arange(side**2).reshape(side, side)
    return np.vstack([np.stack([a[:-1], a[1:]], axis=-1).reshape(-1, 2) for a in (v, v.T)])


def geometric(edges):
    """Random points in a square, with a mean degree of 8."""
    n = edges // 4
    points = np.random.default_rng(0).random((n, 2))
    return KDTree(points).query_pairs((8 / np.pi / n) ** 0.5, output_type="ndarray")


def roads(edges):
    """Three quarters of a lattice's edges, each drawn out to a chain of 10 on average."""
    rng, links = np.random.default_rng(0), lattice(edges / 7.5)
    links, chains = links[rng.random(len(links)) < 0.75], []
    fresh = links.max() + 1
    for (u, v), inner in zip(links, rng.geometric(0.1, len(links)) - 1, strict=True):
        path, fresh = [u, *range(fresh, fresh + inner), v], fresh + inner
        chains.append(np.column_stack([path[:-1], path[1:]]))
    return np.vstack(chains)


def heavy_tailed(edges):
    """Ends drawn in proportion to weights with the tail exponent 2.5."""
    rng, n = np.random.default_rng(0), edges // 4
    weight = np.arange(1, n + 1) ** (-2 / 3)
    return rng.choice(n, (edges, 2), p=weight / weight.sum())


def times(edges):
    """The least seconds of each stage, over repeats that take about two seconds."""
    with warnings.catch_warnings(action="ignore"):
        g = hx.read_graph(edges)
    cover = hx.clique_cover(g, rng=0)
    model = hx.fit_model(cover)
    stages = {
        "Cover": lambda: hx.clique_cover(g, rng=0),
        "Fit": lambda: hx.fit_model(cover),
        "Pairs": lambda: (
            hx.giant_component(model, PHI, threads=1),
            hx.percolation_threshold(model),
        ),
        "Cliques": lambda: hx.giant_component(model, PHI, closure="cliques", threads=1),
        "Messages": lambda: hx.message_passing(cover, PHI, threads=1),
        "Their threshold": lambda: hx.percolation_threshold(cover),
        "Simulation": lambda: hx.simulate_percolation(g, PHI, rng=0),
    }
    found = {}
    for name, stage in stages.items():
        taken = []
        while len(taken) < 5 and sum(taken) < 2:
            taken.append(seconds(stage))
        found[name] = min(taken)
    return found


def main():
    """Print the table, and return the stages that take over 15 times as long."""
    names, missed = list(times(geometric(2000))), []
    print(f"| Network | {' | '.join(names)} |\n|---|{'--:|' * len(names)}")
    for family in (lattice, geometric, roads, heavy_tailed):
        small, large = times(family(20_000)), times(family(200_000))
        cells = [f"{large[name] / small[name]:.1f}× ({large[name]:.2g} s)" for name in names]
        print(f"| {family.__name__.replace('_', '-')} | {' | '.join(cells)} |", flush=True)
        missed += [f"{name}, {family.__name__}" for name in names if large[name] > 15 * small[name]]
    return missed


if __name__ == "__main__":
    main()
