"""Strong components, for use inside kernels."""

from .._core.arrays import Array, Ints
from .._core.jit import lean_kernel


@lean_kernel
def strong_components(
    first: Ints, heads: Array, label: Array, members: Array, scratch: Ints
) -> int:
    """Tarjan's search. Fill in each vertex's component, and return how many there are.

    ``heads[first[v]:first[v + 1]]`` are the ends of v's arcs, which never lead to a component
    with a higher number. ``members`` gets the vertices by component. ``scratch`` has three rows.
    """
    n = len(first) - 1
    low, path, following = scratch[0], scratch[1], scratch[2]
    for v in range(n):
        low[v] = -1
    # Unfinished vertices wait at the far end of ``members``, and are known by their depth there.
    found = done = waiting = 0
    for root in range(n):
        if low[root] >= 0:
            continue
        depth, v, at = 0, root, first[root]
        low[v], members[n - 1 - waiting] = waiting, v
        waiting += 1
        while True:
            if at < first[v + 1]:
                u = heads[at]
                if low[u] < 0:
                    path[depth], following[depth] = v, at
                    depth, v, at = depth + 1, u, first[u]
                    low[v], members[n - 1 - waiting] = waiting, v
                    waiting += 1
                else:
                    low[v], at = min(low[v], low[u]), at + 1
                continue
            if members[n - 1 - low[v]] == v:
                bottom = low[v]
                while waiting > bottom:
                    waiting -= 1
                    u = members[n - 1 - waiting]
                    label[u], low[u], members[done] = found, n, u
                    done += 1
                found += 1
            if depth == 0:
                break
            depth -= 1
            v, at = path[depth], following[depth]
    return found
