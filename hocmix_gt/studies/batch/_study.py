"""A study: many networks, cover methods, caps and random covers."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from ..._core.checks import RNGLike, seeded, warn, whole_number
from ..._core.display import html_card
from ..._core.files import PathLike
from ...covers import CoverMethod
from ...errors import HocmixError, HocmixWarning
from ...graphs import GraphLike, counted
from ...percolation import Kind, axis_text, edge_property
from ...reading import checked_options, input_files
from ...storing import table_text
from .._settings import checked_settings
from ..analysis._wording import number
from . import _plan
from ._execution import Runner, check_portable, running
from ._folder import TABLES, Folder, study_folder
from ._frames import failure_frame, mixing_test_frame, result_frames, task_text
from ._meter import metering
from ._networks import Network, describe, file_digest, taken
from ._tasks import Record, Task, as_warning, attempt, package_versions

INCOMPLETE = "the study is incomplete"


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The result of ``study``. ``print`` shows the overview that the command prints.

    Attributes
    ----------
    percolation : pandas.DataFrame
        For each row of ``summary`` and each ``phi``: the theory's ``giant`` beside ``simulation``
        and ``simulation_stderr``. ``SIR`` adds ``outbreak`` and ``outbreak_stderr``.
    summary : pandas.DataFrame
        A row for each ``network``, ``method``, ``max_size``, ``replicate`` and ``theory``, with:

        - the theory's ``threshold``, and in ``simulation_threshold`` the peak of the
          susceptibility, if the engine is numba;
        - ``mean_absolute_error`` and ``max_absolute_error`` against the simulation, over φ;
        - the model's ``clustering``, and over all edges ``r_<kind>``, ``r_<kind>_stderr`` and
          ``r_<kind>_neutral``, as in ``Assortativity``;
        - the counts ``vertices``, ``edges``, ``cliques``, ``largest_clique``,
          ``largest_component``, ``classes`` and ``regions``, and the settings;
        - ``seed``, which repeats the cover and any sampled motifs, ``simulation_seed``,
          ``study_seed``, ``graph_sha256`` and ``versions``.
    failures : pandas.DataFrame
        Each ``task`` that failed, with its ``cause``.
    seed : int
        The integer that repeats the study as ``rng``.
    tests : pandas.DataFrame or None
        With ``test``, the table of ``mixing_test`` for each network, method and cap.
    axis : str
        What φ means in this study's process.

    See Also
    --------
    study, plot.study

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.study("collection:karate", theories="pairs_closure", rng=0)
    <Study; networks: 1, rows: 1, failures: 0>
    """

    percolation: pd.DataFrame
    summary: pd.DataFrame
    failures: pd.DataFrame
    seed: int
    tests: pd.DataFrame | None = None
    axis: str | None = None

    def __repr__(self) -> str:
        return f"<Study; {', '.join(f'{name}: {n:,}' for name, n in self._counts().items())}>"

    def __str__(self) -> str:
        if not len(self.summary):
            return repr(self)
        kind = self.summary["kind"].iloc[0]
        return f"{kind}\n" * (kind not in ("bond", "site")) + self._overview().to_string(
            index=False
        )

    def _repr_html_(self) -> str:
        facts = {"process": next(iter(self.summary["kind"]), None), "seed": self.seed}
        return html_card("Study", self._counts() | facts, self._overview())

    def _counts(self) -> dict[str, Any]:
        counts = {"networks": self.summary["network"].nunique(), "rows": len(self.summary)}
        return counts | {"failures": len(self.failures)}

    def _overview(self) -> pd.DataFrame:
        """The error of each method, cap and theory, averaged over networks and replicates."""
        table = self.summary.groupby(["method", "max_size", "theory"], sort=False).agg(
            networks=("network", "nunique"), mean_error=("mean_absolute_error", "mean")
        )
        table["mean_error"] = [number(error, ".4f") for error in table["mean_error"]]
        return table.reset_index()


def study(
    networks: PathLike | Iterable[PathLike] | Mapping[str, PathLike | GraphLike],
    *,
    output: PathLike | None = None,
    method: CoverMethod | Iterable[CoverMethod] | Mapping[str, CoverMethod] = "mpcc",
    max_size: int | str | Iterable[int | str | None] | None = None,
    replicates: int = 1,
    component: str = "all",
    theories: str | Iterable[str] | None = _plan.USUAL_THEORIES,
    motif_size: int | None = None,
    samples: int | None = None,
    labels: str | None = None,
    phi: ArrayLike | None = None,
    kind: Kind = "bond",
    runs: int = 100,
    engine: str = "graph-tool",
    test: bool | str = False,
    test_samples: int = 200,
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
        Paths, or a mapping from names to paths or to networks in memory. Groups keep their
        cliques. A cover is covered afresh, unless the process depends on its cliques.
    output
        A folder for the tables and for each task's result. Calling again with the same folder
        runs only the tasks that are missing, failed or outdated.
    method
        One or several methods of ``clique_cover``, or a mapping from names to methods.
    max_size
        One or several caps, with None or ``"all"`` for no cap.
    replicates
        The number of random covers for each method and cap.
    component
        ``"all"``, or ``"largest"`` to study only each network's largest connected component.
    theories
        Any of those of ``analyze``. By default ``"pairs_closure"``, ``"cliques_closure"`` and
        ``"message_passing"``, less those that have no meaning for the process.
    motif_size, samples
        As in ``message_passing``. ``motif_size`` adds the theory ``"motifs"``.
    labels
        ``"onion"``, or the name of a vertex property, to refine every model's classes by.
    phi, kind, runs, engine
        As in ``analyze``. Each network is simulated once, or each cover if the process depends on
        the cliques.
    test, test_samples
        ``"cliques"`` (or True) or ``"degrees"`` adds ``mixing_test`` with that null and this many
        samples, for each network, method and cap.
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
        Options of ``read_graph``, for every file. With ``groups=True``, those of ``read_groups``.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        If an option is wrong, or ``output`` is in use, holds other results or holds an input under
        the name of a table.
    InfeasibleError
        If the replicates or the runs would not fit in memory.
    BackendError
        If Dask is missing, or its scheduler cannot import this package.

    See Also
    --------
    analyze : One network in more detail.
    plot.study : A panel for each network.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> result = hx.study("collection:karate", max_size=[2, None], theories="pairs_closure", rng=0)
    >>> result.summary[["max_size", "largest_clique"]].values.tolist()
    [[2, 2], ['all', 5]]
    """
    inputs, reading = _plan.named_inputs(networks), checked_options(**reading)
    settings = checked_settings(phi, kind, motif_size, samples, runs, engine, component)
    plan = _plan.Plan(
        methods=_plan.checked_methods(method),
        caps=_plan.checked_caps(max_size),
        replicates=whole_number("replicates", replicates, 1),
        theories=_plan.checked_theories(theories, settings, labels),
        labels=_plan.checked_labels(labels),
        settings=settings,
        test=_plan.checked_test(test, test_samples),
        versions=package_versions(),
    )
    plan.check_size(len(inputs))
    if jobs is not None or executor is not None:
        check_portable(f"the process {settings.process!r}", settings.process)
    tables = [*TABLES, "tests"] if plan.test else TABLES
    generator, seed = seeded(rng)
    seed = int(generator.integers(2**48)) if rng is None or seed is None else seed

    with (
        running(jobs, executor, plan.methods) as runner,
        nullcontext()
        if output is None
        else study_folder(output, tables, _files(inputs, reading)) as folder,
    ):
        if folder:
            earlier = folder.stored_seed()
            seed = earlier if rng is None and earlier is not None else seed
            folder.begin(seed)
        run = _Run(runner, folder, progress)
        networks_read = run.read(plan, inputs, reading)
        run.complete("percolation", [t for each in networks_read for t in plan.tasks(each, seed)])
        result = Study(
            *result_frames(plan, seed, run.results),
            failure_frame(run.results),
            seed,
            mixing_test_frame(run.results) if plan.test else None,
            axis_text(settings.process),
        )
        if folder:
            folder.write_tables({name: table_text(getattr(result, name)) for name in tables})
    if count := len(result.failures):
        first = result.failures.iloc[0].to_dict()
        warn(
            f"{INCOMPLETE}: its failures list {counted(count, 'task')}, starting with "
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
            record = attempt(lambda: _network(name, given, reading, plan))  # noqa: B023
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


def _files(inputs: Mapping[str, Any], reading: Mapping[str, Any]) -> list[PathLike]:
    """Every file that the study reads."""
    files: list[PathLike] = []
    for given in inputs.values():
        if isinstance(given, str | os.PathLike):
            with suppress(HocmixError):  # Its task will say what is wrong.
                files += [given, *input_files(given, **reading)]
    return files


def _network(name: str, given: Any, reading: Mapping[str, Any], plan: _plan.Plan) -> Network:
    """A file with its checksum, or a network in memory with its facts."""
    if isinstance(given, str | os.PathLike):
        path = _plan.located(given)
        return Network(name, path, reading, plan.taking, file_digest(path, reading))
    found = taken(given, uses=edge_property(plan.settings.process), **plan.taking)
    return Network(name, found, facts=describe(found))
