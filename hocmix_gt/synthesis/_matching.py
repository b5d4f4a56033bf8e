"""Count matching: swaps aimed at the pairs of classes that have too many or too few edges."""

import numpy as np

from .._arrays import Array, Floats, Ints, offsets
from .._jit import below, kernel
from ._network import CHUNK, Network, corner_pools, swap
from ._target import Target, cell

_TRIES = 4  # Swaps offered to a misplaced corner in one visit.
_LOOKS = 8  # Draws spent on finding a pair that lacks edges, or a partner that is misplaced too.


class Matcher:
    """Lowers ``Target.misfit`` for one size. Nothing else may move that size meanwhile."""

    def __init__(self, network: Network, classes: Ints, target: Target) -> None:
        self.network, self.classes, self.target = network, classes, target
        self.rows = network.cliques[target.size]
        self.counts = target.counts(self.rows, classes)
        _, self.pool, self.start = corner_pools(self.rows, classes)
        self.place = np.argsort(self.pool)
        # The listed pairs by class, in both directions: the other class, and the cell.
        own = np.concatenate([target.first, target.second])
        order = np.argsort(own, kind="stable")
        self.own = own[order]
        self.other = np.concatenate([target.second, target.first])[order]
        self.cell = np.tile(np.arange(len(target.first)) + 2, 2)[order]

    def sweep(self, uphill: float) -> int:
        """Visit every corner, and return the misfit.

        A swap that adds ``d`` to the misfit is taken with chance ``uphill ** d``. With a negative
        ``uphill``, only swaps that lower it are taken.
        """
        target, network = self.target, self.network
        lacking = self.counts[self.cell] < target.low[self.cell]
        wishes = (
            offsets(np.bincount(self.own[lacking], minlength=len(target.q))),
            self.other[lacking],
            self.cell[lacking],
        )
        todo = network.rng.permutation(self.rows.size)
        step = max(1, CHUNK // (4 * _TRIES * target.size))
        for first in range(0, len(todo), step):
            _match(
                self.rows,
                network.table,
                todo[first : first + step],
                self.classes,
                *target.cells,
                self.counts,
                target.low,
                target.high,
                self.pool,
                self.place,
                self.start,
                *wishes,
                uphill,
                network.state,
            )
        return target.misfit(self.counts)


@kernel
def _match(
    rows: Ints,
    edges: Ints,
    todo: Ints,
    classes: Ints,
    table: Ints,
    index: Ints,
    profile: Floats,
    counts: Ints,
    low: Ints,
    high: Ints,
    pool: Ints,
    place: Ints,
    start: Ints,
    wish_start: Ints,
    wish_class: Ints,
    wish_cell: Ints,
    uphill: float,
    state: Array,
) -> None:
    size = rows.shape[1]
    moves = np.empty((2 * size, 2), dtype=np.int64)  # the cell that loses and the one that gains

    def spare(corner: int, limit: Ints) -> bool:
        """Whether an edge at this corner is in a cell that is above its limit."""
        a, i = corner // size, corner % size
        for x in range(size):
            if x != i:
                c = cell(table, index, profile, classes[rows[a, i]], classes[rows[a, x]])
                if counts[c] > limit[c]:
                    return True
        return False

    for corner in todo:
        a, i = corner // size, corner % size
        for _ in range(_TRIES):
            if not spare(corner, low):
                break
            # Bring in a class that one of the other members lacks as a neighbour.
            host = classes[rows[a, (i + 1 + below(state, size - 1)) % size]]
            wishes, guest = wish_start[host + 1] - wish_start[host], -1
            for _ in range(min(wishes, _LOOKS)):
                wish = wish_start[host] + below(state, wishes)
                if counts[wish_cell[wish]] < low[wish_cell[wish]]:
                    guest = wish_class[wish]
                    break
            if guest >= 0:
                for _ in range(_LOOKS):
                    partner = pool[start[guest] + below(state, start[guest + 1] - start[guest])]
                    if spare(partner, high):
                        break
            elif spare(corner, high):
                partner = below(state, rows.size)
            else:
                break
            b, j = partner // size, partner % size
            u, v = classes[rows[a, i]], classes[rows[b, j]]
            if a == b or u == v:
                continue

            change = moved = 0
            for x in range(2 * size):
                clique, left, y = (a, i, x) if x < size else (b, j, x - size)
                if y != left:
                    staying = classes[rows[clique, y]]
                    loses = cell(table, index, profile, u if x < size else v, staying)
                    gains = cell(table, index, profile, v if x < size else u, staying)
                    change += int(counts[loses] <= low[loses]) - int(counts[loses] > high[loses])
                    counts[loses] -= 1
                    change += int(counts[gains] >= high[gains]) - int(counts[gains] < low[gains])
                    counts[gains] += 1
                    moves[moved, 0], moves[moved, 1] = loses, gains
                    moved += 1

            if change < 0 or (uphill >= 0 and below(state, 2**40) < uphill**change * 2.0**40):
                if swap(rows, edges, a, i, b, j) == 0:
                    pool[place[corner]], pool[place[partner]] = partner, corner
                    place[corner], place[partner] = place[partner], place[corner]
                    continue
                swap(rows, edges, a, i, b, j)
            for x in range(moved):
                counts[moves[x, 0]] += 1
                counts[moves[x, 1]] -= 1
