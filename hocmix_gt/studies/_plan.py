"""From a study's arguments to its tasks, each with its seed and its identity."""

import itertools
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np

from .._core.checks import one_of, whole_number
from .._core.files import as_path
from ..covers import CoverMethod, method_name, user_method
from ..errors import InputError
from ..graphs import is_frame
from ..percolation import check_motif_size
from ..reading import Options, flag
from ._fingerprint import fingerprint
from ._folder import digest
from ._tasks import Network, Task, built_in
from ._subject import THEORIES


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
    theories: Mapping[str, Mapping[str, Any]]
    """Each theory, with the settings that it alone uses."""
    labels: str | None
    phi: list[float]
    kind: str
    runs: int
    engine: str
    versions: Mapping[str, str]

    def reading(self, network: Network) -> Task:
        """The task that finds what a file holds. Its name can decide its format."""
        identity = {
            "file": os.path.basename(str(network.source)),
            "sha256": network.sha256,
            "reading": network.reading,
        }
        return Task("read", network, {}, {"read": self._identity("read", identity)})

    def simulation(self, network: Network, seed: int) -> Task:
        """The one simulation of a network."""
        graph = network.facts["graph_sha256"]
        options = {"phi": self.phi, "kind": self.kind, "runs": self.runs, "engine": self.engine}
        options["rng"] = _task_seed(seed, graph, "simulation")
        identity = self._identity("simulation", {"graph": graph, **options})
        return Task("simulation", network, options, {"simulation": identity})

    def covers(self, network: Network, seed: int) -> Iterator[Task]:
        """A task for each method, cap and replicate."""
        graph, properties = network.facts["graph_sha256"], network.facts["properties"]
        labels = self.labels
        for method in self.methods:
            sees_all = not built_in(method.given)  # A user's method may use any vertex property.
            used = {name: each for name, each in properties.items() if sees_all or name == labels}
            about = {"graph": graph, "properties": used, "method": method.code}
            for cap, replicate in itertools.product(self.caps, range(self.replicates)):
                place = {"method": method.name, "max_size": cap or "all", "replicate": replicate}
                rng = _task_seed(seed, graph, "cover", method.name, cap, replicate)
                options: dict[str, Any] = {"labels": labels, "phi": self.phi, "kind": self.kind}
                options |= {"max_size": cap, "rng": rng}
                parts = {
                    name: self._identity(name, {**about, **options, **own})
                    for name, own in self.theories.items()
                }
                for own in self.theories.values():
                    options |= own
                yield Task("cover", network, options | {"method": method.given}, parts, place)

    def _identity(self, part: str, settings: Mapping[str, Any]) -> dict[str, Any]:
        return {"part": part, **settings, "versions": self.versions}


def _task_seed(*identity: Any) -> int:
    """48 bits, which a spreadsheet shows in full."""
    return int(digest(identity)[:12], 16)


def named_inputs(networks: Any) -> dict[str, Any]:
    """Each input under its name in the tables, in the order of those names."""
    if not isinstance(networks, Mapping):
        paths = _several("networks", networks)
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
        listed, given = _several("method", given), {}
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
        for cap in _several("max_size", given)
    }
    return sorted(caps, key=lambda cap: cap or np.inf)


def checked_theories(given: Any, motif_size: int | None) -> dict[str, dict[str, Any]]:
    """The distinct theories in the order of their table, each with its own settings."""
    chosen: dict[str, dict[str, Any]] = {
        one_of("a theory", name, THEORIES): {} for name in _several("theories", given)
    }
    if motif_size is not None:
        chosen["motifs"] = {"motif_size": check_motif_size(motif_size)}
    elif "motifs" in chosen:
        raise InputError(f"the theory 'motifs' needs {flag('motif_size')}, such as 10")
    return {name: chosen[name] for name in THEORIES if name in chosen}


def checked_labels(given: Any) -> str | None:
    """Labels that mean something in every network."""
    if given is not None and not isinstance(given, str):
        raise InputError(
            "labels must be 'onion' or the name of a vertex property; store each network's "
            "labels in it, as in g.vp['block'] = blocks"
        )
    return given


def checked_reading(given: Mapping[str, Any]) -> dict[str, Any]:
    """The reading options that differ from their defaults, each in one spelling."""
    for name in given.keys() - {each.name for each in fields(Options)}:
        raise InputError(f"neither study nor read_graph has an option {name!r}")
    usual = asdict(Options())
    return {name: value for name, value in asdict(Options(**given)).items() if value != usual[name]}


def printable(text: str) -> str:
    """Text that can be written as UTF-8, though a file name in it was not."""
    return text.encode(errors="backslashreplace").decode()


def _several(name: str, given: Any) -> list[Any]:
    single = isinstance(given, str) or is_frame(given) or not isinstance(given, Iterable)
    values = [given] if single else list(given)
    if not values:
        raise InputError(f"{name} is empty; give at least one")
    return values


def _by_name(what: str, given: Mapping[Any, Any]) -> dict[str, Any]:
    for name in _several(what, given):
        if not isinstance(name, str) or not name:
            raise InputError(f"the names in {what} must be text, not {name!r}")
    return {printable(name): given[name] for name in sorted(given)}
