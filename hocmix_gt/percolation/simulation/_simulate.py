"""Monte Carlo percolation: one Newman–Ziff sweep a run serves every φ."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Array, Floats, Ints, frozen
from ..._core.checks import RNGLike, occupation, one_of, seeded, whole_number
from ..._core.jit import config
from ..._core.progress import progress
from ...covers import CliqueCover, simple_graph_of
from ...errors import InputError
from ...graphs import GraphLike, simple_graph
from .._tables import KINDS
from . import _sweeps
from ._binomial import Convolution, peak
from ._engines import ENGINES, Sweep, items_of


@dataclass(frozen=True, eq=False)
class Simulation:
    """The result of ``simulate_percolation``. Arrays have the shape of ``phi``."""

    phi: Any
    giant: Any
    """The mean share of all vertices in the largest cluster."""
    stderr: Any
    """The standard error of ``giant``; NaN after a single run."""
    runs: int
    kind: str
    seed: int | None
    """The integer that repeats the simulation as ``rng``, unless a generator was given."""
    susceptibility: Any = None
    """The sum of the squared sizes of all clusters but the largest, per vertex; numba only."""
    threshold: float | None = None
    """Where the susceptibility peaks on [0, 1], or NaN if there are no edges; numba only."""


def simulate_percolation(
    g: GraphLike,
    phi: ArrayLike,
    *,
    runs: int = 100,
    kind: str = "bond",
    engine: str = "graph-tool",
    threads: int | None = None,
    rng: RNGLike = None,
) -> Simulation:
    """Measure the largest cluster of a network under random occupation.

    Parameters
    ----------
    g
        A network in any form that ``clique_cover`` takes, or a cover.
    phi
        Occupation probabilities, of any shape. More of them cost almost nothing.
    runs
        The number of random orders to average over.
    kind
        ``"bond"`` occupies edges and ``"site"`` occupies vertices.
    engine
        ``"graph-tool"`` or ``"numba"``. For one seed they give the same ``giant``; numba is faster
        and adds the susceptibility and the threshold.
    threads
        For the numba engine; by default, one for each core. Results do not depend on it.
    rng
        A seed or generator.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.simulate_percolation([(0, 1)], [0.0, 0.5, 1.0], rng=0).giant.tolist()
    [0.5, 0.75, 1.0]
    """
    values, runs = occupation(phi), whole_number("runs", runs, 1)
    kind, engine = one_of("kind", kind, KINDS), one_of("engine", engine, ENGINES)
    if threads is None:
        threads = config.NUMBA_NUM_THREADS if engine == "numba" else 1
    threads = whole_number("threads", threads, 1)
    if engine != "numba" and threads > 1:
        raise InputError("threads needs engine='numba'; graph-tool's sweep runs on one thread")
    generator, seed = seeded(rng)
    graph = simple_graph_of(g) if isinstance(g, CliqueCover) else simple_graph(g, bare=True)

    n, items = graph.num_vertices, items_of(graph, kind)
    convolve = Convolution(len(items), values.ravel())
    new_sweep = ENGINES[engine](graph, kind)
    states = generator.integers(2**64, size=(runs, 1), dtype=np.uint64)
    shares, finite = _run(new_sweep, items, states, convolve, min(threads, runs))
    shares /= n

    def shaped(flat: Floats) -> Any:
        return frozen(flat.reshape(values.shape))[()]

    spread = (shares - shares[0]).std(axis=0, ddof=1) if runs > 1 else np.full(values.size, np.nan)
    extras = {}
    if engine == "numba":
        chi = finite.astype(np.float64) / (runs * n)
        where = peak(chi) if len(graph.edges) else math.nan
        extras = {"susceptibility": shaped(convolve(chi)), "threshold": where}
    giant = shares[0] + (shares - shares[0]).mean(axis=0)
    stderr = spread / math.sqrt(runs)
    return Simulation(shaped(values), shaped(giant), shaped(stderr), runs, kind, seed, **extras)


def _run(
    new_sweep: Callable[[], Sweep], items: Array, states: Array, convolve: Convolution, threads: int
) -> tuple[Floats, Ints]:
    """The convolved largest cluster of each run, and the other clusters' squares over all runs.

    Each run has its own random state, and the sums are of integers, so no split changes them.
    """
    largest = np.empty((len(states), len(convolve.first)))
    waiting, stop = iter(range(len(states))), threading.Event()
    with progress("simulation", len(states), "runs") as bar, ThreadPoolExecutor(threads) as pool:

        def work() -> Ints:
            sweep, order = new_sweep(), np.empty_like(items)
            giant, finite = np.empty(len(items) + 1, np.int32), np.zeros(len(items) + 1, np.int64)
            while not stop.is_set() and (run := next(waiting, None)) is not None:
                # A copy, for threads that write to one cache line slow each other down.
                _sweeps.shuffle(items, states[run].copy(), order)
                sweep(order, giant, finite)
                largest[run] = convolve(giant)
                bar.update()
            return finite

        try:
            others = [pool.submit(work) for _ in range(threads - 1)]
            finite = work()
            for other in others:
                finite += other.result()
        finally:
            stop.set()
    return largest, finite.cumsum()
