"""Sampled motifs as a part of the equations.

A motif that is a whole component has no other way to the giant component, so it gets a *source*: in
each outcome, its largest cluster stands for the giant one, as in a simulation.
"""

from functools import cache, cached_property
from typing import Any

import numpy as np

from ....._core.arrays import Array, Floats, Ints
from ....processes import Action
from .._motifs import Motifs
from .._parts import Send, Sender
from ._clusters import Clusters, Slopes
from ._dominators import sampled_losses
from ._drawing import draw
from ._history import History
from ._upstream import upstream_clusters


class SampledMotifs:
    """Motifs with ``count`` outcomes of each."""

    def __init__(
        self,
        motifs: Motifs,
        action: Action,
        count: int,
        rng: np.random.Generator,
        *,
        feeds: Array,
        source: bool = False,
    ) -> None:
        """``feeds`` marks the corners whose vertex has other corners."""
        self.start, self.owner = motifs.start, motifs.owner
        self.feeds, self.source = feeds, source
        self.drawn = draw(motifs, action, count, rng)
        self.seed = int(rng.integers(2**63))
        has_directions = self.drawn.levels.shape[1] > len(motifs.links.ends)
        self.history = None if has_directions else History.of(self.drawn)

    @staticmethod
    def level(phi: float) -> float:
        """φ as the levels are stored."""
        return float(np.float32(phi))

    def taking_part(self, phi: float) -> Ints:
        """In how many outcomes each corner takes part, but at least 1."""
        present = self.drawn.present
        if self._all_take_part:
            return np.full(present.shape[1], len(present))
        return np.maximum((present <= np.float32(phi)).sum(axis=0, dtype=np.int32), 1)

    @cached_property
    def _all_take_part(self) -> bool:
        return not self.drawn.present.any()

    def at(self, phi: float) -> Sender:
        level, outcomes = self.level(phi), self.taking_part(phi)
        share = 1 / outcomes
        find = self.history.clusters if self.history else upstream_clusters
        clusters, sourced = find(self.drawn, level, self.source)

        def sender(wanted: Array) -> Send:
            @cache
            def prepared() -> tuple[Clusters, Ints, Ints]:
                own = clusters if wanted.all() else clusters.only(wanted)
                certain = sourced * wanted
                return own, certain, outcomes - certain - own.times_listed(len(wanted))

            def send(x: Floats, y: Floats) -> tuple[Floats, Floats, Any]:
                own, certain, alone = prepared()
                g, h, terms = own.messages(x, y)
                return (g + alone) * share, (h + certain) * share, Slopes(own, terms, share)

            return send

        def losses(x: Floats, y: Floats, values: Floats) -> Floats:
            weight = np.divide(values * share, x, out=np.zeros(len(x)), where=x > 0)
            return sampled_losses(self.drawn, level, self.source, y, weight, self.seed)

        inner = None if self.feeds.all() else sender(self.feeds)
        return Sender(sender(np.ones(len(share), dtype=bool)), losses, inner)
