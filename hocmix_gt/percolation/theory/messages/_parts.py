"""What cliques, exact motifs and sampled motifs have in common: messages to their corners."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
import scipy.sparse as sp

from ...._core.arrays import Array, Floats, Ints, offsets
from ...._core.jit import lean_kernel

Send = Callable[[Floats, Floats], tuple[Floats, Floats, Any]]
"""x and y = 1 − x -> g, h = 1 − g, and the sparse factor of the slopes x_j ∂g_i/∂x_j."""


class Sender(NamedTuple):
    """A part at one φ."""

    send: Send
    losses: Callable[[Floats, Floats, Floats], Floats]
    """x, y and λ -> for each corner j, Σ λ_i (g_i without j − g_i) over the others."""
    inner: Send | None = None
    """A cheaper ``send`` that leaves g = 1 at the corners which feed no other."""


class Part(Protocol):
    """Cliques or motifs, with their corners laid end to end."""

    @property
    def start(self) -> Ints:
        """Where each starts."""

    @property
    def owner(self) -> Ints:
        """The class or vertex at each corner."""

    def at(self, phi: float) -> Sender:
        """The messages at one φ."""


class Pattern:
    """The sparse array in which each corner has an entry for the others of its clique or motif."""

    def __init__(self, start: Ints) -> None:
        sizes = np.diff(start)
        row_start = offsets(np.repeat(sizes - 1, sizes))
        self.nnz = int(row_start[-1])
        index = np.int32 if self.nnz < 2**31 else np.int64
        self.row_start: Array = row_start.astype(index)
        self.columns: Array = np.empty(self.nnz, dtype=index)
        _list_others(start, self.columns)

    def __call__(self, data: Floats) -> sp.csr_array:
        order = len(self.row_start) - 1
        return sp.csr_array((data, self.columns, self.row_start), (order, order))


@lean_kernel
def _list_others(start: Ints, columns: Array) -> None:
    entry = 0
    for c in range(len(start) - 1):
        for i in range(start[c], start[c + 1]):
            for j in range(start[c], start[c + 1]):
                if i != j:
                    columns[entry] = j
                    entry += 1
