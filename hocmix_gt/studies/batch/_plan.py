"""From a study's arguments to its tasks, each with its seed and its identity."""

import itertools
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._core.checks import one_of, warn, whole_number, within_memory
from ..._core.files import as_path
from ...covers import CoverMethod, built_in, method_name, user_method
from ...errors import InputError, InputWarning
from ...percolation import edge_property, needs_cliques, needs_network, process_record
from .._settings import Settings, several
from .._theories import Theory, chosen_theories, obstacle
from ._fingerprint import fingerprint
from ._folder import digest
from ._networks import Network
from ._tasks import Task

USUAL_THEORIES: tuple[str, ...] = ("pairs_closure", "cliques_closure", "message_passing")


@dataclass(frozen=True)
class Method:
    """A cover method, under its name in the tables."""

    name: str
    given: CoverMethod
    code: str
    """The name of a built-in method, or the fingerprint of any other."""


@dataclass(frozen=True)
class Plan:
    """The checked settings of a study."""

    methods: list[Method]
    caps: list[int | None]
    replicates: int
    theories: list[Theory]
    labels: str | None
    settings: Settings
    test: Mapping[str, Any] | None
    """The options of ``mixing_test``, if it is wanted."""
    versions: Mapping[str, str]

    @property
    def taking(self) -> dict[str, Any]:
        """How an input becomes the network that is studied."""
        wanted = {
            "largest": self.settings.component == "largest",
            "cliques": needs_cliques(self.settings.process),
        }
        return {name: True for name, each in wanted.items() if each}

    def check_size(self, networks: int) -> None:
        """Refuse a study whose plan and tables would not fit in memory."""
        covers = networks * len(self.methods) * len(self.caps) * min(self.replicates, 10**30)
        size = covers * len(self.theories) * (3000 + 200 * len(self.settings.phi))
        within_memory(f"a study of {covers:,} covers", size, "ask for fewer replicates")

    def reading(self, network: Network) -> Task:
        """The task that finds what a file holds. Its name can decide its format."""
        identity = {
            "file": os.path.basename(str(network.source)),
            "sha256": network.sha256,
            "reading": network.reading,
            **network.taking,
        }
        return Task("read", network, {}, {"read": self._identity("read", identity)})

    def tasks(self, network: Network, seed: int) -> Iterator[Task]:
        """The simulation, a task for each method, cap and replicate, and any tests."""
        facts, settings = network.facts, self.settings
        graph, on_cover = facts["graph_sha256"], needs_cliques(settings.process)
        rng = _task_seed(seed, graph, "simulation")
        shared = {"settings": settings, "simulation_rng": rng}
        percolating = {"graph": graph, "phi": settings.phi, **self._process_identity(facts)}
        simulating = percolating | {"runs": settings.runs, "engine": settings.engine, "rng": rng}
        if not on_cover:
            parts = {"simulation": self._identity("simulation", simulating)}
            yield Task("simulation", network, shared, parts)
        methods, caps, replicates = self._grid(network)
        for method, cap in itertools.product(methods, caps):
            theories = self._meaningful(network, cap)
            covering = {"method": method.code, "max_size": cap, **_seen_by(method, facts)}
            labelled = _only(facts["properties"], self.labels) | covering["properties"]
            solving = percolating | covering | {"labels": self.labels, "properties": labelled}
            place = {"method": method.name, "max_size": cap or "all"}
            options = {} if "given" in facts else {"method": method.given, "max_size": cap}
            for replicate in range(replicates):
                rng = _task_seed(seed, graph, "cover", method.name, cap, replicate)
                parts = {
                    each.name: self._identity(each.name, solving | self.own(each) | {"rng": rng})
                    for each in theories
                }
                if on_cover:
                    identity = simulating | covering | {"cover_rng": rng}
                    parts["simulation"] = self._identity("simulation", identity)
                own = shared | options | {"labels": self.labels, "rng": rng}
                yield Task("cover", network, own, parts, place | {"replicate": replicate})
            if self.test:
                test = {**self.test, "rng": _task_seed(seed, graph, "test", method.name, cap)}
                parts = {"test": self._identity("test", {"graph": graph} | covering | test)}
                yield Task("test", network, options | test, parts, place)

    def own(self, theory: Theory) -> dict[str, Any]:
        """The settings that only some theories use."""
        used = {
            "motif_size": theory.needs == "motif_size" and self.settings.motif_size,
            "samples": not theory.closure and self.settings.samples,
        }
        return {name: value for name, value in used.items() if value}

    def _grid(self, network: Network) -> tuple[list[Method], list[int | None], int]:
        """The methods, caps and replicates, of which cliques that are given have one each."""
        if not (given := network.facts.get("given")):
            return self.methods, self.caps, self.replicates
        if ([each.given for each in self.methods], self.caps, self.replicates) != (
            ["mpcc"],
            [None],
            1,
        ):
            why = "it holds groups" if given == "groups" else needs_cliques(self.settings.process)
            warn(
                f"{network.name}: {why}, so its own cliques are kept, and method, max_size and "
                "replicates do not apply to it",
                InputWarning,
            )
        return [Method(given, "mpcc", given)], [network.facts["max_size"]], 1

    def _meaningful(self, network: Network, cap: int | None) -> list[Theory]:
        groups, kept = network.facts.get("given") == "groups", []
        for each in self.theories:
            if reason := obstacle(each, self.settings.process, cap, groups):
                where = f"{network.name} (max size {cap or 'all'})"
                warn(f"{where}: left out {each.name}: {reason}", InputWarning)
            else:
                kept.append(each)
        return kept

    @cached_property
    def _process(self) -> str | dict[str, Any]:
        """The process as plain data."""
        record = process_record(self.settings.process)
        if isinstance(record, str):
            return record
        return {k: v if isinstance(v, str | int) else fingerprint(v) for k, v in record.items()}

    def _process_identity(self, facts: Mapping[str, Any]) -> dict[str, Any]:
        """The process, and the values of the properties that it reads."""
        if isinstance(self._process, str):
            return {"kind": self._process}
        named = [self._process.get(option) for option in ("site", "by")]
        if any(
            isinstance(getattr(self.settings.process, o, None), Mapping) for o in ("site", "by")
        ):
            named.append("name")  # Such values are looked up by it.
        edges = _only(facts.get("edge_properties", {}), edge_property(self.settings.process))
        return {"kind": self._process, "reads": [_only(facts["properties"], *named), edges]}

    def _identity(self, part: str, settings: Mapping[str, Any]) -> dict[str, Any]:
        return {"part": part, **settings, "versions": self.versions}


def _only(properties: Mapping[str, str], *names: Any) -> dict[str, str]:
    return {name: each for name, each in properties.items() if name in names}


def _seen_by(method: Method, facts: Mapping[str, Any]) -> dict[str, Any]:
    """A user's method may use any property, and a built-in one uses none."""
    if built_in(method.given):
        return {"properties": {}}
    return {key: facts.get(key, {}) for key in ("properties", "edge_properties")}


def _task_seed(*identity: Any) -> int:
    """48 bits, which a spreadsheet shows in full."""
    return int(digest(identity)[:12], 16)


def named_inputs(networks: Any) -> dict[str, Any]:
    """Each input under its name in the tables, in the order of those names."""
    if not isinstance(networks, Mapping):
        paths = several("networks", networks)
        if not all(isinstance(path, str | os.PathLike) for path in paths):
            raise InputError(
                "networks must be paths, or a mapping that names each network, as in {'name': g}"
            )
        networks = {os.fspath(path): path for path in paths}
    return _by_name("networks", networks)


def located(path: str | os.PathLike[str]) -> str:
    """A path that means the same in every working directory."""
    if isinstance(path, str) and path.startswith("collection:"):
        return path
    return str(as_path(path).absolute())


def checked_methods(given: Any) -> list[Method]:
    """The methods, loaded now so that a wrong name stops the study before it starts."""
    if not isinstance(given, Mapping):
        listed, given = several("method", given), {}
        for method in listed:
            if given.setdefault(name := method_name(method), method) != method:
                raise InputError(
                    f"two cover methods are called {name!r}; name them, as in "
                    "method={'first': f, 'second': g}"
                )
    return [
        Method(name, method, str(method) if built_in(method) else fingerprint(user_method(method)))
        for name, method in _by_name("method", given).items()
    ]


def checked_caps(given: Any) -> list[int | None]:
    """The distinct caps in ascending order, with None for no cap."""
    caps = {
        None if cap is None or str(cap) == "all" else whole_number("max_size", cap, 2)
        for cap in several("max_size", given)
    }
    return sorted(caps, key=lambda cap: cap or np.inf)


def checked_theories(given: Any, settings: Settings, labels: str | None) -> list[Theory]:
    """The distinct theories, less any of the usual ones that no network allows."""
    usual = given is None or given is USUAL_THEORIES
    names = USUAL_THEORIES if usual else several("theories", given)
    theories = chosen_theories(names, labels=labels, motif_size=settings.motif_size)
    unfit = [each for each in theories if each.closure and needs_network(settings.process)]
    if unfit:
        listed, reason = ", ".join(each.name for each in unfit), needs_network(settings.process)
        if not usual:
            raise InputError(f"the theory {unfit[0].name!r} has no meaning here: {reason}")
        warn(f"left out {listed}: {reason}", InputWarning)
    return [each for each in theories if each not in unfit]


def checked_test(test: Any, samples: Any) -> dict[str, Any] | None:
    """The options of ``mixing_test``."""
    samples = whole_number("test_samples", samples, 2)
    if test is None or test is False:
        return None
    null = one_of("test", "cliques" if test is True else test, ("cliques", "degrees"))
    return {"null": null, "samples": samples}


def checked_labels(given: Any) -> str | None:
    """Labels that mean something in every network."""
    if given is not None and not isinstance(given, str):
        raise InputError(
            "labels must be 'onion' or the name of a vertex property; store each network's "
            "labels in it, as in g.vp['block'] = blocks"
        )
    return given


def printable(text: str) -> str:
    """Text that can be written as UTF-8, though a file name in it was not."""
    return text.encode(errors="backslashreplace").decode()


def _by_name(what: str, given: Mapping[Any, Any]) -> dict[str, Any]:
    for name in several(what, given):
        if not isinstance(name, str) or not name:
            raise InputError(f"the names in {what} must be text, not {name!r}")
    return {printable(name): given[name] for name in sorted(given)}
