"""The tables from which messages through cliques are made, for each *sort*: a size and a strength.

If n of the other members have their own way to the giant component, the focal one misses them all
with a chance that depends on n alone. The three classes differ in how they allow for members that
do not take part.
"""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..._core.arrays import Floats, Ints, offsets
from ..._core.jit import lean_kernel
from ...errors import InfeasibleError
from ._taking_part import TakingPart
from ._thinning import smaller_cliques, thinned_rows
from .laws import Law

LARGEST_BY_TWO_COUNTS = 250
"""A clique of this size then takes 4 · 10⁹ steps for its Jacobian."""


class Chances(NamedTuple):
    """By the state of the others, for each sort in turn."""

    miss: Floats
    hit: Floats
    drop: Floats
    """What one more member's way to the giant component takes from ``miss``."""


class Tables:
    """Tables by n, where a member that is absent acts like one that leads nowhere."""

    stride: ClassVar[int] = 0
    """In units of the clique's size, how far a member moves the state just by taking part."""

    def __init__(self, law: Law, taking_part: TakingPart, sizes: Ints, strengths: Floats) -> None:
        self.law, self.taking_part = law, taking_part
        self.sizes, self.strengths = sizes, strengths
        self.start = offsets(sizes ** (1 + self.stride))

    def scale(self, phi: float) -> Any:
        """The part of the chance of taking part that is not in the tables."""
        return self.taking_part.chance(phi)

    def at(self, phi: float) -> Chances:
        """The tables at one φ."""
        return self._from(self.law.reach(phi, self.sizes, self.strengths), self.sizes)

    def relayed(self, phi: float) -> Floats | None:
        """What a member that leads nowhere adds to ``hit``, by joining the others to each other."""
        return None

    def pair_chances(self, phi: float) -> Floats | None:
        """For each sort, the chance that a member reaches a given other, if all pairs have one."""
        return (
            self.scale(phi) * self.at(phi).drop[self.start[:-1]] if self.taking_part.alike else None
        )

    def _from(self, R: Floats, sizes: Ints, places: Ints | None = None) -> Chances:
        chances = Chances(*np.zeros((3, self.start[-1])))
        _tabulate(offsets(sizes), R, self.start[:-1] if places is None else places, chances)
        return chances


class ThinnedTables(Tables):
    """Tables by n, into which one chance of taking part is folded."""

    def scale(self, phi: float) -> Any:
        return 1.0

    def at(self, phi: float) -> Chances:
        return self._among(phi, self.sizes)

    def relayed(self, phi: float) -> Floats:
        return self.at(phi).hit - self._among(phi, self.sizes - 1).hit

    def _among(self, phi: float, sizes: Ints) -> Chances:
        o = self.taking_part.chance(phi)
        return self._from(thinned_rows(self.law, phi, sizes, self.strengths, o), sizes)


class TablesByTwoCounts(Tables):
    """Tables by the state j · τ + n, where j of the others take part."""

    stride: ClassVar[int] = 1

    def __init__(self, law: Law, taking_part: TakingPart, sizes: Ints, strengths: Floats) -> None:
        if sizes.max() > LARGEST_BY_TWO_COUNTS:
            raise InfeasibleError(
                f"where vertices differ in their chance of taking part, exact cliques may have up "
                f"to {LARGEST_BY_TWO_COUNTS} members, not {sizes.max():,}; cap them with max_size"
            )
        super().__init__(law, taking_part, sizes, strengths)

    def at(self, phi: float) -> Chances:
        sizes, strengths = smaller_cliques(self.sizes, self.strengths)
        sort = np.repeat(np.arange(len(self.sizes)), self.sizes)
        places = self.start[sort] + (sizes - 1) * self.sizes[sort]
        chances = self._from(self.law.reach(phi, sizes, strengths), sizes, places)
        return chances._replace(drop=self._with_one_more(chances.drop))

    def relayed(self, phi: float) -> Floats:
        hit = self.at(phi).hit
        return self._with_one_more(hit) - hit

    def _with_one_more(self, table: Floats) -> Floats:
        """A slope is for a member that takes part, which is one more row of the table."""
        row = np.repeat(self.sizes, np.diff(self.start))
        return table.take(np.arange(len(table)) + row, mode="clip")


@lean_kernel
def _tabulate(start: Ints, R: Floats, places: Ints, chances: Chances) -> None:
    for row in range(len(places)):
        others = start[row + 1] - start[row] - 1
        for n in range(others + 1):
            at = places[row] + n
            avoid = 1.0  # the chance that m members drawn from the others include none of the n
            for m in range(others + 1):
                reached = R[start[row] + m]
                chances.miss[at] += reached * avoid
                chances.hit[at] += reached * (1 - avoid)
                if n < others:
                    chances.drop[at] += reached * avoid * m / (others - n)
                avoid *= max(others - n - m, 0) / max(others - m, 1)
        chances.miss[places[row]] = 1.0
