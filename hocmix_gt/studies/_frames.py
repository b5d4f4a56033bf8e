"""The tidy tables of a study, from the records of its tasks."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..models import KINDS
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
    *(f"r_{kind}{part}" for kind in KINDS for part in ("", "_stderr")),
]
_SUMMARY = [
    *_PLACE,
    "theory",
    *_MEASURES,
    *("vertices", "edges", "cliques", "largest_clique", "classes"),
    *("kind", "labels", "motif_size", "runs", "engine"),
    *("seed", "simulation_seed", "study_seed", "graph_sha256", "versions"),
]


def result_frames(plan: Plan, seed: int, results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The percolation and summary tables, in the order of ``results``."""
    settings = {
        "kind": plan.kind,
        "labels": plan.labels or "",
        "runs": plan.runs,
        "engine": plan.engine,
        "study_seed": seed,
        "versions": "; ".join(f"{name} {version}" for name, version in plan.versions.items()),
    }
    simulations = {task.network: task for task in results if task.step == "simulation"}
    missing = dict.fromkeys(("giant", "stderr"), [None] * len(plan.phi)) | {"threshold": None}
    rows, curves = [], []
    for task, records in results.items():
        for theory, own in plan.theories.items():
            if not (values := records.get(theory, {}).get("values")):
                continue
            simulation = simulations[task.network]
            simulated = results[simulation]["simulation"].get("values", missing)
            curve = np.array([values["giant"], simulated["giant"], simulated["stderr"]], float)
            error = np.abs(curve[0] - curve[1])
            row = {"network": task.network.name, **task.place, "theory": theory, **values}
            row |= {
                "threshold": math.inf if values["threshold"] is None else values["threshold"],
                "simulation_threshold": simulated["threshold"],
                "mean_absolute_error": error.mean(),
                "max_absolute_error": error.max(),
                "seed": task.options["rng"],
                "simulation_seed": simulation.options["rng"],
            }
            rows.append({**row, **task.network.facts, **settings, **own})
            curves.append(curve)
    summary = _frame(rows, _SUMMARY).astype(dict.fromkeys([*_MEASURES, "motif_size"], float))
    percolation = summary[[*_PLACE, "theory"]].take(summary.index.repeat(len(plan.phi)))
    giant, simulated, stderr = np.hstack([np.empty((3, 0)), *curves])
    percolation = percolation.reset_index(drop=True).assign(
        phi=np.tile(plan.phi, len(rows)),
        giant=giant,
        simulation=simulated,
        simulation_stderr=stderr,
    )
    return percolation, summary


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
    return "{network} ({method}, max size {max_size}, replicate {replicate})".format_map(row)


def _frame(rows: Sequence[Mapping[str, Any]], columns: list[str]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=columns)
    return frame.assign(max_size=pd.Series([row["max_size"] for row in rows], dtype=object))
