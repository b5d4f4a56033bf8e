"""Solving the theories of one cover, with whatever they share done once."""

from typing import Any

from .._core.arrays import Floats
from .._core.checks import RNGLike
from ..covers import CliqueCover, clique_cover, simple_graph_of
from ..graphs import SimpleGraph
from ..models import MixingModel, fit_model
from ..percolation import Prediction
from ._settings import Settings
from ._theories import Theory


class Subject:
    """A cover, with the models and equations that its theories work on.

    ``labels`` refines the classes of the theories that need it, or with ``always_labelled`` those
    of every model. ``graph`` is the covered graph, if that is at hand.
    """

    def __init__(
        self,
        cover: CliqueCover,
        graph: SimpleGraph | None,
        settings: Settings,
        labels: Any,
        rng: RNGLike,
        *,
        always_labelled: bool = False,
        threads: int | None = None,
    ) -> None:
        self.cover = cover
        self.model = fit_model(cover, labels=labels)
        self._graph = graph
        self._settings = settings
        self._rng = rng
        self._threads = threads
        self._labels = labels if always_labelled else None
        self._cap = cover.provenance.get("max_size")
        self._models: dict[tuple[Any, bool], tuple[CliqueCover, MixingModel]] = {}
        self._thresholds: dict[Any, float] = {}
        self._latest: tuple[Any, Prediction] | None = None

    def basis(self, theory: Theory) -> tuple[CliqueCover, MixingModel]:
        """The cover that a theory works on, and its model."""
        cap, labelled = key = self._key(theory)
        if key not in self._models:
            if cap is not None:
                cover = self._capped(None if cap == "all" else cap)
                self._models[key] = cover, fit_model(cover, labels=self._labels)
            else:
                plain = theory.closure and not labelled
                self._models[key] = self.cover, self.model.without_labels() if plain else self.model
        return self._models[key]

    def facts(self, theory: Theory) -> dict[str, Any]:
        """The number of a theory's ``classes``, and of its ``regions`` if it samples any."""
        if theory.closure:
            return {"classes": self.basis(theory)[1].num_classes}
        regions = self._prediction(theory, None).regions
        return {"classes": self.cover.num_vertices} | ({"regions": regions} if regions else {})

    def curve(self, theory: Theory) -> Floats:
        """The giant component at each φ."""
        return self._prediction(theory, theory.closure).giant(self._settings.phi)

    def threshold(self, theory: Theory) -> float:
        """Both closures of a model share that of the pairs closure."""
        closure = theory.closure and "pairs"
        if (key := self._equations(theory, closure)) not in self._thresholds:
            self._thresholds[key] = self._prediction(theory, closure).threshold()
        return self._thresholds[key]

    def _key(self, theory: Theory) -> tuple[Any, bool]:
        labelled = theory.needs == "labels" or self._labels is not None or not theory.closure
        return None if theory.at_hand(self._cap) else theory.cap, labelled

    def _equations(self, theory: Theory, closure: str | None) -> tuple[Any, ...]:
        return *self._key(theory), closure, theory.needs == "motif_size"

    def _prediction(self, theory: Theory, closure: str | None) -> Prediction:
        """Only the latest equations are kept, since they can be large."""
        key, settings = self._equations(theory, closure), self._settings
        if self._latest is None or self._latest[0] != key:
            self._latest = None
            options: dict[str, Any] = {"kind": settings.process, "threads": self._threads}
            if closure:
                made = Prediction(self.basis(theory)[1], closure=closure, **options)
            else:
                size = settings.motif_size if theory.needs == "motif_size" else None
                options |= {"motif_size": size, "samples": settings.samples, "rng": self._rng}
                made = Prediction(self.cover, **options)
            self._latest = key, made
        return self._latest[1]

    def _capped(self, cap: int | None) -> CliqueCover:
        """A cover with another cap. A user's method need not know of caps, so MPCC stands in."""
        if self._graph is None:
            self._graph = simple_graph_of(self.cover)
        method = "eecc" if self.cover.provenance.get("method") == "eecc" else "mpcc"
        return clique_cover(self._graph, method=method, max_size=cap, rng=self._rng)
