"""The tidy tables of a study, from the records of its tasks."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...percolation import process_text
from .._coefficients import MEASURED, NEUTRAL
from ._plan import Plan, printable
from ._tasks import Record, Task

Results = Mapping[Task, Mapping[str, Record]]

_PLACE = ["network", "method", "max_size", "replicate"]
_MEASURES = [
    "threshold",
    "simulation_threshold",
    "mean_absolute_error",
    "max_absolute_error",
    "clustering",
    *MEASURED,
]
_SUMMARY = [
    *_PLACE,
    "theory",
    *_MEASURES,
    *("vertices", "edges", "cliques", "largest_clique", "classes"),
    *("kind", "labels", "motif_size", "runs", "engine"),
    *("seed", "simulation_seed", "study_seed", "graph_sha256", "versions"),
    *(*NEUTRAL, "component", "largest_component", "samples", "regions"),
]
_FLOATS = [*_MEASURES, *NEUTRAL, "motif_size", "samples", "regions"]
_SIMULATED = {
    "simulation": "giant",
    "simulation_stderr": "stderr",
    "outbreak": "outbreak",
    "outbreak_stderr": "outbreak_stderr",
}


def result_frames(plan: Plan, seed: int, results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The percolation and summary tables, in the order of ``results``."""
    settings, phi = plan.settings, plan.settings.phi
    common = {
        "kind": process_text(settings.process),
        "labels": plan.labels or "",
        "runs": settings.runs,
        "engine": settings.engine,
        "component": settings.component,
        "study_seed": seed,
        "versions": "; ".join(f"{name} {version}" for name, version in plan.versions.items()),
    }
    simulations = {
        task.network: each for task, each in results.items() if task.step == "simulation"
    }
    missing, rows, curves, epidemic = [None] * len(phi), [], [], False
    for task, records in results.items():
        for theory in plan.theories:
            if not (values := records.get(theory.name, {}).get("values")):
                continue
            simulation = simulations.get(task.network, records).get("simulation", {})
            simulated = simulation.get("values", {})
            epidemic |= "outbreak" in simulated
            measured = [simulated.get(key, missing) for key in _SIMULATED.values()]
            curves.append(curve := np.array([values["giant"], *measured], float))
            error = np.abs(curve[0] - curve[1])
            row = {"network": task.network.name, **task.place, "theory": theory.name, **values}
            row |= {
                "threshold": math.inf if values["threshold"] is None else values["threshold"],
                "simulation_threshold": simulated.get("threshold"),
                "mean_absolute_error": error.mean(),
                "max_absolute_error": error.max(),
                "seed": task.options["rng"],
                "simulation_seed": task.options["simulation_rng"],
            }
            rows.append({**task.network.facts, **row, **common, **plan.own(theory)})
    summary = _frame(rows, _SUMMARY).astype(dict.fromkeys(_FLOATS, float))
    percolation = summary[[*_PLACE, "theory"]].take(summary.index.repeat(len(phi)))
    names = ["giant", *_SIMULATED][: None if epidemic else -2]
    columns = dict(zip(names, np.hstack([np.empty((5, 0)), *curves]), strict=False))
    percolation = percolation.reset_index(drop=True).assign(phi=np.tile(phi, len(rows)), **columns)
    return percolation, summary


def mixing_test_frame(results: Results) -> pd.DataFrame:
    """The table of each ``mixing_test``, after its network, method and cap."""
    frames = []
    for task, records in results.items():
        if values := records.get("test", {}).get("values"):
            settings = {name: task.options[name] for name in ("null", "samples")}
            columns = {"network": task.network.name, **task.place, **dict(values["columns"])}
            frame = pd.DataFrame(columns | settings | {"seed": task.options["rng"]})
            types: Any = dict.fromkeys(values["floats"], float) | {"max_size": object}
            frames.append(frame.astype(types))
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=_PLACE[:3])


def failure_frame(results: Results) -> pd.DataFrame:
    """A row for each task, or single theory, that failed."""
    rows = [
        {"network": task.network.name, **dict.fromkeys(_PLACE[1:]), **task.place}
        | {"task": part, "cause": printable(record["cause"])}
        for task, records in results.items()
        for part, record in records.items()
        if "cause" in record
    ]
    rows.sort(key=lambda row: row["network"])
    return _frame(rows, [*_PLACE, "task", "cause"]).astype({"replicate": "Int64"})


def task_text(row: Mapping[Any, Any]) -> str:
    """A few words that point to a task."""
    if pd.isna(row.get("method")):
        return row["network"]
    replicate = "" if pd.isna(row.get("replicate")) else f", replicate {row['replicate']}"
    return f"{row['network']} ({row['method']}, max size {row['max_size']}{replicate})"


def _frame(rows: Sequence[Mapping[str, Any]], columns: list[str]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=columns)
    return frame.assign(max_size=pd.Series([row["max_size"] for row in rows], dtype=object))
