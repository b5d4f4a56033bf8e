"""The one system of equations behind the pairs closure, the cliques closure and message passing.

A *slot* is a class and a clique size, or in message passing a vertex and one of its cliques. Its
unknown is z = −log g, where g is the chance that such a clique does not lead to the giant
component, given that the vertex takes part. Two steps alternate:

    vertex step    t = B z      x = exp(−t) is the chance that no other clique leads there
    clique step    z = F(t)     from the x of the clique's other members

B has the entries k_ν − [ν = τ]. F is increasing and concave, and its Jacobian W holds the chance
that a member is reached, given that the giant component is not.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ..._core.jit import kernel, lean_kernel
from ..processes import Action
from ._dead_ends import Groups, endless
from ._linear import Blocks, Product, is_thin

if TYPE_CHECKING:
    from .messages._cliques import Cliques

CERTAIN = 600.0
"""The largest z, which stands for g = 0."""

CliqueStep = Callable[[Floats], tuple[Floats, Product]]
"""t -> F(t) and its Jacobian W."""


class Step(NamedTuple):
    """The clique step at one φ."""

    full: CliqueStep
    inner: CliqueStep
    """The same or, if that is cheaper, with z = 0 at vertices that have no other slot to feed."""


class Closure:
    """A way to average over the other members of a clique."""

    groups: Groups
    """Which slots share cliques."""
    cliques: "Cliques | None" = None
    """If every group is a clique whose members are alike but for their x."""
    averaging: Floats | None = None
    """For the cliques closure, each corner's weight in its slot."""
    by_vertex = False
    """Whether this is message passing, where corners and slots are the same."""
    sampled = False
    """Whether F is a mean over samples, and so neither smooth nor monotone in φ."""

    def step(self, phi: float) -> Step:
        """The clique step at this φ."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Equations:
    """The slots, the classes that they belong to, the closure and the process."""

    owner: Ints
    """The class of each slot."""
    k: Floats
    """How many such cliques a vertex of that class is in."""
    num_classes: int
    closure: Closure
    action: Action
    eligible: Callable[[Array], Array] = lambda present: present
    """Given which classes may take part, those that may lie in the giant component."""

    @cached_property
    def vertex_step(self) -> Blocks:
        """B."""
        return Blocks(self.owner, self.num_classes, self.k, self.k - 1)

    def class_sums(self, values: Floats) -> Floats:
        """For each class, the sum of a value over all the cliques at one of its vertices."""
        return np.asarray(np.bincount(self.owner, self.k * values, self.num_classes), dtype=float)

    @cached_property
    def unit(self) -> Floats:
        """For each slot, the z that matters as much as 1 would at a vertex in a single clique."""
        return 1 / self.class_sums(np.ones(len(self.k)))[self.owner]

    def occupation(self, phi: float) -> Any:
        """The chance that a vertex takes part: one number, or one for each class."""
        return self.action.presence.chance(phi)

    def present(self, phi: float) -> Array | None:
        """Which classes may take part, or None if all have a chance or the same one."""
        o = self.occupation(phi)
        return o > 0 if np.ndim(o) and not o.all() else None

    def endless(self, phi: float) -> tuple[Array, Array]:
        """Which slots have an endless walk through their clique, and through the other cliques.

        Elsewhere z = 0 or t = 0. Knowing that spares the solvers the dead ends.
        """
        present = self.present(phi)
        return self._endless_with_all if present is None else self._endless_among(present)

    @cached_property
    def _endless_with_all(self) -> tuple[Array, Array]:
        return self._endless_among(np.ones(self.num_classes, dtype=bool))

    def _endless_among(self, present: Array) -> tuple[Array, Array]:
        alive = self.eligible(present)[self.owner]
        return endless(self.closure.groups, alive, self.owner, self.k, self.num_classes)

    @cached_property
    def thin(self) -> bool:
        """Whether this is a network like a chain or a map, for which LU is cheap."""
        groups = self.closure.groups
        if not self.closure.by_vertex:
            return False
        return is_thin(groups.start, self.owner[groups.slots], self.num_classes)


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
