"""A study: many networks, cover methods, caps and random covers."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from .._core.checks import RNGLike, one_of, seeded, warn, whole_number
from .._core.files import PathLike
from ..covers import CliqueCover, CoverMethod, simple_graph_of
from ..errors import HocmixWarning
from ..graphs import GraphLike, simple_graph
from ..percolation import ENGINES, KINDS, phi_grid
from ..storing import table_text
from . import _plan
from ._execution import Runner, running
from ._folder import TABLES, Folder, study_folder
from ._frames import failure_frame, result_frames, task_text
from ._meter import metering
from ._tasks import (
    Network,
    Record,
    Task,
    as_warning,
    attempt,
    describe,
    file_digest,
    package_versions,
)
from ._subject import DEFAULT_THEORIES

INCOMPLETE = "the study is incomplete"


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The result of ``study``."""

    percolation: pd.DataFrame
    """For each row of ``summary`` and each ``phi``: ``giant`` beside ``simulation``."""
    summary: pd.DataFrame
    """A row for each network, method, cap, replicate and theory."""
    failures: pd.DataFrame
    """The tasks that failed, each with its ``cause``."""
    seed: int
    """The integer that repeats the study as ``rng``."""

    def __repr__(self) -> str:
        counts = self.summary["network"].nunique(), len(self.summary), len(self.failures)
        return "<Study; networks: {:,}, rows: {:,}, failures: {:,}>".format(*counts)


def study(
    networks: PathLike | Iterable[PathLike] | Mapping[str, PathLike | GraphLike],
    *,
    output: PathLike | None = None,
    method: CoverMethod | Iterable[CoverMethod] | Mapping[str, CoverMethod] = "mpcc",
    max_size: int | str | Iterable[int | str | None] | None = None,
    replicates: int = 1,
    theories: str | Iterable[str] = DEFAULT_THEORIES,
    motif_size: int | None = None,
    labels: str | None = None,
    phi: ArrayLike | None = None,
    kind: str = "bond",
    runs: int = 100,
    engine: str = "graph-tool",
    jobs: int | None = None,
    executor: Any = None,
    progress: bool = False,
    rng: RNGLike = None,
    **reading: Any,
) -> Study:
    """Set theories beside a simulation for every network, cover method, cap and replicate.

    The tables are the same wherever the tasks run. A task that fails is listed in ``failures``,
    with a warning, and the others go on.

    Parameters
    ----------
    networks
        Paths, or a mapping from names to paths or to networks in memory.
    output
        A folder for the tables and for each task's result. Calling again with the same folder
        runs only the tasks that are missing, failed or outdated.
    method
        One or several methods of ``clique_cover``, or a mapping from names to methods.
    max_size
        One or several caps, with None or ``"all"`` for no cap.
    replicates
        The number of random covers for each method and cap.
    theories
        Any of ``"pairs_closure"``, ``"cliques_closure"``, ``"message_passing"`` and ``"motifs"``.
    motif_size
        Adds the theory ``"motifs"``: message passing with motifs of up to this many vertices.
    labels
        ``"onion"``, or the name of a vertex property, to refine the classes by.
    phi, kind, runs, engine
        As in ``analyze``. Each network is simulated once.
    jobs
        The number of local processes. By default the tasks run in this one.
    executor
        A ``concurrent.futures`` executor, a Dask client, or the address of a Dask scheduler.
    progress
        Report on standard error, with an estimate of the time left.
    rng
        The seed from which each task's own is derived. By default it is the seed of the last
        study in ``output``, or else a new one.
    **reading
        Options of ``read_graph``, for every file.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> result = hx.study("collection:karate", max_size=[2, None], theories="pairs_closure", rng=0)
    >>> result.summary[["max_size", "largest_clique"]].values.tolist()
    [[2, 2], ['all', 5]]
    """
    inputs, reading = _plan.named_inputs(networks), _plan.checked_reading(reading)
    plan = _plan.Plan(
        methods=_plan.checked_methods(method),
        caps=_plan.checked_caps(max_size),
        replicates=whole_number("replicates", replicates, 1),
        theories=_plan.checked_theories(theories, motif_size),
        labels=_plan.checked_labels(labels),
        phi=phi_grid(phi).tolist(),
        kind=one_of("kind", kind, KINDS),
        runs=whole_number("runs", runs, 1),
        engine=one_of("engine", engine, ENGINES),
        versions=package_versions(),
    )
    generator, seed = seeded(rng)
    seed = int(generator.integers(2**48)) if rng is None or seed is None else seed

    with (
        running(jobs, executor, plan.methods) as runner,
        nullcontext() if output is None else study_folder(output) as folder,
    ):
        if folder:
            earlier = folder.stored_seed()
            seed = earlier if rng is None and earlier is not None else seed
            folder.begin(seed)
        run = _Run(runner, folder, progress)
        tasks = []
        for network in run.read(plan, inputs, reading):
            tasks += [plan.simulation(network, seed), *plan.covers(network, seed)]
        run.complete("percolation", tasks)
        result = Study(*result_frames(plan, seed, run.results), failure_frame(run.results), seed)
        if folder:
            folder.write_tables({name: table_text(getattr(result, name)) for name in TABLES})
    if count := len(result.failures):
        first = result.failures.iloc[0].to_dict()
        warn(
            f"{INCOMPLETE}: its failures list {count:,} task{'s' * (count > 1)}, starting with "
            f"{task_text(first)}: {first['cause']}",
            HocmixWarning,
        )
    return result


class _Run:
    """Gathers the records of tasks, from the folder where it can and from the runner otherwise."""

    def __init__(self, runner: Runner, folder: Folder | None, shown: bool) -> None:
        self.runner, self.folder, self.shown = runner, folder, shown
        self.results: dict[Task, dict[str, Record]] = {}
        self.warned: set[tuple[str, ...]] = set()

    def read(
        self, plan: _plan.Plan, inputs: Mapping[str, Any], reading: Mapping[str, Any]
    ) -> list[Network]:
        """The networks that can be read, with their facts."""
        found, tasks = {}, []
        for name, given in inputs.items():
            record = attempt(lambda: _network(name, given, reading))  # noqa: B023
            network = record.get("values") or Network(name, "")
            if "cause" in record or network.facts:
                self._keep(Task("read", network, {}, {}), {"read": record})
                found[name] = network
            else:
                tasks.append(plan.reading(network))
        self.complete("reading", tasks)
        for task in tasks:
            facts = self.results[task]["read"].get("values", {})
            found[task.network.name] = replace(task.network, facts=facts)
        return [found[name] for name in inputs if found[name].facts]

    def complete(self, label: str, tasks: Sequence[Task]) -> None:
        """Give every task its records, running only the parts that are not stored."""
        whole = {}
        for task in tasks:
            loaded = {p: self.folder and self.folder.load(each) for p, each in task.parts.items()}
            self._keep(task, {part: record for part, record in loaded.items() if record})
            if missing := {p: each for p, each in task.parts.items() if not loaded[p]}:
                whole[replace(task, parts=missing)] = task
        # With the largest networks first, no worker is left with one of them at the end.
        waiting = sorted(whole, key=lambda task: -task.network.facts.get("edges", 0))
        with metering(
            label, waiting, len(tasks) - len(waiting), self.shown and bool(tasks)
        ) as count:
            for task, records in self.runner(waiting):
                for part, record in records.items():
                    if self.folder and "values" in record:
                        self.folder.store(task.parts[part], record)
                self._keep(whole[task], records)
                count(task, any("cause" in record for record in records.values()))

    def _keep(self, task: Task, records: Mapping[str, Record]) -> None:
        """Note the records, and pass on each warning once for its network."""
        self.results.setdefault(task, {}).update(records)
        for record in records.values():
            for raised in record.get("warnings", ()):
                if (key := (task.network.name, *raised)) not in self.warned:
                    self.warned.add(key)
                    message, category = as_warning(*raised)
                    where = task_text({"network": task.network.name, **task.place})
                    warn(f"{where}: {message}", category)


def _network(name: str, given: Any, reading: Mapping[str, Any]) -> Network:
    """A file with its checksum, or a network in memory with its facts."""
    if isinstance(given, str | os.PathLike):
        path = _plan.located(given)
        return Network(name, path, reading, file_digest(path))
    graph = simple_graph_of(given) if isinstance(given, CliqueCover) else simple_graph(given)
    return Network(name, graph, facts=describe(graph))
