"""Drawing null networks and measuring them, a block of samples at a time.

A block has its own seed and depends on no other, so it gives the same numbers in any process.
"""

import math
import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._core.arrays import Floats, Ints, pair_keys
from ..._core.progress import progress, showing_progress
from ...covers import CliqueCover, CoverMethod, clique_cover, method_name, simple_graph_of
from ...errors import HocmixError, InputError
from ...graphs import SimpleGraph, backend
from ...models import KINDS
from ...synthesis import Memberships, coefficients, reshuffled
from .._isolation import Call, call_apart, end_processes

BLOCK = 10
"""The samples of one block. Where the null is a chain, they are steps along one run of it."""

BURN_IN = 5
"""How many times longer a chain runs before its first sample than between two."""

MOST_SWEEPS = 1024
"""The longest trial run of a chain."""

# The data's value is a mean over covers. On a dense network one cover is so noisy that nulls
# covered only once would scatter far more than the data does, and hide real mixing.
_COVERS = 3
_MEMORY = 0.02  # The share of a network, beyond chance, that may be left after a chain's step.

Measured: TypeAlias = dict[int | None, Floats]
"""For each size, and None for all, the coefficient of each kind and then the number of cliques."""


class Sample(NamedTuple):
    """One null network, with the networks that were measured along with it."""

    data: Measured | None
    """The data, if it was covered anew for this sample."""
    null: Measured
    second: Measured | None = None
    """A null of the null, where that can drift."""


class _Edges:
    """graph-tool's chain over the simple graphs with given degrees."""

    def __init__(self, graph: SimpleGraph, rng: np.random.Generator) -> None:
        self._n, self._rng = graph.num_vertices, rng
        self._g = backend.new_graph(self._n, graph.edges)

    def sweep(self, sweeps: int) -> None:
        step = max(1, 1_000_000 // self._g.num_edges())  # Ctrl-C is heard only between calls.
        for done in range(0, sweeps, step):
            backend.rewire_degrees(self._g, min(step, sweeps - done), self._rng)

    def keys(self) -> Ints:
        u, v = backend.edge_rows(self._g).T
        return pair_keys(u, v, self._n)

    def graph(self) -> SimpleGraph:
        return SimpleGraph(self._n, np.column_stack(np.divmod(np.sort(self.keys()), self._n)))


@dataclass(frozen=True)
class Null:
    """A network, or groups, and how its null networks are made and covered."""

    data: SimpleGraph | CliqueCover
    name: str
    method: CoverMethod | None
    max_size: int | None

    @property
    def can_drift(self) -> bool:
        """Whether the null keeps something that a cover found. The others are exact chains."""
        return self.name == "cliques" and isinstance(self.data, SimpleGraph)

    def chain(self, rng: np.random.Generator) -> _Edges | Memberships:
        """A chain that starts at the data."""
        if isinstance(self.data, SimpleGraph):
            return _Edges(self.data, rng)
        return Memberships(self.data, self.name == "cliques", rng)

    def cover(self, network: SimpleGraph | CliqueCover, rng: np.random.Generator) -> CliqueCover:
        """A fresh cover of a graph. Groups are their own."""
        if isinstance(network, CliqueCover):
            return network
        assert self.method is not None
        if isinstance(self.data, SimpleGraph) and self.data.vertex_data:  # A method may read them.
            network = SimpleGraph(network.num_vertices, network.edges, self.data.vertex_data)
        return clique_cover(network, method=self.method, max_size=self.max_size, rng=rng)

    def sweeps_to_forget(self, rng: np.random.Generator) -> int | None:
        """After how many sweeps no more of the data is left than chance leaves; None if too many.

        Chance is the share of the edges, or memberships, that is there much later in a trial run.
        """
        chain = self.chain(rng)
        start, left = np.sort(chain.keys()), [1.0]
        with progress("timing the chain", None, "sweeps") as bar:
            while len(left) <= MOST_SWEEPS:
                chain.sweep(1)
                left.append(float(np.isin(chain.keys(), start, assume_unique=True).mean()))
                bar.update()
                chance = np.mean(left[len(left) // 2 :])
                forgotten = np.array(left[1:]) <= chance + _MEMORY * (1 - chance)
                sweeps = int(forgotten.argmax()) + 1
                # A small network's share is noisy, and its sweeps are cheap.
                least = math.ceil(1000 / max(len(start), 100))
                if len(left) > (BURN_IN + 1) * max(sweeps, least):
                    return max(sweeps, least)
        return None

    def samples(self, count: int, stride: int, sweeps: int, seed: list[int]) -> Iterator[Sample]:
        """One block. The data is covered for every ``stride`` samples."""
        rng = np.random.default_rng(seed)
        if not self.can_drift:
            chain = self.chain(rng)
            chain.sweep((BURN_IN - 1) * sweeps)
        for number in range(count):
            data = None
            if number % stride == 0:
                own = self.cover(self.data, rng)
                data = measure(own)
            if self.can_drift:
                null = self.cover(simple_graph_of(reshuffled(own, rng)), rng)
                second = self.cover(simple_graph_of(reshuffled(null, rng)), rng)
                yield Sample(data, measure(null), measure(second))
                continue
            chain.sweep(sweeps)
            if isinstance(chain, _Edges):
                graph, covers = chain.graph(), 1 if self.max_size == 2 else _COVERS
                yield Sample(data, _mean([measure(self.cover(graph, rng)) for _ in range(covers)]))
            else:
                yield Sample(data, measure(chain.cover()))


def measure(cover: CliqueCover) -> Measured:
    """The coefficients and the clique counts of a cover."""
    return {
        size: np.append(values, cover.num_cliques if size is None else len(cover.cliques[size]))
        for size, values in coefficients(cover).items()
    }


def stacked(networks: Sequence[Measured], sizes: Sequence[int | None]) -> Floats:
    """Shape (networks, sizes, kinds + 1)."""
    absent = np.append(np.full(len(KINDS), np.nan), 0)
    return np.array([[network.get(size, absent) for size in sizes] for network in networks])


def _mean(covers: Sequence[Measured]) -> Measured:
    """Each number's mean over the covers that define it."""
    sizes = list({size: None for cover in covers for size in cover})
    values = stacked(covers, sizes)
    with np.errstate(invalid="ignore"):
        means = np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)
    return dict(zip(sizes, means, strict=True))


def draw(null: Null, samples: int, sweeps: int, entropy: int, jobs: int | None) -> list[Sample]:
    """All the samples in their order, made here or on ``jobs`` processes."""
    # Forty covers of the data fix its mean far more closely than the nulls scatter.
    stride = BLOCK if isinstance(null.data, CliqueCover) else int(np.clip(samples // 40, 1, 5))
    blocks = [
        (min(BLOCK, samples - first), stride, sweeps, [entropy, first])
        for first in range(0, samples, BLOCK)
    ]
    found = []
    with progress("null networks", samples, "samples") as bar, showing_progress(False):

        def keep(sample: Sample) -> None:
            found.append(sample)
            bar.update()

        if jobs is None or jobs == 1:
            for block in blocks:
                for sample in null.samples(*block):
                    keep(sample)
        else:
            _draw_apart(null, blocks, jobs, keep)
    return found


def _draw_apart(null: Null, blocks: list[Any], jobs: int, keep: Callable[[Sample], None]) -> None:
    try:
        bytes(Call(id, null.method))
    except Exception as error:
        raise InputError(
            f"the cover method {method_name(null.method or '')!r} cannot be sent to another "
            f"process ({error}); define it in a module, or run without jobs"
        ) from None
    name, threads = secrets.token_hex(8), ThreadPoolExecutor(min(jobs, len(blocks)))
    try:
        for outcome in threads.map(lambda b: call_apart(name, Call(_block, null, b)), blocks):
            if isinstance(outcome, HocmixError):
                raise outcome
            for sample in outcome:
                keep(sample)
    finally:
        end_processes(name)
        threads.shutdown(cancel_futures=True)


def _block(null: Null, block: Any) -> list[Sample] | HocmixError:
    try:
        return list(null.samples(*block))
    except HocmixError as error:
        return error
    except Exception as error:
        return HocmixError(f"a null network failed with {type(error).__name__}: {error}")
