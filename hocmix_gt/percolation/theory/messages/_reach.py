"""Reach tables for cliques in which some of the other members do not take part."""

import math

import numpy as np

from ...._core.arrays import Floats, Ints, offsets
from ...._core.jit import kernel
from ...processes import Law, check_sizes, reach_rows


def smaller_cliques(sizes: Ints, strengths: Floats) -> tuple[Ints, Floats]:
    """For each clique, the cliques of 1, 2 and so on up to its size, at its strength."""
    start = offsets(sizes)
    return np.arange(start[-1]) - np.repeat(start[:-1] - 1, sizes), np.repeat(strengths, sizes)


def thinned_rows(
    law: Law, sizes: Ints, strengths: Floats, o: float | Floats, kinds: Ints | None = None
) -> Floats:
    """R(m) where each other member takes part with the chance ``o``, in rows laid end to end.

    With j others, the clique is one of j + 1. ``kinds`` gives each row's place in ``sizes``, if
    there is an ``o`` for each of several rows of one size.
    """
    check_sizes(law, sizes)
    if kinds is None:
        if o == 1:
            return reach_rows(law, sizes, strengths)
        kinds = np.arange(len(sizes))
    triangles = reach_rows(law, *smaller_cliques(sizes, strengths))
    first = offsets(sizes * (sizes + 1) // 2)[kinds]
    return _thin(offsets(sizes[kinds]), first, triangles, np.full(len(kinds), o, dtype=np.float64))


@kernel
def _thin(start: Ints, first: Ints, triangles: Floats, o: Floats) -> Floats:
    table = np.zeros(start[-1])
    for row in range(len(o)):
        others, at, ways = start[row + 1] - start[row] - 1, first[row], 0.0
        log_in, log_out = np.log(o[row]), np.log1p(-o[row])
        for j in range(others + 1):
            exponent = (j * log_in if j else 0.0) + ((others - j) * log_out if j < others else 0.0)
            chance = math.exp(ways + exponent)
            for m in range(j + 1):
                table[start[row] + m] += chance * triangles[at + m]
            at, ways = at + j + 1, ways + np.log((others - j) / (j + 1))
    return table
