"""Each theory against simulation: its mean absolute error, and its threshold beside the peak."""

import sys
import warnings
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "examples"))

import networks
import numpy as np

import hocmix_gt as hx
from hocmix_gt.percolation import Prediction

PHI = np.arange(1, 20) / 20
MODELS = ["Cap 2", "Cap 3", "All sizes", "Onion", "Cliques"]
MESSAGES = {"Messages": None, "Motifs": 10, "Regions": 300}


def measure(g, models):
    """Errors as a share of all vertices, with every theory given the largest component."""
    core = hx.largest_component(g)
    share = core.num_vertices() / g.num_vertices()
    simulated = hx.simulate_percolation(core, PHI, runs=1000, engine="numba", rng=0)
    cover, curves = hx.clique_cover(core, rng=0), []
    model = hx.fit_model(cover)
    if models:
        capped = [hx.fit_model(hx.clique_cover(core, max_size=cap, rng=0)) for cap in (2, 3)]
        every = [*capped, model, hx.fit_model(cover, labels="onion")]
        curves += [hx.giant_component(each, PHI) for each in every]
        curves.append(hx.giant_component(model, PHI, closure="cliques"))
    with warnings.catch_warnings(action="ignore", category=hx.InputWarning):  # of few regions
        messages = [Prediction(cover, motif_size=most, rng=0) for most in MESSAGES.values()]
    curves += [each.giant(PHI) for each in messages]
    thresholds = [hx.percolation_threshold(model), messages[0].threshold(), messages[2].threshold()]
    errors = share * np.abs(np.array(curves) - simulated.giant)
    return errors, messages[2].regions, [*thresholds, simulated.threshold]


def heading(*names):
    print(f"\n| Network | {' | '.join(names)} |\n|---|{'--:|' * len(names)}")


def show(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def table(names, data, models, thresholds, averaged):
    heading("Vertices", *MODELS * models, *MESSAGES, "Count")
    rows = []
    for name in names:
        g = networks.load(name, data)
        errors, regions, thresholds[name] = measure(g, models)
        show(name, f"{g.num_vertices():,}", *(f"{e:.4f}" for e in errors.mean(axis=1)), regions)
        rows.append(errors)
        if len(rows) == averaged:
            show("**Mean**", "", *(f"{e:.4f}" for e in np.mean(rows, axis=(0, 2))), "")
            show("**Worst point**", "", *(f"{e:.3f}" for e in np.max(rows, axis=(0, 2))), "")


def sampling_error(names, data):
    """The spread of S between seeds, which also cut other regions: on average, and at worst."""
    heading(*(f"{samples} samples" for samples in (16, 64, 256)))
    for name in names:
        cover, cells = hx.clique_cover(networks.load(name, data), rng=0), []
        for samples in (16, 64, 256):
            options = {"motif_size": 300, "samples": samples}
            curves = [hx.message_passing(cover, PHI, rng=seed, **options) for seed in range(8)]
            spread = np.std(curves, axis=0, ddof=1)
            cells.append(f"{spread.mean():.4f} ({spread.max():.4f})")
        show(name, *cells)


def main():
    data, thresholds = networks.parser(__doc__).parse_args().data, {}
    twelve = networks.available(list(networks.TWELVE), data, [])
    table(twelve, data, True, thresholds, len(twelve))
    spatial = networks.available(
        [n for n in networks.LOOPY if n not in ("PGP", "roads-ny")], data, []
    )
    table([*spatial, *networks.available(["PGP"], data, [])], data, False, thresholds, len(spatial))
    heading("Model", "Messages", "Regions", "Simulated peak")
    for name, values in thresholds.items():
        show(name, *(f"{value:#.2g}" if value < np.inf else "–" for value in values))
    sampling_error(["cond-mat", "power"], data)


if __name__ == "__main__":
    main()
