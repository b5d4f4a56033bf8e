"""The mean absolute error of each theory against simulation, on real hypergraphs."""

import argparse
import warnings
from pathlib import Path

import numpy as np

import hocmix_gt as hx
from hocmix_gt.percolation import Prediction

PHI = np.arange(1, 20) / 20
FILES = {
    "lesmis": "lesmis.hif.json",
    "diseasome": "diseasome.json",
    "crime": "crime_facet_list.txt",
    "NDC-classes": "NDC-classes-simplices.txt.gz",
    "threads-ask-ubuntu": "threads-ask-ubuntu-simplices.txt.gz",
}
COLUMNS = ["Vertices", "Groups", "Pairs", "Cliques", "Messages", "Motifs of 10", "Regions of 300"]


def row(groups, kind):
    """The cells for the largest component, which is all that message passing describes."""
    core = hx.largest_component(groups)
    model = hx.fit_model(core)
    simulated = hx.simulate_percolation(core, PHI, kind=kind, runs=1000, engine="numba", rng=0)
    theories = [Prediction(model, closure=closure, kind=kind) for closure in ("pairs", "cliques")]
    theories += [Prediction(core, kind=kind, motif_size=most, rng=0) for most in (None, 10, 300)]
    cells = [f"{np.abs(each.giant(PHI) - simulated.giant).mean():.4f}" for each in theories]
    cells[-1] += f" ({theories[-1].regions})"
    return [f"{core.num_vertices:,}", f"{core.num_cliques:,}", *cells]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds groups/")
    folder = parser.parse_args().data / "groups"
    warnings.simplefilter("ignore", hx.HocmixWarning)
    for kind in (hx.Bond(), hx.Group()):
        print(f"\n| {kind} | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
        for name, file in FILES.items():
            print(
                f"| {name} | {' | '.join(row(hx.read_groups(folder / file), kind))} |", flush=True
            )


if __name__ == "__main__":
    main()
