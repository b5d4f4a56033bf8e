"""The choice between the two ways to find motifs."""

import numpy as np

from ..._core.arrays import Ints
from .._cover import CliqueCover
from .._onion import incidence
from ._merging import merge_cliques
from ._regions import cut_into_regions

LARGEST_EXACT = 16
"""The most vertices in a motif whose outcomes can be summed exactly, in 3^16 steps."""


def gather(
    cover: CliqueCover, motif_size: int, rng: np.random.Generator, within: Ints | None = None
) -> Ints:
    """For each clique, in the order of ``ep.clique``, the number of its motif, or −1 for none.

    The numbers have gaps, and a region may consist of several connected pieces. ``within``
    gives each vertex a community, inside which regions are cut.
    """
    if motif_size > LARGEST_EXACT:
        return cut_into_regions(incidence(cover), motif_size, rng, within).region
    return merge_cliques(incidence(cover), motif_size)
