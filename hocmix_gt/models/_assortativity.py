"""Assortativity coefficients and their jackknife errors."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Floats, offsets
from .._core.checks import one_of, warn
from ..errors import UndefinedWarning
from ._model import Compositions, MixingModel, as_model, classes_of
from ._tensor import parts_of

KINDS = ("class", "pearson", "degree")

_ROUNDING = 1e-11
"""Below this share of the whole sample's variance, a jackknife sample has none."""


@dataclass(frozen=True)
class Assortativity:
    """A coefficient with its standard error."""

    value: float
    stderr: float
    """The jackknife error over cliques. It is NaN for a designed model, which has no sample, and
    where leaving out some clique makes the coefficient undefined."""

    def __float__(self) -> float:
        return self.value


class Undefined(Exception):
    """Why a coefficient has no value."""


def assortativity(
    model: MixingModel, size: int | None = None, *, kind: str = "class"
) -> Assortativity:
    """How strongly like vertices join along the edges of cliques of one size.

    Parameters
    ----------
    model
        A fitted or designed model.
    size
        The clique size, or None for all edges.
    kind
        ``"class"`` treats the classes as unordered categories. ``"pearson"`` correlates the
        product of the excess joint degree, as the paper does; with many sizes that product is
        usually 0 everywhere. ``"degree"`` correlates overall degrees.

    Returns
    -------
    Assortativity
        NaN, with an ``UndefinedWarning`` that says why, where the coefficient is undefined.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> star = hx.fit_model(hx.CliqueCover.from_cliques([(0, 1), (0, 2), (0, 3)]))
    >>> round(hx.assortativity(star, kind="degree").value, 9)
    -1.0
    """
    model, kind = as_model(model), one_of("kind", kind, KINDS)
    try:
        return coefficient(model, size, kind)
    except Undefined as reason:
        where = "all edges" if size is None else f"{size}-cliques"
        warn(f"{kind} assortativity along {where} is undefined: {reason}", UndefinedWarning)
        return Assortativity(math.nan, math.nan)


def coefficient(model: MixingModel, size: int | None, kind: str) -> Assortativity:
    """The coefficient, or ``Undefined``."""
    weights = classes_of(model).edge_shares() if size is None else {model.e(size).size: 1.0}
    if not weights:
        raise Undefined("there are no edges")
    sample = {s: model._compositions[s] for s in weights} if model._compositions else {}
    num_cliques = sum(int(each.counts.sum()) for each in sample.values())
    if num_cliques == 1:
        raise Undefined("there is only one such clique")
    ends = {s: weight * classes_of(model).q(s) for s, weight in weights.items()}
    if kind == "class":
        value, left_out = _categorical(model, weights, ends, sample)
    else:
        value, left_out = _scalar(model, weights, ends, sample, kind)
    if num_cliques < 3:  # A designed model has none, and one clique alone has no coefficient.
        return Assortativity(value, math.nan)
    counts = np.concatenate([each.counts for each in sample.values()])
    spread = left_out - np.average(left_out, weights=counts)
    return Assortativity(value, math.sqrt((1 - 1 / num_cliques) * (counts @ spread**2)))


def _clique_shares(sample: dict[int, Compositions]) -> tuple[Floats, Floats]:
    """The size of each composition, and the share of all edge ends at one of its corners."""
    size = np.repeat(list(sample), [len(each.counts) for each in sample.values()])
    total = sum(s * (s - 1) * float(each.counts.sum()) for s, each in sample.items())
    return size, (size - 1) / total


def _ratio(above: Floats, below: Floats, whole: float) -> Floats:
    return above / np.where(below > _ROUNDING * whole, below, np.nan)


def _categorical(
    model: MixingModel,
    weights: dict[int, float],
    ends: dict[int, Floats],
    sample: dict[int, Compositions],
) -> tuple[float, Floats]:
    """r = (Σ e_aa − Σ q_a²) / (1 − Σ q_a²), and r without one clique of each composition."""
    q = np.zeros(model.num_classes)
    for size, share in ends.items():
        q[model.e(size)._classes] += share
    if np.count_nonzero(q) == 1:
        raise Undefined("every vertex on these edges is in the same class")
    trace = sum(w * parts_of(model.e(size)).trace() for size, w in weights.items())
    chance = float(q @ q)
    value = float((trace - chance) / (1 - chance))
    if not sample:
        return value, np.empty(0)
    size_of, corner = _clique_shares(sample)
    classes = np.concatenate([each.classes.ravel() for each in sample.values()])
    shape = (len(size_of), model.num_classes)
    members = sp.csr_array((np.ones(len(classes)), classes, offsets(size_of)), shape)
    members.sum_duplicates()
    squares = members.power(2).sum(axis=1)
    left = 1 - size_of * corner
    traces = (trace - (squares - size_of) * corner / (size_of - 1)) / left
    chances = (chance - 2 * corner * (members @ q) + corner**2 * squares) / left**2
    return value, _ratio(traces - chances, 1 - chances, 1.0)


def _scalar(
    model: MixingModel,
    weights: dict[int, float],
    ends: dict[int, Floats],
    sample: dict[int, Compositions],
    kind: str,
) -> tuple[float, Floats]:
    """Pearson's r of a score at the two ends, and r without one clique of each composition."""
    degree = classes_of(model).overall_degrees().astype(np.float64)
    scores = {
        size: degree[model.e(size)._classes]
        if kind == "degree"
        else model.e(size)._excess.prod(axis=1, dtype=np.float64)
        for size in weights
    }
    every = np.concatenate(list(scores.values()))
    if every.min() == every.max():
        what = "degree" if kind == "degree" else "product of the excess joint degree"
        advice = "" if kind == "degree" else "; kind='degree' correlates overall degrees instead"
        raise Undefined(f"the {what} is {every[0]:g} at every vertex on these edges{advice}")
    mean = sum(ends[size] @ score for size, score in scores.items())
    scores = {size: (score - mean) / every.max() for size, score in scores.items()}
    variance = float(sum(ends[size] @ score**2 for size, score in scores.items()))
    covariance = sum(weights[size] * parts_of(model.e(size)).form(x) for size, x in scores.items())
    if not sample:
        return covariance / variance, np.empty(0)
    corners = [
        scores[size][np.searchsorted(model.e(size)._classes, each.classes)]
        for size, each in sample.items()
    ]
    sums = np.concatenate([x.sum(axis=1) for x in corners])
    squares = np.concatenate([(x**2).sum(axis=1) for x in corners])
    size_of, corner = _clique_shares(sample)
    left = 1 - size_of * corner
    shift = (corner * sums / left) ** 2
    covariances = (covariance - (sums**2 - squares) * corner / (size_of - 1)) / left - shift
    variances = (variance - corner * squares) / left - shift
    return covariance / variance, _ratio(covariances, variances, variance)
