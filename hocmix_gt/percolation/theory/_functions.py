"""Predictions for models and, by message passing, for covers."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Floats
from ..._core.checks import RNGLike, fraction, warn, whole_number
from ...covers import CliqueCover, as_cover, vertex_result
from ...errors import InputWarning
from ...graphs import backend
from ...models import MixingModel, MotifModel, as_model
from ..processes import Kind, action_in_one_clique, caveat
from ._prediction import Prediction
from .solvers._series import size_distribution


def giant_component(
    model: MixingModel,
    phi: ArrayLike,
    *,
    closure: str = "pairs",
    kind: Kind = "bond",
    threads: int | None = None,
) -> Any:
    """The share of all vertices in the giant component of a large network with this model.

    If the classes fall into groups that never mix, each may have a giant, and these are added up.

    Parameters
    ----------
    model
        A fitted or designed model.
    phi
        Values from 0 to 1, of any shape. A whole curve at once is fastest.
    closure
        ``"pairs"`` is the paper's theory, which needs only e_τ. ``"cliques"`` uses the exact
        compositions of the cliques, which a fitted model keeps, and is more accurate.
    kind
        ``"bond"``, ``"site"`` or a process. For ``SIR`` the result is the final size.
    threads
        By default, one for each core. Results do not depend on it.

    Returns
    -------
    numpy.ndarray
        In the shape of ``phi``, or a number for a number.

    Raises
    ------
    InputError
        If the process or the closure needs what the model lacks.
    ConvergenceError
        Rather than return an unconverged value.

    See Also
    --------
    message_passing, percolation_threshold, simulate_percolation

    References
    ----------
    Mann, Fang and Dobson, J. Phys. Complexity 6, 045012 (2025).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.neutral_model({(5, 1): 1 / 3, (3, 2): 1 / 3, (1, 3): 1 / 3}, sizes=(2, 3))
    >>> hx.giant_component(model, [0.1, 0.2, 0.3]).round(6).tolist()
    [0.0, 0.378787, 0.855199]
    """
    return Prediction(
        model if isinstance(model, MotifModel) else as_model(model),
        closure=closure,
        kind=kind,
        threads=threads,
    ).giant(phi)


def message_passing(
    cover: CliqueCover,
    phi: ArrayLike,
    *,
    kind: Kind = "bond",
    motif_size: int | None = None,
    samples: int | None = None,
    threads: int | None = None,
    rng: RNGLike = None,
) -> Any:
    """The share of all vertices in the giant component of the covered network itself.

    Messages are exact within each clique, and loops through several cliques are taken to be long.
    Of several connected components, the one with the largest giant counts at each φ.

    Parameters
    ----------
    cover
        A covered network, or groups.
    phi, kind, threads
        As for ``giant_component``.
    motif_size
        Merges cliques that close short loops into motifs. Up to 16 vertices these are exact, and
        each further vertex about doubles the time. Above that they are regions of about this many
        vertices, whose outcomes are sampled. That is the most accurate theory here, and 300 is a
        good value.
    samples
        The number of outcomes of each sampled motif, 64 by default. A clique of over 10 vertices
        with unequal strengths is sampled too, and so is any motif of ``Group`` with a ``site``
        between 0 and 1.
    rng
        A seed or generator for the regions and their samples.

    Returns
    -------
    numpy.ndarray
        In the shape of ``phi``, or a number for a number. An ``InputWarning`` says if there are too
        few regions for it to mean much.

    Raises
    ------
    InputError
        If an option is out of range, or the process names a property that the cover lacks.
    InfeasibleError
        If the motifs would not fit in memory.
    ConvergenceError
        Rather than return an unconverged value.

    See Also
    --------
    giant_probability, influence, percolation_threshold, simulate_percolation

    References
    ----------
    Karrer, Newman and Zdeborová, Phys. Rev. Lett. 113, 208702 (2014). For loops, Cantwell and
    Newman, PNAS 116, 23398 (2019).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.clique_cover(hx.read_graph("collection:football"), rng=0)
    >>> hx.message_passing(cover, [0.05, 1.0]).tolist()
    [0.0, 1.0]
    """
    return Prediction(
        as_cover(cover), kind=kind, motif_size=motif_size, samples=samples, threads=threads, rng=rng
    ).giant(phi)


def giant_probability(
    cover: CliqueCover,
    phi: float,
    *,
    kind: Kind = "bond",
    motif_size: int | None = None,
    samples: int | None = None,
    graph: backend.Graph | None = None,
    rng: RNGLike = None,
) -> backend.PropertyMap:
    """Each vertex's chance of lying in the giant component, by message passing.

    Parameters
    ----------
    cover, kind, motif_size, samples, rng
        As for ``message_passing``.
    phi
        One value from 0 to 1.
    graph
        Your own graph or view, from which the cover was made. The result is then a map of it.

    Returns
    -------
    graph_tool.VertexPropertyMap
        Of ``graph``, or else of ``cover.graph``, which numbers the vertices of a view afresh. Its
        mean over the covered vertices is ``message_passing(cover, phi)``.

    Raises
    ------
    InputError
        If the cover was not made from ``graph``.

    See Also
    --------
    influence, CliqueCover.to_frame

    References
    ----------
    Those of ``message_passing``.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.clique_cover(hx.read_graph("collection:karate"), rng=0)
    >>> int(hx.giant_probability(cover, 0.4).a.argmin())  # the member with a single tie
    11
    """
    phi, cover = fraction("phi", phi), as_cover(cover)
    options: Any = {"kind": kind, "motif_size": motif_size, "samples": samples, "rng": rng}
    return vertex_result(cover, lambda cover: Prediction(cover, **options).chances(phi), graph)


def influence(
    cover: CliqueCover,
    phi: float,
    *,
    kind: Kind = "bond",
    motif_size: int | None = None,
    samples: int | None = None,
    graph: backend.Graph | None = None,
    rng: RNGLike = None,
) -> backend.PropertyMap:
    """How many vertices the giant component is expected to lose with each one, itself included.

    It is o ∂(N·S)/∂o, where o is the vertex's chance of taking part, and one solve with the
    transposed Jacobian gives it for all. Being a derivative, it ranks single vertices: the losses
    of many do not add up.

    Parameters
    ----------
    cover, phi, kind, motif_size, samples, graph, rng
        As for ``giant_probability``.

    Returns
    -------
    graph_tool.VertexPropertyMap
        As for ``giant_probability``. It is 0 everywhere below the threshold.

    Raises
    ------
    InputError
        If the cover was not made from ``graph``.
    ConvergenceError
        At a threshold, where the derivative has no finite value.

    See Also
    --------
    giant_probability, Site, CliqueCover.to_frame

    References
    ----------
    It differentiates the equations of ``message_passing``, as the manual's equations show.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.clique_cover(hx.read_graph("collection:karate"), rng=0)
    >>> int(hx.influence(cover, 0.8).a.argmax())  # the instructor
    0
    """
    phi, cover = fraction("phi", phi), as_cover(cover)
    options: Any = {"kind": kind, "motif_size": motif_size, "samples": samples, "rng": rng}
    return vertex_result(cover, lambda cover: Prediction(cover, **options).influence(phi), graph)


def percolation_threshold(
    model: MixingModel | CliqueCover,
    *,
    kind: Kind = "bond",
    motif_size: int | None = None,
    samples: int | None = None,
    rng: RNGLike = None,
) -> float:
    """The φ at which the theory's giant component appears.

    A real network's clusters begin to merge at a higher φ, at times several times as high, since
    one small dense part is enough for the theory.

    Parameters
    ----------
    model
        A model, whose two closures share this threshold; or a cover, for that of message passing.
    kind, motif_size, samples, rng
        As for ``message_passing``. One seed gives both functions the same samples.

    Returns
    -------
    float
        inf if there is no giant component even at φ = 1. NaN, with an ``InputWarning``, if
        ``motif_size`` leaves too few regions to tell.

    Raises
    ------
    InputError
        If the process or an option needs a cover, and ``model`` is not one.
    ConvergenceError
        Rather than return an unconverged value.

    See Also
    --------
    giant_component, message_passing, Simulation

    References
    ----------
    Those of ``giant_component`` for a model, and of ``message_passing`` for a cover.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> round(hx.percolation_threshold(hx.neutral_model({5: 1.0}, sizes=(2,))), 9)
    0.25
    """
    return Prediction(model, kind=kind, motif_size=motif_size, samples=samples, rng=rng).threshold()


def mean_cluster_size(
    model: MixingModel | CliqueCover,
    phi: ArrayLike,
    *,
    closure: str = "pairs",
    kind: Kind = "bond",
    motif_size: int | None = None,
    samples: int | None = None,
    threads: int | None = None,
    rng: RNGLike = None,
) -> Any:
    """The mean size of the cluster of a vertex that takes part but is not in the giant component.

    For ``SIR`` below its threshold, that is the mean size of an outbreak.

    Parameters
    ----------
    model
        A model; or a cover, for message passing, where no cluster counts as larger than its
        connected component.
    phi, closure, kind, threads
        As for ``giant_component``. ``closure`` plays no part for a cover.
    motif_size, samples, rng
        As for ``message_passing``.

    Returns
    -------
    numpy.ndarray
        In the shape of ``phi``. For a model it is inf at the threshold. It is NaN, with an
        ``UndefinedWarning``, where the giant component holds every vertex.

    Raises
    ------
    ConvergenceError
        Rather than return an unconverged value.

    See Also
    --------
    cluster_size_distribution

    References
    ----------
    Those of ``giant_component`` for a model, and of ``message_passing`` for a cover.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> path = hx.CliqueCover.from_cliques([(0, 1), (1, 2)])
    >>> print(hx.mean_cluster_size(path, 1.0).round(9))
    3.0
    """
    options: Any = {"motif_size": motif_size, "samples": samples, "threads": threads, "rng": rng}
    return Prediction(model, closure=closure, kind=kind, **options).mean_cluster_size(phi)


def cluster_size_distribution(
    model: MixingModel, phi: float, *, largest: int = 100, kind: Kind = "bond"
) -> Floats:
    """The share of all vertices that lie in a finite cluster of each size, by the pairs closure.

    Divide by the size for the number of such clusters per vertex. For ``SIR`` the cluster of a
    vertex is those that could infect it, and a warning says that outbreaks have other sizes.

    Parameters
    ----------
    model
        A fitted or designed model.
    phi
        One value from 0 to 1.
    largest
        The last size. The time grows as its square.
    kind
        ``"bond"``, ``"site"`` or a process.

    Returns
    -------
    numpy.ndarray
        Indexed by size. Entry 0 is the share that does not take part, so with all sizes it would
        sum to 1 − S.

    Raises
    ------
    InputError
        If the process needs a network.
    InfeasibleError
        If so many sizes would not fit in memory.

    See Also
    --------
    mean_cluster_size, giant_component

    References
    ----------
    Newman, Phys. Rev. E 76, 045101 (2007).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> pairs = hx.neutral_model({1: 1.0}, sizes=(2,))
    >>> hx.cluster_size_distribution(pairs, 0.25, largest=3).round(9).tolist()
    [0.0, 0.75, 0.25, 0.0]
    """
    phi, largest = fraction("phi", phi), whole_number("largest", largest, 1)
    prediction = Prediction(as_model(model), kind=kind)
    if text := caveat(kind, "cluster_sizes"):
        warn(text, InputWarning)
    return size_distribution(prediction.equations, prediction.shares, phi, largest)


def clique_reach(size: int, phi: float, *, kind: Kind = "bond") -> Floats:
    """R(m), the chance that a member of a clique reaches exactly m of the others.

    The member itself is taken to take part. For ``SIR``, m counts those with a path *to* it.

    Parameters
    ----------
    size
        The clique size τ.
    phi
        One value from 0 to 1.
    kind
        ``"bond"``, ``"site"``, or a process that treats all vertices alike.

    Returns
    -------
    numpy.ndarray
        The ``size`` coefficients of the polynomial g_τ(u) = Σ R(m) u^m.

    Raises
    ------
    InputError
        If the process depends on degrees, or on properties of vertices or edges.
    InfeasibleError
        Above a size of 5,000, or 500 for ``SIR``.

    See Also
    --------
    giant_component

    References
    ----------
    Mann, Fang and Dobson, J. Phys. Complexity 6, 045012 (2025).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.clique_reach(3, 0.3).round(9).tolist()
    [0.49, 0.294, 0.216]
    """
    size, phi = whole_number("size", size, 2), fraction("phi", phi)
    action = action_in_one_clique(kind)
    return action.reach(phi, np.array([min(size, 2**62)]), action.chance(phi))
