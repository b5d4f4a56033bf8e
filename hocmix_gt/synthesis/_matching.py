"""Count matching: swaps aimed at the pairs of classes that have too many or too few edges."""

import numpy as np

from .._core.arrays import Array, Floats, Ints, offsets
from .._core.jit import below, kernel
from ._network import CHUNK, Network, corner_pools, edge_keys, swap
from ._target import Target, cell, cells_of

_TRIES = 4  # Swaps offered to a misplaced corner in one visit.
_LOOKS = 8  # Draws spent on finding a pair of classes that still lacks edges.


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
        """Visit every corner with an edge to spare, and return the misfit.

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
        found = cells_of(edge_keys(self.classes[self.rows]), *target.cells)
        spare = self._corners_of((self.counts > target.low)[found])
        misplaced = np.flatnonzero(self._corners_of((self.counts > target.high)[found])[self.pool])
        todo = network.rng.permutation(np.flatnonzero(spare))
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
                misplaced,
                np.searchsorted(misplaced, self.start),
                *wishes,
                uphill,
                network.state,
            )
        return target.misfit(self.counts)

    def _corners_of(self, edges: Array) -> Array:
        """Marks the corners at both ends of the marked edges."""
        size = self.target.size
        clique, pair = np.divmod(np.flatnonzero(edges), size * (size - 1) // 2)
        marked = np.zeros(self.rows.size, dtype=bool)
        for end in np.tril_indices(size, -1):
            marked[clique * size + end[pair]] = True
        return marked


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
    misplaced: Ints,
    misplaced_start: Ints,
    wish_start: Ints,
    wish_class: Ints,
    wish_cell: Ints,
    uphill: float,
    state: Array,
) -> None:
    """Offer swaps to the corners in ``todo``.

    ``pool`` lists the corners by class, and ``misplaced`` the places in it that lately had an
    edge in a cell with too many.
    """
    size, no_prices = rows.shape[1], np.zeros(1)
    moves = np.empty((2 * size, 2), dtype=np.int64)  # the cell that loses and the one that gains

    for corner in todo:
        a, i = corner // size, corner % size
        for attempt in range(_TRIES):
            spare = surplus = False
            for x in range(size):
                c = cell(table, index, profile, classes[rows[a, i]], classes[rows[a, x]])
                spare |= x != i and counts[c] > low[c]
                surplus |= x != i and counts[c] > high[c]
            if not (surplus if attempt else spare):
                break
            # Bring in a class that one of the other members lacks as a neighbour.
            host = classes[rows[a, (i + 1 + below(state, size - 1)) % size]]
            wishes, guest = wish_start[host + 1] - wish_start[host], -1
            for _ in range(min(wishes, _LOOKS)):
                wish = wish_start[host] + below(state, wishes)
                if counts[wish_cell[wish]] < low[wish_cell[wish]]:
                    guest = wish_class[wish]
                    break
            if guest < 0 and not surplus:
                break
            # A partner that is misplaced too may mend two faults with one swap.
            first, last = 0, len(misplaced)
            if guest >= 0:
                first, last = misplaced_start[guest], misplaced_start[guest + 1]
            if first < last and below(state, 4):
                partner = pool[misplaced[first + below(state, last - first)]]
            elif guest >= 0:
                partner = pool[start[guest] + below(state, start[guest + 1] - start[guest])]
            else:
                partner = below(state, rows.size)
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
                if swap(rows, edges, no_prices, a, i, b, j)[0] == 0:
                    pool[place[corner]], pool[place[partner]] = partner, corner
                    place[corner], place[partner] = place[partner], place[corner]
                    continue
                swap(rows, edges, no_prices, a, i, b, j)
            for x in range(moved):
                counts[moves[x, 0]] += 1
                counts[moves[x, 1]] -= 1
