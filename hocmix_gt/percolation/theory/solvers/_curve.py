"""The one solver: sweeps where the closure has them, and Newton's method for what they leave.

The values of φ are taken in batches that do not depend on each other or on the number of threads.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from ...._core.arrays import Floats
from ...._core.lanes import WIDTH
from ...._core.progress import progress
from ...._core.threads import share
from .._components import FAINT
from .._equations import CERTAIN, Equations, Step
from .._linear import Solver
from ._hessian import hessian_threshold
from ._newton import TOLERANCE, Newton
from .sweeps import Sweeper, sweeper_for

T = TypeVar("T")

_HISTORY = 9
"""So many earlier points give the guess at the next."""

_CONTINUED = 26
"""The length of a batch in which each point starts from the last ones."""

_BYTES_PER_MESSAGE = 200
_MEMORY = 2e9
"""Threads are added only while their working arrays together stay below this many bytes."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The solution at one φ."""

    phi: float
    inside: Floats
    """For each class, the chance that a vertex which takes part lies in the giant component."""
    z: Callable[[], Floats]
    step: Callable[[], Step]


def solve(
    equations: Equations, phi: Floats, measure: Callable[[Solution], T], label: str, threads: int
) -> dict[float, T]:
    """A measure of the solution at each distinct φ."""
    distinct = np.unique(phi)[::-1].tolist()
    messages = max(len(equations.owner), len(equations.closure.corners.message), 1)
    threads = max(1, min(threads, int(_MEMORY / (_BYTES_PER_MESSAGE * messages))))
    found: dict[float, T] = {}
    with progress(label, len(distinct), "points") as bar:
        sweep = None
        if equations.leads(1).through.any():
            sweep = sweeper_for(equations, lambda: bar.update(0))
        length = WIDTH if sweep else 1 if equations.closure.sampled else _CONTINUED
        # The lowest values go first, for the slow ones are among them.
        batches = [distinct[i : i + length] for i in range(0, len(distinct), length)][::-1]

        def work(taken: Iterator[list[float]]) -> None:
            for batch in taken:
                for solution in _solutions(equations, sweep, batch):
                    found[solution.phi] = measure(solution)
                    bar.update()
                    del solution  # It holds the whole batch's arrays.

        share(work, batches, threads)
    return found


def _solutions(
    equations: Equations, sweep: Sweeper | None, batch: list[float]
) -> Iterator[Solution]:
    """The solutions at descending values of φ."""
    if sweep is None or not equations.leads(batch[0]).through.any():
        yield from _by_newton(equations, batch, {})
        return
    bounds = {}
    for phi, swept in zip(batch, sweep(batch), strict=True):
        if not swept.converged and phi > (hessian_threshold(equations) or 0) * (1 - 1e-10):
            bounds[phi] = swept.z()
        elif not swept.converged or swept.outside.min() > 1 - FAINT:
            yield _solution(equations, phi, np.zeros(len(equations.owner)))
        else:
            yield Solution(phi, 1 - swept.outside, swept.z, partial(equations.closure.step, phi))
    del swept
    yield from _by_newton(equations, list(bounds), bounds)


def _by_newton(
    equations: Equations, batch: list[float], bounds: dict[float, Floats]
) -> Iterator[Solution]:
    """Each solution bounds the next from above, as do any ``bounds`` that sweeps have reached."""
    upper = np.full(len(equations.owner), CERTAIN)
    solver = Solver(lambda: equations.thin)
    history: list[tuple[float, Floats]] = []
    for phi in batch:
        through = equations.leads(phi).through
        step = None
        if (upper * through).any():
            step = equations.closure.step(phi)
            newton = Newton(equations, phi, step.inner, through, solver)
            found = None if bounds or phi == 1 else newton.attempt(history)
            if found is None:
                found = newton.descend(np.minimum(upper, bounds.get(phi, CERTAIN)))
            if step.inner is not step.full:
                found = through * step.full(equations.vertex_step @ found)[0]
            if phi < 1 and not bounds:
                history = [*history[1 - _HISTORY :], (phi, found)]
            upper = found
        upper = upper * through
        yield (solution := _solution(equations, phi, upper, step))
        upper = upper * solution.inside.any()


def _solution(equations: Equations, phi: float, z: Floats, step: Step | None = None) -> Solution:
    inside = np.zeros(equations.num_classes)
    if z.any():
        inside = -np.expm1(-equations.class_sums(z * (z > 10 * TOLERANCE * equations.unit)))
    return Solution(phi, inside, lambda: z, lambda: step or equations.closure.step(phi))
