"""Newton's method for z = F(Bz) at one φ.

z = 0 is always a solution; the one wanted is the greatest. The map is increasing and concave, so
exact Newton steps from above fall monotonically to it, and no other solution is positive wherever
it is. That allows a quick attempt from an extrapolated guess with inexact steps. Its result is
kept only if no message fell to zero; otherwise the careful descent decides.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...._core.arrays import Array, Floats
from ...._core.threads import checkpoint
from ....errors import ConvergenceError
from .._equations import CERTAIN, CliqueStep, Equations
from .._linear import Product, Solver

TOLERANCE = 1e-11
"""A Newton step this small, in the units of its message, ends the iteration."""

RESIDUAL = 1e-11
"""So does a relative residual this small, which by concavity bounds the error in z."""

MAX_STEPS = 500
_BRISK = 0.7
"""Plain steps beat Newton's while each is at most this share of the last."""

_QUICK_STEPS = 10
_VANISHING = 1e-8
"""A quick attempt is given up after so many steps, or once a message falls this low."""

_LINEAR = 1e-7
"""Over a relative step this small, the equations are linear to well within ``RESIDUAL``."""


@dataclass(frozen=True)
class Newton:
    """The equations at one φ, on the messages that are not dead ends."""

    equations: Equations
    phi: float
    step: CliqueStep
    through: Array
    solve: Solver

    def descend(self, upper: Floats) -> Floats:
        """The solution, from a z that is nowhere below it."""
        z = upper * self.through
        last = math.inf
        for _ in range(MAX_STEPS):  # Plain steps, for as long as they are the quicker way.
            checkpoint()
            image = np.minimum(z, self.step(self.equations.vertex_step @ z)[0])
            change = float(np.sum(np.exp(-image) - np.exp(-z)))
            z = image
            if not self.equations.closure.sampled or not RESIDUAL < change < _BRISK * last:
                break
            last = change
        try:
            for _ in range(MAX_STEPS):
                z, converged = self._step(z, loosest=1e-7)
                if converged:
                    return z
        except ConvergenceError as error:
            raise ConvergenceError(
                f"no solution was reached at phi = {self.phi!r}: {error}"
            ) from None
        raise ConvergenceError(
            f"no solution was reached at phi = {self.phi!r} in {MAX_STEPS} Newton steps"
        )

    def attempt(self, history: list[tuple[float, Floats]]) -> Floats | None:
        """The solution, if it is found soon from those at some higher φ below 1."""
        place = -math.log1p(-self.phi)
        places = [-math.log1p(-phi) for phi, _ in history]
        if len(history) < 2 or len({*places, place}) <= len(places):
            return None
        upper = history[-1][1] * self.through
        guess = np.zeros(len(upper))
        for s, (_, known) in zip(places, history, strict=True):
            guess += known * math.prod((place - r) / (s - r) for r in places if r != s)
        z = np.fmin(np.fmax(guess, upper / 4), upper)
        vanishing = _VANISHING * self.equations.unit
        vanishing[upper < vanishing] = 0
        try:
            for _ in range(_QUICK_STEPS):
                z, converged = self._step(z, loosest=1e-2)
                if (z < vanishing).any():
                    break
                if converged:
                    return z
        except ConvergenceError:
            pass
        return None

    def _step(self, z: Floats, loosest: float) -> tuple[Floats, bool]:
        checkpoint()
        B, unit = self.equations.vertex_step, self.equations.unit
        image, W = self.step(B @ z)
        image *= self.through
        # In relative terms small and large z weigh alike, and the Jacobian's rows sum to at most 1.
        scale = np.maximum(z, image) + TOLERANCE * unit
        residual = (image - z) / scale
        worst = float(np.abs(residual).max())
        if worst <= RESIDUAL:
            return image, True
        enough = 0.5 * RESIDUAL / float(np.linalg.norm(residual))
        rtol = min(max(enough, min(worst, loosest)), 1e-2)
        relative = self.solve(Product(self.through / scale, W, B, scale), residual, rtol)
        change = scale * relative
        converged = (rtol <= enough and np.abs(relative).max() <= _LINEAR) or (
            np.abs(change) <= TOLERANCE * (unit + z)
        ).all()
        return np.clip(z + change, 0, CERTAIN), bool(converged)
