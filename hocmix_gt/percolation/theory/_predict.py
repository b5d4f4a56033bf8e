"""Predictions for models and, by message passing, for covers."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Floats
from ..._core.checks import fraction, occupation, one_of, warn
from ...covers import CliqueCover, as_cover
from ...errors import InputError, InputWarning, UndefinedWarning
from ...graphs import backend
from ...models import MixingModel, as_model, classes_of
from .._tables import KINDS
from ._cliques import CliquesClosure
from ._equations import CERTAIN, Closure, Equations, Step
from ._messages import components, message_equations
from ._newton import cluster_sizes, giant_chances, solutions
from ._pairs import PairsClosure
from ._threshold import threshold

CLOSURES = ("pairs", "cliques")


def giant_component(
    model: MixingModel, phi: ArrayLike, *, closure: str = "pairs", kind: str = "bond"
) -> Any:
    """The share of all vertices in the giant component of a large network with this model.

    If the classes fall into groups that never mix, each may have a giant, and these are added up.

    Parameters
    ----------
    model
        A fitted or designed model.
    phi
        Occupation probabilities, of any shape. A whole curve at once is fastest.
    closure
        ``"pairs"`` is the paper's theory, which needs only e_τ. ``"cliques"`` uses the exact
        compositions of the cliques, which a fitted model keeps, and is more accurate.
    kind
        ``"bond"`` occupies edges and ``"site"`` occupies vertices.

    Returns
    -------
    numpy.ndarray
        In the shape of ``phi``, or a number for a number. ``ConvergenceError`` is raised rather
        than an unconverged value returned.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.neutral_model({(5, 1): 1 / 3, (3, 2): 1 / 3, (1, 3): 1 / 3}, sizes=(2, 3))
    >>> hx.giant_component(model, [0.1, 0.2, 0.3]).round(6).tolist()
    [0.0, 0.378787, 0.855199]
    """
    equations = _model_equations(model, closure)

    def size(value: float, z: Floats, _: Step) -> float:
        return min(1.0, float(classes_of(model).shares @ giant_chances(equations, z, value, kind)))

    return _curve(equations, phi, kind, f"{closure} closure", size)


def message_passing(
    cover: CliqueCover, phi: ArrayLike, *, kind: str = "bond", motif_size: int | None = None
) -> Any:
    """The share of all vertices in the giant component of the covered network itself.

    Messages are exact within each clique, and loops through several cliques are taken to be long.
    Only the largest connected component can hold the giant one. ``phi``, ``kind`` and the result
    are as in ``giant_component``.

    With ``motif_size``, cliques that close short loops are merged into motifs of up to that many
    vertices, and messages are exact within each motif too. That is the most accurate theory here;
    10 is a good value, and each further vertex about doubles the time.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.clique_cover(hx.read_graph("collection:football"), rng=0)
    >>> hx.message_passing(cover, [0.05, 1.0]).tolist()
    [0.0, 1.0]
    """
    equations = _cover_equations(as_cover(cover), motif_size)

    def size(value: float, z: Floats, _: Step) -> float:
        return float(giant_chances(equations, z, value, kind).mean())

    return _curve(equations, phi, kind, "message passing", size)


def giant_probability(
    cover: CliqueCover, phi: float, *, kind: str = "bond", motif_size: int | None = None
) -> backend.PropertyMap:
    """Each vertex's chance of lying in the giant component, by message passing.

    Returns a vertex property map of ``cover.graph``. Its mean is ``message_passing(cover, phi)``.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.clique_cover(hx.read_graph("collection:karate"), rng=0)
    >>> int(hx.giant_probability(cover, 0.4).a.argmin())  # the member with a single tie
    11
    """
    phi, kind = fraction("phi", phi), one_of("kind", kind, KINDS)
    equations = _cover_equations(as_cover(cover), motif_size)
    [(_, z, _)] = solutions(equations, np.array([phi]), kind, "message passing")
    chances = backend.vertex_map(cover.graph, giant_chances(equations, z, phi, kind))
    chances._keep_alive = cover.graph  # A map dies with its graph, which it holds only weakly.
    return chances


def percolation_threshold(
    model: MixingModel | CliqueCover, *, kind: str = "bond", motif_size: int | None = None
) -> float:
    """The occupation probability at which a giant component appears, or inf if none does.

    For a model, both closures have this threshold. For a cover it is that of ``message_passing``,
    with the same ``motif_size``.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> round(hx.percolation_threshold(hx.neutral_model({5: 1.0}, sizes=(2,))), 9)
    0.25
    """
    kind = one_of("kind", kind, KINDS)
    if isinstance(model, CliqueCover):
        return threshold(_cover_equations(model, motif_size), kind)
    return threshold(_model_equations(model, "pairs", motif_size), kind)


def mean_cluster_size(
    model: MixingModel | CliqueCover,
    phi: ArrayLike,
    *,
    closure: str = "pairs",
    kind: str = "bond",
    motif_size: int | None = None,
) -> Any:
    """The mean size of the cluster of an occupied vertex that is not in the giant component.

    For a model it is inf at the threshold. For a cover it comes from message passing, ``closure``
    plays no part, and no cluster counts as larger than its connected component. It is NaN, with a
    warning, where the giant component holds every vertex. The arguments and the result's shape
    are as in ``giant_component`` and ``message_passing``.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> path = hx.CliqueCover.from_cliques([(0, 1), (1, 2)])
    >>> print(hx.mean_cluster_size(path, 1.0).round(9))
    3.0
    """
    one_of("closure", closure, CLOSURES)
    if isinstance(model, CliqueCover):
        equations = message_equations(model, np.ones(model.num_vertices, dtype=bool), motif_size)
        shares = np.ones(model.num_vertices)
        component, largest = components(model)
        component_size = np.bincount(component)[component]
    else:
        equations, shares = _model_equations(model, closure, motif_size), classes_of(model).shares

    def mean(value: float, z: Floats, step: Step) -> float:
        sizes, total = cluster_sizes(equations, z, step), equations.class_sums(z)
        if isinstance(model, CliqueCover):
            # What passes for a giant within a smaller component is one more finite cluster.
            sizes = np.minimum(sizes, component_size)
            local = np.bincount(component, giant_chances(equations, z, value, kind))[component]
            sizes = np.where(largest, sizes, local + np.exp(-total) * (sizes - local))
            total = np.where(largest, total, 0)
        if value == 1 and total.min() >= CERTAIN - 1:
            warn("at phi = 1 the giant component leaves no finite cluster", UndefinedWarning)
            return math.nan
        weights = shares * np.exp(total.min() - total)
        return float(np.average(sizes[weights > 0], weights=weights[weights > 0]))

    return _curve(equations, phi, kind, "cluster size", mean)


def _curve(
    equations: Equations,
    phi: ArrayLike,
    kind: str,
    label: str,
    measure: Callable[[float, Floats, Step], float],
) -> Any:
    values, kind = occupation(phi), one_of("kind", kind, KINDS)
    found = {each[0]: measure(*each) for each in solutions(equations, values, kind, label)}
    return np.array([found[value] for value in values.ravel().tolist()]).reshape(values.shape)[()]


def _cover_equations(cover: CliqueCover, motif_size: int | None) -> Equations:
    component, largest = components(cover)
    second, first = np.sort(np.append(np.bincount(component), 0))[-2:]
    if second >= max(first / 4, 50):
        warn(
            f"message passing takes only the largest component, of {first:,} vertices, but another "
            f"has {second:,} and may hold a larger cluster; cover each on its own",
            InputWarning,
        )
    return message_equations(cover, largest, motif_size)


def _model_equations(model: MixingModel, closure: str, motif_size: int | None = None) -> Equations:
    tensors = classes_of(as_model(model)).tensors
    if motif_size is not None:
        raise InputError("motif_size is for message passing on a cover, not for a model")
    owner = np.concatenate([np.empty(0, dtype=np.int64), *(e.classes for e in tensors.values())])
    k = np.concatenate([[], *(classes_of(model).k(size)[e.classes] for size, e in tensors.items())])
    chosen: Closure
    if one_of("closure", closure, CLOSURES) == "pairs" or set(tensors) <= {2}:
        chosen = PairsClosure(model)
    elif (compositions := classes_of(model).compositions) is None:
        raise InputError(
            "closure='cliques' needs the compositions of the cliques, which only a fitted model "
            "has; use closure='pairs', or fit a model to a generated network"
        )
    else:
        slots, counts, first = {}, {}, 0
        for size, each in compositions.items():
            slots[size] = first + np.searchsorted(tensors[size].classes, each.classes)
            counts[size] = each.counts
            first += len(tensors[size].classes)
        chosen = CliquesClosure(slots, counts, len(owner))
    return Equations(owner, k, model.num_classes, chosen)
