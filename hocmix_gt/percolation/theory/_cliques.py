"""The exact message through a clique whose members are all known.

If n of the other members have their own way to the giant component, the focal one misses them all
with a chance that depends on n alone. So g is an average of that chance over the distribution of
n. Sweeps from both ends give it for every member in O(τ²) steps, and the Jacobian in O(τ³), in
positive terms only.
"""

from collections.abc import Mapping

import numpy as np
import scipy.sparse as sp

from ..._core.arrays import Array, Floats, Ints, offsets
from ..._core.jit import int64, kernel, lean_kernel
from .._tables import reach_table
from ._equations import Step, chances, logarithms
from ._linear import Product


class Corners:
    """Groups of slots laid end to end. Each corner depends on the others of its group."""

    def __init__(self, groups: list[Ints], num_slots: int) -> None:
        """``groups`` are arrays of slots, one row a group."""
        nothing = np.empty(0, dtype=np.int64)
        self.sizes = np.array([rows.shape[1] for rows in groups], dtype=np.int64)
        self.start = offsets(np.array([rows.size for rows in groups], dtype=np.int64))
        self.slots = np.concatenate([nothing, *(rows.ravel() for rows in groups)])
        others = [rows[:, np.nonzero(~np.eye(rows.shape[1], dtype=bool))[1]] for rows in groups]
        columns = np.concatenate([nothing, *(rows.ravel() for rows in others)])
        row_start = offsets(np.repeat(self.sizes - 1, np.diff(self.start)))
        shape = (len(self.slots), num_slots)
        self.pattern = sp.csr_array((np.ones(len(columns), bool), columns, row_start), shape)

    def matrix(self, data: Floats) -> sp.csr_array:
        """The matrix of corners by slots with these entries."""
        return sp.csr_array((data, self.pattern.indices, self.pattern.indptr), self.pattern.shape)


class CliquesClosure:
    """Each slot averages the exact message over the compositions that it occurs in."""

    def __init__(self, slots: Mapping[int, Ints], counts: Mapping[int, Ints], total: int) -> None:
        self.corners = Corners(list(slots.values()), total)
        weight = np.concatenate([[], *(np.repeat(n, size) for size, n in counts.items())])
        slot = self.corners.slots
        weight /= np.bincount(slot, weight, total)[slot]
        self.average = sp.csr_array((weight, (slot, np.arange(len(slot)))), (total, len(slot)))

    def links(self) -> tuple[sp.csr_array, Array]:
        return self.average @ self.corners.pattern, np.zeros(self.average.shape[0], dtype=bool)

    def step(self, phi: float, kind: str) -> Step:
        corners = self.corners
        tables = clique_tables(corners.sizes, reach_table(corners.sizes.tolist(), phi, kind))

        def clique_step(t: Floats) -> tuple[Floats, Product]:
            x, y = chances(t[corners.slots])
            g, h, slopes = np.empty(len(x)), np.empty(len(x)), np.empty(corners.pattern.nnz)
            clique_messages(corners.sizes, corners.start, tables, x, y, g, h, slopes)
            z, inverse = logarithms(self.average @ g, self.average @ h)
            return z, Product(inverse, self.average, corners.matrix(slopes))

        return clique_step


_MISS, _HIT, _DROP = range(3)


@kernel
def clique_tables(sizes: Ints, R: Floats) -> Floats:
    """By size and n: the chance to miss n given members, to hit one, and miss(n) − miss(n+1)."""
    tables = np.zeros((len(sizes), 3, R.shape[1]))
    for row in range(len(sizes)):
        others = sizes[row] - 1
        for n in range(others + 1):
            avoid = 1.0  # the chance that m members drawn from the others include none of the n
            for m in range(others + 1):
                tables[row, _MISS, n] += R[row, m] * avoid
                tables[row, _HIT, n] += R[row, m] * (1 - avoid)
                if n < others:
                    tables[row, _DROP, n] += R[row, m] * avoid * m / (others - n)
                avoid *= max(others - n - m, 0) / max(others - m, 1)
    return tables


@lean_kernel
def _pull_back(table: Floats, x: Floats, y: Floats, skipped: int, value: Floats) -> None:
    """value[i, n]: the mean of table[n + the count among the members after i]."""
    size = len(x)
    for n in range(size):
        value[size - 1, n] = table[n]
    for i in range(size - 1, skipped, -1):
        for n in range(i - skipped):
            value[i - 1, n] = x[i] * value[i, n] + y[i] * value[i, n + 1]


@lean_kernel
def _admit(chance: Floats, top: int, x: float, y: float) -> None:
    """Add one member to the distribution ``chance[:top + 1]`` of a count."""
    chance[top + 1] = y * chance[top]
    for n in range(top, 0, -1):
        chance[n] = x * chance[n] + y * chance[n - 1]
    chance[0] *= x


@kernel
def clique_messages(
    sizes: Ints,
    start: Ints,
    tables: Floats,
    x: Floats,
    y: Floats,
    g: Floats,
    h: Floats,
    slopes: Floats,
) -> None:
    """Fill in g and h = 1 − g for each corner i, and x_j ∂g_i/∂x_j for each other corner j."""
    width = tables.shape[2]
    miss, hit, drop = np.empty((width, width)), np.empty((width, width)), np.empty((width, width))
    before, between = np.empty(width + 1), np.empty(width + 1)
    entry = 0
    for row in range(len(sizes)):
        size = sizes[row]
        for first in range(start[row], start[row + 1], size):
            if size == 2:  # most cliques
                occupied, empty = tables[row, _HIT, 1], tables[row, _MISS, 1]
                for i in range(2):
                    slopes[entry + i] = occupied * x[first + 1 - i]
                    g[first + i] = empty + slopes[entry + i]
                    h[first + i] = occupied * y[first + 1 - i]
                entry += 2
                continue
            xs, ys = x[first : first + size], y[first : first + size]
            _pull_back(tables[row, _MISS], xs, ys, int64(0), miss)
            _pull_back(tables[row, _HIT], xs, ys, int64(0), hit)
            _pull_back(tables[row, _DROP], xs, ys, int64(1), drop)
            before[0] = 1.0
            for i in range(size):
                missed = reached = 0.0
                for n in range(i + 1):
                    missed += before[n] * miss[i, n]
                    reached += before[n] * hit[i, n]
                    between[n] = before[n]
                g[first + i], h[first + i] = missed, reached
                for j in range(i + 1, size):
                    slope = 0.0
                    for n in range(j):
                        slope += between[n] * drop[j, n]
                    slopes[entry + i * (size - 1) + j - 1] = slope * xs[j]
                    slopes[entry + j * (size - 1) + i] = slope * xs[i]
                    _admit(between, j - 1, xs[j], ys[j])
                _admit(before, i, xs[i], ys[i])
            entry += size * (size - 1)
