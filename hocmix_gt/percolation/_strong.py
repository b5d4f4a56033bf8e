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
    # Unfinished vertices wait in a stack at the far end of ``members``. For each, ``low`` is the
    # lowest place in that stack that it is known to reach: -1 before its visit, and n afterwards.
    low = scratch[0]
    path = scratch[1]
    resume = scratch[2]  # the arc at which each vertex of the path was left
    for v in range(n):
        low[v] = -1
    found = done = waiting = 0
    for root in range(n):
        if low[root] >= 0:
            continue
        depth = 0
        v = root
        at = first[v]
        low[v] = waiting
        members[n - 1 - waiting] = v
        waiting += 1
        while True:
            if at < first[v + 1]:
                u = heads[at]
                if low[u] >= 0:
                    low[v] = min(low[v], low[u])
                    at += 1
                    continue
                path[depth] = v
                resume[depth] = at
                depth += 1
                v = u
                at = first[v]
                low[v] = waiting
                members[n - 1 - waiting] = v
                waiting += 1
                continue
            bottom = low[v]
            if members[n - 1 - bottom] == v:  # It reaches nothing older, so a component ends here.
                while waiting > bottom:
                    waiting -= 1
                    u = members[n - 1 - waiting]
                    label[u] = found
                    low[u] = n
                    members[done] = u
                    done += 1
                found += 1
            if depth == 0:
                break
            depth -= 1
            v = path[depth]
            at = resume[depth]
    return found
