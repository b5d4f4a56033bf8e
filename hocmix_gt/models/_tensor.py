"""The MixingTensor type."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Array, Floats, Ints, frozen
from .._core.frozen import Immutable
from ..errors import InfeasibleError, InputError

if TYPE_CHECKING:
    import sparse

MAX_ENTRIES = 50_000_000
"""The most entries that a designed tensor will list one by one."""


def class_keys(degrees: Ints, labels: Array | None) -> tuple[Any, ...]:
    """The key of each class: its joint degree, paired with its label if there are labels."""
    rows = map(tuple, degrees.tolist())
    return tuple(rows if labels is None else zip(rows, labels.tolist(), strict=True))


class MixingTensor(Immutable):
    """The tensor e_τ: the share of ordered τ-edge ends that join two classes.

    ``model.e(size)`` returns one. Index it with two keys. A key is an excess joint degree, or a
    pair ``(excess joint degree, label)`` in a labelled model.

    Attributes
    ----------
    size : int
        The clique size τ.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> e = hx.fit_model(hx.CliqueCover.from_cliques([(0, 1), (1, 2)])).e(2)
    >>> e.keys
    ((0,), (1,))
    >>> e[(0,), (1,)], e[(0,), (0,)]
    (0.5, 0.0)
    """

    size: int
    _classes: Ints  # the model's index of the class in each row
    _excess: Ints
    _labels: Array | None
    # e[a, b] = _explicit[a, b] + (a != b) * _profile[a] * _profile[b]. Every designed pattern has
    # this form with few explicit entries, so it takes memory in proportion to its classes.
    _explicit: sp.csr_matrix
    _profile: Floats | None

    @cached_property
    def keys(self) -> tuple[Any, ...]:
        """The key of each row and column of ``coo``, ascending."""
        return class_keys(self._excess, self._labels)

    @cached_property
    def coo(self) -> "sparse.COO":
        """The tensor as a two-dimensional ``sparse.COO`` over the classes that occur."""
        matrix = self._matrix().tocoo()
        return coo_array(np.array([matrix.row, matrix.col]), matrix.data, matrix.shape)

    def expand(self) -> "sparse.COO":
        """The tensor with one axis for each clique size at each end, indexed by excess degree.

        Raises ``InfeasibleError`` where ``sparse`` cannot hold that many axes or positions.
        """
        if self._labels is not None:
            raise InputError("labels have no axis; expand model.without_labels().e(size) instead")
        shape = tuple((self._excess.max(axis=0) + 1).tolist()) * 2
        most_axes = 31 if np.__version__.startswith("1.") else 63
        if len(shape) > most_axes or math.prod(shape) >= 2**63:
            raise InfeasibleError(
                f"expanding needs {len(shape)} axes and about 10^{len(str(math.prod(shape))) - 1} "
                f"positions, but sparse allows {most_axes} axes and 2^63 positions; "
                "use .coo with .keys, or cover with a smaller max_size"
            )
        row, column = self.coo.coords
        coords = np.hstack([self._excess[row], self._excess[column]]).T
        return coo_array(coords, self.coo.data, shape)

    def items(self) -> Iterator[tuple[tuple[Any, Any], float]]:
        """Each non-zero entry as ``((key, key), value)``."""
        matrix = self._matrix().tocoo()
        for a, b, value in zip(matrix.row, matrix.col, matrix.data.tolist(), strict=True):
            yield (self.keys[a], self.keys[b]), value

    def __getitem__(self, pair: tuple[Any, Any]) -> float:
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise InputError(f"index with two keys, as in e[{self.keys[0]}, {self.keys[-1]}]")
        a, b = map(self._row_of, pair)
        if a is None or b is None:
            return 0.0
        return float(self._entries(np.array([a]), np.array([b]))[0])

    def __repr__(self) -> str:
        return f"<MixingTensor of {self.size}-cliques over {len(self._classes):,} classes>"

    def _row_of(self, key: Any) -> int | None:
        try:
            degree = tuple(key if self._labels is None else key[0])
            if len(degree) == self._excess.shape[1] and all(k == int(k) for k in degree):
                return self._rows.get(degree if self._labels is None else (degree, *key[1:]))
        except (TypeError, ValueError, IndexError):
            pass
        raise InputError(f"{key!r} is no key of this tensor; its keys look like {self.keys[0]}")

    @cached_property
    def _rows(self) -> dict[Any, int]:
        return {key: row for row, key in enumerate(self.keys)}

    def _entries(self, rows: Array, columns: Array) -> Floats:
        """The entries at these positions."""
        if not len(rows):
            return np.empty(0)
        values = np.asarray(self._explicit[rows, columns]).ravel()
        if self._profile is not None:
            values = values + (rows != columns) * self._profile[rows] * self._profile[columns]
        return values

    def _form(self, score: Floats) -> float:
        """The sum of e[a, b] * score[a] * score[b]."""
        total = score @ (self._explicit @ score)
        if self._profile is not None:
            weighted = self._profile * score
            total += weighted.sum() ** 2 - weighted @ weighted
        return float(total)

    def _matrix(self) -> sp.csr_matrix:
        """Every non-zero entry, in a matrix that must not be changed."""
        if self._profile is None:
            return self._explicit
        check_listable(len(self._profile))
        column = sp.csr_matrix(self._profile[:, None])
        product = column @ column.T
        product.setdiag(0)
        return (product + self._explicit).tocsr()


def check_listable(order: int) -> None:
    """Refuse to list every entry of a full matrix of this order if there are too many."""
    if order**2 > MAX_ENTRIES:
        raise InfeasibleError(
            f"this designed mixing has {order:,} x {order:,} non-zero entries, too many to list; "
            "look entries up one at a time, or truncate the joint degree distribution sooner"
        )


def coo_array(coords: Array, data: Floats, shape: tuple[int, ...]) -> "sparse.COO":
    """A read-only ``sparse.COO``; entries at one position are added."""
    import sparse  # Slow to import, and most commands never need it.

    array = sparse.COO(coords.astype(np.intp), data.copy(), shape=shape)
    frozen(array.coords)
    frozen(array.data)
    return array
