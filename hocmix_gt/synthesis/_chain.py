"""The stages that bring a network to a model's mixing, and the verdict on the outcome."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core.arrays import Array, Floats, Ints, frozen
from .._core.checks import fraction, warn, whole_number
from .._core.frozen import FrozenDict
from .._core.progress import progress
from ..errors import ConvergenceWarning, InfeasibleError
from ..models import MixingModel, classes_of
from ._matching import Matcher
from ._metropolis import sweep
from ._network import Network, deal
from ._result import Rewiring
from ._target import FORBIDDEN, Target

_UPHILL = 0.03  # In count matching, the chance of a swap for each edge that it misplaces.
_MOST_SWEEPS = 200  # Of the chain with fitted weights.
_COARSE = 0.25  # A share of the edges lost to rounding beyond which n is too small.
_COARSE_IF_FITTED = 0.1  # There, a nearby n loses nothing.
_NO_ROOM = 0.05  # A share of a size's edges without room beyond which a request is refused.


def chain_options(tolerance: Any, max_sweeps: Any) -> dict[str, Any]:
    """Check the two options that every chain takes."""
    return {
        "tolerance": fraction("tolerance", tolerance),
        "max_sweeps": whole_number("max_sweeps", max_sweeps, 1),
    }


class Chain:
    """A network on its way to a model's mixing.

    ``classes`` gives each vertex a class of the model. Where ``known`` is false, the vertex's own
    class is not in the model, and it moves as a member of a similar one.
    """

    def __init__(
        self, network: Network, model: MixingModel, classes: Ints, known: Array, max_sweeps: int
    ) -> None:
        self.network, self.model, self.max_sweeps = network, model, max_sweeps
        self.classes, self.numbers = classes, classes_of(model)
        self.true_classes = np.where(known, classes, model.num_classes)
        self.fitted = self.numbers.compositions is not None
        # At a whole multiple of a fitted model's size, nothing needs rounding.
        self.exact = model.num_vertices is not None and len(classes) % model.num_vertices == 0
        self.targets = {
            size: Target(model, rows, classes)
            for size, rows in sorted(network.cliques.items(), reverse=True)
            if size in self.numbers.tensors
        }
        self.trace: dict[int, list[float]] = {size: [] for size in self.targets}
        self.unmixed: list[int] = []
        for size in self.targets:
            self._record(size)

    def _record(self, size: int) -> None:
        rows = self.network.cliques[size]
        self.trace[size].append(self.targets[size].distance(rows, self.true_classes))

    def _counts(self, size: int) -> Ints:
        return self.targets[size].counts(self.network.cliques[size], self.classes)

    def _sweeps(self, size: int) -> int:
        return len(self.trace[size]) - 1

    def _crowding(self, size: int) -> Floats:
        return self.targets[size].crowding(np.bincount(self.classes), self.network.share_edges)

    def check_room(self, tolerance: float) -> None:
        """Refuse classes with too few vertices for the edges that a designed model puts there."""
        for size, target in self.targets.items():
            lacking = self._crowding(size)
            if not self.fitted and lacking.sum() > max(_NO_ROOM, tolerance):
                pair = target.first[lacking.argmax()], target.second[lacking.argmax()]
                first, second = (tuple(self.numbers.degrees[c].tolist()) for c in pair)
                raise InfeasibleError(
                    f"{len(self.classes):,} vertices are too few for this mixing: "
                    f"{lacking.sum():.0%} of the edges of {size}-cliques would be loops or "
                    f"repeats, most of all between the joint degrees {first} and {second}; use "
                    "more vertices or smaller hubs"
                )

    def run_printed_rule(self) -> None:
        """The Metropolis chain with weights e, for twice as long as it takes to settle."""
        weights = {size: target.log_e() for size, target in self.targets.items()}
        with progress("rewiring", None, "sweeps") as bar:
            last = dict.fromkeys(self.targets, self.max_sweeps)
            while moving := [size for size in last if self._sweeps(size) < last[size]]:
                for size in moving:
                    sweep(self.network, self.classes, self.targets[size], weights[size])
                    self._record(size)
                    if _has_settled(self.trace[size]):  # Noise hides the last of the drift.
                        last[size] = min(last[size], 2 * self._sweeps(size))
                bar.update()

    def run_fitted_rule(self) -> None:
        """The Metropolis chain with weights that are fitted, as it runs, to give the pairs e."""
        for size, target in self.targets.items():
            if self.fitted and not target.misfit(self._counts(size)):
                continue
            # The pair counts fix the ensemble of 2-cliques, and a sparse target all but fixes that
            # of larger ones, so there the chain hands over to count matching once it slows down.
            # Elsewhere the compositions need time to reach their greatest entropy.
            has_finished = _has_slowed if size == 2 or self.fitted else _has_settled
            # A clique has size / 2 times as many edges as a tree, and each brings its weight.
            weights = base = target.log_aim * 2 / size
            with progress(f"rewiring {size}-cliques", None, "sweeps") as bar:
                while self._sweeps(size) < min(_MOST_SWEEPS, self.max_sweeps // 2):
                    sweep(self.network, self.classes, target, weights)
                    self._record(size)
                    bar.update()
                    if has_finished(self.trace[size]):
                        break
                    if size > 2:
                        # The ten added edges keep the noise of small counts out of the weights.
                        error = np.log((target.wanted + 10) / (self._counts(size) + 10))
                        error = np.clip(error, -1, 1) / (size - 1)
                        error[FORBIDDEN] = 0
                        # Counts lag behind weights; a term that is not kept damps the swings.
                        base = base + error / 4
                        weights = base + 2 * error

    def match_counts(self, anneal: bool, tolerance: float) -> None:
        """Swap towards the target's counts until they are met or nothing more is gained."""
        for size, target in self.targets.items():
            misfit = target.misfit(self._counts(size))
            if not misfit:
                continue
            matcher = Matcher(self.network, self.classes, target)
            # Small networks get more sweeps for their patience, as those are cheap.
            patience = int(np.clip(200_000 // target.edges, 10, 100))
            near = 2 * target.edges * (tolerance / 2 + target.unplaced)
            stages = [-1.0, *([_UPHILL, _UPHILL / 10] if anneal else []), 0.0]
            with progress(f"matching {size}-cliques", None, "sweeps") as bar:
                for stage, uphill in enumerate(stages):
                    least, idle = misfit, 0
                    # Each later stage keeps a part of the budget.
                    budget = self.max_sweeps - (len(stages) - 1 - stage) * self.max_sweeps // 10
                    while misfit and self._sweeps(size) < budget:
                        if idle >= (1 if uphill < 0 else 3 if misfit <= near else patience):
                            break
                        misfit, idle = matcher.sweep(uphill), idle + 1
                        self._record(size)
                        bar.update()
                        if misfit < 0.98 * least:
                            least, idle = misfit, 0
                    if misfit <= near and not anneal:
                        break

    def shuffle_within_classes(self) -> None:
        """Deal each class's corners afresh among its vertices, which changes no count."""
        network = self.network
        for size in self.targets:
            rows = network.cliques[size]
            classes = np.where(self.true_classes == self.classes, 0, self.model.num_classes)
            classes += self.classes
            network.replace(size, deal(classes[rows], rows.ravel(), classes, network.rng))
            if not network.repair(classes, [size], patience=20):
                network.replace(size, rows)
                self.unmixed.append(size)

    def _class_gaps(self, size: int) -> tuple[float, float]:
        """The share of the corners in the wrong class, and how much of it rounding can explain."""
        target = self.targets[size]
        members = self.true_classes[self.network.cliques[size]].ravel()
        gap = np.abs(np.bincount(members, minlength=len(target.q)) / len(members) - target.q)
        vertices = self.numbers.shares * self.network.num_vertices
        one_vertex = (
            self.numbers.k(size) * (np.abs(vertices - vertices.round()) > 1e-6) / len(members)
        )
        one_clique = 0 if self.exact else size / len(members)
        return gap.sum() / 2, np.minimum(gap[:-1], one_vertex).sum() / 2 + one_clique

    def result(
        self, provenance: Mapping[str, Any], vertex_data: Mapping[str, Array], tolerance: float
    ) -> Rewiring:
        """The network with its distances, and a warning if it is not what was asked for."""
        network = self.network
        sizes = sorted({*network.cliques, *self.numbers.tensors})
        trace = {size: frozen(np.array(self.trace.get(size, [1.0]))) for size in sizes}
        distance = {size: float(trace[size][-1]) for size in sizes}
        rounding = {size: self._rounding(size, distance[size], provenance) for size in sizes}
        missed = {
            size: distance[size]
            for size in sizes
            if distance[size] - rounding[size] > tolerance + 1e-12
        }
        complaint = self._complaint(distance, missed, provenance)
        if complaint:
            warn(complaint, ConvergenceWarning)
        record = {**provenance, "converged": not complaint, "distance": list(distance.values())}
        cover = network.cover(record, vertex_data)
        return Rewiring(
            cover, FrozenDict(distance), FrozenDict(rounding), not complaint, FrozenDict(trace)
        )

    def _rounding(self, size: int, distance: float, provenance: Mapping[str, Any]) -> float:
        if size not in self.targets:
            corners = (
                self.numbers.shares @ self.numbers.k(size)
                if size in self.numbers.tensors
                else np.inf
            )
            return float(corners * self.network.num_vertices < size)
        target = self.targets[size]
        misfit: float = target.misfit(self._counts(size))
        if provenance["rule"] == "paper" and not self.fitted:  # A sample scatters about e.
            misfit -= np.sqrt(target.wanted).sum()
        one_clique = 0 if self.exact else 1 / len(self.network.cliques[size])
        fault = max(misfit / (2 * target.edges) - target.unplaced - one_clique, 0)
        if not self.fitted:
            fault = max(fault, self._crowding(size).sum())
        return max(distance - float(fault + self._foreign(size, provenance)), 0.0)

    def _foreign(self, size: int, provenance: Mapping[str, Any]) -> float:
        """The part of the distance that comes from being handed the wrong joint degrees."""
        if size not in self.targets:
            return 1.0
        gap, rounded = self._class_gaps(size)
        return 0.0 if provenance["method"] == "generate" else max(gap - rounded, 0.0)

    def _complaint(
        self,
        distance: Mapping[int, float],
        missed: Mapping[int, float],
        provenance: Mapping[str, Any],
    ) -> str:
        if not missed:
            # A designed pattern spreads e so thinly that its distance says little at any n.
            lost = sum(
                share * (distance[size] if self.fitted else self._class_gaps(size)[0])
                if size in self.targets
                else share
                for size, share in self.numbers.edge_shares().items()
            )
            if lost > (_COARSE_IF_FITTED if self.fitted else _COARSE):
                return (
                    f"{len(self.classes):,} vertices are too few for the model's classes: rounding "
                    f"alone misplaces {lost:.0%} of the edges; use more"
                    + (f", or a multiple of {self.model.num_vertices:,}" if self.fitted else "")
                )
            if self.unmixed:
                return (
                    f"the cliques of sizes {sorted(self.unmixed)} are too tightly packed to be "
                    "shuffled, so they may be much as they were"
                )
            return ""
        worst = max(missed, key=missed.__getitem__)
        if (foreign := self._foreign(worst, provenance)) > missed[worst] / 4:
            cause = (
                "the vertices' joint degrees differ from the model's, which alone accounts for "
                f"{foreign:.3g} at size {worst}"
            )
        elif provenance["rule"] == "paper" and worst > 2:
            cause = "rule='paper' is biased for cliques of 3 or more vertices; use rule='match'"
        elif provenance["rule"] == "paper" and self.fitted:
            cause = "rule='paper' cannot hold the counts of a sparse target; use rule='match'"
        elif self._sweeps(worst) >= 0.7 * self.max_sweeps:
            cause = f"its {self.max_sweeps:,} sweeps ran out; raise max_sweeps"
        elif self._crowding(worst).sum() > 0.001:
            cause = "some classes have too few vertices for the edges between them; use more"
        else:
            cause = "swaps gain no more"
        if self.fitted:
            cause += f"; generate is exact at whole multiples of n = {self.model.num_vertices:,}"
        sizes = sorted(sorted(missed, key=missed.__getitem__)[-3:])
        listed = ", ".join(f"{missed[size]:.3g} for size {size}" for size in sizes)
        listed += f" and less for {len(missed) - 3} more" * (len(missed) > 3)
        return f"the mixing is short of its target, at a distance of {listed}: {cause}"


def _has_slowed(trace: list[float]) -> bool:
    """Whether, after a few sweeps, the last one took less than a fifth off the distance."""
    return len(trace) > 3 and trace[-1] >= 0.8 * trace[-2]


def _has_settled(trace: list[float]) -> bool:
    """Whether the last three parts of a trace are level with each other, within its noise."""
    part = len(trace) // 8
    if part < 4:
        return False
    end = np.array(trace[-3 * part :])
    noise = np.abs(np.diff(end)).mean()
    return bool(np.ptp(end.reshape(3, part).mean(axis=1)) <= max(1e-3, noise))
