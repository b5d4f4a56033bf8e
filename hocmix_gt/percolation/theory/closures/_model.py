"""The equations of a model. The slots are the rows of each e_τ, size after size."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from ...._core.arrays import Floats, Ints, offsets
from ...._core.jit import kernel
from ...._core.matrices import block_diagonal
from ....errors import InputError
from ....models import Classes
from ...processes import Action
from .._dead_ends import Groups
from .._equations import Closure, Equations, Step, chances, logarithms
from .._linear import Blocks, Product, Sum
from ..messages._cliques import Cliques
from ..messages._reach import thinned_rows

CLOSURES = ("pairs", "cliques")
_NOTHING = np.empty(0, dtype=np.int64)


def model_equations(model: Classes, closure: str, action: Action) -> Equations:
    """The equations of a model under one of the closures."""
    sizes = np.array(list(model.tensors), dtype=np.int64)
    strong = sizes[action.strengths(sizes) > 0].tolist()  # The others never lead anywhere.
    model = model._replace(tensors={size: model.tensors[size] for size in strong})
    owner = np.concatenate([_NOTHING, *(e.classes for e in model.tensors.values())])
    k = np.concatenate([[], *(model.k(size)[e.classes] for size, e in model.tensors.items())])
    pairs = closure == "pairs" or set(strong) <= {2}
    chosen = (PairsClosure if pairs else CliquesClosure)(model, owner, action)
    return Equations(owner, k, len(model.shares), chosen, action)


class PairsClosure(Closure):
    """The paper's closure, in which a clique's other members are independent, given the focal one.

    Then u = P x and z = −log g_τ(u).
    """

    def __init__(self, model: Classes, owner: Ints, action: Action) -> None:
        tensors = list(model.tensors.values())
        self.owner, self.action = owner, action
        self.sizes = np.array([e.size for e in tensors], dtype=np.int64)
        self.start = offsets(np.array([len(e.classes) for e in tensors], dtype=np.int64))
        e = block_diagonal([e.stored() for e in tensors])
        profile = np.zeros(self.start[-1])
        for tensor, first in zip(tensors, self.start, strict=False):
            if tensor.profile is not None:
                profile[first : first + len(tensor.profile)] = tensor.profile
        self.kinds = np.repeat(np.arange(len(self.sizes)), np.diff(self.start))
        others = Blocks(self.kinds, len(self.sizes), profile, np.zeros(len(profile)))
        ones = np.ones(len(profile))
        q = e @ ones + profile * (others @ ones)
        q[q == 0] = 1  # a class so rare that all its entries underflow
        rows = np.repeat(np.arange(len(q)), np.diff(e.indptr))
        e.data /= q[rows]
        self.P: Any = Sum(e, Product(profile / q, others)) if profile.any() else e
        ends = np.column_stack([rows, e.indices])[rows <= e.indices].ravel()
        self.groups = Groups(np.arange(0, len(ends) + 1, 2), ends, profile > 0)

    def polynomials(self, phi: float) -> tuple[Any, Floats, Ints]:
        """P among the members that take part, the rows R(m), and where each slot's row starts."""
        law, o = self.action.law(phi), self.action.presence.chance(phi)
        strengths, kinds = self.action.strengths(self.sizes), self.kinds
        if not np.ndim(o):
            return self.P, thinned_rows(law, self.sizes, strengths, o), offsets(self.sizes)[kinds]
        mean = np.minimum(self.P @ o[self.owner], 1)
        P = Product(1 / np.maximum(mean, 1e-300), self.P, o[self.owner])
        R = thinned_rows(law, self.sizes, strengths, mean, kinds)
        return P, R, offsets(self.sizes[kinds])[:-1]

    def step(self, phi: float) -> Step:
        P, R, first = self.polynomials(phi)

        def clique_step(t: Floats) -> tuple[Floats, Product]:
            x, y = chances(t)
            g, h, slope = _horner(self.sizes, self.start, R, first, P @ x, P @ y)
            z, inverse = logarithms(g, h)
            return z, Product(slope * inverse, P, x)

        return Step(clique_step, clique_step)


@kernel
def _horner(
    sizes: Ints, start: Ints, R: Floats, first: Ints, u: Floats, v: Floats
) -> tuple[Floats, Floats, Floats]:
    """g(u), 1 − g(u) and g′(u), given u and v = 1 − u, by Horner's rule in positive terms."""
    g, h, slope = np.zeros(len(u)), np.zeros(len(u)), np.zeros(len(u))
    more = np.zeros(len(u))  # the chance of reaching more than m; 1 − g(u) = v Σ more(m) u^m
    for row in range(len(sizes)):
        for m in range(sizes[row] - 1, -1, -1):
            for i in range(np.uint64(start[row]), np.uint64(start[row + 1])):
                exactly = R[np.uint64(first[i] + m)]
                slope[i] = slope[i] * u[i] + g[i]
                g[i] = g[i] * u[i] + exactly
                h[i] = h[i] * u[i] + more[i] * v[i]
                more[i] += exactly
    return g, h, slope


class CliquesClosure(Closure):
    """Each slot averages the exact message over the compositions that it occurs in."""

    def __init__(self, model: Classes, owner: Ints, action: Action) -> None:
        if model.compositions is None:
            raise InputError(
                "closure='cliques' needs the compositions of the cliques, which only a fitted "
                "model has; use closure='pairs', or fit a model to a generated network"
            )
        rows, slots, counts, first = [], [], [], 0
        for size, e in model.tensors.items():
            each, slot_of = model.compositions[size], np.zeros(len(model.shares), dtype=np.int64)
            slot_of[e.classes] = np.arange(first, first := first + len(e.classes))
            rows.append(each.classes)
            slots.append(slot_of[each.classes.ravel()])
            counts.append(np.repeat(each.counts, size))
        strengths = action.strengths(np.array(list(model.tensors)))
        self.action, self.part = action, Cliques(rows, list(strengths), action)
        self.cliques = None if self.part.uneven else self.part
        slot, weight = np.concatenate(slots), np.concatenate(counts).astype(np.float64)
        self.averaging = weight / np.bincount(slot, weight)[slot]
        self.groups = Groups(self.part.start, slot, np.zeros(len(owner), dtype=bool))

    def step(self, phi: float) -> Step:
        send = self.part.at(phi, self.action.law(phi), self.action.presence.chance(phi)).send
        slots = self.groups.slots
        layout = slots, np.arange(len(slots) + 1)
        shape = len(slots), len(self.groups.fed)
        gather = sp.csr_array((np.ones(len(slots)), *layout), shape)
        average = sp.csr_array((self.averaging, *layout), shape).T

        def clique_step(t: Floats) -> tuple[Floats, Product]:
            x, y = chances(t)
            g, h, slopes = send(x[slots], y[slots])
            z, inverse = logarithms(average @ g, average @ h)
            return z, Product(inverse, average, slopes, gather)

        return Step(clique_step, clique_step)
