"""Reach tables for cliques in which some of the other members do not take part."""

import math

import numpy as np

from ..._core.arrays import Floats, Ints, offsets, ranks
from ..._core.jit import lean_kernel
from .laws import Law


def smaller_cliques(sizes: Ints, strengths: Floats) -> tuple[Ints, Floats]:
    """For each clique, the cliques of 1, 2 and so on up to its size, at its strength."""
    return ranks(sizes, first=1), np.repeat(strengths, sizes)


def thinned_rows(
    law: Law,
    phi: float,
    sizes: Ints,
    strengths: Floats,
    o: float | Floats,
    sorts: Ints | None = None,
) -> Floats:
    """R(m) where each other member takes part with the chance ``o``, in rows laid end to end.

    With j others, the clique is one of j + 1. ``sorts`` gives each row's place in ``sizes``, if
    there is an ``o`` for each of several rows of one size.
    """
    law.check_sizes(sizes)
    if sorts is None:
        if o == 1:
            return law.reach(phi, sizes, strengths)
        sorts = np.arange(len(sizes))
    triangles = law.reach(phi, *smaller_cliques(sizes, strengths))
    first = offsets(sizes * (sizes + 1) // 2)[sorts]
    start = offsets(sizes[sorts])
    table = np.zeros(start[-1])
    _thin(start, first, triangles, np.full(len(sorts), o, dtype=np.float64), table)
    return table


@lean_kernel
def _thin(start: Ints, first: Ints, triangles: Floats, o: Floats, table: Floats) -> None:
    for row in range(len(o)):
        others = start[row + 1] - start[row] - 1
        log_in, log_out = np.log(o[row]), np.log1p(-o[row])
        at = first[row]
        log_ways = 0.0
        for j in range(others + 1):
            exponent = (j * log_in if j else 0.0) + ((others - j) * log_out if j < others else 0.0)
            chance = math.exp(log_ways + exponent)
            for m in range(j + 1):
                table[start[row] + m] += chance * triangles[at + m]
            at += j + 1
            log_ways += np.log((others - j) / (j + 1))
