"""The theories that a study can run. A new one needs one more line in ``THEORIES``."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._core.arrays import Floats
from ..covers import CliqueCover
from ..models import MixingModel
from ..percolation import giant_component, message_passing, percolation_threshold


@dataclass(frozen=True)
class Subject:
    """What the theories of one cover share."""

    cover: CliqueCover
    model: MixingModel
    phi: Floats
    kind: str
    motif_size: int | None

    @cached_property
    def model_threshold(self) -> float:
        return percolation_threshold(self.model, kind=self.kind)


def _closure(of: Subject, closure: str) -> dict[str, Any]:
    giant = giant_component(of.model, of.phi, closure=closure, kind=of.kind)
    return {"classes": of.model.num_classes, "threshold": of.model_threshold, "giant": giant}


def _messages(of: Subject, motif_size: int | None) -> dict[str, Any]:
    giant = message_passing(of.cover, of.phi, kind=of.kind, motif_size=motif_size)
    threshold = percolation_threshold(of.cover, kind=of.kind, motif_size=motif_size)
    return {"classes": of.cover.num_vertices, "threshold": threshold, "giant": giant}


THEORIES: dict[str, Callable[[Subject], dict[str, Any]]] = {
    "pairs_closure": lambda of: _closure(of, "pairs"),
    "cliques_closure": lambda of: _closure(of, "cliques"),
    "message_passing": lambda of: _messages(of, None),
    "motifs": lambda of: _messages(of, of.motif_size),
}
DEFAULT_THEORIES = ("pairs_closure", "cliques_closure", "message_passing")
