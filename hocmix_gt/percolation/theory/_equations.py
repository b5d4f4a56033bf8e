"""The one system of equations behind the pairs closure, the cliques closure and message passing.

A *slot* is a class and a clique size, or in message passing a vertex and one of its cliques. Its
unknown is z = −log g, where g is the chance that such a clique does not lead to the giant
component. Two steps alternate:

    vertex step    t = B z      x = exp(−t) is the chance that no other clique leads there
    clique step    z = F(t)     from the x of the clique's other members

B has the entries k_ν − [ν = τ]. F is increasing and concave, and its Jacobian W holds the chance
that a member is reached, given that the giant component is not.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ..._core.arrays import Array, Floats, Ints, offsets
from ..._core.jit import kernel, lean_kernel
from ._linear import Blocks, Product, Solver

CERTAIN = 600.0
"""The largest z, which stands for g = 0."""

Step = Callable[[Floats], tuple[Floats, Product]]
"""t -> F(t) and its Jacobian W."""


class Closure(Protocol):
    """A way to average over the other members of a clique."""

    def step(self, phi: float, kind: str) -> Step:
        """The clique step at this occupation probability."""

    def links(self) -> tuple[Any, Array]:
        """A symmetric CSR pattern of which slots share cliques, and the slots that have more."""


@dataclass(frozen=True, eq=False)
class Equations:
    """The slots, the classes that they belong to, and the closure."""

    owner: Ints
    """The class of each slot."""
    k: Floats
    """How many such cliques a vertex of that class is in."""
    num_classes: int
    closure: Closure
    solve: Solver = field(default_factory=Solver)

    @cached_property
    def vertex_step(self) -> Blocks:
        """B."""
        order = np.argsort(self.owner, kind="stable")
        start = offsets(np.bincount(self.owner, minlength=self.num_classes))
        return Blocks(start, order, self.k[order], self.k[order] - 1)

    def class_sums(self, values: Floats) -> Floats:
        """For each class, the sum of a value over all the cliques at one of its vertices."""
        return np.asarray(np.bincount(self.owner, self.k * values, self.num_classes), dtype=float)

    @cached_property
    def unit(self) -> Floats:
        """For each slot, the z that matters as much as 1 would at a vertex in a single clique."""
        return 1 / self.class_sums(np.ones(len(self.k)))[self.owner]

    @cached_property
    def endless(self) -> tuple[Array, Array]:
        """Which slots have an endless walk through their clique, and through the other cliques.

        Elsewhere z = 0 or t = 0 whatever φ is. Knowing that spares the solvers the dead ends.
        """
        links, more = self.closure.links()
        blocks, counts = self.vertex_step, np.diff(links.indptr).astype(np.int64) + more
        pattern = links.indptr.astype(np.int64), links.indices.astype(np.int64)
        return _peel(*pattern, counts, self.owner, self.k, blocks.start, blocks.members)


@kernel
def _peel(
    link_start: Ints, links: Ints, counts: Ints, owner: Ints, k: Floats, start: Ints, members: Ints
) -> tuple[Array, Array]:
    through, beyond = np.ones(len(k), np.bool_), np.ones(len(k), np.bool_)
    live = np.zeros(len(start) - 1)  # cliques at a vertex of each class that may be endless
    for i in range(len(k)):
        live[owner[i]] += k[i]
    waiting, count = np.empty(len(live) + len(k), np.int64), 0
    for a in range(len(live)):
        if live[a] <= 1:
            waiting[count] = a
            count += 1
    while count:
        count -= 1
        a = waiting[count]
        for j in members[start[a] : start[a + 1]]:
            if beyond[j] and live[a] == through[j]:
                beyond[j] = False
                for i in links[link_start[j] : link_start[j + 1]]:
                    counts[i] -= 1
                    if counts[i] == 0:
                        through[i] = False
                        live[owner[i]] -= k[i]
                        if live[owner[i]] <= 1:
                            waiting[count] = owner[i]
                            count += 1
    return through, beyond


@kernel
def chances(t: Floats) -> tuple[Floats, Floats]:
    """x = exp(−t) and y = 1 − x, each to full relative precision."""
    x, y = np.empty(len(t)), np.empty(len(t))
    for i in range(len(t)):
        if t[i] < 0.5:
            y[i] = -np.expm1(-t[i])
            x[i] = 1 - y[i]
        else:
            x[i] = np.exp(-t[i]) if t[i] < CERTAIN - 1e-6 else 0.0
            y[i] = 1 - x[i]
    return x, y


@lean_kernel
def _logarithm(g: float, h: float) -> tuple[float, float]:
    if h < 0.5:
        return -np.log1p(-h), 1 / (1 - h)
    return (-np.log(g), 1 / g) if g > np.exp(-CERTAIN) else (CERTAIN, 0.0)


@kernel
def logarithms(g: Floats, h: Floats) -> tuple[Floats, Floats]:
    """z = −log g and its slope 1 / g, from whichever of g and h = 1 − g is the more precise."""
    z, slope = np.empty(len(g)), np.empty(len(g))
    for i in range(len(g)):
        z[i], slope[i] = _logarithm(g[i], h[i])
    return z, slope
