"""The equations of one model or cover under one process, and all that is read from them."""

import dataclasses
import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Array, Floats, Ints
from ..._core.checks import RNGLike, occupation, one_of, seeded, warn, whole_number
from ..._core.jit import thread_count
from ...covers import CliqueCover
from ...errors import InputError, InputWarning, UndefinedWarning
from ...graphs import counted
from ...models import MixingModel, as_model, classes_of
from ..processes import Kind, action_on
from ._components import Components
from ._equations import CERTAIN, Equations, chances
from ._linear import Product, Solver
from .closures._model import CLOSURES, model_equations
from .closures._network import FEW_REGIONS, SAMPLES, Messages, check_motif_size, messages_on
from .solvers._curve import Solution, solve
from .solvers._newton import TOLERANCE
from .solvers._threshold import threshold

T = TypeVar("T")


class Prediction:
    """One set of equations, which the curve and the threshold share."""

    def __init__(
        self,
        subject: MixingModel | CliqueCover,
        *,
        closure: str = "pairs",
        kind: Kind = "bond",
        motif_size: int | None = None,
        samples: int | None = None,
        threads: int | None = None,
        rng: RNGLike = None,
    ) -> None:
        closure, motif_size = one_of("closure", closure, CLOSURES), check_motif_size(motif_size)
        self.threads = thread_count(threads)
        self.components: Components | None = None
        self.regions: int | None = None
        """The most regions in any one component, if ``motif_size`` asks for sampled ones."""
        if not isinstance(subject, CliqueCover):
            model = classes_of(as_model(subject))
            for name, given in ("motif_size", motif_size), ("samples", samples):
                if given is not None:
                    raise InputError(f"{name} is for message passing on a cover, not for a model")
            self.label, self.shares = f"{closure} closure", model.shares
            self.equations = model_equations(model, closure, action_on(subject, kind))
            return
        samples = SAMPLES if samples is None else whole_number("samples", samples, 2)
        action, n = action_on(subject, kind), subject.num_vertices
        self.label, self.shares = "message passing", np.full(n, 1 / n)
        self.components = components = Components(subject, action)
        messages, regions = messages_on(
            subject, action, components, motif_size, samples, seeded(rng)[0]
        )
        ones = np.ones(len(messages.owner))
        self.equations = Equations(messages.owner, ones, n, messages, action, components.eligible)
        if regions is not None:
            self.regions = count = int(regions.max())
            if 0 < count < FEW_REGIONS:
                warn(
                    f"motif_size={motif_size} leaves only {counted(count, 'region')}, so "
                    "the result is close to a simulation of the cluster around the best-connected "
                    "vertex, and the threshold means little; a smaller motif_size gives more",
                    InputWarning,
                )

    def giant(self, phi: ArrayLike) -> Any:
        """S, in the shape of ``phi``."""
        self._check_components()
        return self._curve(self.equations, phi, self._share_inside)

    def _share_inside(self, solution: Solution) -> float:
        inside = self._chances(solution)
        return float(inside.mean()) if self.components else min(1.0, float(self.shares @ inside))

    def chances(self, phi: float) -> Floats:
        """For each class or vertex, the chance of lying in the giant component."""
        self._check_components()
        return self._point(phi, self._chances)

    def threshold(self) -> float:
        """The φ at which a giant component appears; inf if none does, NaN if regions hide it."""
        self._check_components()
        equations, closure = self.equations, self.equations.closure
        if isinstance(closure, Messages) and (bare := closure.without_sources()) is not closure:
            equations = dataclasses.replace(equations, closure=bare)
        found = threshold(equations)
        return math.nan if found == math.inf and 0 < (self.regions or 0) < FEW_REGIONS else found

    def influence(self, phi: float) -> Floats:
        """o ∂(N S)/∂o for each vertex of a cover."""
        self._check_components()
        return self._point(phi, self._influence)

    def mean_cluster_size(self, phi: ArrayLike) -> Any:
        """The mean finite cluster of a vertex that takes part."""
        # Small components need their own solution here, since they have clusters too.
        equations = dataclasses.replace(self.equations, eligible=lambda present: present)
        giants: list[bool] = []

        def mean(solution: Solution) -> float:
            giants.append(bool(solution.inside.any()))
            return self._mean_cluster(equations, solution)

        sizes = self._curve(equations, phi, mean)
        if np.isnan(sizes).any():
            where = np.ravel(occupation(phi))[np.isnan(sizes).argmax()]
            warn(
                f"at phi = {where:g} the giant component leaves no finite cluster", UndefinedWarning
            )
        if equations.action.directed and any(giants):
            warn(
                "above the threshold of SIR, this is the mean number that could infect a vertex "
                "which a major outbreak spares, and not the mean size of a minor outbreak",
                InputWarning,
            )
        return sizes

    def _curve(
        self, equations: Equations, phi: ArrayLike, measure: Callable[[Solution], float]
    ) -> Any:
        values = occupation(phi)
        found = solve(equations, values, measure, self.label, self.threads)
        return np.array([found[value] for value in values.ravel().tolist()]).reshape(values.shape)[
            ()
        ]

    def _point(self, phi: float, measure: Callable[[Solution], T]) -> T:
        return solve(self.equations, np.array([phi]), measure, self.label, 1)[phi]

    def _holder(self, solution: Solution) -> tuple[Array, Ints, Array]:
        """The component with the largest giant, each vertex's component, and that one's giant."""
        assert self.components is not None
        present = self.equations.present(solution.phi)
        labels = self.components.labels(present)
        giants = np.bincount(labels, self.equations.occupation(solution.phi) * solution.inside)
        counted = np.bincount(labels) >= self.components.least
        best = int(np.argmax(giants * counted))
        return (labels == best) & bool(giants[best] * counted[best]), labels, giants

    def _chances(self, solution: Solution) -> Floats:
        inside = self.equations.occupation(solution.phi) * solution.inside
        return inside * self._holder(solution)[0] if self.components else inside

    def _check_components(self) -> None:
        if (sizes := self._loopless_rival) is not None:
            warn(
                f"the largest component has {sizes[0]:,} vertices, but another has {sizes[1]:,} "
                "and may hold a larger cluster; it has no loop of cliques, so message passing "
                "finds no giant in it",
                InputWarning,
            )

    @cached_property
    def _loopless_rival(self) -> tuple[int, int] | None:
        if self.components is None:
            return None
        labels, equations = self.components.intact, self.equations
        sizes = np.bincount(labels)
        first, sizes[sizes.argmax()] = int(sizes.max()), 0
        if sizes.max() < max(first / 4, 50):
            return None
        sizes[labels[equations.owner[equations.endless(1.0)[0]]]] = 0
        return (first, int(sizes.max())) if sizes.max() >= max(first / 4, 50) else None

    def _mean_cluster(self, equations: Equations, solution: Solution) -> float:
        """The mean number m reached through a slot obeys m = W(1 + Bm), with Newton's own matrix.

        It diverges at a threshold, where the result is inf.
        """
        z, B, o = solution.z(), equations.vertex_step, equations.occupation(solution.phi)
        weights = self.shares * o if np.ndim(o) else self.shares
        if not len(z) or not weights.any():
            return 1.0
        W, present = solution.step().full(B @ z)[1], equations.present(solution.phi)
        W = W if present is None else Product(present[equations.owner].astype(np.float64), W)
        m = Solver(lambda: equations.thin)(Product(W, B), W @ np.ones(len(z)), 1e-12)
        m[(m < -1e-3) | (m > 0.01 / TOLERANCE * equations.unit)] = np.inf
        sizes, total = 1 + equations.class_sums(m), equations.class_sums(z)
        if self.components:
            # What passes for a giant within any other component is one more finite cluster.
            holder, labels, giants = self._holder(solution)
            sizes, local = np.minimum(sizes, np.bincount(labels)[labels]), giants[labels]
            sizes = np.where(holder, sizes, local + np.exp(-total) * (sizes - local))
            total = np.where(holder, total, 0)
        sizes, total, weights = sizes[weights > 0], total[weights > 0], weights[weights > 0]
        if total.min() >= CERTAIN - 1 and (
            solution.phi == 1 or equations.closure.sampled or np.ndim(o)
        ):
            return math.nan
        weights = weights * np.exp(total.min() - total)
        return float(np.average(sizes[weights > 0], weights=weights[weights > 0]))

    def _influence(self, solution: Solution) -> Floats:
        """λ = −∂(N S)/∂g solves one system in the transposed Jacobian.

        It is scaled to g and not to z, and g is kept above zero, so that what hangs from a vertex
        by certain links still counts.
        """
        equations, closure = self.equations, self.equations.closure
        assert isinstance(closure, Messages)
        own = self._chances(solution)
        if not own.any():
            return own
        owner, B = equations.owner, equations.vertex_step
        o = np.broadcast_to(equations.occupation(solution.phi), len(own))
        counted = (self._holder(solution)[0] & (o > 0))[owner]
        z = np.minimum(solution.z(), 40)
        x, y = chances(B @ z)
        senders = closure.senders(solution.phi)
        slopes = closure.send([each.send for each in senders], x, y)[2]
        transposed = Product(counted * np.exp(z), B, slopes.T)  # B is symmetric.
        values = Solver(lambda: equations.thin)(transposed, counted * o[owner] * x, 1e-9)
        pieces = zip(senders, closure.split(x, y, values), strict=True)
        lost = np.concatenate([sender.losses(*piece) for sender, piece in pieces])
        return own + equations.class_sums(lost * counted)
