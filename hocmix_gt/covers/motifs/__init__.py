"""Gathering cliques into motifs, for models and message passing alike."""

from ._gather import LARGEST_EXACT, gather
from ._loops import on_loops
from ._merging import merge_cliques
from ._regions import cut_into_regions

__all__ = ["LARGEST_EXACT", "cut_into_regions", "gather", "merge_cliques", "on_loops"]
