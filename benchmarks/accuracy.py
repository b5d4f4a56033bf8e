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


def few_regions(data):
    """The worst point of each curve, on networks that are sampled whole."""
    kinds = {
        "Bond": "bond",
        "Site": "site",
        "Group": hx.Group(),
        "SIR": hx.SIR(),
        "Shape 0.2": hx.SIR(shape=0.2),
        "Attack": hx.Site(by="degree"),
        "Weights": hx.Bond(strength="weight"),
        "Weighted SIR": hx.SIR(strength="weight"),
    }
    covers, rng, phi = {}, np.random.default_rng(0), np.arange(51) / 50
    for name in ["football", "polbooks", "lesmis", "polblogs", "exnet-water"]:
        if source := networks.source(name, data):
            g = hx.largest_component(hx.read_graph(source))
            g.ep["weight"] = g.new_ep("double", rng.lognormal(size=g.num_edges()))
            covers[name] = hx.clique_cover(g, rng=0)
    if path := data and next(data.glob("**/crime_facet_list.txt"), None):
        covers["crime"] = hx.largest_component(hx.read_groups(path))
    heading(*kinds)
    for name, cover in covers.items():
        cells = []
        for title, kind in kinds.items():
            if "eight" in title and name == "crime":  # Groups have no edges to weigh.
                kind = type(kind)(strength=lambda size: 2 / size)
            options = {"kind": kind, "rng": 0}
            simulated = hx.simulate_percolation(cover, phi, runs=2000, engine="numba", **options)
            found = hx.message_passing(cover, phi, motif_size=300, samples=500, **options)
            cells.append(f"{np.abs(found - simulated.giant).max():.3f}")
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
    with warnings.catch_warnings(action="ignore", category=hx.InputWarning):
        few_regions(data)


if __name__ == "__main__":
    main()
