"""How far a process reaches inside one clique.

Let q_k be the chance that a member has no link to k given others, and C_s the chance that all the
members of a clique of s have a path to the focal one. Then in a clique of n,

    R(m) = C(n − 1, m) · C_(m+1) · q_(m+1)^(n − 1 − m)

Both recursions for C_s have positive terms only, and are summed in logarithms.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Ints, offsets
from ..._core.jit import kernel, lean_kernel
from ...errors import InfeasibleError

LARGEST = 5000
"""The largest clique with a table, which takes the square of its size in steps."""

LARGEST_WITH_PERIODS = 500
"""The same where infectious periods vary, and it takes the cube."""


class Law(NamedTuple):
    """How the links between vertices that take part behave at one φ."""

    chance: float
    """That a link of strength 1 is open."""
    shape: float = math.inf
    """The links out of one vertex share a gamma period of this shape; inf for independence."""
    together: bool = False
    """Whether the links of a clique open all at once."""


def check_sizes(law: Law, sizes: Ints) -> None:
    """Refuse cliques whose tables would take too long."""
    most = LARGEST if math.isinf(law.shape) else LARGEST_WITH_PERIODS
    if sizes.max(initial=0) > most:
        raise InfeasibleError(
            f"the theory of this process takes cliques of up to {most:,} vertices, "
            f"not {sizes.max():,}; cap them with max_size"
        )


def reach_rows(law: Law, sizes: Ints, strengths: Floats) -> Floats:
    """R(m) for cliques of these sizes and strengths, laid end to end.

    Neighbouring rows of one strength share their work.
    """
    check_sizes(law, sizes)
    return _reach(offsets(sizes), strengths, float(law.chance), float(law.shape), law.together)


@lean_kernel
def log_miss(chance: float, shape: float, strength: float) -> float:
    """The logarithm of the chance that links of this total strength from one vertex all fail."""
    if strength == 0 or chance == 0:
        return 0.0
    if chance == 1:
        return -math.inf
    rate = -math.log1p(-chance)
    if math.isinf(shape):
        return -strength * rate
    if rate > 500 * shape:  # b would overflow.
        return -shape * np.logaddexp(0.0, math.log(strength) + rate / shape)
    return -shape * math.log1p(strength * math.expm1(rate / shape))


@kernel
def _reach(start: Ints, strengths: Floats, chance: float, shape: float, together: bool) -> Floats:
    table, largest = np.zeros(start[-1]), 1
    for row in range(len(strengths)):
        largest = max(largest, start[row + 1] - start[row])
    log_factorial, log_q = np.zeros(largest + 1), np.zeros(largest + 1)
    log_all = np.zeros(largest + 1)
    for k in range(1, largest + 1):
        log_factorial[k] = math.lgamma(k + 1)
    last = 0
    while last < len(strengths):
        first, top, strength = last, 0, strengths[last]
        while last < len(strengths) and strengths[last] == strength:
            top, last = max(top, start[last + 1] - start[last]), last + 1
        one = log_miss(chance, shape, strength)
        if together or top <= 2 or one == 0 or math.isinf(one):
            for row in range(first, last):
                table[start[row]] = math.exp(one)
                table[start[row + 1] - 1] -= math.expm1(one)
            continue
        for k in range(top + 1):
            log_q[k] = log_miss(chance, shape, k * strength)
        if math.isinf(shape):
            _connected(one, log_factorial, log_all[: top + 1])
        else:
            _infected(chance, shape, strength, log_q, log_factorial, log_all[: top + 1])
        for row in range(first, last):
            R, total = table[start[row] : start[row + 1]], 0.0
            others = len(R) - 1
            for m in range(others + 1):
                ways = log_factorial[others] - log_factorial[m] - log_factorial[others - m]
                R[m] = math.exp(ways + log_all[m + 1] + (others - m) * log_q[m + 1])
                total += R[m]
            for m in range(others + 1):
                R[m] /= total
    return table


@lean_kernel
def _log_sum(terms: Floats) -> float:
    top, total = -math.inf, 0.0
    for term in terms:
        top = max(top, term)
    for term in terms:
        total += math.exp(term - top)
    return top if math.isinf(top) else top + math.log(total)


@kernel
def _connected(log_empty: float, log_factorial: Floats, log_all: Floats) -> None:
    """C_s for independent edges.

    Without vertex 1, vertex 2 lies in a component of k vertices. That is joined to vertex 1 and
    cut off from the rest, and the rest is connected with vertex 1.
    """
    log_joined, terms = np.zeros(len(log_all)), np.empty(len(log_all))
    for n in range(2, len(log_all)):
        log_joined[n - 1] = math.log(-math.expm1((n - 1) * log_empty))
        for k in range(1, n):
            ways = log_factorial[n - 2] - log_factorial[k - 1] - log_factorial[n - k - 1]
            parts = log_all[k] + log_all[n - k]
            terms[k] = ways + parts + log_joined[k] + k * (n - k - 1) * log_empty
        log_all[n] = _log_sum(terms[1:n])


@kernel
def _infected(
    chance: float,
    shape: float,
    strength: float,
    log_q: Floats,
    log_factorial: Floats,
    log_all: Floats,
) -> None:
    """C_s under shared periods, by growing the set that reaches the focal member backwards.

    When it has grown from a to b members, an outsider joins next with the chance q_a − q_b.
    ``paths[b, a]`` sums over the histories that end so, each generation divided by its factorial.
    """
    top = len(log_all) - 1
    paths, joins, terms = np.full((top + 1, top), -math.inf), np.empty(top), np.empty(top)
    paths[1, 0] = 0.0
    inverse = 1 / (strength * np.expm1(-math.log1p(-chance) / shape))
    for b in range(1, top + 1):
        log_all[b] = log_factorial[b - 1] + _log_sum(paths[b, :b])
        for a in range(b):
            log_ratio = log_q[b] if a == 0 else -shape * math.log1p((b - a) / (a + inverse))
            joins[a] = log_q[a] + np.log(-math.expm1(log_ratio))
        for new in range(1, top + 1 - b):
            for a in range(b):
                terms[a] = paths[b, a] + new * joins[a]
            paths[b + new, b] = _log_sum(terms[:b]) - log_factorial[new]
