"""Monte Carlo percolation on a network itself."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Array, Floats, Ints, frozen, pair_keys
from ..._core.checks import RNGLike, occupation, one_of, seeded, whole_number, within_memory
from ..._core.display import html_card
from ..._core.jit import thread_count
from ..._core.progress import progress
from ..._core.threads import share
from ...covers import CliqueCover, edges_of
from ...errors import InputError
from ...graphs import GraphLike, SimpleGraph, simple_graph
from ..processes import (
    Action,
    Kind,
    Process,
    action_on,
    as_process,
    edge_property,
    process_text,
)
from ._engines import ENGINES, Engine
from ._trials import Epidemics, Levels, Orders, Trials


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The result of ``simulate_percolation``. Arrays have the shape of ``phi``.

    Attributes
    ----------
    phi
        As it was given.
    giant, stderr
        The mean share of all vertices in the largest cluster, and its standard error, which is
        NaN after a single run. For ``SIR`` it is the final size of a major outbreak.
    outbreak, outbreak_stderr
        For ``SIR``, the chance that a vertex drawn from all of them starts a major outbreak, and
        its standard error. Otherwise None.
    susceptibility, threshold
        The sum of the squared sizes of all clusters but the largest, per vertex, and the φ at
        which it peaks, or NaN if there are no edges. They are None unless the engine is numba,
        and for ``SIR`` with a finite shape.
    runs : int
        The number of outcomes behind each mean.
    kind : str
        ``"bond"``, ``"site"``, or the process and its options in words.
    process
        The process itself.
    seed : int or None
        The integer that repeats the simulation as ``rng``, unless a generator was given.

    See Also
    --------
    simulate_percolation, plot.percolation

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> found = hx.simulate_percolation(hx.read_graph("collection:karate"), [0, 1], rng=0)
    >>> (34 * found.giant).round(9).tolist()
    [1.0, 34.0]
    """

    phi: Any
    giant: Any
    stderr: Any
    runs: int
    kind: str
    seed: int | None
    susceptibility: Any = None
    threshold: float | None = None
    outbreak: Any = None
    outbreak_stderr: Any = None
    process: Process | None = None

    def __repr__(self) -> str:
        found = f"{np.size(self.phi):,} values of phi"
        if np.size(self.phi) == 1:
            phi, giant, error = (float(np.sum(x)) for x in (self.phi, self.giant, self.stderr))
            found = f"giant {giant:.4f} ± {error:.4f} at phi = {phi:g}"
        return f"<Simulation of {self.kind}, {self.runs:,} runs: {found}>"

    def _repr_html_(self) -> str:
        import pandas as pd

        names = "phi", "giant", "stderr", "outbreak", "outbreak_stderr", "susceptibility"
        table = {name: np.ravel(x) for name in names if (x := getattr(self, name)) is not None}
        facts = {"process": self.kind, "runs": self.runs, "seed": self.seed}
        return html_card("Simulation", facts, pd.DataFrame(table))


def check_runs(runs: int, points: int) -> int:
    """Check the number of runs of a simulation at so many values of φ."""
    runs = whole_number("runs", runs, 1)
    within_memory(
        f"{float(min(runs, 10**300)):.3g} runs",
        min(runs, 10**300) * (48.0 * points + 8),
        "ask for fewer runs",
    )
    return runs


def simulate_percolation(
    g: GraphLike,
    phi: ArrayLike,
    *,
    runs: int = 100,
    kind: Kind = "bond",
    engine: str = "graph-tool",
    threads: int | None = None,
    rng: RNGLike = None,
) -> Simulation:
    """Measure the largest cluster of a network under a random process.

    Parameters
    ----------
    g
        A network in any form that ``clique_cover`` takes, or a cover. A process that goes by
        cliques needs the cover.
    phi
        Values from 0 to 1, of any shape. More of them cost almost nothing, except for ``SIR``.
    runs
        The number of outcomes to average over.
    kind
        ``"bond"``, ``"site"`` or a process.
    engine
        ``"graph-tool"`` or ``"numba"``. For one seed they give the same ``giant``; numba is faster
        and adds the susceptibility and the threshold.
    threads
        For the numba engine; by default, one for each core. Results do not depend on it.
    rng
        A seed or generator.

    Returns
    -------
    Simulation
        For ``SIR``, the final size is what the largest strong component of the transmissions
        reaches, and the chance of an outbreak is the share of the vertices that reach it.

    Raises
    ------
    InputError
        If an option is out of range, or the process needs what the network lacks.
    InfeasibleError
        If the results of so many runs would not fit in memory.

    See Also
    --------
    message_passing, giant_component, Bond, Site, Group, SIR

    References
    ----------
    Newman and Ziff, Phys. Rev. E 64, 016706 (2001). Kenah and Robins, Phys. Rev. E 76, 036113
    (2007).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.simulate_percolation([(0, 1)], [0.0, 0.5, 1.0], rng=0).giant.tolist()
    [0.5, 0.75, 1.0]
    """
    values, process = occupation(phi), as_process(kind)
    runs, chosen = check_runs(runs, values.size), ENGINES[one_of("engine", engine, ENGINES)]
    threads = 1 if threads is None and engine != "numba" else thread_count(threads)
    if engine != "numba" and threads > 1:
        raise InputError("threads needs engine='numba'; graph-tool's sweep runs on one thread")
    generator, seed = seeded(rng)
    if not isinstance(g, CliqueCover):
        g = simple_graph(g, bare=isinstance(kind, str), uses=edge_property(process))
    action = action_on(g, process)

    trials = _trials(g, action, values.ravel(), chosen)
    states = generator.integers(2**64, size=(runs, 1), dtype=np.uint64)
    sizes, finite = _run(trials, states, (len(action.measures), values.size), threads)
    shares = sizes / g.num_vertices

    def shaped(flat: Floats) -> Any:
        return frozen(flat.reshape(values.shape))[()]

    mean = shares[0] + (shares - shares[0]).mean(axis=0)
    spread = (shares - shares[0]).std(axis=0, ddof=1) if runs > 1 else np.full(mean.shape, np.nan)
    error = spread / math.sqrt(runs)
    extras: dict[str, Any] = {"process": process}
    if "outbreak" in action.measures:
        extras |= {"outbreak": shaped(mean[1]), "outbreak_stderr": shaped(error[1])}
    if chosen.susceptibility and (found := trials.susceptibility(finite / (runs * g.num_vertices))):
        edges = g.num_edges if isinstance(g, CliqueCover) else len(g.edges)
        extras |= {"susceptibility": shaped(found[0]), "threshold": found[1] if edges else math.nan}
    return Simulation(
        shaped(values),
        shaped(mean[0]),
        shaped(error[0]),
        runs,
        process_text(process),
        seed,
        **extras,
    )


def _trials(
    network: CliqueCover | SimpleGraph, action: Action, phi: Floats, engine: Engine
) -> Trials:
    """The runs. Edges are in ascending order, so a cover and its graph give the same ones."""
    n = network.num_vertices
    if action.sweep in ("edge order", "vertex order"):
        if isinstance(network, SimpleGraph):
            edges = network.edges
        else:
            u, v = edges_of(network).T
            edges = np.column_stack(np.divmod(np.sort(pair_keys(u, v, n)), n))
        return Orders(n, edges, action.sweep == "vertex order", phi, engine)
    links = action.links(network)
    links = links.take(np.argsort(pair_keys(links.ends[:, 0], links.ends[:, 1], n), kind="stable"))
    return (Epidemics if action.sweep == "arcs" else Levels)(n, links, action, phi, engine)


def _run(
    trials: Trials, states: Array, shape: tuple[int, int], threads: int
) -> tuple[Floats, Ints]:
    """The sizes in each run, and the other clusters' squares over all runs."""
    sizes = np.empty((len(states), *shape))
    with progress("simulation", len(states), "runs") as bar:

        def work(runs: Iterator[int]) -> Ints:
            worker = trials.worker()
            for run in runs:
                sizes[run] = worker.run(states[run])
                bar.update()
            return worker.finite

        return sizes, np.sum(share(work, range(len(states)), threads), axis=0)
