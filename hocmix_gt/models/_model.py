"""The MixingModel type."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Array, Floats, Ints, frozen, unique_rows
from .._core.checks import instance
from .._core.frozen import FrozenDict, Immutable, deep_frozen
from .._core.matrices import diagonal_array
from ..errors import InputError
from ._tensor import MixingTensor, Parts, check_listable, class_keys, coo_array, coo_of, parts_of

if TYPE_CHECKING:
    import sparse


class Compositions(NamedTuple):
    """The cliques of one size, told apart only by the classes of their members."""

    classes: Ints
    """Shape (distinct compositions, size), ascending within a row."""
    counts: Ints


class MixingModel(Immutable):
    """An ensemble of networks, given by its joint degrees p and its mixing tensors e_τ.

    ``fit_model``, ``neutral_model``, ``assortative_model``, ``disassortative_model``,
    ``model_from_mixing`` and ``load`` return one.

    Attributes
    ----------
    sizes : tuple of int
        The clique sizes, ascending. Joint degrees follow this order.
    num_vertices : int or None
        For a fitted model, the size of the network that it was fitted to.
    provenance : mapping
        How the model was made.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.neutral_model({(1, 1): 0.5, (3, 0): 0.5}, sizes=(2, 3))
    >>> model.q(2)
    {(0, 1): 0.25, (2, 0): 0.75}
    >>> round(model.clustering(), 4)
    0.1667
    """

    sizes: tuple[int, ...]
    num_vertices: int | None
    provenance: Mapping[str, Any]
    # One row for each class, in ascending order of key. Every class has a positive share.
    _degrees: Ints
    _labels: Array | None
    _shares: Floats
    _tensors: Mapping[int, MixingTensor]  # only for sizes that occur
    # Fitted models only.
    _counts: Ints | None
    _compositions: Mapping[int, Compositions] | None

    @property
    def num_classes(self) -> int:
        """The number of classes: distinct joint degrees, or pairs of joint degree and label."""
        return len(self._shares)

    @cached_property
    def p(self) -> Mapping[Any, float]:
        """The share of the vertices with each joint degree, or ``(joint degree, label)``."""
        keys = class_keys(self._degrees, self._labels)
        return FrozenDict(zip(keys, self._shares.tolist(), strict=True))

    def q(self, size: int) -> Mapping[Any, float]:
        """The chance that a corner of a clique of this size has each excess joint degree."""
        return FrozenDict(zip(self.e(size).keys, self._numbers.q(size).tolist(), strict=True))

    def e(self, size: int) -> MixingTensor:
        """The mixing tensor along the edges of cliques of this size."""
        if not isinstance(size, int | float | np.number) or size not in self._tensors:
            raise InputError(
                f"the model has no cliques of size {size!r}; "
                f"those that occur are {tuple(self._tensors)}"
            )
        return self._tensors[int(size)]

    def degree_distribution(self) -> Floats:
        """p_k: the share of the vertices with each overall degree k, as an array indexed by k."""
        return np.asarray(
            np.bincount(self._numbers.overall_degrees(), self._shares), dtype=np.float64
        )

    def degree_mixing(self) -> "sparse.COO":
        """e_jk: the share of ordered edge ends that join excess overall degrees j and k."""
        distinct, place = np.unique(self._numbers.overall_degrees() - 1, return_inverse=True)
        total = sp.csr_array((len(distinct), len(distinct)))
        for size, weight in self._numbers.edge_shares().items():
            e = self.e(size)
            total += weight * _merged(e, place[e._classes], len(distinct))
        total = total.tocoo()
        order = int(distinct[-1]) + 1
        return coo_array(distinct[np.array([total.row, total.col])], total.data, (order, order))

    def clustering(self) -> float:
        """The ensemble's global clustering coefficient, or 0 if no vertex has two neighbours.

        In a large random network the only triangles are those within cliques, so a real
        network's own coefficient is usually higher than its model's.
        """
        others = np.array(self.sizes, dtype=np.float64) - 1
        k = self._degrees @ others
        triples = self._shares @ (k * (k - 1))
        closed = self._shares @ (self._degrees @ (others * (others - 1)))
        return float(closed / triples) if triples else 0.0

    def without_labels(self) -> "MixingModel":
        """The same model with classes that are joint degrees alone."""
        if self._labels is None or self._counts is None or self._compositions is None:
            return self
        degrees, merged, _ = unique_rows(self._degrees)
        counts = np.bincount(merged, self._counts).astype(np.int64)
        compositions = {
            size: count_compositions(merged[each.classes], each.counts)
            for size, each in self._compositions.items()
        }
        return fitted_model(
            degrees, None, counts, compositions, {**self.provenance, "labels": None}
        )

    @cached_property
    def _numbers(self) -> "Classes":
        tensors = {size: parts_of(e) for size, e in self._tensors.items()}
        fitted = self._counts, self._compositions
        return Classes(self.sizes, self._degrees, self._labels, self._shares, tensors, *fitted)

    def __repr__(self) -> str:
        origin = f"fitted to {self.num_vertices:,} vertices" if self.num_vertices else "designed"
        kind = "classes" if self._labels is None else "labelled classes"
        return f"<MixingModel, {origin}: {self.num_classes:,} {kind}, sizes {self.sizes}>"


class Classes(NamedTuple):
    """A model's numbers, as the other rooms compute with them. Arrays have a row for each class."""

    sizes: tuple[int, ...]
    degrees: Ints
    labels: Array | None
    shares: Floats
    tensors: Mapping[int, Parts]
    """Only for the sizes that occur."""
    counts: Ints | None
    compositions: Mapping[int, Compositions] | None
    """Like ``counts``, None unless the model is fitted."""

    def k(self, size: int) -> Ints:
        """The number of cliques of this size at a vertex of each class."""
        return self.degrees[:, self.sizes.index(size)]

    def q(self, size: int) -> Floats:
        """q in the order of the tensor's rows."""
        return excess_shares(self.k(size), self.shares)

    def overall_degrees(self) -> Ints:
        """The number of edges at a vertex of each class."""
        return self.degrees @ (np.array(self.sizes, dtype=np.int64) - 1)

    def edge_shares(self) -> dict[int, float]:
        """The share of all edges that lie in cliques of each size."""
        ends = {size: (size - 1) * float(self.shares @ self.k(size)) for size in self.tensors}
        total = sum(ends.values())
        return {size: count / total for size, count in ends.items()}


def classes_of(model: MixingModel) -> Classes:
    """The numbers behind a model."""
    return model._numbers


def allows_overlap(model: MixingModel) -> bool:
    """Whether the model was fitted to overlapping groups, so that its networks may overlap too."""
    return bool(model.provenance.get("overlap"))


def excess_shares(k: Ints, shares: Floats) -> Floats:
    """q over the classes with k > 0: corners are in proportion to k times p."""
    corners = (k * shares)[k > 0]
    return corners / corners.sum()


def _merged(e: MixingTensor, group: Ints, order: int) -> sp.csr_array:
    """``e`` with the rows and columns of each group added together."""
    member = sp.csr_array(
        (np.ones(len(group)), (np.arange(len(group)), group)), (len(group), order)
    )
    total = member.T @ parts_of(e).stored() @ member
    if e._profile is not None:
        check_listable(len(np.unique(group)))
        column = sp.csr_array((member.T @ e._profile)[:, None])
        total = total + (column @ column.T - diagonal_array(member.T @ e._profile**2))
    return total


def count_compositions(classes: Ints, counts: Ints | None = None) -> Compositions:
    """Merge cliques whose members have the same classes."""
    distinct, place, found = unique_rows(np.sort(classes, axis=1))
    if counts is not None:
        found = np.bincount(place, counts).astype(np.int64)
    return Compositions(frozen(distinct), frozen(found))


def fitted_model(
    degrees: Ints,
    labels: Array | None,
    counts: Ints,
    compositions: Mapping[int, Compositions],
    provenance: Mapping[str, Any],
) -> MixingModel:
    """A model from trusted counts of classes and of compositions, by ascending size."""
    matrices = {}
    for column, (size, each) in enumerate(compositions.items()):
        present = degrees[:, column] > 0
        rows = (np.cumsum(present) - 1)[each.classes].ravel()
        start = np.arange(0, len(rows) + 1, size)
        shape = (len(each.counts), int(present.sum()))
        members = sp.csr_array((np.ones(len(rows)), rows, start), shape)
        weighted = sp.csr_array((np.repeat(each.counts, size).astype(float), rows, start), shape)
        corners = (degrees[:, column] * counts)[present].astype(float)
        pairs = (members.T @ weighted - diagonal_array(corners)).tocsr()
        pairs.data /= corners.sum() * (size - 1)
        matrices[size] = (pairs, None)
    total = int(counts.sum())
    return _assemble(
        tuple(compositions),
        degrees,
        labels,
        counts / total,
        matrices,
        provenance,
        num_vertices=total,
        _counts=counts,
        _compositions=FrozenDict(compositions),
    )


def designed_model(
    sizes: tuple[int, ...],
    degrees: Ints,
    shares: Floats,
    matrices: Mapping[int, tuple[Any, Floats | None]],
    provenance: Mapping[str, Any],
) -> MixingModel:
    """A model from trusted classes and, for each size that occurs, its tensor's two parts."""
    unknown = dict.fromkeys(("num_vertices", "_counts", "_compositions"))
    return _assemble(sizes, degrees, None, shares, matrices, provenance, **unknown)


def _assemble(
    sizes: tuple[int, ...],
    degrees: Ints,
    labels: Array | None,
    shares: Floats,
    matrices: Mapping[int, tuple[Any, Floats | None]],
    provenance: Mapping[str, Any],
    **fitted: Any,
) -> MixingModel:
    tensors = {}
    for size, (explicit, profile) in matrices.items():
        column = sizes.index(size)
        classes = np.flatnonzero(degrees[:, column])
        excess = degrees[classes]
        excess[:, column] -= 1
        tensors[size] = MixingTensor._make(
            size=size,
            _classes=classes,
            _excess=excess,
            _labels=None if labels is None else labels[classes],
            _explicit=coo_of(explicit),
            _profile=profile,
        )
    return MixingModel._make(
        sizes=sizes,
        provenance=deep_frozen(dict(provenance)),
        _degrees=degrees,
        _labels=labels,
        _shares=shares,
        _tensors=FrozenDict(tensors),
        **fitted,
    )


def as_model(value: object, name: str = "model") -> MixingModel:
    """Check a model argument of a public function."""
    return instance(name, value, MixingModel, "fit_model(cover) makes one from a cover")
