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
from ...._core.jit import lean_kernel
from ...processes import Action
from .._linear import Product
from ._parts import Pattern, Sender


class _Layout(NamedTuple):
    """Where each clique's corners and table start, and the tables' stride."""

    start: Ints
    table: Ints
    stride: int


class _Members(NamedTuple):
    """Each corner's chances of being absent, of leading nowhere, and of leading to the giant."""

    c: Floats
    u: Floats
    v: Floats


class Cliques:
    """Cliques with one strength on all their edges. A *sort* is a size and a strength."""

    def __init__(self, rows: list[Ints], strengths: list[Any], action: Action) -> None:
        """Each array has a row of classes for each clique, and one strength or one for each."""
        nothing = np.empty(0, dtype=np.int64)
        sizes, values, sorts = [nothing], [np.empty(0)], [nothing]
        count = 0
        for members, strength in zip(rows, strengths, strict=True):
            distinct, place = np.unique(strength, return_inverse=True)
            sizes.append(np.full(len(distinct), members.shape[1]))
            values.append(distinct)
            sorts.append(np.broadcast_to(count + place.ravel(), len(members)))
            count += len(distinct)
        self.tables = action.tables(np.concatenate(sizes), np.concatenate(values))
        self.sorts = np.concatenate(sorts)
        self.owner = np.concatenate([nothing, *(members.ravel() for members in rows)])
        self.start = offsets(self.tables.sizes[self.sorts])
        self.table = self.tables.start[self.sorts]
        """Where each clique's table starts."""

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.start)

    def at(self, phi: float) -> Sender:
        chances, scale = self.tables.at(phi), self.tables.scale(phi)
        scale = scale[self.owner] if np.ndim(scale) else scale
        layout = _Layout(self.start, self.table, self.tables.stride)
        absent = np.full(len(self.owner), 1.0) - scale
        largest = int(self.tables.sizes.max(initial=2))

        def over(kernel: Any, count: int, table: Floats, members: _Members) -> Floats:
            means = np.empty(count)
            scratch = np.empty((largest + 2, largest * (largest * layout.stride + 1) + 1))
            kernel(layout, table, members, scratch, means)
            return means

        def pairs(table: Floats, members: _Members) -> Any:
            return self.pattern(over(_pair_means, self.pattern.nnz, table, members))

        def send(x: Floats, y: Floats) -> tuple[Floats, Floats, Any]:
            members = _Members(absent, scale * x, scale * y)
            g = over(_means, len(x), chances.miss, members)
            h = over(_means, len(x), chances.hit, members)
            return g, h, Product(pairs(chances.drop, members), members.u)

        def losses(x: Floats, y: Floats, weights: Floats) -> Floats:
            members = _Members(absent, scale * x, scale * y)
            lost = y * (pairs(chances.drop, members) @ weights)
            if (relayed := self.tables.relayed(phi)) is not None:
                lost += pairs(relayed, members) @ weights
            return scale * lost

        return Sender(send, losses)


# A member that is absent, leads nowhere or leads to the giant component adds 0, s or s + 1 to the
# state, where s is τ or, by n alone, 0.


@lean_kernel
def _pull_back(
    table: Floats, members: _Members, first: int, size: int, s: int, skipped: int, value: Floats
) -> None:
    """value[i, state]: the mean of table[state + what the members after i add]."""
    for n in range((size - 1 - skipped) * (s + 1) + 1):
        value[size - 1, n] = table[n]
    for i in range(size - 1, skipped, -1):
        c, u, v = members.c[first + i], members.u[first + i], members.v[first + i]
        for n in range((i - 1 - skipped) * (s + 1) + 1):
            value[i - 1, n] = c * value[i, n] + u * value[i, n + s] + v * value[i, n + s + 1]


@lean_kernel
def _admit(chance: Floats, top: int, members: _Members, i: int, s: int) -> None:
    """Add member i to the distribution ``chance[:top + 1]`` of the state."""
    c, u, v = members.c[i], members.u[i], members.v[i]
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


@lean_kernel
def _means(layout: _Layout, table: Floats, members: _Members, value: Floats, means: Floats) -> None:
    """For each corner, the mean of the table over the other members."""
    c, u, v = members
    before = value[-1]  # the distribution of the state over the members before the focal one
    for clique in range(len(layout.table)):
        first = layout.start[clique]
        size = layout.start[clique + 1] - first
        at = layout.table[clique]
        s = size * layout.stride
        if size == 2:  # most cliques
            for i, j in (first, first + 1), (first + 1, first):
                means[i] = c[j] * table[at] + u[j] * table[at + s] + v[j] * table[at + s + 1]
            continue
        _pull_back(table[at:], members, first, size, s, 0, value)
        before[0] = 1.0
        for i in range(size):
            top = i * (s + 1)
            means[first + i] = _dot(before, value[i], top)
            _admit(before, top, members, first + i, s)


@lean_kernel
def _pair_means(
    layout: _Layout, table: Floats, members: _Members, value: Floats, means: Floats
) -> None:
    """For each entry of the pattern, the mean of the table over all members but those two."""
    before, between = value[-1], value[-2]
    entry = 0
    for clique in range(len(layout.table)):
        first = layout.start[clique]
        size = layout.start[clique + 1] - first
        at = layout.table[clique]
        s = size * layout.stride
        if size == 2:
            means[entry] = means[entry + 1] = table[at]
        else:
            _pull_back(table[at:], members, first, size, s, 1, value)
            before[0] = 1.0
            for i in range(size - 1):
                for n in range(i * (s + 1) + 1):
                    between[n] = before[n]
                for j in range(i + 1, size):
                    top = (j - 1) * (s + 1)
                    mean = _dot(between, value[j], top)
                    means[entry + i * (size - 1) + j - 1] = mean
                    means[entry + j * (size - 1) + i] = mean
                    _admit(between, top, members, first + j, s)
                _admit(before, i * (s + 1), members, first + i, s)
        entry += size * (size - 1)
