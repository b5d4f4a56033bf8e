"""Newton's method for z = F(Bz), along a curve of occupation probabilities.

z = 0 is always a solution; the one wanted is the greatest. The map is increasing and concave, so
exact Newton steps from above fall monotonically to it, and no other solution is positive wherever
it is. That allows a quick attempt from an extrapolated guess with inexact steps. Its result is
kept only if no slot fell to zero; otherwise the careful descent decides.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.arrays import Floats
from ..._core.progress import progress
from ...errors import ConvergenceError
from ._equations import CERTAIN, Equations, Step
from ._linear import Product

TOLERANCE = 1e-11
"""A Newton step this small, in the units of its slot, ends the iteration."""

RESIDUAL = 1e-11
"""So does a relative residual this small, which by concavity bounds the error in z."""

MAX_STEPS = 500
_QUICK_STEPS = 10
_VANISHING = 1e-8
_HISTORY = 9
_LINEAR = 1e-7
"""Over a relative step this small, the equations are linear to well within ``RESIDUAL``."""


def solutions(
    equations: Equations, phi: Floats, kind: str, label: str
) -> Iterator[tuple[float, Floats, Step]]:
    """Each distinct φ from high to low, with its solution z and its clique step."""
    upper = CERTAIN * equations.endless[0]
    history: list[tuple[float, Floats]] = []
    distinct = np.unique(phi)[::-1].tolist()
    with progress(label, len(distinct), "points") as bar:
        for value in distinct:
            step = equations.closure.step(value, kind)
            if value == 0:
                upper = np.zeros(len(upper))
            elif upper.any():
                place = -math.log1p(-value) if value < 1 else math.inf
                quick = _attempt(equations, step, history, place) if len(history) > 1 else None
                upper = _descend(equations, step, upper, value) if quick is None else quick
                if value < 1:
                    history = [*history[1 - _HISTORY :], (place, upper)]
            yield value, upper, step
            bar.update()


def _descend(equations: Equations, step: Step, upper: Floats, phi: float) -> Floats:
    z = np.minimum(upper, step(equations.vertex_step @ upper)[0])
    try:
        for _ in range(MAX_STEPS):
            z, converged = _newton_step(equations, step, z, loosest=1e-7)
            if converged:
                return z
    except ConvergenceError as error:
        raise ConvergenceError(f"no solution was reached at phi = {phi!r}: {error}") from None
    raise ConvergenceError(f"no solution was reached at phi = {phi!r} in {MAX_STEPS} Newton steps")


def _attempt(
    equations: Equations, step: Step, history: list[tuple[float, Floats]], place: float
) -> Floats | None:
    places, upper = [s for s, _ in history], history[-1][1]
    if len({*places, place}) <= len(places):
        return None
    guess = np.zeros(len(upper))
    for s, known in history:
        guess += known * math.prod((place - r) / (s - r) for r in places if r != s)
    z = np.fmin(np.fmax(guess, upper / 4), upper)
    vanishing = _VANISHING * equations.unit
    vanishing[upper < vanishing] = 0
    try:
        for _ in range(_QUICK_STEPS):
            z, converged = _newton_step(equations, step, z, loosest=1e-2)
            if (z < vanishing).any():
                break
            if converged:
                return z
    except ConvergenceError:
        pass
    return None


def _newton_step(
    equations: Equations, step: Step, z: Floats, loosest: float
) -> tuple[Floats, bool]:
    B = equations.vertex_step
    image, W = step(B @ z)
    # In relative terms small and large z weigh alike, and the Jacobian's rows sum to at most 1.
    scale = np.maximum(z, image) + TOLERANCE * equations.unit
    residual = (image - z) / scale
    worst = float(np.abs(residual).max())
    if worst <= RESIDUAL:
        return image, True
    enough = 0.5 * RESIDUAL / float(np.linalg.norm(residual))
    rtol = min(max(enough, min(worst, loosest)), 1e-2)
    relative = equations.solve(Product(1 / scale, W, B, scale), residual, rtol)
    change = scale * relative
    converged = (rtol <= enough and np.abs(relative).max() <= _LINEAR) or (
        np.abs(change) <= TOLERANCE * (equations.unit + z)
    ).all()
    return np.clip(z + change, 0, CERTAIN), bool(converged)


def giant_chances(equations: Equations, z: Floats, phi: float, kind: str) -> Floats:
    """For each class, the chance that a vertex lies in the giant component."""
    inside = -np.expm1(-equations.class_sums(np.where(z > 10 * TOLERANCE * equations.unit, z, 0)))
    return phi * inside if kind == "site" else inside


def cluster_sizes(equations: Equations, z: Floats, step: Step) -> Floats:
    """For each class, the mean size of a vertex's cluster, given that it is finite.

    The mean number m reached through a slot obeys m = W(1 + Bm), whose matrix is Newton's own. It
    diverges at a threshold, where the result is inf.
    """
    if not len(z):
        return np.ones(equations.num_classes)
    B = equations.vertex_step
    _, W = step(B @ z)
    m = equations.solve(Product(W, B), W @ np.ones(len(z)), 1e-12)
    m[(m < -1e-3) | (m > 0.01 / TOLERANCE * equations.unit)] = np.inf
    return 1 + equations.class_sums(m)
