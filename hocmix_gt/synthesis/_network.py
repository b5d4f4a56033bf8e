"""A network under construction, and the swaps that remove its overlaps.

A *corner* is a place in a clique; in a (count, size) array of cliques it is a flat index. An
*overlap* is a vertex twice in one clique or, unless the cliques are groups that may share edges, a
second clique on one edge.
"""

import math
from collections.abc import Container, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._core.arrays import Array, Floats, Ints, offsets, ranks
from .._core.checks import warn
from .._core.jit import below, kernel, lean_kernel, random_state
from .._core.progress import progress
from ..covers import CliqueCover, edge_data, is_groups, source_indices, trusted_cover
from ..errors import InputWarning
from ._feasibility import check_size
from ._table import add, add_all, count, is_loop, key, new_table, remove, remove_all

CHUNK = 4_000_000
"""About how many hash operations one kernel call may do, so that Ctrl-C is soon heard."""

_PRICES = 16_381  # A prime number of prices, which edges share by their keys.
_RISE = 0.15  # What a round adds to the price of an overlap that stays.
_KEEP = 0.99  # The share of each price that outlasts a round.
_SLACK = 0.25  # The added price that a swap may bring and still be made.
_ROUND = 100_000  # The hash operations of a round that counts as one against the patience.
_WIDEN_EVERY = 8  # Once in this many rounds without gain, every clique is searched for overlaps.


class Pools(NamedTuple):
    """The corners of one size by class. Empty arrays mean that all corners are one pool."""

    classes: Ints
    """Of each vertex."""
    corners: Ints
    start: Ints
    """Where each class starts among ``corners``."""


class _Search(NamedTuple):
    """How one round of the repair treats overlaps."""

    prices: Floats
    rise: float
    tries: int


class Network:
    """Cliques that may still overlap, with a table of their edges that is kept up to date."""

    def __init__(
        self,
        num_vertices: int,
        corners: Mapping[int, int],
        rng: np.random.Generator,
        share_edges: bool = False,
    ):
        """An empty network with room for this many corners of each size."""
        self.num_vertices = num_vertices
        self.rng = rng
        self.share_edges = share_edges
        self.state = random_state(rng)
        self.cliques: dict[int, Ints] = {}
        self.overlaps = 0
        edges = sum(number * (size - 1) // 2 for size, number in corners.items())
        self.table = np.empty(0, dtype=np.int64) if share_edges else new_table(edges)
        self._suspects: dict[int, Array] = {}  # Marks the cliques that may have an overlap.
        self._source: CliqueCover | None = None

    @classmethod
    def of(
        cls,
        cliques: Mapping[int, Ints],
        num_vertices: int,
        rng: np.random.Generator,
        classes: Ints | None = None,
        share_edges: bool = False,
    ) -> "Network":
        """A network of these cliques, which are not copied, with as few overlaps as it can find.

        Large cliques have the least room to move, so each size is repaired before the next comes.
        """
        corners = {size: rows.size for size, rows in cliques.items()}
        network = cls(num_vertices, corners, rng, share_edges)
        for size in sorted(cliques, reverse=True):
            network.replace(size, cliques[size])
            network.repair(classes, patience=30)
        return network

    @classmethod
    def from_cover(
        cls, cover: CliqueCover, rng: np.random.Generator, share_edges: bool
    ) -> "Network":
        """A copy of a cover to rewire. Its edges will be others, so it has no edge properties."""
        check_size(cover.num_vertices, cover.num_edges)
        if names := list(edge_data(cover)):
            warn(
                f"rewiring makes new edges, so the result lacks {', '.join(map(repr, names))} of "
                "the old ones",
                InputWarning,
            )
        cliques = {size: rows.copy() for size, rows in cover.cliques.items()}
        network = cls.of(cliques, cover.num_vertices, rng, share_edges=share_edges)
        network._source = cover
        return network

    def cover(
        self, provenance: Mapping[str, Any], data: Mapping[str, Array], kept: Container[int] = ()
    ) -> CliqueCover:
        """The finished network, with these vertex properties. Sizes in ``kept`` stay in order."""
        if self.overlaps:
            raise AssertionError("a network with overlaps is no cover")
        cliques = {
            size: rows if size in kept else in_order(rows, self.num_vertices)
            for size, rows in self.cliques.items()
        }
        source = self._source
        if self.share_edges or (source is not None and is_groups(source)):
            provenance = {**provenance, "groups": True}
        if source is not None and "component" in source.provenance:  # It numbers the vertices.
            provenance = {**provenance, "component": source.provenance["component"]}
        indices = None if source is None else source_indices(source)
        return trusted_cover(cliques, self.num_vertices, provenance, data, indices)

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
        An overlap that stays gets dearer, until it pays to trade it for others that can go.
        The search ends after ``patience`` rounds that gain nothing, or more where they are cheap.
        """
        sizes = sorted(self.cliques if sizes is None else sizes)
        pools: dict[int, Pools] = {}
        prices = np.zeros(_PRICES)
        least = self.overlaps
        stuck = 0  # rounds since the last gain
        idle = 0.0  # the same, each weighed by its work
        with progress("removing overlaps", self.overlaps, "overlaps") as bar:
            while self.overlaps and idle < patience:
                work = 0
                prices *= _KEEP
                for size in sizes:
                    if stuck % _WIDEN_EVERY == 2:
                        # An overlap may yield only if the other clique on that edge moves.
                        self._suspects[size][:] = True
                        work += len(self._suspects[size]) * size**2 // _WIDEN_EVERY
                    todo = self.rng.permutation(np.flatnonzero(self._suspects[size]))
                    if len(todo) and self.overlaps:
                        if size not in pools:
                            pools[size] = corner_pools(self.cliques[size], classes)
                        work += self._visit(size, todo, pools[size], prices, _RISE * bool(stuck))
                idle += min(max(work / _ROUND, 0.1), 2)
                stuck += 1
                if self.overlaps < 0.99 * least:
                    bar.update(least - self.overlaps)
                    least = self.overlaps
                    idle = stuck = 0
        return not self.overlaps

    def _visit(self, size: int, todo: Ints, pools: Pools, prices: Floats, rise: float) -> int:
        """Offer swaps to these cliques, and return about how many hash operations that took."""
        rows = self.cliques[size]
        # The last few overlaps may each have only a few partners that help.
        search = _Search(prices, rise, tries=min(max(rows.size // (32 * self.overlaps), 8), 1000))
        step = max(1, CHUNK // (64 * size**2))
        work = 0
        for first in range(0, len(todo), step):
            some = todo[first : first + step]
            change, swaps = _untangle(
                rows, self.table, some, self._suspects[size], pools, search, self.state
            )
            self.overlaps += change
            work += swaps * size
        return work


def corner_pools(rows: Ints, classes: Ints | None) -> Pools:
    """The corners of these cliques by the class of their vertex."""
    if classes is None:
        return Pools(*(np.empty(0, dtype=np.int64) for _ in Pools._fields))
    of_corner = classes[rows.ravel()]
    start = offsets(np.bincount(of_corner, minlength=classes.max() + 1))
    return Pools(classes, np.argsort(of_corner, kind="stable"), start)


def deal(wanted: Ints, vertices: Ints, classes: Ints, rng: np.random.Generator) -> Ints:
    """Cliques whose corners go at random to ``vertices``, each to the class ``wanted`` there.

    Where a class is short of vertices, its corners take the spare ones of the classes nearby.
    """

    def in_class_order(of: Ints) -> tuple[Ints, Ints]:
        shuffle = rng.permutation(len(of))
        order = shuffle[np.argsort(of[shuffle], kind="stable")]
        return order, np.bincount(of, minlength=total)

    def served(number: Ints) -> Array:
        return ranks(number) < np.repeat(np.minimum(supply, demand), number)

    total = max(wanted.max(), classes.max()) + 1
    corners, demand = in_class_order(wanted.ravel())
    stubs, supply = in_class_order(classes[vertices])
    filled, used = served(demand), served(supply)
    rows = np.empty(wanted.size, dtype=np.int64)
    rows[corners[filled]] = vertices[stubs[used]]
    rows[corners[~filled]] = vertices[stubs[~used]]
    return rows.reshape(wanted.shape)


@kernel
def shuffled(counts: Ints, state: Array) -> Ints:
    """Each index as many times as its count, in random order."""
    result = np.empty(counts.sum(), dtype=np.int32)
    done = 0
    for item in range(len(counts)):
        for _ in range(counts[item]):
            other = below(state, done + 1)
            result[done] = result[other]
            result[other] = item
            done += 1
    return result.astype(np.int64)


@kernel
def in_order(rows: Ints, num_vertices: int) -> Ints:
    """The cliques, each ascending, by first vertex. graph-tool builds their graph faster so."""
    first = np.empty(len(rows), dtype=np.int64)
    start = np.zeros(num_vertices + 1, dtype=np.int32)
    for clique in range(len(rows)):
        first[clique] = rows[clique, 0]
        for i in range(rows.shape[1]):
            first[clique] = min(first[clique], rows[clique, i])
    for lowest in first:
        start[lowest + 1] += 1
    for vertex in range(num_vertices):
        start[vertex + 1] += start[vertex]
    result = np.empty_like(rows)
    for clique in range(len(rows)):
        place = start[first[clique]]
        start[first[clique]] += 1
        for i in range(rows.shape[1]):
            rank = 0
            for j in range(rows.shape[1]):
                rank += rows[clique, j] < rows[clique, i]
            result[place, rank] = rows[clique, i]
    return result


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


@lean_kernel
def swap(
    rows: Ints, table: Ints, prices: Floats, a: int, i: int, b: int, j: int
) -> tuple[int, float]:
    """Exchange ``rows[a, i]`` with ``rows[b, j]``.

    Returns the change in the number of overlaps, and in the sum of their prices.
    """
    change = 0
    cost = 0.0
    for _ in range(2):
        for x in range(rows.shape[1]):
            if x == i:
                continue
            old = key(rows[a, x], rows[a, i])
            new = key(rows[a, x], rows[b, j])
            if remove(table, old) if len(table) else is_loop(old):
                change -= 1
                cost -= prices[old % len(prices)]
            if add(table, new) if len(table) else is_loop(new):
                change += 1
                cost += prices[new % len(prices)]
        a, i, b, j = b, j, a, i  # Now the other clique.
    rows[a, i], rows[b, j] = rows[b, j], rows[a, i]
    return change, cost


@lean_kernel
def _untangle(
    rows: Ints,
    table: Ints,
    todo: Ints,
    suspects: Array,
    pools: Pools,
    search: _Search,
    state: Array,
) -> tuple[int, int]:
    """Offer swaps to the overlapping corners of these cliques.

    Returns the change in the overlaps and the number of swaps tried.
    """
    size = rows.shape[1]
    total = tried = 0
    for clique in todo:
        suspects[clique] = False
        turn = below(state, size)
        for step in range(size):
            a, i = clique, (turn + step) % size
            last_partner = a, i
            for attempt in range(search.tries):
                rise = search.rise if attempt == search.tries - 1 else 0.0
                if not _charge_overlaps(rows, table, a, i, search.prices, rise):
                    if last_partner[0] == a:
                        break
                    a, i = last_partner  # The last swap may only have passed the overlap on.
                    continue
                suspects[a] = True
                b, j = divmod(_corner_like(rows[a, i], pools, rows.size, state), size)
                if a == b or rows[a, i] == rows[b, j]:
                    continue
                tried += 1
                change, cost = swap(rows, table, search.prices, a, i, b, j)
                if change + cost <= _SLACK:
                    total += change
                    suspects[b] = True
                    last_partner = b, j
                else:
                    swap(rows, table, search.prices, a, i, b, j)
    return total, tried


@lean_kernel
def _charge_overlaps(rows: Ints, table: Ints, a: int, i: int, prices: Floats, rise: float) -> bool:
    """Raise the price of each overlap at a corner, and return whether there is any."""
    found = False
    for x in range(rows.shape[1]):
        pair = key(rows[a, i], rows[a, x])
        if x != i and (is_loop(pair) or (len(table) > 0 and count(table, pair) > 1)):
            found = True
            prices[pair % len(prices)] += rise
    return found


@lean_kernel
def _corner_like(vertex: int, pools: Pools, num_corners: int, state: Array) -> int:
    """A random corner of this vertex's class."""
    if not len(pools.corners):
        return below(state, num_corners)
    own = pools.classes[vertex]
    return pools.corners[pools.start[own] + below(state, pools.start[own + 1] - pools.start[own])]
