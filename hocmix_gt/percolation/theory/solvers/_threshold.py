"""The occupation probability at which the Jacobian at z = 0 has spectral radius 1."""

import functools
import math

import numpy as np
import scipy.sparse.linalg as spla
from scipy.optimize import brentq

from ...._core.arrays import Floats
from ...._core.progress import progress
from ...._core.threads import checkpoint
from ....errors import ConvergenceError
from .._equations import Equations
from .._linear import MAX_DIRECT, Product, solve_directly
from ._hessian import hessian_threshold

_PRECISION = 1e-11
_SAMPLED = 1e-5
"""The precision where the radius is a step function of φ."""

_TINY = 24
"""Up to this order Arnoldi's basis would be the whole space, so eigenvalues are found at once."""


class _Clustered(Exception):
    """Arnoldi's method could not tell the leading eigenvalue from its neighbours."""


def threshold(equations: Equations) -> float:
    """The threshold, or inf if even φ = 1 is below it."""
    closure, uneven = equations.closure, equations.action.uneven

    def core(phi: float) -> Floats:
        # Dead ends add only zero eigenvalues, whose long Jordan chains mislead an eigen-solver.
        return np.logical_and(*equations.endless(phi)).astype(np.float64)

    if not (whole := core(1.0)).any():
        return math.inf
    if (found := hessian_threshold(equations)) is not None:
        return found
    zero, guess = np.zeros(len(whole)), whole
    precision = _SAMPLED if closure.sampled else _PRECISION
    # An attack can leave a bare ring, with a radius of just 1, over a whole range of φ.
    margin = 10 * _PRECISION * uneven

    def jacobian(phi: float, kept: Floats) -> Product:
        return Product(kept, closure.step(phi).inner(zero)[1], equations.vertex_step)

    with progress("threshold", None, "eigenvalues") as bar:

        @functools.cache
        def log_radius(log_phi: float) -> float:
            nonlocal guess
            radius, kept = 0.0, core(phi := math.exp(log_phi))
            if kept.any():  # Another block of a reducible matrix may lead by now.
                radius, guess = _leading(
                    jacobian(phi, kept), kept, kept * (guess + 1e-4), precision
                )
            bar.update()
            return math.log(max(radius, 1e-30)) + margin

        try:
            full = log_radius(0.0)
            if full <= 100 * _PRECISION and not (uneven and full > 0):
                return 1.0 if full >= -100 * _PRECISION else math.inf
            low = high = -full  # exact if the Jacobian is in proportion to φ
            if abs(log_radius(low)) <= _PRECISION:
                return math.exp(low)
            least = 0.1 if uneven or closure.sampled else 1e-6
            while log_radius(low) > 0:
                if low < -100:
                    return 0.0
                low, high, least = low - max(min(log_radius(low), 1), least), low, 2 * least
            while log_radius(high) < 0:
                low, high = high, min(high + 1, 0)
            return math.exp(brentq(log_radius, low, high, xtol=precision, maxiter=1000))
        except _Clustered:
            if len(whole) > MAX_DIRECT and not equations.thin:
                raise ConvergenceError(
                    "the threshold's eigenvalue did not converge; the network has long chains "
                    f"and its {len(whole):,} equations are too many to factorise"
                ) from None

    # On long chains the eigenvalues crowd a circle. The radius is below 1 exactly when
    # x − Jx = 1 has a positive solution, and for such a network LU is cheap.
    def subcritical(phi: float) -> bool:
        return bool((solve_directly(jacobian(phi, core(phi)), np.ones(len(whole))) > 0).all())

    if subcritical(1.0):
        return math.inf
    low, high = 0.0, 1.0
    while high - low > precision * high:
        middle = (low + high) / 2
        low, high = (middle, high) if subcritical(middle) else (low, middle)
    return high


def _leading(
    jacobian: Product, core: Floats, guess: Floats, precision: float
) -> tuple[float, Floats]:
    """The Perron root of a non-negative matrix on its core, and a vector near its eigenvector."""
    places, padded = np.flatnonzero(core), np.zeros(len(core))

    def apply(x: Floats) -> Floats:
        checkpoint()
        padded[places] = x
        return (jacobian @ padded)[places]

    n = len(places)
    row_sums = apply(np.ones(n))
    if np.ptp(row_sums) <= 1e-14 * row_sums.max():
        return float(row_sums.max()), core
    if n <= _TINY:
        return float(np.linalg.eigvals(np.array(list(map(apply, np.eye(n))))).real.max()), core
    operator = spla.LinearOperator((n, n), apply, dtype=np.float64)
    try:
        # The largest real part, since a periodic matrix has other roots of equal modulus.
        values, vectors = spla.eigs(
            operator, 1, which="LR", v0=guess[places], tol=precision / 10, maxiter=100 + n // 1000
        )
    except spla.ArpackError:
        raise _Clustered from None
    vector = vectors[:, 0] / vectors[np.abs(vectors[:, 0]).argmax(), 0]
    if abs(values[0].imag) > 100 * precision or vector.real.min() < -max(1e-4, 1000 * precision):
        raise _Clustered
    padded[places] = np.abs(vector)
    return float(values[0].real), padded
