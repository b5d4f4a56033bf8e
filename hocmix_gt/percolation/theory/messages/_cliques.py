"""The exact message through a clique whose members are all known.

If n of the other members have their own way to the giant component, the focal one misses them all
with a chance that depends on n alone. So g is the mean of a table over the distribution of n.
Passes from both ends give it for every member in O(τ²) steps, and the Jacobian in O(τ³), in
positive terms only.

Where members differ in their chance of taking part, the table also depends on the number j that
do. The state is then j · τ + n, and the same passes take τ times as long.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...._core.arrays import Floats, Ints, offsets
from ...._core.jit import int64, kernel, lean_kernel
from ....errors import InfeasibleError
from ...processes import Action, Law, reach_rows
from .._linear import Product
from ._parts import Pattern, Sender
from ._reach import smaller_cliques, thinned_rows

LARGEST_UNEVEN = 250


class Tables(NamedTuple):
    """By state, for each kind of clique in turn."""

    miss: Floats
    hit: Floats
    drop: Floats
    """What one more member's way to the giant component takes from ``miss``."""


class Cliques:
    """Cliques with one strength on all their edges. A *kind* is a size and a strength."""

    def __init__(self, rows: list[Ints], strengths: list[Any], action: Action) -> None:
        """Each array has a row of classes for each clique, and one strength or one for each."""
        nothing = np.empty(0, dtype=np.int64)
        sizes, values, kinds, count = [nothing], [np.empty(0)], [nothing], 0
        for members, strength in zip(rows, strengths, strict=True):
            distinct, place = np.unique(strength, return_inverse=True)
            sizes.append(np.full(len(distinct), members.shape[1]))
            values.append(distinct)
            kinds.append(np.broadcast_to(count + place.ravel(), len(members)))
            count += len(distinct)
        self.sizes, self.strengths = np.concatenate(sizes), np.concatenate(values)
        self.kinds = np.concatenate(kinds)
        self.owner = np.concatenate([nothing, *(members.ravel() for members in rows)])
        self.start = offsets(self.sizes[self.kinds])
        largest = self.sizes.max(initial=0)
        self.whole = action.whole or largest <= 2
        """Whether a member that is absent acts like one that leads nowhere."""
        self.uneven = action.uneven and not self.whole
        if self.uneven and largest > LARGEST_UNEVEN:
            raise InfeasibleError(
                f"where vertices differ in their chance of taking part, exact cliques may have up "
                f"to {LARGEST_UNEVEN} members, not {largest:,}; cap them with max_size"
            )
        self.table_start = offsets(self.sizes**2 if self.uneven else self.sizes)

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.start)

    def tables(self, law: Law, o: Any, without: int = 0) -> Tables:
        """For a table by n alone, an even ``o`` is folded in. ``without`` removes members."""
        sizes = self.sizes - without
        if self.uneven:
            each, strengths = smaller_cliques(sizes, self.strengths)
            R, kind = reach_rows(law, each, strengths), np.repeat(np.arange(len(sizes)), sizes)
            places = self.table_start[kind] + (each - 1) * self.sizes[kind]
        else:
            each, places = sizes, self.table_start[:-1]
            R = thinned_rows(law, sizes, self.strengths, 1.0 if self.whole else o)
        return Tables(*_tabulate(offsets(each), R, places, self.table_start[-1]))

    def scale(self, o: Any) -> Any:
        """The part of the chance of taking part that is not in the tables, for each corner."""
        return o[self.owner] if np.ndim(o) else o if self.whole or self.uneven else 1.0

    def at(self, phi: float, law: Law, o: Any) -> Sender:
        tables, scale = self.tables(law, o), self.scale(o)
        layout = self.start, self.kinds, self.table_start, self.uneven
        absent = np.full(len(self.owner), 1.0) - scale
        # A slope is for a member that takes part, which is one more row of the table by j.
        shift = np.arange(self.table_start[-1]) + self.uneven * np.repeat(
            self.sizes, np.diff(self.table_start)
        )

        def with_one_more(table: Floats) -> Floats:
            return table.take(shift, mode="clip")

        def pairs(table: Floats, states: tuple[Floats, Floats, Floats]) -> Any:
            return self.pattern(_pair_means(*layout, table, *states, self.pattern.nnz))

        def send(x: Floats, y: Floats) -> tuple[Floats, Floats, Any]:
            states = absent, scale * x, scale * y
            g, h = _means(*layout, tables.miss, *states), _means(*layout, tables.hit, *states)
            return g, h, Product(pairs(with_one_more(tables.drop), states), states[1])

        def losses(x: Floats, y: Floats, weights: Floats) -> Floats:
            states = absent, scale * x, scale * y
            lost = y * (pairs(with_one_more(tables.drop), states) @ weights)
            if not self.whole:  # A member also joins the others to each other.
                fewer = tables.hit if self.uneven else self.tables(law, o, without=1).hit
                lost += pairs(with_one_more(tables.hit) - fewer, states) @ weights
            return scale * lost

        return Sender(send, losses)


@kernel
def _tabulate(start: Ints, R: Floats, places: Ints, length: int) -> tuple[Floats, Floats, Floats]:
    """By n: the chance to miss n given members, to hit one, and miss(n) − miss(n + 1)."""
    miss, hit, drop = np.zeros(length), np.zeros(length), np.zeros(length)
    for row in range(len(places)):
        others = start[row + 1] - start[row] - 1
        for n in range(others + 1):
            avoid = 1.0  # the chance that m members drawn from the others include none of the n
            for m in range(others + 1):
                chance = R[start[row] + m]
                miss[places[row] + n] += chance * avoid
                hit[places[row] + n] += chance * (1 - avoid)
                if n < others:
                    drop[places[row] + n] += chance * avoid * m / (others - n)
                avoid *= max(others - n - m, 0) / max(others - m, 1)
        miss[places[row]] = 1.0
    return miss, hit, drop


# In these kernels a member is absent with the chance c, leads nowhere with u and leads to the
# giant component with v. That adds 0, s or s + 1 to the state, where s is τ or, by n alone, 0.


@lean_kernel
def _pull_back(
    table: Floats, c: Floats, u: Floats, v: Floats, s: int, skipped: int, value: Floats
) -> None:
    """value[i, state]: the mean of table[state + what the members after i add]."""
    size = len(c)
    for n in range((size - 1 - skipped) * (s + 1) + 1):
        value[size - 1, n] = table[n]
    for i in range(size - 1, skipped, -1):
        for n in range((i - 1 - skipped) * (s + 1) + 1):
            value[i - 1, n] = (
                c[i] * value[i, n] + u[i] * value[i, n + s] + v[i] * value[i, n + s + 1]
            )


@lean_kernel
def _admit(chance: Floats, top: int, c: float, u: float, v: float, s: int) -> None:
    """Add one member to the distribution ``chance[:top + 1]`` of the state."""
    for n in range(top + 1, top + s + 2):
        chance[n] = 0.0
    for n in range(top, -1, -1):
        share = chance[n]
        chance[n] = c * share
        chance[n + s] += u * share
        chance[n + s + 1] += v * share


@lean_kernel
def _dot(chance: Floats, value: Floats, top: int) -> float:
    total = 0.0
    for n in range(top + 1):
        total += chance[n] * value[n]
    return total


@kernel
def _scratch(start: Ints, uneven: bool) -> Floats:
    """Rows for ``_pull_back``, and two for distributions."""
    largest = 2
    for clique in range(len(start) - 1):
        largest = max(largest, start[clique + 1] - start[clique])
    return np.empty((largest + 2, largest * (largest * uneven + 1) + 1))


@kernel
def _means(
    start: Ints,
    kinds: Ints,
    table_start: Ints,
    uneven: bool,
    table: Floats,
    c: Floats,
    u: Floats,
    v: Floats,
) -> Floats:
    """For each corner, the mean of the table over the other members."""
    means, value = np.empty(len(c)), _scratch(start, uneven)
    before = value[-1]
    for clique in range(len(kinds)):
        first, last, at = start[clique], start[clique + 1], table_start[kinds[clique]]
        s = (last - first) * uneven
        if last - first == 2:  # most cliques
            for i, j in (first, first + 1), (first + 1, first):
                means[i] = c[j] * table[at] + u[j] * table[at + s] + v[j] * table[at + s + 1]
            continue
        _pull_back(table[at:], c[first:last], u[first:last], v[first:last], s, int64(0), value)
        before[0] = 1.0
        for i in range(first, last):
            top = (i - first) * (s + 1)
            means[i] = _dot(before, value[i - first], top)
            _admit(before, top, c[i], u[i], v[i], s)
    return means


@kernel
def _pair_means(
    start: Ints,
    kinds: Ints,
    table_start: Ints,
    uneven: bool,
    table: Floats,
    c: Floats,
    u: Floats,
    v: Floats,
    count: int,
) -> Floats:
    """For each entry of the pattern, the mean of the table over all members but those two."""
    means, value = np.empty(count), _scratch(start, uneven)
    before, between, entry = value[-1], value[-2], 0
    for clique in range(len(kinds)):
        first, last, at = start[clique], start[clique + 1], table_start[kinds[clique]]
        size = last - first
        if size == 2:
            means[entry] = means[entry + 1] = table[at]
        else:
            s, cs, us, vs = size * uneven, c[first:last], u[first:last], v[first:last]
            _pull_back(table[at:], cs, us, vs, s, int64(1), value)
            before[0] = 1.0
            for i in range(size - 1):
                for n in range(i * (s + 1) + 1):
                    between[n] = before[n]
                for j in range(i + 1, size):
                    top = (j - 1) * (s + 1)
                    mean = _dot(between, value[j], top)
                    means[entry + i * (size - 1) + j - 1] = means[entry + j * (size - 1) + i] = mean
                    _admit(between, top, cs[j], us[j], vs[j], s)
                _admit(before, i * (s + 1), cs[i], us[i], vs[i], s)
        entry += size * (size - 1)
    return means
