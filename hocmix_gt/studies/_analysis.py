"""The analysis of one network: every theory on the ladder beside a simulation."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.checks import RNGLike, one_of, seeded, whole_number
from .._core.frozen import deep_frozen
from .._core.provenance import versions
from ..covers import CliqueCover, CoverMethod, clique_cover, simple_graph_of
from ..errors import InputError
from ..graphs import GraphLike, simple_graph
from ..models import KINDS as COEFFICIENTS
from ..models import MixingModel, Undefined, classes_of, coefficient, fit_model
from ..percolation import (
    ENGINES,
    KINDS,
    check_motif_size,
    giant_component,
    message_passing,
    percolation_threshold,
    phi_grid,
    simulate_percolation,
)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The result of ``analyze``."""

    cover: CliqueCover
    model: MixingModel
    percolation: pd.DataFrame
    """``phi``, ``simulation``, ``simulation_stderr`` and one column for each theory."""
    assortativity: pd.DataFrame
    """For each clique ``size``: its ``cliques``, and each kind's value and standard error."""
    summary: Mapping[str, Any]
    """Counts, settings and, under ``theories``, each one's classes, threshold and error."""

    def __repr__(self) -> str:
        return f"<Analysis of {self.summary['input']}: {', '.join(self.summary['theories'])}>"


def analyze(
    g: GraphLike,
    *,
    method: CoverMethod = "mpcc",
    max_size: int | None = None,
    labels: Any = None,
    motif_size: int | None = None,
    phi: ArrayLike | None = None,
    kind: str = "bond",
    runs: int = 100,
    engine: str = "graph-tool",
    rng: RNGLike = None,
) -> Analysis:
    """Cover a network, measure its mixing, and set each theory beside a simulation.

    The theories are the pairs closure on covers capped at 2, at 3 and at ``max_size``, then the
    cliques closure and message passing on the last of those covers; if ``g`` is a cover, that one.
    ``labels`` adds both closures with refined classes, and ``motif_size`` adds message passing
    with motifs. The other options are those of ``clique_cover`` and ``simulate_percolation``;
    ``phi`` is 0, 0.02, ..., 1 by default.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> analysis = hx.analyze(hx.read_graph("collection:karate"), phi=[0.5, 1], rng=0)
    >>> analysis.summary["theories"]["max_size_2"]["classes"]
    11
    >>> analysis.percolation["message_passing"].iloc[-1].item()
    1.0
    """
    values, runs = phi_grid(phi), whole_number("runs", runs, 1)
    kind, engine = one_of("kind", kind, KINDS), one_of("engine", engine, ENGINES)
    motif_size = check_motif_size(motif_size)
    generator, seed = seeded(rng)
    each_rng = generator if seed is None else seed  # Any one step can then be repeated alone.
    if not isinstance(g, CliqueCover):
        graph = simple_graph(g)
        cover = clique_cover(graph, method=method, max_size=max_size, rng=each_rng)
    elif method == "mpcc" and max_size is None:
        cover, graph = g, simple_graph_of(g)
    else:
        raise InputError("the input is a cover already, so method and max_size do not apply")
    method, max_size = cover.provenance.get("method", "given"), cover.provenance.get("max_size")
    model = fit_model(cover, labels=labels)

    theories = {
        f"max_size_{cap}": (fit_model(_capped(graph, method, cap, each_rng)), "pairs")
        for cap in (2, 3)
        if max_size is None or cap < max_size
    }
    plain = model.without_labels()
    theories["all_sizes" if max_size is None else f"max_size_{max_size}"] = plain, "pairs"
    theories["cliques_closure"] = plain, "cliques"
    if labels is not None:
        theories |= {"labelled": (model, "pairs"), "labelled_cliques": (model, "cliques")}
    # Both closures of a model share its threshold.
    threshold_of = functools.cache(functools.partial(percolation_threshold, kind=kind))
    curves, facts = {}, {}
    for name, (each, closure) in theories.items():
        curves[name] = giant_component(each, values, closure=closure, kind=kind)
        facts[name] = each.num_classes, threshold_of(each)
    motif_sizes: dict[str, int | None] = {"message_passing": None}
    if motif_size is not None:
        motif_sizes["motifs"] = motif_size
    for name, most in motif_sizes.items():
        curves[name] = message_passing(cover, values, kind=kind, motif_size=most)
        facts[name] = cover.num_vertices, threshold_of(cover, motif_size=most)

    simulated = simulate_percolation(
        graph, values, runs=runs, kind=kind, engine=engine, rng=each_rng
    )
    table = {"phi": values, "simulation": simulated.giant, "simulation_stderr": simulated.stderr}
    summary = {
        "input": cover.provenance.get("input", "the network"),
        "input_sha256": cover.provenance.get("input_sha256"),
        "vertices": cover.num_vertices,
        "edges": cover.num_edges,
        "method": method,
        "max_size": max_size,
        "labels": model.provenance["labels"],
        "motif_size": motif_size,
        "cliques": {size: len(rows) for size, rows in cover.cliques.items()},
        "clustering": model.clustering(),
        "assortativity": coefficients(model, None),
        "kind": kind,
        "theories": {
            name: {
                "classes": classes,
                "threshold": threshold,
                "mean_absolute_error": float(np.abs(curves[name] - simulated.giant).mean()),
            }
            for name, (classes, threshold) in facts.items()
        },
        "simulation": {"runs": runs, "engine": engine, "threshold": simulated.threshold},
        "seed": seed,
        "cover_seed": cover.provenance.get("seed"),
        "versions": versions(),
    }
    return Analysis(
        cover, model, pd.DataFrame(table | curves), assortativity_table(model), deep_frozen(summary)
    )


def _capped(graph: GraphLike, method: CoverMethod, cap: int, rng: RNGLike) -> CliqueCover:
    """A lower rung of the ladder. A user's method need not know of caps, so MPCC stands in."""
    return clique_cover(graph, method="eecc" if method == "eecc" else "mpcc", max_size=cap, rng=rng)


def coefficients(model: MixingModel, size: int | None) -> dict[str, float]:
    """Each kind of assortativity and its error, with NaN in silence where it is undefined."""
    row: dict[str, float] = {}
    for kind in COEFFICIENTS:
        try:
            found = coefficient(model, size, kind)
            row |= {f"r_{kind}": found.value, f"r_{kind}_stderr": found.stderr}
        except Undefined:
            row |= {f"r_{kind}": math.nan, f"r_{kind}_stderr": math.nan}
    return row


def assortativity_table(model: MixingModel) -> pd.DataFrame:
    """One row of coefficients for each clique size of a fitted model."""
    rows = [
        {"size": size, "cliques": int(each.counts.sum()), **coefficients(model, size)}
        for size, each in (classes_of(model).compositions or {}).items()
    ]
    kinds = [f"r_{kind}{part}" for kind in COEFFICIENTS for part in ("", "_stderr")]
    return pd.DataFrame(rows, columns=["size", "cliques", *kinds])
