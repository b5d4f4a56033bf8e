"""The occupation probability at which the Jacobian at z = 0 has spectral radius 1."""

import functools
import math

import numpy as np
import scipy.sparse.linalg as spla
from scipy.optimize import brentq

from ..._core.arrays import Floats
from ..._core.progress import progress
from ...errors import ConvergenceError
from ._equations import Equations
from ._linear import MAX_DIRECT, Product, solve_directly

_PRECISION = 1e-11
_TINY = 24
"""Up to this order Arnoldi's basis would be the whole space, so eigenvalues are found at once."""


class _Clustered(Exception):
    """Arnoldi's method could not tell the leading eigenvalue from its neighbours."""


def threshold(equations: Equations, kind: str) -> float:
    """The threshold, or inf if even φ = 1 is below it."""
    # Dead ends add only zero eigenvalues, whose long Jordan chains mislead an eigen-solver.
    core = np.logical_and(*equations.endless).astype(np.float64)
    if not core.any():
        return math.inf
    zero, guess = np.zeros(len(core)), core

    def jacobian(phi: float) -> Product:
        return Product(core, equations.closure.step(phi, kind)(zero)[1], equations.vertex_step)

    with progress("threshold", None, "eigenvalues") as bar:

        @functools.cache
        def log_radius(log_phi: float) -> float:
            nonlocal guess
            radius, vector = _leading(jacobian(math.exp(log_phi)), core, guess)
            guess = vector + 1e-4 * core  # Another block of a reducible matrix may lead next.
            bar.update()
            return math.log(max(radius, 1e-300))

        try:
            full = log_radius(0.0)
            if full <= 100 * _PRECISION:
                return 1.0 if full >= -100 * _PRECISION else math.inf
            low = high = -full  # exact if the Jacobian is in proportion to φ
            if abs(log_radius(low)) <= _PRECISION:
                return math.exp(low)
            while log_radius(low) > 0:
                low, high = low - min(log_radius(low) + 1e-6, 1), low
            while log_radius(high) < 0:
                low, high = high, min(high + 1, 0)
            return math.exp(brentq(log_radius, low, high, xtol=_PRECISION))
        except _Clustered:
            if len(core) > MAX_DIRECT:
                raise ConvergenceError(
                    "the threshold's eigenvalue did not converge; the network has long chains "
                    f"and its {len(core):,} equations are too many to factorise"
                ) from None

    # On long chains the eigenvalues crowd a circle. The radius is below 1 exactly when
    # x − Jx = 1 has a positive solution, and for such a network LU is cheap.
    def subcritical(phi: float) -> bool:
        return bool((solve_directly(jacobian(phi), np.ones(len(core))) > 0).all())

    if subcritical(1.0):
        return math.inf
    low, high = 0.0, 1.0
    while high - low > _PRECISION * high:
        middle = (low + high) / 2
        low, high = (middle, high) if subcritical(middle) else (low, middle)
    return high


def _leading(jacobian: Product, core: Floats, guess: Floats) -> tuple[float, Floats]:
    """The Perron root of a non-negative matrix, and a vector near its eigenvector."""
    row_sums = (jacobian @ core)[core > 0]
    if np.ptp(row_sums) <= 1e-14 * row_sums.max():
        return float(row_sums.max()), core
    n = len(core)
    if n <= _TINY:
        columns = np.array([jacobian @ unit for unit in np.diag(core)])
        return float(np.linalg.eigvals(columns).real.max()), core
    operator = spla.LinearOperator((n, n), lambda x: jacobian @ x, dtype=np.float64)
    try:
        # The largest real part, since a periodic matrix has other roots of equal modulus.
        values, vectors = spla.eigs(
            operator, 1, which="LR", v0=guess, tol=_PRECISION / 10, maxiter=100 + n // 1000
        )
    except spla.ArpackError:
        raise _Clustered from None
    vector = vectors[:, 0] / vectors[np.abs(vectors[:, 0]).argmax(), 0]
    if abs(values[0].imag) > 1e-9 or vector.real.min() < -1e-4:
        raise _Clustered
    return float(values[0].real), np.abs(vector)
