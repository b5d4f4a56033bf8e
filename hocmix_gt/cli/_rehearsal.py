"""The theories of an analysis on a tiny network, which a first run has a second core compile."""

import numpy as np

import hocmix_gt as hx


def rehearse() -> None:
    """Take the theories from last to first, so as to meet the command half way."""
    cliques = [(0, 1, 2, 3), (0, 4, 5), (1, 4), (2, 5), (3, 6), (4, 6), (5, 6), (6, 7)]
    cover = hx.CliqueCover.from_cliques(cliques)
    phi = np.linspace(0, 1, 51)
    hx.message_passing(cover, phi)
    hx.percolation_threshold(cover)
    model = hx.fit_model(cover)
    for closure in "cliques", "pairs":
        hx.giant_component(model, phi, closure=closure)
    hx.percolation_threshold(model)
