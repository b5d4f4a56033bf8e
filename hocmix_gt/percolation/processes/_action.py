"""A process bound to one model or network: all that the theory and the simulation ask of it.

An outcome is drawn for every φ at once. Each vertex and each link gets a *level*, and takes part
from that φ upwards: 0 is always, and inf never.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ...covers import CliqueCover, edge_cliques, edges_of
from ...errors import InputError
from ...graphs import SimpleGraph
from ._tables import Law


class Links(NamedTuple):
    """Edges to draw outcomes for."""

    ends: Ints
    """Shape (edges, 2), among vertices numbered from 0."""
    strength: Floats | None
    clique: Ints | None
    """Each edge's clique, numbered from 0."""

    def take(self, index: Any) -> "Links":
        """Some of the edges."""
        strength, clique = (None if each is None else each[index] for each in self[1:])
        return Links(self.ends[index], strength, clique)


class Outcomes(NamedTuple):
    """Levels, with a row for each outcome."""

    vertices: Floats | None
    """None if every vertex always takes part."""
    links: Floats
    """For a directed process, the two arcs of edge i are 2i, from its first end, and 2i + 1."""


class Presence(Protocol):
    """Which vertices take part."""

    def chance(self, phi: float) -> Any:
        """One number for all, or an array with one for each class."""

    def levels(self, uniform: Callable[[], Floats], vertices: Array) -> Floats | None:
        """The levels of these vertices."""


@dataclass(frozen=True, eq=False)
class Fixed:
    """Vertices take part with a chance that does not depend on φ."""

    site: Any

    def chance(self, phi: float) -> Any:
        return self.site

    def levels(self, uniform: Callable[[], Floats], vertices: Array) -> Floats | None:
        if np.ndim(self.site):
            return np.where(uniform() <= self.site[vertices], 0.0, np.inf)
        return None if self.site == 1 else np.where(uniform() <= self.site, 0.0, np.inf)


@dataclass(frozen=True, eq=False)
class Ranked:
    """The share φ that is lowest in some score takes part, with ties at random."""

    below: Floats
    up_to: Floats
    """For each distinct score, the share of the vertices below it, and at or below it."""
    rank: Ints

    @classmethod
    def by(cls, score: Array, weights: Floats) -> "Ranked":
        rank = np.unique(score, return_inverse=True)[1]
        up_to = np.cumsum(np.bincount(rank, weights), dtype=np.float64)
        up_to /= up_to[-1]
        return cls(np.append(0, up_to[:-1]), up_to, rank)

    def chance(self, phi: float) -> Any:
        if len(self.below) == 1 or phi == 1:
            return phi
        with np.errstate(all="ignore"):
            part = (phi - self.below) / (self.up_to - self.below)
        # A φ that lies on a step but for rounding must not leave a vertex all but certain.
        part[phi >= self.up_to * (1 - 1e-14)] = 1
        part[phi <= self.below * (1 + 1e-14)] = 0
        return part[self.rank]

    def levels(self, uniform: Callable[[], Floats], vertices: Array) -> Floats:
        below, up_to = self.below[self.rank[vertices]], self.up_to[self.rank[vertices]]
        return np.minimum(below + uniform() * (up_to - below), up_to)


@dataclass(frozen=True, eq=False)
class Action:
    """What a process supplies."""

    law: Callable[[float], Law]
    presence: Presence
    link_levels: Callable[[Links, Callable[[int], Floats], np.random.Generator], Floats]
    """Given a source of uniform numbers in (0, 1], which has a row for each outcome."""
    size_strength: Callable[[int], float] | None = None
    edge_strength: Floats | None = None
    """In the order of the network's own edges."""
    whole: bool = False
    """Whether, at every φ, a clique joins either all its members that take part or none."""
    shuffled: str | None = None
    """``"edges"`` or ``"vertices"``, if an outcome is just a random order of those."""
    epidemic: bool = False
    """Whether there is a chance of an outbreak to report."""

    @property
    def directed(self) -> bool:
        """Whether a link can be open one way only."""
        return self.law(0.5).shape < np.inf

    @property
    def uneven(self) -> bool:
        """Whether the chance of taking part differs between vertices."""
        return bool(np.ndim(self.presence.chance(0.5)))

    def strengths(self, sizes: Ints) -> Floats:
        """The strength of cliques of these sizes, leaving aside any weights of edges."""
        if self.size_strength is None:
            return np.ones(len(sizes))
        distinct, place = np.unique(sizes, return_inverse=True)
        return np.array([self.size_strength(size) for size in distinct.tolist()], float)[place]

    def links(self, network: CliqueCover | SimpleGraph) -> Links:
        """The edges of the network that the process is bound to."""
        if isinstance(network, SimpleGraph):
            return Links(network.edges, self.edge_strength, None)
        (clique, size), strength = edge_cliques(network), self.edge_strength
        if self.size_strength is not None:
            strength = self.strengths(size)
        elif strength is not None and self.law(0.5).together:
            unequal = (clique[1:] == clique[:-1]) & (strength[1:] != strength[:-1])
            if unequal.any():
                raise InputError(
                    f"Group opens a whole clique at once, but clique {clique[unequal.argmax()]} "
                    "has edges of unequal strength; use Bond, or give strength by clique size"
                )
        return Links(edges_of(network), strength, clique)

    def outcomes(
        self, links: Links, vertices: Array, count: int, rng: np.random.Generator
    ) -> Outcomes:
        """Outcomes among ``vertices``, whose places the links name.

        Each vertex's and link's random numbers are spread evenly over the outcomes, which lowers
        the noise in their mean.
        """

        def uniform(width: int) -> Floats:
            values = 1 - rng.random((count, width))
            if count > 1:
                values += np.arange(count)[:, None]
                values /= count
                rng.permuted(values, axis=0, out=values)
            return values

        present = self.presence.levels(lambda: uniform(len(vertices)), vertices)
        return Outcomes(present, self.link_levels(links, uniform, rng))
