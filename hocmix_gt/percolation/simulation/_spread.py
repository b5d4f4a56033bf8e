"""A compiled search for the largest strong component, what it reaches and what reaches it."""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ..._core.jit import lean_kernel
from .._strong import strong_components
from ._arcs import Arcs


class _Open(NamedTuple):
    """The arcs that are open at one φ, and their strong components."""

    start: Ints
    heads: Array
    component: Array
    """Of each vertex. No arc leads to a later component."""
    members: Array
    """The vertices, by component."""
    size: Ints
    """Of each component, counting only the vertices that take part."""
    marked: Array
    """Scratch space for each component."""


def spread(arcs: Arcs, levels: Floats, present: Floats, phi: Floats) -> Ints:
    """At each φ, how many vertices the largest strong component reaches, and how many reach it."""
    n = len(present)
    found = _Open(
        start=np.zeros(n + 1, np.int64),
        heads=np.empty(len(arcs.heads) + 1, np.int32),
        component=np.empty(n, np.int32),
        members=np.empty(n, np.int32),
        size=np.empty(n, np.int64),
        marked=np.empty(n, np.bool_),
    )
    sizes = np.zeros((2, len(phi)), np.int64)
    scratch = np.empty((3, n + 1), np.int64)
    _spread(arcs, levels.take(arcs.numbers), present, phi, found, scratch, sizes)
    return sizes


@lean_kernel
def _spread(
    arcs: Arcs,
    levels: Floats,
    present: Floats,
    phi: Floats,
    found: _Open,
    scratch: Ints,
    sizes: Ints,
) -> None:
    for point in range(len(phi)):
        _list_open(arcs, levels, phi[point], found)
        count = strong_components(found.start, found.heads, found.component, found.members, scratch)
        core = _largest(found, count, present, phi[point])
        if found.size[core]:
            sizes[0, point] = _reached_by(found, count, core)
            sizes[1, point] = _reaching(found, count, core)


@lean_kernel
def _list_open(arcs: Arcs, levels: Floats, phi: float, found: _Open) -> None:
    count = 0
    for v in range(len(found.component)):
        for at in range(arcs.start[v], arcs.start[v + 1]):
            found.heads[count] = arcs.heads[at]  # It is overwritten if shut, which spares a branch.
            count += levels[at] <= phi
        found.start[v + 1] = count


@lean_kernel
def _largest(found: _Open, count: int, present: Floats, phi: float) -> int:
    """Fill in the sizes, and return the largest component: of equals, that of the first vertex."""
    for c in range(count):
        found.size[c] = 0
    for v, c in enumerate(found.component):
        found.size[c] += present[v] <= phi
    largest = found.component[0]
    for c in found.component:
        if found.size[c] > found.size[largest]:
            largest = c
    return largest


@lean_kernel
def _reached_by(found: _Open, count: int, core: int) -> int:
    """One pass from the last component to the first follows every path."""
    start, heads, component, members, _, marked = found
    for c in range(count):
        marked[c] = c == core
    for v in members[::-1]:
        if marked[component[v]]:
            for at in range(start[v], start[v + 1]):
                marked[component[heads[at]]] = True
    return _marked_size(found, count)


@lean_kernel
def _reaching(found: _Open, count: int, core: int) -> int:
    """One pass from the first component to the last follows every path backwards."""
    start, heads, component, members, _, marked = found
    for c in range(count):
        marked[c] = c == core
    for v in members:
        if component[v] > core:
            for at in range(start[v], start[v + 1]):
                marked[component[v]] |= marked[component[heads[at]]]
    return _marked_size(found, count)


@lean_kernel
def _marked_size(found: _Open, count: int) -> int:
    total = 0
    for c in range(count):
        total += found.size[c] * found.marked[c]
    return total
