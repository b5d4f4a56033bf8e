"""The analysis of one network: every theory on the ladder beside a simulation."""

from __future__ import annotations

import dataclasses
import functools
import math
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.arrays import Array
from ..._core.checks import RNGLike, seeded, warn, whole_number
from ..._core.frozen import deep_frozen
from ..._core.progress import log, showing_progress, span
from ..._core.provenance import versions
from ..._core.threads import in_background
from ...covers import (
    CliqueCover,
    CoverMethod,
    built_in,
    clique_cover,
    components,
    is_groups,
    largest_component,
)
from ...errors import HocmixWarning, InputError
from ...graphs import GraphLike, SimpleGraph, simple_graph
from ...percolation import (
    Kind,
    Process,
    Simulation,
    action_on,
    axis_text,
    edge_property,
    needs_cliques,
    process_record,
    process_text,
    simulate_percolation,
)
from .._coefficients import assortativity_frame, assortativity_rows, coefficients
from .._settings import Settings, checked_settings, several
from .._subject import Subject
from .._theories import Theory, chosen_theories, obstacle
from ..batch._tasks import located_cause
from ._result import Analysis
from ._wording import notes_on

UNFINISHED = "the analysis is incomplete"


def analyze(
    g: GraphLike | CliqueCover,
    *,
    method: CoverMethod = "mpcc",
    max_size: int | None = None,
    labels: Any = None,
    component: str = "all",
    theories: str | Iterable[str] | None = None,
    motif_size: int | None = None,
    samples: int | None = None,
    phi: ArrayLike | None = None,
    kind: Kind = "bond",
    runs: int = 100,
    engine: str = "graph-tool",
    progress: bool = False,
    rng: RNGLike = None,
) -> Analysis:
    """Cover a network, measure its mixing, and set each theory beside a simulation.

    Once the cover and its model exist, a step that fails costs only its own result: it is listed
    in ``failures``, with a warning, and the others go on.

    Parameters
    ----------
    g
        A network in any form that ``clique_cover`` takes. A cover, or groups, keep their cliques.
    method, max_size
        As in ``clique_cover``.
    labels
        As in ``fit_model``. It adds the theories ``"labelled"`` and ``"labelled_cliques"``.
    component
        ``"all"``, or ``"largest"`` to analyze only the largest connected component, which is the
        fair way to compare models with message passing. Shares are then of its vertices.
    theories
        One name or several. ``"max_size_K"`` and ``"all_sizes"`` are the pairs closure on a cover
        capped at K, and on one without a cap. ``"pairs_closure"``, ``"cliques_closure"`` and
        ``"message_passing"`` work on the analysis's own cover. The default is the pairs closure at
        the caps 2, 3 and ``max_size``, the cliques closure and message passing, less those that
        have no meaning for these groups or this process.
    motif_size, samples
        As in ``message_passing``. ``motif_size`` adds the theory ``"motifs"``.
    phi
        The values of φ; by default 0, 0.02, ..., 1.
    kind
        ``"bond"``, ``"site"`` or a process: ``Bond``, ``Site``, ``Group`` or ``SIR``.
    runs, engine
        As in ``simulate_percolation``.
    progress
        Report on standard error: bars on a terminal, and lines in a log.
    rng
        A seed or generator. Every step gets the same seed, so any one can be repeated alone.

    Returns
    -------
    Analysis

    Raises
    ------
    InputError
        If an option is wrong, or a theory that was asked for by name has no meaning here.
    InfeasibleError
        If the runs would not fit in memory.

    See Also
    --------
    study : Many networks, covers and caps.
    mixing_test : Whether the assortativity is more than chance.

    References
    ----------
    Mann, Fang and Dobson, J. Phys. Complexity 6, 045012 (2025).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> analysis = hx.analyze(hx.read_graph("collection:karate"), phi=[0.5, 1], rng=0)
    >>> analysis.summary["theories"]["max_size_2"]["classes"]
    11
    >>> analysis.percolation["message_passing"].iloc[-1].item()
    1.0
    """
    settings = checked_settings(phi, kind, motif_size, samples, runs, engine, component)
    generator, seed = seeded(rng)
    each_rng = generator if seed is None else seed
    network, max_size = _checked_network(g, method, max_size, settings.process)
    groups = isinstance(network, CliqueCover) and is_groups(network)
    ladder, left_out = _ladder(theories, settings, labels, max_size, groups)

    label = components(network)
    inside = label == np.bincount(label).argmax()
    if settings.component == "largest":
        network, labels = largest_component(network), _within(labels, inside)
        settings = dataclasses.replace(settings, process=_process_within(settings.process, inside))
    graph = network if isinstance(network, SimpleGraph) else None
    on_cover = graph is None or bool(needs_cliques(settings.process))

    def simulate() -> Simulation:
        options: dict[str, Any] = {"runs": settings.runs, "engine": settings.engine}
        on = cover if on_cover else graph
        return simulate_percolation(
            on, settings.phi, kind=settings.process, rng=each_rng, **options
        )

    # A generator serves one step after another, and graph-tool one thread at a time.
    apart = seed is not None and not _by_vertex(settings.process)
    early = apart and not on_cover and built_in(method) and isinstance(labels, str | None)
    steps = _Steps(len(ladder) + 3)
    with showing_progress(progress), in_background() as queue:
        if not on_cover:
            action_on(network, settings.process)
        running = queue(simulate) if early else None
        steps.announce("cover and model")
        if isinstance(network, CliqueCover):
            cover = network
        else:
            cover = clique_cover(network, method=method, max_size=max_size, rng=each_rng)
        if on_cover:
            action_on(cover, settings.process)
        subject = Subject(cover, graph, settings, labels, each_rng)
        if apart and not early:
            running = queue(simulate)
        model = subject.model
        steps.announce("assortativity")
        overall = steps.attempt("assortativity", lambda: coefficients(model, None))
        by_size = steps.attempt("assortativity", lambda: assortativity_rows(model))
        curves, facts = _solve(subject, ladder, steps)
        steps.announce("simulation")
        simulated = steps.attempt("simulation", running.result if running else simulate)

    table = _percolation_frame(settings, simulated, curves)
    for name, each in facts.items():
        error = np.abs(curves[name] - table["simulation"].values)
        each["mean_absolute_error"] = float(error.mean())
        each["max_absolute_error"] = float(error.max())
    summary = {
        **_cover_facts(cover),
        "largest_component": int(inside.sum()),
        "labels": model.provenance["labels"],
        "motif_size": settings.motif_size,
        "samples": settings.samples,
        "clustering": model.clustering(),
        "assortativity": overall or {},
        "kind": process_text(settings.process),
        "axis": axis_text(settings.process),
        "theories": facts,
        "left_out": left_out,
        "simulation": {
            "runs": settings.runs,
            "engine": settings.engine,
            "threshold": simulated and simulated.threshold,
            "outbreak": "outbreak" in table,
        },
        "failures": steps.failures,
        "seed": seed,
        "versions": versions(),
    }
    summary["notes"] = notes_on(summary, table, model.num_classes)
    if steps.failures:
        causes = "; ".join(f"{task}: {cause}" for task, cause in steps.failures.items())
        warn(f"{UNFINISHED}, as its failures list: {causes}", HocmixWarning)
    return Analysis(cover, model, table, assortativity_frame(by_size or []), deep_frozen(summary))


class _Steps:
    """Tells a log of each step, and keeps the cause of any that fails."""

    def __init__(self, total: int) -> None:
        self.total, self.begun, self.start = total, 0, time.monotonic()
        self.failures: dict[str, str] = {}

    def announce(self, name: str) -> None:
        self.begun += 1
        log(f"step {self.begun} of {self.total}, at {span(time.monotonic() - self.start)}: {name}")

    def attempt(self, name: str, work: Callable[[], Any]) -> Any:
        try:
            return work()
        except Warning:  # The user has asked for warnings to be errors.
            raise
        except Exception as error:
            self.failures[name] = located_cause(error)
            return None


def _checked_network(
    g: Any, method: Any, max_size: Any, process: Process
) -> tuple[Any, int | None]:
    """The cover or the simple graph, and the cap that its cover has."""
    if not isinstance(g, CliqueCover):
        graph = simple_graph(g, uses=edge_property(process))
        return graph, None if max_size is None else whole_number("max_size", max_size, 2)
    if method != "mpcc" or max_size is not None:
        what = "groups, which are taken as they are" if is_groups(g) else "a cover already"
        raise InputError(f"the input is {what}, so method and max_size do not apply")
    return g, g.provenance.get("max_size")


def _ladder(
    given: Any, settings: Settings, labels: Any, cap: int | None, groups: bool
) -> tuple[list[Theory], dict[str, str]]:
    """The theories to run, and why each of the usual others is left out."""
    usual = [f"max_size_{lower}" for lower in (2, 3) if cap is None or lower < cap]
    usual += [f"max_size_{cap}" if cap else "all_sizes", "cliques_closure", "message_passing"]
    usual += ["labelled", "labelled_cliques"] * (labels is not None)
    names = usual if given is None else several("theories", given)
    ladder, left_out = [], {}
    for each in chosen_theories(names, labels=labels, motif_size=settings.motif_size):
        if not (reason := obstacle(each, settings.process, cap, groups)):
            ladder.append(each)
        elif given is None:
            left_out[each.name] = reason
        else:
            raise InputError(f"the theory {each.name!r} has no meaning here: {reason}")
    return ladder, left_out


def _by_vertex(process: Process) -> list[str]:
    """The options of a process that are arrays or property maps."""
    record = process_record(process)
    options = {} if isinstance(record, str) else record
    return [name for name, value in options.items() if isinstance(value, np.ndarray)]


def _within(values: Any, inside: Array) -> Any:
    """An array for the whole network, cut to its component. Maps and names find their own way."""
    if isinstance(values, np.ndarray | list | tuple) and len(values) == len(inside):
        return np.asarray(values, dtype=None if hasattr(values, "dtype") else object)[inside]
    return values


def _process_within(process: Process, inside: Array) -> Process:
    cut = {name: _within(getattr(process, name), inside) for name in _by_vertex(process)}
    return dataclasses.replace(process, **cut) if cut else process


def _solve(
    subject: Subject, ladder: list[Theory], steps: _Steps
) -> tuple[dict[str, Array], dict[str, dict[str, Any]]]:
    """The curve and the facts of each theory. A threshold that fails leaves its curve."""
    curves, facts = {}, {}
    for each in ladder:
        steps.announce(name := each.name)
        if (curve := steps.attempt(name, functools.partial(subject.curve, each))) is not None:
            curves[name], facts[name] = curve, dict[str, Any](subject.counts(each))
            found = steps.attempt(
                f"threshold of {name}", functools.partial(subject.threshold, each)
            )
            facts[name]["threshold"] = math.nan if found is None else found
    return curves, facts


def _cover_facts(cover: CliqueCover) -> dict[str, Any]:
    made = cover.provenance
    return {
        "input": made.get("input", "the network"),
        "input_sha256": made.get("input_sha256"),
        "component": made.get("component", "all"),
        "vertices": cover.num_vertices,
        "edges": cover.num_edges,
        "groups": is_groups(cover),
        "overlapping": cover.overlapping,
        "method": made.get("method", "given"),
        "max_size": made.get("max_size"),
        "cover_seed": made.get("seed"),
        "cliques": {size: len(rows) for size, rows in cover.cliques.items()},
    }


def _percolation_frame(
    settings: Settings, simulated: Simulation | None, curves: Mapping[str, Array]
) -> pd.DataFrame:
    table = {"phi": settings.phi, "simulation": math.nan, "simulation_stderr": math.nan}
    if simulated:
        table |= {"simulation": simulated.giant, "simulation_stderr": simulated.stderr}
    table |= curves
    if simulated and simulated.outbreak is not None:
        table |= {"outbreak": simulated.outbreak, "outbreak_stderr": simulated.outbreak_stderr}
    return pd.DataFrame(table)
