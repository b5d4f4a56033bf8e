"""Plain iteration from g = 0, for eight values of φ side by side in vector lanes.

Away from a threshold this converges in a few dozen sweeps that need neither a logarithm nor a
Jacobian. Each iterate bounds the solution, so where it is slow, Newton's method takes over.
"""

from collections.abc import Callable

from ..._equations import Equations
from ...closures._model import CliquesClosure
from ...closures._network import Messages
from ...messages._cliques import Cliques
from ._in_place import InPlace
from ._in_step import InStep
from ._regions import ThroughRegions
from ._sweeper import Sweeper, Swept

__all__ = ["Sweeper", "Swept", "sweeper_for"]


def sweeper_for(equations: Equations, alive: Callable[[], object]) -> Sweeper | None:
    """The sweeps that suit these equations, if any. ``alive`` is called after each."""
    closure = equations.closure
    if isinstance(closure, CliquesClosure) and not closure.cliques.tables.stride:
        return InStep(equations, closure, alive)
    if not isinstance(closure, Messages):
        return None
    cliques, *motifs = closure.parts.parts
    assert isinstance(cliques, Cliques)
    if cliques.tables.stride:
        return None
    if not motifs:
        return InPlace(equations, cliques, alive)
    sampled = closure.parts.sampled
    if motifs == sampled and sampled[0].history and not sampled[0].source:
        return ThroughRegions(equations, cliques, sampled, alive)
    return None
