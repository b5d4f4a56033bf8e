"""Measure how well synthetic networks have the mixing asked for, at sizes too slow for the tests.

Run: python benchmarks/look_alikes.py [DATA_FOLDER] [--only designed|cond-mat|twelve]

Every distance is measured afresh from the cliques, after a check that the graph is simple.
"""

import argparse
import sys
import time
import warnings
from pathlib import Path

import numpy as np

import hocmix_gt as hx

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))
import networks

REGULAR = {(5, 1): 1 / 3, (3, 2): 1 / 3, (1, 3): 1 / 3}
# No class holds over half of the corners of 2-cliques, or over a third of those of triangles.
SPREAD = {(5, 1): 0.25, (3, 1): 0.35, (3, 2): 0.15, (1, 2): 0.15, (1, 3): 0.1}
THREE_SIZES = {(1, 0, 0): 0.4, (2, 1, 0): 0.3, (0, 2, 1): 0.2, (3, 0, 2): 0.1}


def measured(title, make, model):
    """Make a network, print its distances, and return it with the model fitted to it."""
    start = time.process_time()
    result = make()
    seconds = time.process_time() - start
    cover = hx.CliqueCover.from_cliques(
        result.cover.cliques, num_vertices=result.cover.num_vertices
    )
    fitted = hx.fit_model(cover)
    distance = hx.mixing_distance(fitted, model)
    shown = {size: float(f"{value:.2g}") for size, value in distance.items()}
    print(
        f"{title}: {cover.num_vertices:,} vertices, {cover.num_edges:,} edges, simple, "
        f"{seconds:.1f} s, converged {result.converged}, distance "
        + (f"{shown}" if len(shown) <= 3 else f"at most {max(shown.values())}"),
        flush=True,
    )
    return cover, fitted


def percolation(cover, fitted, model, phi, runs=20):
    """Print simulation beside the model's theory and that of the cliques actually made."""
    rows = {
        "simulation": hx.simulate_percolation(cover.graph, phi, runs=runs, rng=0).giant,
        "pairs closure": hx.giant_component(model, phi),
        "cliques closure": hx.giant_component(fitted, phi, closure="cliques"),
    }
    print(f"    {'phi':16}", *(f"{x:7}" for x in phi))
    for name, values in rows.items():
        off = np.abs(values - rows["simulation"]).max()
        print(f"    {name:16}", *(f"{x:7.4f}" for x in values), f"  off by {off:.4f}" * bool(off))


def designed(_, n=90_000):
    half = hx.assortative_model(REGULAR, sizes=(2, 3), epsilon=0.5)
    models = {
        "7-regular, epsilon 0.5": half,
        "7-regular, epsilon 0.1": hx.assortative_model(REGULAR, sizes=(2, 3), epsilon=0.1),
        "disassortative": hx.disassortative_model(SPREAD, sizes=(2, 3)),
        "(2, 3, 5), neutral": hx.neutral_model(THREE_SIZES, sizes=(2, 3, 5)),
        "(2, 3, 5), epsilon 0.2": hx.assortative_model(THREE_SIZES, sizes=(2, 3, 5), epsilon=0.2),
    }
    for title, model in models.items():
        cover, fitted = measured(title, lambda m=model: hx.generate(m, n, rng=0), model)
        print("    r_class", {s: round(hx.assortativity(fitted, s).value, 4) for s in model.sizes})
        percolation(cover, fitted, model, [0.25, 0.3, 0.5, 0.8])
    start = hx.configuration_model(half, n, rng=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hx.ConvergenceWarning)  # The bias is what is shown.
        _, fitted = measured(
            "printed rule, epsilon 0.5", lambda: hx.rewire(start, half, rule="paper", rng=0), half
        )
    print("    r_class", {s: round(hx.assortativity(fitted, s).value, 4) for s in half.sizes})


def cond_mat(data):
    g = networks.load("cond-mat", data)
    n = g.num_vertices()
    model = hx.fit_model(hx.clique_cover(g, max_size=3, rng=0))
    start = hx.configuration_model(model, 2 * n, rng=0)
    measured("cond-mat, cap 3, rewired at twice", lambda: hx.rewire(start, model, rng=0), model)
    measured("cond-mat, cap 3, 2.5-fold", lambda: hx.generate(model, 5 * n // 2, rng=0), model)
    model = hx.fit_model(hx.clique_cover(g, rng=0))
    made = measured("cond-mat, 20-fold", lambda: hx.generate(model, 20 * n, rng=0), model)
    percolation(*made, model, [0.2, 0.3, 0.5, 0.8])


def twelve(data):
    for name in networks.available(list(networks.TWELVE), data, []):
        model = hx.fit_model(hx.clique_cover(networks.load(name, data), rng=0))
        measured(
            f"{name}, tenfold", lambda m=model: hx.generate(m, 10 * m.num_vertices, rng=0), model
        )


if __name__ == "__main__":
    parts = {"designed": designed, "cond-mat": cond_mat, "twelve": twelve}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, help="folder with the downloaded networks")
    parser.add_argument("--only", choices=parts, help="run one part")
    arguments = parser.parse_args()
    for name in [arguments.only] if arguments.only else parts:
        parts[name](arguments.data)
