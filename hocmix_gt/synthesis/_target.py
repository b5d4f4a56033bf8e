"""The edge counts that a model asks of the cliques of one size."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .._arrays import Array, Floats, Ints, offsets
from .._jit import kernel
from ..models._model import MixingModel
from ._network import edge_keys
from ._table import add_all, find, find_all, key, keys_of, new_table

FORBIDDEN, REST = 0, 1
"""The cell of all pairs with e = 0, and that of a designed pattern's many unlikely pairs."""

_LOG_ZERO = -100.0  # Finite, so that a swap from one forbidden pair to another has a ratio.


class Cells(NamedTuple):
    """What ``cell`` needs to find the cell of a pair of classes."""

    table: Ints
    index: Ints
    """The cell of each slot of the table; ``FORBIDDEN`` for an empty one."""
    profile: Floats
    """Two different classes that are not listed have e = profile[a] * profile[b]."""


class Target:
    """The unordered pairs of classes, gathered into cells, and the edges that each should have.

    A pair has a cell of its own if the tensor stores it or it expects an edge or more, so there
    are never many more cells than stored entries and edges. Classes have the model's numbers, and
    one more number stands for any class that the model lacks.
    """

    def __init__(self, model: MixingModel, rows: Ints, classes: Ints) -> None:
        self.size = size = rows.shape[1]
        self.edges = len(rows) * size * (size - 1) // 2
        e, total = model.e(size), model.num_classes + 1
        self.corners = np.bincount(classes[rows.ravel()], minlength=total)
        self.q = np.zeros(total)
        self.q[e._classes] = model._q(size)

        here = np.flatnonzero(self.corners[e._classes])
        stored = sp.triu(e._explicit[here][:, here], format="coo")
        a, b = stored.row.astype(np.int64), stored.col.astype(np.int64)
        profile = np.zeros(total)
        if e._profile is not None:
            profile[e._classes[here]] = e._profile[here]
            likely = _likely_pairs(e._profile[here], 0.5 / self.edges)
            a, b = np.divmod(np.union1d(keys_of(a, b), keys_of(*likely)), 1 << 32)
        self.values = e._entries(here[a], here[b])
        """e for each listed pair of classes, ``first`` and ``second``."""
        self.first, self.second = a, b = e._classes[here[a]], e._classes[here[b]]

        table = new_table(len(a))
        add_all(table, keys_of(a, b))
        index = np.full(len(table), FORBIDDEN, dtype=np.int64)
        index[find_all(table, keys_of(a, b))] = np.arange(len(a)) + 2
        self.cells = Cells(table, index, profile)

        rest = profile.sum() ** 2 - profile @ profile - 2 * (profile[a] * profile[b]) @ (a != b)
        shares = np.concatenate([[0, max(rest, 0)], self.values * (1 + (a != b))])
        self.wanted = shares * self.edges
        self.low = np.floor(self.wanted + 1e-6).astype(np.int64)
        self.high = np.ceil(self.wanted - 1e-6).astype(np.int64)

    def log_e(self) -> Floats:
        """log e for each cell, less a term for each end, which no swap changes."""
        scale = np.where(self.cells.profile > 0, self.cells.profile, self.q)
        listed = np.log(self.values) - np.log(scale[self.first]) - np.log(scale[self.second])
        return np.concatenate([[_LOG_ZERO + listed.min(initial=0), 0], listed])

    def counts(self, rows: Ints, classes: Ints) -> Ints:
        """The number of edges in each cell."""
        found = cells_of(edge_keys(classes[rows]), *self.cells)
        return np.bincount(found, minlength=len(self.wanted))

    def misfit(self, counts: Ints) -> int:
        """By how many edges the counts miss the whole numbers either side of their targets."""
        return int(np.abs(counts - np.clip(counts, self.low, self.high)).sum())

    def distance(self, rows: Ints, classes: Ints) -> float:
        """The total variation distance: the share of the edges that are beyond their targets."""
        pairs = edge_keys(classes[rows])
        found = cells_of(pairs, *self.cells)
        surplus = np.bincount(found, minlength=len(self.wanted)) - self.wanted
        rest, counts = np.unique(pairs[found == REST], return_counts=True)
        a, b = np.divmod(rest, 1 << 32)
        profile = self.cells.profile
        surplus[REST] = counts.sum() - 2 * self.edges * (profile[a] @ profile[b])
        return float(np.maximum(surplus, 0).sum() / self.edges)


def _likely_pairs(profile: Floats, least: float) -> tuple[Array, Array]:
    """The pairs of different places whose product is at least ``least``."""
    order = np.argsort(-profile, kind="stable")[: np.count_nonzero(profile)]
    values = profile[order]
    partners = np.minimum(np.searchsorted(-values, -least / values, "right"), np.arange(len(order)))
    second = np.arange(partners.sum()) - np.repeat(offsets(partners)[:-1], partners)
    return np.repeat(order, partners), order[second]


@kernel
def cell(table: Ints, index: Ints, profile: Floats, a: int, b: int) -> int:
    """The cell of the classes ``a`` and ``b``."""
    found = index[find(table, key(a, b))]
    if found == FORBIDDEN:
        found = (a != b) & (profile[a] > 0) & (profile[b] > 0)  # REST is 1
    return found


@kernel
def cells_of(pairs: Ints, table: Ints, index: Ints, profile: Floats) -> Ints:
    """``cell`` for each key."""
    found = np.empty(len(pairs), dtype=np.int64)
    for i in range(len(pairs)):
        found[i] = cell(table, index, profile, pairs[i] >> 32, pairs[i] & 0xFFFFFFFF)
    return found
