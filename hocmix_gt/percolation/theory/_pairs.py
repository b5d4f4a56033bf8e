"""The paper's closure: a clique's other members are independent, given the focal one."""

import numpy as np
import scipy.sparse as sp

from ..._core.arrays import Array, Floats, Ints, offsets
from ..._core.jit import kernel
from ..._core.matrices import block_diagonal
from ...models import MixingModel, classes_of
from .._tables import reach_table
from ._equations import Step, chances, logarithms
from ._linear import Blocks, Product, Sum


class PairsClosure:
    """u = P x and z = −log g_τ(u). The slots are the rows of each e_τ, size after size."""

    def __init__(self, model: MixingModel) -> None:
        tensors = list(classes_of(model).tensors.values())
        self.sizes = np.array([e.size for e in tensors], dtype=np.int64)
        self.start = offsets(np.array([len(e.classes) for e in tensors], dtype=np.int64))
        e = block_diagonal([e.stored() for e in tensors])
        profile = np.zeros(self.start[-1])
        for tensor, first in zip(tensors, self.start, strict=False):
            if tensor.profile is not None:
                profile[first : first + len(tensor.profile)] = tensor.profile
        others = Blocks(self.start, np.arange(len(profile)), profile, np.zeros(len(profile)))
        ones = np.ones(len(profile))
        q = e @ ones + profile * (others @ ones)
        q[q == 0] = 1  # a class so rare that all its entries underflow
        e.data /= np.repeat(q, np.diff(e.indptr))
        self.explicit, self.mixed = e, profile > 0
        self.P = Sum(e, Product(profile / q, others)) if self.mixed.any() else e

    def links(self) -> tuple[sp.csr_array, Array]:
        return self.explicit, self.mixed

    def step(self, phi: float, kind: str) -> Step:
        R = reach_table(self.sizes.tolist(), phi, kind)

        def clique_step(t: Floats) -> tuple[Floats, Product]:
            x, y = chances(t)
            g, h, slope = _polynomials(self.sizes, self.start, R, self.P @ x, self.P @ y)
            z, inverse = logarithms(g, h)
            return z, Product(slope * inverse, self.P, x)

        return clique_step


@kernel
def _polynomials(
    sizes: Ints, start: Ints, R: Floats, u: Floats, v: Floats
) -> tuple[Floats, Floats, Floats]:
    """g(u), 1 − g(u) and g′(u), given u and v = 1 − u, by Horner's rule in positive terms."""
    g, h, slope = np.zeros(len(u)), np.zeros(len(u)), np.zeros(len(u))
    for row in range(len(sizes)):
        first, last = np.uint64(start[row]), np.uint64(start[row + 1])
        more = 0.0  # the chance of reaching more than m; 1 − g(u) = v Σ more(m) u^m
        for m in range(sizes[row] - 1, -1, -1):
            exactly = R[row, m]
            for i in range(first, last):
                slope[i] = slope[i] * u[i] + g[i]
                g[i] = g[i] * u[i] + exactly
                h[i] = h[i] * u[i] + more * v[i]
            more += exactly
    return g, h, slope
