"""How the time of each stage grows from 20,000 to 200,000 edges, on four kinds of network."""

import warnings

import numpy as np
from scipy.spatial import KDTree
from timing import medians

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


def stages(edges):
    with warnings.catch_warnings(action="ignore"):
        g = hx.read_graph(edges)
    cover = hx.clique_cover(g, rng=0)
    model = hx.fit_model(cover)
    return {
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


def main():
    """Print the table, and return the stages that take over 15 times as long."""
    names, missed = list(stages(geometric(2000))), []
    print(f"| Network | {' | '.join(names)} |\n|---|{'--:|' * len(names)}")
    for family in (lattice, geometric, roads, heavy_tailed):
        small, large = stages(family(20_000)), stages(family(200_000))
        times = {name: medians(small[name], large[name], repeats=5) for name in names}
        cells = [f"{more / less:.1f}× ({more:.2g} s)" for less, more in times.values()]
        print(f"| {family.__name__.replace('_', '-')} | {' | '.join(cells)} |", flush=True)
        missed += [f"{name}, {family.__name__}" for name, t in times.items() if t[1] > 15 * t[0]]
    return missed


if __name__ == "__main__":
    main()
