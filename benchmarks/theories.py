"""The theories' curves of 51 points, beside 100 simulations. Times are median seconds."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import medians, seconds

import hocmix_gt as hx

PHI = np.arange(51) / 50


def _simulation(g):
    return lambda: hx.simulate_percolation(g, PHI, engine="numba", threads=1, rng=0)


def messages(g):
    """The simulations, then the curve and the threshold on one thread and on two."""
    cover = hx.clique_cover(g, rng=0)

    def theory(threads):
        return lambda: (
            hx.message_passing(cover, PHI, threads=threads),
            hx.percolation_threshold(cover),
        )

    return medians(_simulation(g), theory(1), theory(2))


def cliques(g):
    model = hx.fit_model(hx.clique_cover(g, rng=0))
    return medians(
        _simulation(g), lambda: hx.giant_component(model, PHI, closure="cliques", threads=1)
    )


def regions(g):
    """With the cutting and the sampling."""
    cover = hx.clique_cover(g, rng=0)
    return medians(
        _simulation(g), lambda: hx.message_passing(cover, PHI, motif_size=300, threads=1, rng=0)
    )


def analyze(source):
    """The whole command, once its kernels are compiled."""

    def run(source):
        source = source if isinstance(source, str) else Path(source).resolve()
        command = [sys.executable, "-m", "hocmix_gt", "analyze", source, "-o", "out", "--seed", "0"]
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(command, cwd=folder, capture_output=True, check=True)

    run("collection:hep-th")
    return seconds(lambda: run(source))
