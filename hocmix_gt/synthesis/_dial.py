"""The dial: a network's own joint degrees, rewired to chosen coefficients."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .._core.arrays import Array, Floats, Ints
from .._core.checks import RNGLike, one_of, seeded, warn, whole_number
from .._core.frozen import FrozenDict
from .._core.progress import progress
from .._core.provenance import versions
from ..covers import CliqueCover, as_cover, vertex_data
from ..errors import ConvergenceWarning, InputError
from ..models import KINDS, Labels, read_labels
from ._chain import chain_options
from ._coefficients import Gauge, Scores, degree_gauge, label_gauge
from ._metropolis import batches, is_free, make_swaps
from ._network import Network, corner_pools
from ._result import Rewiring

_SHUFFLE = 10  # Sweeps that forget the network given.
_HOLD = 30  # Sweeps at the target, which forget the way there.
_PATIENCE = 30  # Sweeps in which a climb must gain a tenth of the tolerance.
_PATIENT_SWAPS = 200_000  # Or as many sweeps as offer these swaps, up to the next.
_MOST_PATIENCE = 200
_STEP = 0.05  # The most that the aim moves in a sweep, so that the chain stays near balance.


def tune_mixing(
    cover: CliqueCover,
    targets: Mapping[int, float],
    *,
    kind: str = "degree",
    labels: Any = None,
    numeric: bool = False,
    missing: Any = None,
    tolerance: float = 0.01,
    max_sweeps: int = 1000,
    rng: RNGLike = None,
) -> Rewiring:
    """Rewire a network to chosen coefficients of assortativity or homophily, size by size.

    Every vertex keeps its joint degree, which is its number of cliques of each size, and its labels
    and other properties. A simple graph stays simple, and groups that overlap may still do so. Edge
    properties such as weights are left out, since the edges are new.

    Parameters
    ----------
    cover
        The network to start from.
    targets
        The coefficient wanted for each clique size. The cliques of other sizes stay as they are.
    kind
        Without labels, the coefficient: ``"degree"`` correlates overall degrees, ``"class"`` takes
        joint degrees as categories, and ``"pearson"`` correlates the product of the excess joint
        degree.
    labels
        Set the homophily of these instead: the name of a vertex property, a vertex property map, an
        array in vertex order, a column of ``to_frame``, or a mapping or Series keyed by name.
    numeric
        Take the labels as measurements, and not as categories.
    missing
        A label, or a list of labels, that stands for none. None, NaN and empty text always do.
        Vertices without a label end up at random places.
    tolerance
        The distance from a target that counts as converged.
    max_sweeps
        The budget for each size; a sweep offers each corner about one swap. A missed target costs
        up to three more such runs, which look for the nearest network and for the range.
    rng
        A seed or a ``numpy.random.Generator``.

    Returns
    -------
    Rewiring
        ``achieved`` holds the coefficients of the result's own cliques, and ``distance`` how far
        they are from the targets. Covering its graph afresh may find other cliques.

    Raises
    ------
    InputError
        If the cover lacks a size, a target is no number, the labels are unfit, or the coefficient
        is undefined.

    Warns
    -----
    ConvergenceWarning
        If a target was not reached. The result is the nearest network found, and the warning and
        ``reach`` give the range that swaps attained.
    InputWarning
        If the cover has edge properties.

    See Also
    --------
    mixing_test : Whether the observed coefficients differ from chance.
    assortativity, homophily : Measure them.
    rewire : Aim at a whole mixing tensor.

    Notes
    -----
    The cliques of each size named are shuffled. Then members of two cliques are swapped, again and
    again, with the weight exp(λ Σ f_u f_v) over their edges, where f is the score that the
    coefficient correlates; for categories the sum counts the edges within one. λ is set anew for
    every batch of swaps. That aims at the most random network with the coefficient asked for, so
    even a target equal to the observed value gives a new network, without the short loops between
    cliques that the original had. To see the effect of a coefficient alone, compare tuned networks
    with one another.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> p = {(1, 1): 0.4, (4, 1): 0.3, (2, 3): 0.3}
    >>> cover = hx.configuration_model(p, 3000, sizes=(2, 3), rng=0)
    >>> tuned = hx.tune_mixing(cover, {2: -0.1, 3: 0.4}, rng=0)
    >>> round(hx.assortativity(hx.fit_model(tuned.cover), 3, kind="degree").value, 2)
    0.4
    >>> party = [v % 2 for v in range(3000)]
    >>> tuned = hx.tune_mixing(cover, {3: 0.6}, labels=party, rng=0)
    >>> print(f"{hx.homophily(tuned.cover, party).table.r[1]:.2f}")
    0.60
    """
    cover = as_cover(cover)
    found = _checked_labels(cover, kind, labels, numeric, missing)
    kind = one_of("kind", kind, KINDS) if found is None else "label"
    wanted = _checked_targets(targets, cover)
    options = chain_options(tolerance, max_sweeps)
    generator, seed = seeded(rng)
    if found is None:
        scores = Scores(cover)
        gauges = {size: degree_gauge(scores, kind, cover.cliques[size]) for size in wanted}
    else:
        gauges = {size: label_gauge(found, cover.cliques[size]) for size in wanted}
    network = Network.from_cover(cover, generator, cover.overlapping)
    dials = {size: _Dial(network, size, gauges[size], **options) for size in wanted}
    trace = {}
    reach = {}
    for size in reversed(wanted):  # Large cliques have the least room to move.
        trace[size], ends = dials[size].tune(wanted[size])
        if ends:
            reach[size] = ends
    achieved = {size: dial.value() for size, dial in dials.items()}
    distance = {size: abs(achieved[size] - wanted[size]) for size in wanted}
    if reach:
        misses = (dials[size].complaint(wanted[size], *reach[size]) for size in sorted(reach))
        warn(f"{'; '.join(misses)}; the result is the nearest network found", ConvergenceWarning)
    provenance = {"method": "tune_mixing", "kind": kind, "sizes": list(wanted), **options}
    provenance |= {"targets": list(wanted.values()), "achieved": list(achieved.values())}
    provenance |= {"converged": not reach, "seed": seed, "cover": cover.provenance}
    provenance |= found.record() if found else {}
    kept = [size for size in cover.sizes if size not in wanted]
    return Rewiring(
        network.cover({**provenance, "versions": versions()}, vertex_data(cover), kept),
        FrozenDict(distance),
        FrozenDict(dict.fromkeys(wanted, 0.0)),
        not reach,
        FrozenDict(sorted(trace.items())),
        FrozenDict(achieved),
        FrozenDict(sorted(reach.items())),
    )


def _checked_labels(
    cover: CliqueCover, kind: str, labels: Any, numeric: bool, missing: Any
) -> Labels | None:
    if labels is None:
        if numeric or missing is not None:
            raise InputError("numeric and missing concern labels, and none were given")
        return None
    if kind not in ("degree", "label"):  # The first is the default.
        raise InputError(f"with labels their homophily is tuned, so leave out kind={kind!r}")
    return read_labels(cover, labels, numeric, missing)


def _checked_targets(targets: Any, cover: CliqueCover) -> dict[int, float]:
    if not isinstance(targets, Mapping) or not targets:
        raise InputError(
            f"targets must map clique sizes to coefficients, as in {{3: 0.4}}, not {targets!r}"
        )
    checked = {}
    for key, value in targets.items():
        size = whole_number("a clique size in targets", key, 2)
        if size not in cover.sizes:
            raise InputError(f"the cover has no {size}-cliques; its sizes are {cover.sizes}")
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if not (is_number and math.isfinite(value)):
            raise InputError(f"the target for size {size} must be a finite number, not {value!r}")
        checked[size] = float(value)
    return dict(sorted(checked.items()))


class _Dial:
    """The chain of the cliques of one size."""

    def __init__(
        self, network: Network, size: int, gauge: Gauge, tolerance: float, max_sweeps: int
    ) -> None:
        self.network = network
        self.size = size
        self.gauge = gauge
        self.tolerance = tolerance
        self.max_sweeps = max_sweeps
        self.ran_out = False

    @property
    def rows(self) -> Ints:
        return self.network.cliques[self.size]

    def value(self) -> float:
        """The coefficient as it now is."""
        return self.gauge.ratio(self.rows).value

    def tune(self, target: float) -> tuple[Floats, tuple[float, float] | None]:
        """Go to ``target``. Returns the distances on the way and, if it was missed, the range."""
        given = self.rows.copy()
        observed = self.value()
        path = [observed]
        for _ in range(min(_SHUFFLE, self.max_sweeps // 4)):
            self._shuffle()
            path.append(self.value())
        path = self._run(target, path, _HOLD)
        if abs(path[-1] - target) > self.tolerance:
            # Swaps may not find their way back to an extreme that the network began with.
            nearest = self.rows.copy()
            self.network.replace(self.size, given)
            other = self._run(target, [observed], _HOLD)
            if abs(other[-1] - target) < abs(path[-1] - target):
                path = other
            else:
                self.network.replace(self.size, nearest)
        distances = np.abs(np.array(path) - target)
        if distances[-1] <= self.tolerance:
            return distances, None
        self.ran_out = len(path) > self.max_sweeps
        nearest = self.rows.copy()
        seen = [observed, *path]
        for end in (-1.0, 1.0):
            if (target - (max(seen) if end > 0 else min(seen))) * end < 0:  # not yet explored
                seen += self._run(end, [path[-1]], 0)
                self.network.replace(self.size, nearest.copy())
        return distances, (min(seen), max(seen))

    def complaint(self, target: float, low: float, high: float) -> str:
        """Why a target was missed."""
        cause = "is beyond reach"
        if self.ran_out:
            cause = f"was not reached in {self.max_sweeps:,} sweeps (raise max_sweeps)"
        elif low <= target <= high:
            cause = (
                f"lies between the values that {len(self.rows):,} cliques took (raise tolerance)"
            )
        return (
            f"the target {target:g} for size {self.size} {cause}: swaps gave "
            f"{self.gauge.name} from {low:.3f} to {high:.3f}, and ended at {self.value():.3f}"
        )

    def _run(self, target: float, path: list[float], hold: int) -> list[float]:
        """Extend a path of coefficients to ``target``, stay there, and end on the best network."""
        near = max(self.tolerance / 10, 1e-12)
        best = abs(path[-1] - target)
        nearest = self.rows.copy()  # the network at that distance
        length = len(path)  # of the path when it was found
        last_gain = best  # the distance when it last fell by a useful step
        idle = 0  # sweeps since then
        held = 0  # sweeps within the tolerance
        aim = path[-1]
        # Few cliques get more sweeps for their patience, as those are cheap and gains are rare.
        patience = int(np.clip(_PATIENT_SWAPS // self.rows.size, _PATIENCE, _MOST_PATIENCE))
        with progress(f"tuning {self.size}-cliques", None, "sweeps") as bar:
            while len(path) <= self.max_sweeps and idle < patience:
                if idle and idle % max(5, self.rows.size) == 0 and best > self.tolerance:
                    self._shuffle()  # A handful of cliques can be stuck where no one swap helps.
                before = aim
                aim += float(np.clip(target - aim, -_STEP, _STEP))
                self._sweep(before, aim)
                path.append(self.value())
                bar.update()
                distance = abs(path[-1] - target)
                held += distance <= self.tolerance
                idle += 1
                if distance < last_gain - near:
                    last_gain = distance
                    idle = 0
                if distance <= max(best, near):
                    best = distance
                    nearest = self.rows.copy()
                    length = len(path)
                if held > hold and distance <= near:
                    break
        if length < len(path):
            self.network.replace(self.size, nearest)
            path[-1] = self.value()
        return path

    def _shuffle(self) -> None:
        """A sweep at λ = 0."""
        before = self.rows.copy()
        for swaps in batches(self.network, self.size):
            make_swaps(self.network, self.rows, swaps)
        if math.isnan(self.value()):  # With few labels, it can part all the labelled pairs.
            self.network.replace(self.size, before)

    def _sweep(self, before: float, after: float) -> None:
        """Offer each corner a swap, while the coefficient aimed at moves between two values."""
        network = self.network
        rows = self.rows
        now = self.gauge.ratio(rows)
        owed = (before - now.value) * now.span
        step = (after - before) * now.span / (self.size * (len(rows) // 2))
        aimed = self.gauge.categorical and after - now.value > max(self.tolerance, 1e-3)
        for swaps in self._aimed_batches() if aimed else batches(network, self.size):
            owed += step * len(swaps)
            if (movable := self.gauge.movable) is not None:
                swaps = swaps[movable[rows[swaps[:, :2], swaps[:, 2:]]].all(axis=1)]
            swaps = swaps.compress(is_free(network, rows, swaps), axis=0)
            gains = self._gains(swaps)
            chosen = _accepted(gains, owed, network.rng)
            owed -= gains[chosen][make_swaps(network, rows, swaps[chosen])].sum()

    def _gains(self, swaps: Ints) -> Floats:
        """What each swap would add to the total, when u leaves clique a and v leaves clique b."""
        a = self.gauge.values[self.rows[swaps[:, 0]]]
        b = self.gauge.values[self.rows[swaps[:, 1]]]
        each = np.arange(len(swaps))
        u = a[each, swaps[:, 2], None]
        v = b[each, swaps[:, 3], None]
        if not self.gauge.categorical:
            return 2 * (v - u)[:, 0] * ((a - b).sum(axis=1) - (u - v)[:, 0])
        made = (a == v).sum(axis=1) + (b == u).sum(axis=1)
        broken = (a == u).sum(axis=1) + (b == v).sum(axis=1) - 2
        return 2.0 * (made - broken) * (u != v)[:, 0]

    def _aimed_batches(self) -> Iterator[Ints]:
        """Swaps that bring in the like of a member. Among many categories, chance seldom does."""
        size = self.size
        rng = self.network.rng
        _, pool, start = corner_pools(self.rows, self.gauge.values)
        for swaps in batches(self.network, size):
            staying = (swaps[:, 2] + rng.integers(1, size, len(swaps))) % size
            wanted = self.gauge.values[self.rows[swaps[:, 0], staying]]
            partner = pool[rng.integers(start[wanted], start[wanted + 1])]
            swaps[:, 1], swaps[:, 3] = np.divmod(partner, size)
            # The swaps of a batch must change different cliques.
            first = np.zeros(2 * len(swaps), dtype=bool)
            first[np.unique(swaps[:, :2], return_index=True)[1]] = True
            yield swaps[first.reshape(-1, 2).all(axis=1)]


def _accepted(gains: Floats, wanted: float, rng: np.random.Generator) -> Array:
    """Marks the swaps that pass the Metropolis test, at the λ whose gains best sum to ``wanted``.

    A swap passes if λ · gain > −x, for an exponential x. As λ rises past −x / gain, a gain starts
    to pass or a loss stops, so the sum only grows and one sort finds λ.
    """
    moving = np.flatnonzero(gains)
    order = moving[np.argsort(-rng.standard_exponential(len(moving)) / gains[moving])]
    sums = np.append(0, np.abs(gains[order]).cumsum()) + gains[gains < 0].sum()
    chosen = gains <= 0
    chosen[order[: np.abs(sums - wanted).argmin()]] ^= True
    return chosen
