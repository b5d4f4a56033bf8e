"""How far occupation reaches inside one clique."""

import math
from collections.abc import Sequence

import numpy as np

from .._core.arrays import Floats, Ints
from .._core.checks import fraction, one_of, whole_number
from .._core.jit import kernel

KINDS = ("bond", "site")


def clique_reach(size: int, phi: float, *, kind: str = "bond") -> Floats:
    """R(m), the chance that a member of a clique reaches exactly m of the others.

    The array has ``size`` entries, the coefficients of the polynomial g_τ(u) = Σ R(m) u^m. Under
    site percolation the member itself is taken to be occupied.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.clique_reach(3, 0.3).round(9).tolist()
    [0.49, 0.294, 0.216]
    """
    size, phi = whole_number("size", size, 2), fraction("phi", phi)
    return reach_table([size], phi, one_of("kind", kind, KINDS))[0]


def reach_table(sizes: Sequence[int], phi: float, kind: str) -> Floats:
    """R(m) in one row for each size, padded with zeros."""
    return _reach(np.array(sizes, dtype=np.int64), float(phi), kind == "site")


@kernel
def _reach(sizes: Ints, phi: float, site: bool) -> Floats:
    largest = 2
    for size in sizes:
        largest = max(largest, size)
    table = np.zeros((len(sizes), largest))
    if phi == 0 or phi == 1:
        for row in range(len(sizes)):
            table[row, sizes[row] - 1 if phi == 1 else 0] = 1
        return table
    log_empty = math.log1p(-phi)
    log_factorial, log_joined = np.zeros(largest), np.zeros(largest)
    for k in range(1, largest):
        log_factorial[k] = math.lgamma(k + 1)
        log_joined[k] = math.log(-math.expm1(k * log_empty))

    # The chance that G(n, φ) is connected, from positive terms only. Without vertex 1, vertex 2
    # lies in a component of k vertices. That is joined to vertex 1 and cut off from the rest,
    # and the rest is connected with vertex 1.
    log_connected, terms = np.zeros(largest + 1), np.empty(largest)
    for n in range(2, 0 if site else largest + 1):
        top = -math.inf
        for k in range(1, n):
            ways = log_factorial[n - 2] - log_factorial[k - 1] - log_factorial[n - k - 1]
            parts = log_connected[k] + log_connected[n - k]
            terms[k] = ways + parts + log_joined[k] + k * (n - k - 1) * log_empty
            top = max(top, terms[k])
        total = 0.0
        for k in range(1, n):
            total += math.exp(terms[k] - top)
        log_connected[n] = top + math.log(total)

    for row in range(len(sizes)):
        others, total = sizes[row] - 1, 0.0
        for m in range(others + 1):
            ways = log_factorial[others] - log_factorial[m] - log_factorial[others - m]
            if site:
                chance = m * math.log(phi) + (others - m) * log_empty
            else:
                chance = log_connected[m + 1] + (m + 1) * (others - m) * log_empty
            table[row, m] = math.exp(ways + chance)
            total += table[row, m]
        for m in range(others + 1):
            table[row, m] /= total
    return table
