"""What each corner of a sampled motif cuts off from the giant component.

In each outcome, it is drawn too which corners have their own way to the giant component. A corner
then cuts off those that it *dominates*: every path to them from such a corner passes through it.
The tree of dominators is found as by Cooper, Harvey and Kennedy, "A simple, fast dominance
algorithm" (2001).
"""

import numpy as np

from ...._core.arrays import Array, Floats, Ints
from ...._core.jit import kernel, random_word


@kernel
def sampled_losses(
    start: Ints,
    arc_start: Ints,
    others: Array,
    link: Array,
    levels: Array,
    present: Array,
    directed: bool,
    rank: Floats,
    phi: float,
    y: Floats,
    weight: Floats,
    state: Array,
) -> Floats:
    """For each corner, the weight of the others that it cuts off, summed over the outcomes."""
    lost = np.zeros(len(y))
    for patch in range(len(start) - 1):
        low, high = start[patch], start[patch + 1]
        preferred = low + np.argsort(-rank[low:high], kind="mergesort")
        for k in range(len(levels)):
            inside, leading = present[k, low:high] <= phi, np.empty(high - low, np.bool_)
            for v in range(high - low):
                leading[v] = (random_word(state) >> np.uint64(11)) * 2.0**-53 < y[low + v]
            own = np.where(leading, 0.0, weight[low:high])
            sources = [v - low for v in preferred if rank[v] > 0 and inside[v - low]][:2]
            arcs = low, arc_start, others, link, levels[k], directed, phi
            fed = leading.copy()
            for v in sources[:1]:
                fed[v] = True
            below = _dominated(*arcs, inside, fed, own)
            for v in sources[:1]:  # Without the source, the next in rank takes its place.
                inside[v] = False
                for u in sources[1:]:
                    leading[u] = True
                below[v] = below[-1] - _dominated(*arcs, inside, leading, own)[-1] - own[v]
            lost[low:high] += below[:-1]
    return lost


@kernel
def _dominated(
    low: int,
    arc_start: Ints,
    others: Array,
    link: Array,
    level: Array,
    directed: bool,
    phi: float,
    inside: Array,
    leading: Array,
    weight: Floats,
) -> Floats:
    """The weight below each corner in the tree, and last that of all which are reached."""
    n = root = len(inside)
    # A depth-first search from the root numbers the corners as it leaves them.
    number, order, count = np.full(n + 1, -1, np.int64), np.empty(n, np.int64), 0
    path, following = np.empty(n, np.int64), arc_start[low : low + n].copy()
    for first in range(n):
        if not (inside[first] and leading[first]) or number[first] != -1:
            continue
        path[0], number[first], depth = first, -2, 0
        while depth >= 0:
            v = path[depth]
            if following[v] == arc_start[low + v + 1]:
                number[v], order[count], count, depth = count, v, count + 1, depth - 1
                continue
            u, forth = others[following[v]] - low, link[following[v]] ^ directed
            following[v] += 1
            if inside[u] and number[u] == -1 and level[forth] <= phi:
                number[u], path[depth + 1], depth = -2, u, depth + 1
    number[root], above, changed = n, np.full(n + 1, -1, np.int64), True
    while changed:
        changed = False
        for v in order[:count][::-1]:
            best = root if leading[v] else -1
            for at in range(arc_start[low + v], arc_start[low + v + 1]):
                u = others[at] - low
                if above[u] >= 0 and level[link[at]] <= phi:
                    best = u if best < 0 else best
                    while u != best:
                        if number[u] < number[best]:
                            u = above[u]
                        else:
                            best = above[best]
            changed, above[v] = changed or above[v] != best, best
    below = np.zeros(n + 1)
    for v in order[:count]:
        below[above[v]] += below[v] + weight[v]
    return below
