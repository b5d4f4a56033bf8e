"""The processes. A new one is a subclass of ``Process`` that says how it acts."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np

from ..._core.arrays import Floats
from ..._core.checks import fraction
from ...covers import CliqueCover
from ...errors import InputError
from ...graphs import SimpleGraph
from ...models import MixingModel
from . import _options
from ._action import Action, Fixed, Links, Ranked
from ._hosts import Host
from ._tables import Law

Kind: TypeAlias = "str | Process"


@dataclass(frozen=True, eq=False, repr=False)
class Process:
    """Something that percolates, under the one control φ from 0 to 1."""

    _control: ClassVar[str]
    _checks: ClassVar[Mapping[str, Callable[[Any], Any]]]

    def __post_init__(self) -> None:
        for name, check in self._checks.items():
            object.__setattr__(self, name, check(getattr(self, name)))

    def _options(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        return {
            each.name: value
            for each in dataclasses.fields(self)
            if _options.comparable(value := getattr(self, each.name)) != each.default
        }

    def _key(self) -> tuple[Any, ...]:
        return type(self), *((k, _options.comparable(v)) for k, v in self._options().items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Process) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        options = (f"{k}={_options.option_text(k, v)}" for k, v in self._options().items())
        return f"{type(self).__name__}({', '.join(options)})"

    def _needs_network(self) -> str | None:
        raise NotImplementedError

    def _needs_cliques(self) -> str | None:
        raise NotImplementedError

    def _act(self, host: Host) -> Action:
        raise NotImplementedError


class _Spreading(Process):
    """The processes in which φ is the chance that a link of strength 1 is open."""

    strength: Any
    site: Any
    _checks: ClassVar[Mapping[str, Callable[[Any], Any]]] = {
        "strength": _options.checked_strength,
        "site": _options.checked_site,
    }

    def _law(self, phi: float) -> Law:
        return Law(phi)

    def _link_levels(
        self, links: Links, uniform: Callable[[int], Floats], rng: np.random.Generator
    ) -> Floats:
        return _levels(uniform(len(links.ends)), links.strength)

    def _needs_network(self) -> str | None:
        if isinstance(self.strength, str):
            return (
                f"strength={self.strength!r} names an edge property, and a model has no edges; "
                "give strength by clique size, or use message passing on the cover"
            )
        if not (isinstance(self.site, float) or _is_function(self.site)):
            return (
                "site has a value for each vertex, and a model has no vertices; give a function "
                "of the degree, or use message passing on the cover"
            )
        return None

    def _needs_cliques(self) -> str | None:
        by_size = self.strength is not None and not isinstance(self.strength, str)
        return "strength goes by clique size" if by_size else None

    def _act(self, host: Host) -> Action:
        named = isinstance(self.strength, str)
        return Action(
            self._law,
            Fixed(self._chances(host)),
            self._link_levels,
            size_strength=None if named or self.strength is None else self._size_strength,
            edge_strength=host.edge_strengths(self.strength) if named else None,
            whole=self._law(0.5).together,
            shuffled="edges" if self._law(0.5) == Law(0.5) and self._is_even() else None,
        )

    def _is_even(self) -> bool:
        return not self._options().keys() & {"strength", "site"}

    def _size_strength(self, size: int) -> float:
        if isinstance(self.strength, Mapping):
            return self.strength.get(size, 1.0)
        return _options.strength_value(f"strength({size})", self.strength(size))

    def _chances(self, host: Host) -> Any:
        if isinstance(self.site, float):
            return self.site
        if _is_function(self.site):
            degrees, place = np.unique(host.degrees(), return_inverse=True)
            found = [fraction(f"site({k})", _number(self.site(k))) for k in degrees.tolist()]
            values = np.array(found)[place]
        else:
            values = host.vertex_numbers("site", self.site)
            if (wrong := (values < 0) | (values > 1)).any():
                raise InputError(
                    f"site holds chances from 0 to 1, but is {values[wrong][0]:g} at vertex "
                    f"{wrong.argmax()}"
                )
        return float(values[0]) if values.min() == values.max() else values


def _is_function(value: Any) -> bool:
    return callable(value) and not hasattr(value, "key_type")


def _number(value: Any) -> Any:
    """A function such as ``lambda k: k < 50`` answers with a truth value."""
    value = value.item() if isinstance(value, np.ndarray | np.generic) and not value.ndim else value
    return float(value) if isinstance(value, bool) else value


def _levels(uniform: Floats, strength: Floats | None) -> Floats:
    """The φ at which 1 − (1 − φ)^strength reaches each uniform number."""
    if strength is None:
        return uniform
    with np.errstate(all="ignore"):
        return np.where(strength > 0, -np.expm1(np.log1p(-uniform) / strength), np.inf)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bond(_Spreading):
    """Bond percolation: an edge of strength w is occupied with the chance 1 − (1 − φ)^w.

    ``kind="bond"`` is ``Bond()``. S is the giant component, as a share of all vertices.

    Parameters
    ----------
    strength
        A mapping from clique size, with 1 where a size is missing; a function of that size; or,
        for a network, the name of an edge property.
    site
        The chance that a vertex takes part, as after vaccination: a number, or a function of the
        overall degree; or, for a network, a vertex property, its name or an array.

    Raises
    ------
    InputError
        If an option is of the wrong kind or out of range.

    See Also
    --------
    Group, SIR, Site

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.neutral_model({5: 1.0}, sizes=(2,))
    >>> round(hx.percolation_threshold(model, kind=hx.Bond(site=0.5)), 9)
    0.5
    """

    strength: Any = None
    site: Any = 1.0
    _control = "bond occupation probability"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Group(_Spreading):
    """A whole clique of strength w is occupied at once, with the chance 1 − (1 − φ)^w.

    It then joins all its members that take part. The result depends on the cliques, so a
    simulation needs the cover or the groups, and not just the graph.

    Parameters
    ----------
    strength, site
        As for ``Bond``. An edge property must be equal on the edges of each clique.

    Raises
    ------
    InputError
        If an option is of the wrong kind or out of range.

    See Also
    --------
    Bond, read_groups

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.clique_reach(4, 0.25, kind=hx.Group()).round(9).tolist()
    [0.75, 0.0, 0.0, 0.25]
    """

    strength: Any = None
    site: Any = 1.0
    _control = "group occupation probability"

    def _law(self, phi: float) -> Law:
        return Law(phi, together=True)

    def _link_levels(
        self, links: Links, uniform: Callable[[int], Floats], rng: np.random.Generator
    ) -> Floats:
        assert links.clique is not None
        drawn = uniform(int(links.clique.max(initial=-1)) + 1)
        return _levels(drawn[:, links.clique], links.strength)

    def _needs_cliques(self) -> str | None:
        return "Group occupies whole cliques"


def _checked_shape(given: Any) -> float:
    if isinstance(given, bool) or not isinstance(given, numbers.Real) or not float(given) >= 0.01:
        raise InputError(f"shape must be a number of at least 0.01, or inf, not {given!r}")
    return float(given)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SIR(_Spreading):
    """An epidemic, in which φ is the chance of transmission along an edge of strength 1.

    S is the final size of a major outbreak. The chance of one is a different and usually smaller
    number, which ``simulate_percolation`` gives as ``outbreak``.

    Parameters
    ----------
    shape
        Of the gamma distribution of the infectious period: 1 is exponential, and inf is a fixed
        period, which percolates as ``Bond`` does. With exponential periods, the rates β of
        transmission and γ of recovery give φ = β / (β + γ).
    strength
        Multiplies the rate of transmission. It is given as for ``Bond``.
    site
        The chance that a vertex is susceptible, as for ``Bond``.

    Raises
    ------
    InputError
        If an option is of the wrong kind or out of range.

    See Also
    --------
    Bond, simulate_percolation, influence

    References
    ----------
    Kenah and Robins, Phys. Rev. E 76, 036113 (2007).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.clique_reach(3, 0.3, kind=hx.SIR()).round(6).tolist()
    [0.49, 0.323077, 0.186923]
    """

    shape: float = 1.0
    strength: Any = None
    site: Any = 1.0
    _control = "transmission probability"
    _checks: ClassVar[Mapping[str, Callable[[Any], Any]]] = {
        **_Spreading._checks,
        "shape": _checked_shape,
    }

    def _law(self, phi: float) -> Law:
        return Law(phi, self.shape)

    def _act(self, host: Host) -> Action:
        return dataclasses.replace(super()._act(host), epidemic=True)

    def _link_levels(
        self, links: Links, uniform: Callable[[int], Floats], rng: np.random.Generator
    ) -> Floats:
        if math.isinf(self.shape):
            return super()._link_levels(links, uniform, rng)
        # An arc is open once b · strength · period exceeds its exponential waiting time.
        sources, wait = links.ends.ravel(), uniform(links.ends.size)
        periods = rng.standard_gamma(self.shape, (len(wait), int(sources.max(initial=0)) + 1))
        exposure = np.maximum(periods, 1e-300)[:, sources]
        if links.strength is not None:
            exposure *= np.repeat(links.strength, 2)
        with np.errstate(all="ignore"):
            levels = -np.expm1(-self.shape * np.log1p(-np.log1p(-wait) / exposure))
        if links.strength is not None:
            levels[:, np.repeat(links.strength == 0, 2)] = np.inf
        return levels


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Site(Process):
    """Site percolation, or an attack: φ is the share of the vertices that is kept.

    ``kind="site"`` is ``Site()``. S is a share of all vertices, the removed ones included.

    Parameters
    ----------
    by
        None keeps vertices at random. Otherwise those lowest in this score are kept, with ties at
        random: ``"degree"``; a clique size, for the number of those cliques; or, for a network, a
        vertex property, its name or an array. Scores are those of the intact network.
    bond
        The chance that an edge between two kept vertices is occupied.

    Raises
    ------
    InputError
        If an option is of the wrong kind or out of range.

    See Also
    --------
    Bond, influence

    References
    ----------
    Callaway, Newman, Strogatz and Watts, Phys. Rev. Lett. 85, 5468 (2000).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.neutral_model({2: 0.5, 4: 0.5}, sizes=(2,))
    >>> round(hx.percolation_threshold(model, kind=hx.Site(by="degree")), 6)
    0.666667
    """

    by: Any = None
    bond: float = 1.0
    _control = "share of vertices kept"
    _checks: ClassVar[Mapping[str, Callable[[Any], Any]]] = {
        "by": _options.checked_by,
        "bond": lambda given: fraction("bond", given),
    }

    def _by_degree(self) -> bool:
        return isinstance(self.by, str) and self.by == "degree"

    def _needs_network(self) -> str | None:
        if self.by is None or isinstance(self.by, int) or self._by_degree():
            return None
        return (
            "by has a value for each vertex, and a model has no vertices; give by='degree' or a "
            "clique size, or use message passing on the cover"
        )

    def _needs_cliques(self) -> str | None:
        return "by counts cliques" if isinstance(self.by, int) else None

    def _act(self, host: Host) -> Action:
        weights = host.weights()
        if self.by is None:
            score = np.zeros(len(weights))
        elif isinstance(self.by, int):
            score = host.cliques(self.by).astype(np.float64)
        elif self._by_degree():
            score = host.degrees().astype(np.float64)
        else:
            score = host.vertex_numbers("by", self.by)
        return Action(
            lambda _: Law(self.bond),
            Ranked.by(score, weights),
            lambda links, uniform, _: np.where(uniform(len(links.ends)) <= self.bond, 0.0, np.inf),
            whole=self.bond == 1,
            shuffled=None if self._options() else "vertices",
        )


_PLAIN = {"bond": Bond(), "site": Site()}


def as_process(kind: Kind) -> Process:
    """Check the ``kind`` argument of a public function."""
    if isinstance(kind, Process):
        return kind
    if isinstance(kind, str) and kind in _PLAIN:
        return _PLAIN[kind]
    if isinstance(kind, type) and issubclass(kind, Process):
        raise InputError(f"kind must be a process, not its class; write {kind.__name__}()")
    raise InputError(
        f"kind must be 'bond', 'site' or a process: Bond(), Site(), Group() or SIR(), not {kind!r}"
    )


def action_on(subject: MixingModel | CliqueCover | SimpleGraph, kind: Kind) -> Action:
    """How a process acts on a model or a network, if it can."""
    process = as_process(kind)
    if isinstance(subject, MixingModel) and (reason := process._needs_network()):
        raise InputError(reason)
    if isinstance(subject, SimpleGraph) and (reason := process._needs_cliques()):
        raise InputError(
            f"{reason}, so it needs a cover and not a graph; clique_cover(g) makes one"
        )
    return process._act(Host(subject))


def action_in_one_clique(kind: Kind) -> Action:
    """How a process acts on a clique that has no network around it, if it can."""
    return as_process(kind)._act(Host(None))


def needs_network(kind: Kind) -> str | None:
    """Why a model cannot take this process, if it cannot."""
    return as_process(kind)._needs_network()


def needs_cliques(kind: Kind) -> str | None:
    """Why this process depends on the cover and not just on the graph, if it does."""
    return as_process(kind)._needs_cliques()


def edge_property(kind: Kind) -> str | None:
    """The name of the edge property that this process reads, if any."""
    strength = as_process(kind)._options().get("strength")
    return strength if isinstance(strength, str) else None


def process_text(kind: Kind) -> str:
    """The process and its options, in words for a summary."""
    process = as_process(kind)
    return next((name for name, plain in _PLAIN.items() if plain == process), repr(process))


def axis_text(kind: Kind) -> str:
    """What φ is, followed by any options."""
    process = as_process(kind)
    if process == Site():
        return "site occupation probability"
    return process._control + ("" if process in _PLAIN.values() else f" in {process!r}")


def process_record(kind: Kind) -> str | dict[str, Any]:
    """All that results depend on. Values may be functions or arrays."""
    process = as_process(kind)
    if process in _PLAIN.values():
        return process_text(process)
    options = {name: _options.recorded(value) for name, value in process._options().items()}
    return {"process": type(process).__name__, **options}
