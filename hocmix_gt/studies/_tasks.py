"""The three kinds of task, and the conditions under which each runs wherever it is."""

import hashlib
import math
import os
import threading
import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from threadpoolctl import threadpool_limits

from .. import errors
from .._core.progress import showing_progress
from .._core.provenance import versions
from ..covers import BUILT_IN, CliqueCover, CoverMethod, clique_cover, simple_graph_of, user_method
from ..errors import HocmixError, HocmixWarning, InputError
from ..graphs import SimpleGraph, backend
from ..models import fit_model
from ..percolation import simulate_percolation
from ..reading import read_simple
from ..storing import load_if_stored
from ._analysis import coefficients
from ._fingerprint import fingerprint
from ._subject import THEORIES, Subject

Record: TypeAlias = dict[str, Any]
"""Plain data: ``values`` and ``warnings``, or the ``cause`` of a failure."""

_PACKAGES = ("hocmix_gt", "graph-tool", "numpy", "scipy", "numba")
_one_at_a_time = threading.RLock()  # Neither graph-tool nor the warning filters bear threads.


@dataclass(frozen=True, eq=False)
class Network:
    """An input, and once it has been read, what it was found to hold."""

    name: str
    source: str | SimpleGraph
    reading: Mapping[str, Any] = field(default_factory=dict)
    sha256: str | None = None
    """Of the file, when the study began."""
    facts: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Task:
    """One step on one network. A cover task has a part for each theory; the others have one."""

    step: str
    network: Network
    options: Mapping[str, Any]
    parts: Mapping[str, Mapping[str, Any]]
    """The identity of each part: everything that its result depends on."""
    place: Mapping[str, Any] = field(default_factory=dict)
    """The method, cap and replicate of a cover, as the tables show them."""


def built_in(method: CoverMethod) -> bool:
    """Whether a cover method is one of this library's own."""
    return isinstance(method, str) and method in BUILT_IN


def package_versions() -> dict[str, str]:
    """The versions of the packages that a study's numbers pass through."""
    backend.graph_tool()
    found = versions()
    return {name: found[name] for name in _PACKAGES}


def perform(task: Task) -> dict[str, Record]:
    """A record for each part of a task, or one under the step's name if it failed as a whole."""
    with _one_at_a_time, showing_progress(False):
        outcome = attempt(lambda: _pinned(task))
    if "cause" in outcome:
        return {task.step: outcome}
    for record in outcome["values"].values():
        record["warnings"] = outcome["warnings"] + record.get("warnings", [])
    return outcome["values"]


def attempt(work: Callable[[], Any]) -> Record:
    """The value of ``work()`` and the warnings that it raised, or the cause of its failure."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for unseen in DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning:
            warnings.simplefilter("ignore", unseen)
        try:
            values = work()
        except (Exception, SystemExit) as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            place = f" (in {os.path.basename(last.filename)}, line {last.lineno})"
            return {"cause": cause_of(error, place)}
    raised = dict.fromkeys((each.category.__name__, str(each.message)) for each in caught)
    return {"values": values, "warnings": list(map(list, raised))}


def cause_of(error: BaseException, place: str = "") -> str:
    """An error in words. One that is not this library's own also gives its type and place."""
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, HocmixError):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ") + place


def as_warning(category: str, message: str) -> tuple[str, type[HocmixWarning]]:
    """A recorded warning, ready to be raised again."""
    known = getattr(errors, category, None)
    if isinstance(known, type) and issubclass(known, HocmixWarning):
        return message, known
    return f"{category}: {message}", HocmixWarning


def file_digest(path: str) -> str | None:
    """SHA-256 of a file, or None for a name in the collection or a path that cannot be read."""
    if path.startswith("collection:") or not os.path.exists(path) or os.path.isdir(path):
        return None
    if not os.path.isfile(path):
        raise InputError(f"cannot read {path}: every task reads it, so save it as a regular file")
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None  # The reader says what is wrong.


def describe(graph: SimpleGraph) -> dict[str, Any]:
    """The facts by which later tasks know a network, whatever file it came from."""
    return {
        "vertices": graph.num_vertices,
        "edges": len(graph.edges),
        "graph_sha256": graph.checksum(),
        "properties": {name: fingerprint(values) for name, values in graph.vertex_data.items()},
    }


def _pinned(task: Task) -> dict[str, Record]:
    """Run a task on one thread, since the last digits of a BLAS sum depend on how it is split."""
    wanted, found = next(iter(task.parts.values()))["versions"], package_versions()
    for name, version in wanted.items():
        if found[name] != version:
            raise HocmixError(
                f"a worker has {name} {found[name]}, but the study was started with {version}; "
                "give both the same environment"
            )
    # A limit reaches only the libraries that are loaded already.
    backend.graph_tool("topology")
    if not built_in(method := task.options.get("method", "mpcc")):
        user_method(method)
    with threadpool_limits(1):
        return _STEPS[task.step](task, **task.options)


def _open(network: Network) -> SimpleGraph:
    path = network.source
    if isinstance(path, SimpleGraph):
        return path
    if network.sha256 and not os.path.exists(path):
        raise InputError(f"a worker cannot find {path}; each must see the inputs at the same path")
    found = load_if_stored(path, **network.reading)
    if found is None:
        return read_simple(path, **network.reading)
    if not isinstance(found, CliqueCover):
        raise InputError(f"{path} is a model, not a network; 'hocmix generate' builds one")
    return simple_graph_of(found)


def _reopen(network: Network) -> SimpleGraph:
    with warnings.catch_warnings(action="ignore"):  # The first reading has given its warnings.
        graph = _open(network)
    if graph is not network.source and describe(graph) != network.facts:
        raise _changed(network)
    return graph


def _changed(network: Network) -> InputError:
    return InputError(f"{network.source} changed during the study; run the study again")


def _read(task: Task) -> dict[str, Record]:
    graph = _open(task.network)
    if file_digest(str(task.network.source)) != task.network.sha256:
        raise _changed(task.network)
    return {"read": {"values": describe(graph)}}


def _simulate(task: Task, **options: Any) -> dict[str, Record]:
    found = simulate_percolation(_reopen(task.network), threads=1, **options)
    values = {"giant": found.giant, "stderr": found.stderr, "threshold": found.threshold}
    return {"simulation": {"values": _plain(values)}}


def _cover(
    task: Task,
    labels: str | None,
    phi: list[float],
    kind: str,
    motif_size: int | None = None,
    **options: Any,
) -> dict[str, Record]:
    cover = clique_cover(_reopen(task.network), **options)
    model = fit_model(cover, labels=labels)
    shared = {
        "cliques": cover.num_cliques,
        "largest_clique": max(cover.sizes, default=0),
        "clustering": model.clustering(),
        **coefficients(model, None),
    }
    subject = Subject(cover, model, np.array(phi), kind, motif_size)

    def solve(theory: str) -> Record:
        return attempt(lambda: _plain(shared | THEORIES[theory](subject)))

    return {theory: solve(theory) for theory in task.parts}


def _plain(value: Any) -> Any:
    """Values as strict JSON holds them, with None for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


_STEPS: dict[str, Callable[..., dict[str, Record]]] = {
    "read": _read,
    "simulation": _simulate,
    "cover": _cover,
}
