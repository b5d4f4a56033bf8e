"""A compiled search for the largest strong component, what it reaches and what reaches it."""

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ..._core.jit import kernel
from .._strong import strong_components


@kernel
def spread(
    start: Ints, arcs: Ints, heads: Array, levels: Floats, present: Floats, phi: Floats
) -> Ints:
    """At each φ, how many vertices the largest strong component reaches, and how many reach it.

    ``arcs[start[v]:start[v + 1]]`` leave v for the ``heads`` in the same places.
    """
    n, sizes = len(present), np.zeros((2, len(phi)), np.int64)
    ordered = levels[arcs]
    first, open_heads = np.zeros(n + 1, np.int64), np.empty(len(arcs) + 1, np.int32)
    label, members = np.empty(n, np.int32), np.empty(n, np.int32)
    scratch, marked = np.empty((3, n + 1), np.int64), np.empty(n, np.bool_)
    for point in range(len(phi)):
        count, value = 0, phi[point]
        for v in range(n):
            for at in range(start[v], start[v + 1]):
                open_heads[count] = heads[at]
                count += ordered[at] <= value
            first[v + 1] = count
        size = np.zeros(strong_components(first, open_heads, label, members, scratch), np.int64)
        for v in range(n):
            size[label[v]] += present[v] <= value
        core = label[0]
        for v in range(n):  # Of equals, the one with the first vertex.
            if size[label[v]] > size[core]:
                core = label[v]
        if size[core] == 0:
            continue
        for row in range(2):  # Arcs never lead to a later component, so one pass each way serves.
            marked[:] = False
            marked[core] = True
            for i in range(n):
                v = members[i if row else n - 1 - i]
                if row == 0 and marked[label[v]]:
                    for at in range(first[v], first[v + 1]):
                        marked[label[open_heads[at]]] = True
                elif row == 1 and label[v] > core:
                    for at in range(first[v], first[v + 1]):
                        marked[label[v]] |= marked[label[open_heads[at]]]
            for c in range(len(size)):
                sizes[row, point] += size[c] * marked[c]
    return sizes
