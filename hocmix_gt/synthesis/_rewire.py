"""Rewiring a cover towards a model's mixing."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core.arrays import Array, Ints
from .._core.checks import RNGLike, one_of, seeded
from .._core.provenance import versions
from ..covers import CliqueCover, as_cover, vertex_data
from ..errors import InputError
from ..models import (
    MixingModel,
    allows_overlap,
    as_model,
    classes_of,
    classify,
    fit_model,
    label_values,
    shared_class_ids,
)
from ._chain import Chain, chain_options
from ._feasibility import check_mixing
from ._network import Network
from ._result import Rewiring
from ._verdict import verdict

_SYNTHETIC = ("configuration_model", "rewire", "generate", "tune_mixing")


def rewire(
    cover: CliqueCover,
    model: MixingModel,
    *,
    rule: str = "match",
    labels: Any = None,
    tolerance: float = 0.01,
    max_sweeps: int = 1000,
    rng: RNGLike = None,
) -> Rewiring:
    """Swap corners between cliques of one size until the network has a model's mixing.

    Every vertex keeps its joint degree and its properties, and the graph stays simple, unless the
    cover or the model is of groups that overlap. Edge properties such as weights are left out,
    since the edges are new. This seeds graph-tool's global random generator from ``rng``.

    Parameters
    ----------
    cover
        The network to start from. Its joint degrees should be distributed as the model's are;
        what difference there is remains in the distance.
    model
        The target.
    rule
        ``"match"`` runs a Metropolis chain whose weights are fitted to give the model's e, then
        matches the counts of edges between classes. ``"paper"`` is the chain as printed, with e
        itself as the weights. That is right for 2-cliques but overshoots for larger ones: asked
        for a class assortativity of 0.5, triangles settle near 0.70.
    labels
        For a labelled model, the labels of the cover's vertices: ``"onion"``, the name of a vertex
        property, a property map, an array, or a mapping by vertex name. By default they come from
        the property ``label`` of a synthetic network, and otherwise as the model's did.
    tolerance
        The distance, beyond what whole numbers force, that counts as converged.
    max_sweeps
        The budget for each size; a sweep offers each corner about one swap. The chain stops
        sooner if it meets the target or gains no more.
    rng
        A seed or a ``numpy.random.Generator``.

    Returns
    -------
    Rewiring
        The network, and its distance from the model for each size.

    Raises
    ------
    InfeasibleError
        If no network has this mixing, or none with so few vertices.
    InputError
        If most of the cover's classes are not the model's, or its labels are missing.

    Warns
    -----
    ConvergenceWarning
        If the result has not converged.
    InputWarning
        If the cover has edge properties.

    See Also
    --------
    generate : Start from the model alone.
    tune_mixing : Aim at a coefficient for each size.

    Notes
    -----
    A corner is a place in a clique, and a swap exchanges the vertices at two corners. The search
    matches the edges between each pair of classes, not whole cliques. For a fitted model with
    large cliques that is hard, and it may stop short where ``generate`` is exact.

    References
    ----------
    P. Mann, L. Fang and S. Dobson, "Mixing patterns in graphs with higher-order structure",
    arXiv:2210.02528.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.assortative_model({(2, 1): 0.5, (1, 2): 0.5}, sizes=(2, 3), epsilon=0.5)
    >>> result = hx.rewire(hx.configuration_model(model, 3000, rng=0), model, rng=0)
    >>> round(hx.assortativity(hx.fit_model(result.cover), 3).value, 2)
    0.5
    """
    cover = as_cover(cover)
    model = as_model(model)
    rule = one_of("rule", rule, ("match", "paper"))
    options = chain_options(tolerance, max_sweeps)
    generator, seed = seeded(rng)
    check_mixing(model)
    values, data = _cover_labels(cover, model, labels)
    classes, known = _model_classes(cover, model, values)
    network = Network.from_cover(cover, generator, cover.overlapping or allows_overlap(model))
    chain = Chain(network, model, classes, known, options["max_sweeps"])
    chain.check_room(tolerance)
    if rule == "paper":
        chain.run_printed_rule()
    else:
        chain.run_fitted_rule()
        chain.match_counts(chain.fitted, tolerance)
        chain.shuffle_within_classes()
    provenance = {"method": "rewire", "rule": rule, **options, "seed": seed}
    provenance |= {"cover": cover.provenance, "model": model.provenance, "versions": versions()}
    return verdict(chain, provenance, data, tolerance)


def _cover_labels(
    cover: CliqueCover, model: MixingModel, labels: Any
) -> tuple[Array | None, dict[str, Array]]:
    """The labels of the cover's vertices, and the vertex properties of the rewired cover."""
    data = dict(vertex_data(cover))
    if classes_of(model).labels is None:
        if labels is not None:
            raise InputError("the model has no labels, so labels cannot be used; leave it out")
        return None, data
    if labels is None:
        synthetic = cover.provenance.get("method") in _SYNTHETIC
        own = model.provenance.get("labels")
        names = ["label", own] if synthetic else [own, "label"]
        labels = next((name for name in names if name == "onion" or name in data), None)
        if labels is None:
            raise InputError(
                "the model has labels, but the cover has none; pass labels=, "
                "or rewire to model.without_labels()"
            )
    values = np.array(label_values(cover, labels))
    return values, {**data, "label": values}


def _model_classes(
    cover: CliqueCover, model: MixingModel, labels: Array | None
) -> tuple[Ints, Array]:
    """Each vertex's class in the model or else the nearest, and whether it is truly its own."""
    own = fit_model(cover, labels=labels)
    codes = np.zeros(cover.num_vertices, dtype=np.int64)
    if labels is not None:
        codes = np.unique(labels, return_inverse=True)[1]
    ids, model_ids = shared_class_ids(own, model)
    place = np.full(max(ids.max(), model_ids.max()) + 1, -1)
    place[model_ids] = np.arange(len(model_ids))
    classes = place[ids]
    known = classes >= 0
    sides = classes_of(model), classes_of(own)
    ends = sides[1].shares * sides[1].overall_degrees()
    if 2 * ends[known].sum() < ends.sum():
        raise InputError(
            "most of the cover's edges end at vertices of classes that the model lacks, and "
            "rewiring changes no class; start from configuration_model(model, n)"
        )
    classes[~known] = 0
    sizes = [size for size in model.sizes if size in own.sizes]
    if sizes and not known.all():
        from scipy.spatial import KDTree

        points = [
            np.column_stack([np.sqrt(each.k(size) * (size - 1.0)) for size in sizes])
            for each in sides
        ]
        classes[~known] = KDTree(points[0]).query(points[1][~known])[1]
    own_class = classify(cover, codes)[1]
    return classes[own_class], known[own_class]
