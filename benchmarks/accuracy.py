"""The mean absolute error of each theory against simulation, on the paper's twelve networks."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "examples"))

import networks
import numpy as np

import hocmix_gt as hx

PHI = np.arange(1, 20) / 20
COLUMNS = ["Cap 2", "Cap 3", "All sizes", "Onion", "Cliques", "Messages", "Motifs"]


def errors(g):
    simulated = hx.simulate_percolation(g, PHI, runs=1000, engine="numba", rng=0).giant
    covers = [hx.clique_cover(g, max_size=cap, rng=0) for cap in (2, 3, None)]
    models = [*map(hx.fit_model, covers), hx.fit_model(covers[-1], labels="onion")]
    curves = [hx.giant_component(model, PHI) for model in models]
    curves.append(hx.giant_component(models[2], PHI, closure="cliques"))
    curves += [hx.message_passing(covers[-1], PHI, motif_size=most) for most in (None, 10)]
    return np.abs(np.array(curves) - simulated).mean(axis=1)


def show(name, vertices, values):
    print(f"| {name} | {vertices} | {' | '.join(f'{value:.4f}' for value in values)} |", flush=True)


def main():
    data = networks.parser(__doc__).parse_args().data
    print(f"| Network | Vertices | {' | '.join(COLUMNS)} |\n|---|{'--:|' * (len(COLUMNS) + 1)}")
    rows = []
    for name in networks.available(list(networks.TWELVE), data, []):
        g = networks.load(name, data)
        rows.append(errors(g))
        show(name, f"{g.num_vertices():,}", rows[-1])
    show("**Mean**", "", np.mean(rows, axis=0))
    g = networks.load("power", data)
    show("power grid", f"{g.num_vertices():,}", errors(g))


if __name__ == "__main__":
    main()
