"""A network under construction, and the swaps that remove its overlaps.

A *corner* is a place in a clique; in a (count, size) array of cliques it is a flat index. An
*overlap* is a vertex twice in one clique, or a second clique on one edge.
"""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from .._arrays import Array, Ints, offsets
from .._jit import below, kernel, random_state
from .._progress import progress
from ._table import add, add_all, count, is_loop, key, new_table, remove, remove_all

CHUNK = 4_000_000
"""About how many hash operations one kernel call may do, so that Ctrl-C is soon heard."""

_TRIES = 8  # Partners offered to a corner in one visit.
_UPHILL = 0.002  # The chance of taking a swap that adds one overlap, to leave a dead end.


class Network:
    """Cliques that may still overlap, with a table of their edges that is kept up to date."""

    def __init__(
        self, cliques: Mapping[int, Ints], num_vertices: int, rng: np.random.Generator
    ) -> None:
        self.num_vertices = num_vertices
        self.rng = rng
        self.state = random_state(rng)
        self.cliques: dict[int, Ints] = {}
        self.overlaps = 0
        self._suspects: dict[int, Array] = {}  # Marks the cliques that may have an overlap.
        edges = [len(rows) * math.comb(size, 2) for size, rows in cliques.items()]
        # A batch of swaps holds its new edges beside the old ones.
        self.table = new_table(sum(edges))
        for size in sorted(cliques, reverse=True):  # Small cliques are the cheapest to move.
            self.replace(size, cliques[size])

    def replace(self, size: int, rows: Ints) -> None:
        """Put these cliques, which are not copied, in place of those of their size."""
        if size in self.cliques:
            self.overlaps -= remove_all(self.table, edge_keys(self.cliques[size]))
        found = np.flatnonzero(add_all(self.table, edge_keys(rows)))
        self.cliques[size] = rows
        self.overlaps += len(found)
        self._suspects[size] = np.zeros(len(rows), dtype=bool)
        self._suspects[size][found // math.comb(size, 2)] = True

    def repair(
        self, classes: Ints | None = None, sizes: Iterable[int] | None = None, patience: int = 200
    ) -> bool:
        """Swap corners until nothing overlaps, and return whether that came about.

        With ``classes``, a corner swaps only within its vertex's class, which keeps the mixing.
        The search ends after ``patience`` rounds that gain nothing, or more where they are cheap.
        """
        sizes = sorted(self.cliques if sizes is None else sizes)
        pools: dict[int, tuple[Ints, Ints, Ints]] = {}
        least, idle, rounds = self.overlaps, 0.0, 0
        with progress("removing overlaps", self.overlaps, "overlaps") as bar:
            while self.overlaps and idle < patience:
                rounds += 1
                work = 0
                for size in sizes:
                    if rounds > 2 and rounds.bit_count() == 1:
                        # An overlap may yield only if the other clique on that edge moves.
                        self._suspects[size][:] = True
                    todo = np.flatnonzero(self._suspects[size])
                    if len(todo) and self.overlaps:
                        if size not in pools:
                            pools[size] = corner_pools(self.cliques[size], classes)
                        work += self._visit(size, self.rng.permutation(todo), pools[size])
                idle += min(max(work / 50_000, 0.1), 10)
                if self.overlaps < 0.99 * least:
                    bar.update(least - self.overlaps)
                    least, idle = self.overlaps, 0
        return not self.overlaps

    def _visit(self, size: int, todo: Ints, pools: tuple[Ints, Ints, Ints]) -> int:
        step = max(1, CHUNK // (8 * _TRIES * size**2))
        rows, work = self.cliques[size], 0
        for first in range(0, len(todo), step):
            change, swaps = _untangle(
                rows,
                self.table,
                todo[first : first + step],
                self._suspects[size],
                *pools,
                self.state,
            )
            self.overlaps += change
            work += swaps * size
        return work


def corner_pools(rows: Ints, classes: Ints | None) -> tuple[Ints, Ints, Ints]:
    """Each vertex's class, the corners in order of class, and where each class starts."""
    if classes is None:
        return (np.empty(0, dtype=np.int64),) * 3
    of_corner = classes[rows.ravel()]
    start = offsets(np.bincount(of_corner, minlength=classes.max() + 1))
    return classes, np.argsort(of_corner, kind="stable"), start


def deal(wanted: Ints, vertices: Ints, classes: Ints, rng: np.random.Generator) -> Ints:
    """Cliques whose corners go at random to ``vertices``, each to the class ``wanted`` there.

    Where a class is short of vertices, its corners take the spare ones of the classes nearby.
    """

    def in_class_order(of: Ints) -> tuple[Ints, Ints]:
        shuffle = rng.permutation(len(of))
        order = shuffle[np.argsort(of[shuffle], kind="stable")]
        return order, np.bincount(of, minlength=total)

    def served(number: Ints) -> Array:
        rank = np.arange(len(vertices)) - np.repeat(offsets(number)[:-1], number)
        return rank < np.repeat(np.minimum(supply, demand), number)

    total = max(wanted.max(), classes.max()) + 1
    corners, demand = in_class_order(wanted.ravel())
    stubs, supply = in_class_order(classes[vertices])
    filled, used = served(demand), served(supply)
    rows = np.empty(wanted.size, dtype=np.int64)
    rows[corners[filled]] = vertices[stubs[used]]
    rows[corners[~filled]] = vertices[stubs[~used]]
    return rows.reshape(wanted.shape)


@kernel
def edge_keys(rows: Ints) -> Ints:
    """The key of every edge, clique by clique."""
    size = rows.shape[1]
    keys = np.empty(len(rows) * (size * (size - 1) // 2), dtype=np.int64)
    done = 0
    for clique in range(len(rows)):
        for i in range(size):
            for j in range(i):
                keys[done] = key(rows[clique, i], rows[clique, j])
                done += 1
    return keys


@kernel
def swap(rows: Ints, table: Ints, a: int, i: int, b: int, j: int) -> int:
    """Exchange ``rows[a, i]`` with ``rows[b, j]``; returns the change in the overlaps."""
    u, v, change = rows[a, i], rows[b, j], 0
    for x in range(rows.shape[1]):
        if x != i:
            change -= remove(table, key(u, rows[a, x]))
            change += add(table, key(v, rows[a, x]))
        if x != j:
            change -= remove(table, key(v, rows[b, x]))
            change += add(table, key(u, rows[b, x]))
    rows[a, i], rows[b, j] = v, u
    return change


@kernel
def _has_overlap(rows: Ints, table: Ints, a: int, i: int) -> bool:
    found = False
    for x in range(rows.shape[1]):
        pair = key(rows[a, i], rows[a, x])
        found |= x != i and (is_loop(pair) or count(table, pair) > 1)
    return found


@kernel
def _untangle(
    rows: Ints,
    table: Ints,
    todo: Ints,
    suspects: Array,
    classes: Ints,
    pool: Ints,
    start: Ints,
    state: Array,
) -> tuple[int, int]:
    """Offer swaps to the overlapping corners of these cliques.

    Returns the change in the overlaps and the number of swaps tried.
    """
    size, total, tried = rows.shape[1], 0, 0
    for a in todo:
        suspects[a] = False
        turn = below(state, size)
        for step in range(size):
            i = (turn + step) % size
            for _ in range(_TRIES):
                if not _has_overlap(rows, table, a, i):
                    break
                suspects[a] = True
                if len(pool):
                    c = classes[rows[a, i]]
                    partner = pool[start[c] + below(state, start[c + 1] - start[c])]
                else:
                    partner = below(state, rows.size)
                b, j = partner // size, partner % size
                if a == b or rows[a, i] == rows[b, j]:
                    continue
                tried += 1
                change = swap(rows, table, a, i, b, j)
                if change <= 0 or below(state, 2**40) < _UPHILL**change * 2.0**40:
                    total += change
                    suspects[b] = True
                else:
                    swap(rows, table, a, i, b, j)
    return total, tried
