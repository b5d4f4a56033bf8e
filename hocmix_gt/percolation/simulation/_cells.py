"""Ordering edges by their levels, only as finely as a grid of φ needs.

A level's cell is the first place in the grid that it does not exceed, or the grid's length.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ..._core.jit import inlined, int64, lean_kernel

_PARTS = 8192
"""With so many equal parts of [0, 1], most hold no point of the grid, and need no search."""


class Grid(NamedTuple):
    """Distinct values of φ, in ascending order."""

    phi: Floats
    nearby: Ints
    """The cell of the lower end of each part."""

    @classmethod
    def of(cls, phi: Floats) -> "Grid":
        return cls(phi, np.searchsorted(phi, np.arange(_PARTS + 2) / _PARTS))


def order_by_cell(
    grid: Grid, edges: Array, levels: Floats, present: Floats, order: Array
) -> tuple[Ints, Ints]:
    """Put ``packed`` edges in the order in which they join. Count edges and vertices at each φ."""
    points = len(grid.phi)
    vertex_cells = np.empty(len(present), np.int32)
    edge_cells = np.empty(len(edges), np.int32)
    kept, joined = np.zeros((2, points + 1), np.int64)
    _place_vertices(grid, present, vertex_cells, kept)
    ends = edges.view(np.uint32).reshape(-1, 2)
    _place_edges(grid, levels, ends, vertex_cells, edge_cells, joined)
    up_to = joined.cumsum()
    _deal(edges, edge_cells, up_to - joined, order)
    return up_to[:points], kept.cumsum()[:points]


@inlined
def _cell(grid: Grid, level: float) -> int:
    if not level <= 1:
        return len(grid.phi)
    part = int64(level * _PARTS)
    low = grid.nearby[part]
    high = grid.nearby[part + 1]
    while low < high:
        middle = (low + high) >> 1
        if grid.phi[middle] < level:
            low = middle + 1
        else:
            high = middle
    return low


@lean_kernel
def _place_vertices(grid: Grid, levels: Floats, cells: Array, counts: Ints) -> None:
    for v in range(len(levels)):
        cells[v] = _cell(grid, levels[v])
        counts[cells[v]] += 1


@lean_kernel
def _place_edges(
    grid: Grid, levels: Floats, ends: Array, vertex_cells: Array, cells: Array, counts: Ints
) -> None:
    for e in range(len(levels)):
        cells[e] = max(_cell(grid, levels[e]), vertex_cells[ends[e, 0]], vertex_cells[ends[e, 1]])
        counts[cells[e]] += 1


@lean_kernel
def _deal(edges: Array, cells: Array, place: Ints, order: Array) -> None:
    for e in range(len(edges)):
        order[place[cells[e]]] = edges[e]
        place[cells[e]] += 1
