"""The nulls: how each makes its random networks, and what is measured on them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._core.arrays import Array, Floats, Ints, offsets, pair_keys
from ..._core.jit import below, lean_kernel, random_state
from ..._core.progress import progress
from ...covers import CliqueCover, CoverMethod, clique_cover, simple_graph_of
from ...errors import ConvergenceError
from ...graphs import SimpleGraph, backend
from ...models import KINDS, HomophilyMeter, Labels
from ...synthesis import Memberships, coefficients, reshuffled

BURN_IN = 5
"""How many times longer a chain runs before its first sample than between two."""

MOST_SWEEPS = 1024
"""The longest trial run of a chain."""

# The data's value is a mean over covers. On a dense network one cover is so noisy that nulls
# covered only once would scatter far more than the data does, and hide real mixing.
_COVERS = 3
_MEMORY = 0.02  # The share of a network, beyond chance, that may be left after a chain's step.
_SWAPS_AT_ONCE = 1_000_000  # Ctrl-C is heard only between calls to graph-tool.
_DATA_COVERS = 40  # So many fix the data's mean far more closely than the nulls scatter.

Measured: TypeAlias = dict[int | None, Floats]
"""For each size, and None for all, the coefficient of each kind and then the number of cliques."""


class Sample(NamedTuple):
    """One null network, with the networks that were measured along with it."""

    data: Measured | None
    """The data, if it was covered anew for this sample."""
    null: Measured
    second: Measured | None = None
    """A null of the null, where that can drift."""


class Block(NamedTuple):
    """Samples that share a seed and depend on no others, and so are the same in any process."""

    first: int
    length: int
    entropy: int
    sweeps: int
    """Between two samples of a chain."""
    stride: int | None

    def measures_data(self, number: int) -> bool:
        """Whether the data is covered and measured along with this sample of the block."""
        return self.first + number == 0 if self.stride is None else number % self.stride == 0


class _Edges:
    """graph-tool's chain over the simple graphs with given degrees, and mixing of any blocks."""

    def __init__(self, graph: SimpleGraph, rng: np.random.Generator, blocks: Ints | None) -> None:
        self._n = graph.num_vertices
        self._rng = rng
        self._g = backend.new_graph(self._n, graph.edges)
        self._blocks = None if blocks is None else backend.vertex_map(self._g, blocks)

    def sweep(self, sweeps: int) -> None:
        step = max(1, _SWAPS_AT_ONCE // self._g.num_edges())
        for done in range(0, sweeps, step):
            backend.rewire_degrees(self._g, min(step, sweeps - done), self._rng, self._blocks)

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
    labels: Labels | None = None
    """If given, their homophily is measured in place of the mixing of degrees."""

    @property
    def kinds(self) -> tuple[str, ...]:
        """The coefficients that are measured."""
        return KINDS if self.labels is None else ("label",)

    def measure(self, cover: CliqueCover) -> Measured:
        """The coefficients and the clique counts of a cover."""
        if self.labels is None:
            return _with_counts(coefficients(cover), cover)
        return _homophily(HomophilyMeter(cover.cliques, self.labels), self.labels.codes, cover)

    def stride(self, samples: int) -> int | None:
        """After how many samples the data is covered again; None if it has only one cover."""
        if isinstance(self.data, CliqueCover):
            return None
        return int(np.clip(samples // _DATA_COVERS, 1, 5))

    @property
    def can_drift(self) -> bool:
        """Whether the null keeps something that a cover found. The others are exact chains."""
        return self.name == "cliques" and isinstance(self.data, SimpleGraph)

    def chain(self, rng: np.random.Generator) -> _Edges | Memberships:
        """A chain that starts at the data."""
        if isinstance(self.data, SimpleGraph):
            blocks = self.labels.codes if self.labels and self.name == "edges" else None
            return _Edges(self.data, rng, blocks)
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
        """After how many sweeps no more of the data is left than chance leaves; None if no chain.

        Chance is the share of the edges, or memberships, that is there much later in a trial run.
        """
        if self.can_drift:
            return None
        chain = self.chain(rng)
        start = np.sort(chain.keys())
        left = [1.0]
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
        raise ConvergenceError(
            f"after {MOST_SWEEPS:,} sweeps the null networks were still moving away from the "
            "data: it is too tightly packed to be shuffled"
        )

    def samples(self, block: Block) -> Iterator[Sample]:
        """The samples of one block."""
        rng = np.random.default_rng([block.entropy, block.first])
        if not self.can_drift:
            chain = self.chain(rng)
            chain.sweep((BURN_IN - 1) * block.sweeps)
        for number in range(block.length):
            data = None
            if block.measures_data(number):
                own = self.cover(self.data, rng)
                data = self.measure(own)
            if self.can_drift:
                null = self.cover(simple_graph_of(reshuffled(own, rng)), rng)
                second = self.cover(simple_graph_of(reshuffled(null, rng)), rng)
                yield Sample(data, self.measure(null), self.measure(second))
                continue
            chain.sweep(block.sweeps)
            if isinstance(chain, _Edges):
                graph = chain.graph()
                covers = (
                    self.cover(graph, rng) for _ in range(1 if self.max_size == 2 else _COVERS)
                )
                yield Sample(data, _mean(list(map(self.measure, covers)), len(self.kinds)))
            else:
                yield Sample(data, self.measure(chain.cover()))


@dataclass(frozen=True, kw_only=True)
class PermutedLabels(Null):
    """One cover, whose labels are permuted. Vertices without a label stay without."""

    strata: Ints
    """A label moves only among the vertices of one stratum."""
    meter: HomophilyMeter

    def sweeps_to_forget(self, rng: np.random.Generator) -> None:
        """There is no chain: each permutation is drawn afresh."""

    def samples(self, block: Block) -> Iterator[Sample]:
        """The samples of one block."""
        assert self.labels is not None and isinstance(self.data, CliqueCover)
        rng = np.random.default_rng([block.entropy, block.first])
        vertices = np.flatnonzero(self.labels.known)
        vertices = vertices[np.argsort(self.strata[vertices], kind="stable")]
        start = offsets(np.bincount(self.strata[vertices]))
        codes = self.labels.codes.copy()
        for number in range(block.length):
            _permute(codes, vertices, start, random_state(rng))
            data = self.measure(self.data) if block.measures_data(number) else None
            yield Sample(data, _homophily(self.meter, codes, self.data))


@lean_kernel
def _permute(codes: Ints, vertices: Ints, start: Ints, state: Array) -> None:
    """Fisher and Yates's shuffle of the codes, within each run of ``vertices``."""
    for stratum in range(len(start) - 1):
        first = start[stratum]
        for place in range(first + 1, start[stratum + 1]):
            u = vertices[place]
            v = vertices[first + below(state, place - first + 1)]
            codes[u], codes[v] = codes[v], codes[u]


def _homophily(meter: HomophilyMeter, codes: Ints, cover: CliqueCover) -> Measured:
    return _with_counts({size: [r.value] for size, r in meter.ratios(codes).items()}, cover)


def _with_counts(values: Mapping[int | None, Any], cover: CliqueCover) -> Measured:
    return {
        size: np.array([*each, cover.num_cliques if size is None else len(cover.cliques[size])])
        for size, each in values.items()
    }


def stacked(networks: Sequence[Measured], sizes: Sequence[int | None], kinds: int) -> Floats:
    """Shape (networks, sizes, kinds + 1)."""
    absent = np.append(np.full(kinds, np.nan), 0)
    return np.array([[network.get(size, absent) for size in sizes] for network in networks])


def _mean(covers: Sequence[Measured], kinds: int) -> Measured:
    """Each number's mean over the covers that define it."""
    sizes = list({size: None for cover in covers for size in cover})
    values = stacked(covers, sizes, kinds)
    with np.errstate(invalid="ignore"):
        means = np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)
    return dict(zip(sizes, means, strict=True))
