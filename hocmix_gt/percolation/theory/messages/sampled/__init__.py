"""Messages through motifs of any size, as means over a fixed sample of outcomes."""

from ._history import History
from ._part import SampledMotifs, WholeComponents

__all__ = ["History", "SampledMotifs", "WholeComponents"]
