"""What all sweeps share: the tables in lanes, the start, and the result."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ....._core import lanes
from ....._core.arrays import Array, Floats
from ....._core.lanes import WIDTH
from ..._equations import CERTAIN, Equations
from ...messages._cliques import Cliques
from ._lanes import LEAST_G, Lanes

TOLERANCE = 2e-13
"""The change in z over a whole sweep that ends the iteration.

If it fell to this by a factor ρ in each of n sweeps, the error is about n / 30 times as much.
"""

BUDGET = 400
"""Work, in whole sweeps, after which Newton's method is likely to be cheaper."""


class Swept(NamedTuple):
    """The state that one lane reached."""

    converged: bool
    outside: Floats
    """For each class, the product of g over its cliques."""
    z: Callable[[], Floats]


class Sweeper:
    """What all batches of φ share."""

    spare_rows = 0
    """Room after the cliques' tables."""

    def __init__(self, equations: Equations, cliques: Cliques, alive: Callable[[], object]) -> None:
        self.equations, self.cliques, self.alive = equations, cliques, alive

    def __call__(self, batch: Sequence[float]) -> list[Swept]:
        """Iterate at up to ``WIDTH`` values of φ."""
        phi = [*batch, *[batch[-1]] * (WIDTH - len(batch))]
        through = {value: self.equations.leads(value).through for value in batch}
        g = lanes.rows(len(self.equations.owner))
        if all(each is through[phi[0]] for each in through.values()):
            g[:] = np.where(through[phi[0]], LEAST_G, 1.0)[:, None]
        else:
            g[:] = np.where(np.transpose([through[value] for value in phi]), LEAST_G, 1.0)
        converged, products = self.iterate(phi, self._tables(phi), g)

        def logarithm(lane: int) -> Callable[[], Floats]:
            return lambda: np.where(g[:, lane] > LEAST_G, np.abs(np.log(g[:, lane])), CERTAIN)

        return [Swept(bool(converged[i]), products[:, i], logarithm(i)) for i in range(len(batch))]

    def iterate(self, phi: Sequence[float], tables: Lanes, g: Floats) -> tuple[Array, Floats]:
        """Raise g in place. Return which lanes converged, and each class's product of g."""
        raise NotImplementedError

    def _tables(self, phi: Sequence[float]) -> Lanes:
        tables = self.cliques.tables
        length = tables.start[-1]
        miss = lanes.rows(length + self.spare_rows)
        by_phi = {value: tables.at(value).miss for value in set(phi)}
        miss[:length] = np.transpose([by_phi[value] for value in phi])
        scales = np.broadcast_arrays(*(np.ravel(tables.scale(value)) for value in phi))
        o = lanes.rows(len(scales[0]))
        o[:] = np.transpose(scales)
        widest = int(tables.sizes.max(initial=2))
        return Lanes(miss, o, lanes.rows(widest * (widest + 11) // 2))
