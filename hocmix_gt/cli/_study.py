"""What ``hocmix study`` does."""

import warnings
from argparse import Namespace

import pandas as pd

from .. import studies
from .._core.files import as_path
from ._commands import _given
from ._reading import reading_options
from ._report import note, number

_FAILURES_SHOWN = 20


def study(args: Namespace) -> int:
    warnings.filterwarnings("ignore", studies.INCOMPLETE)  # The failures are listed below.
    result = studies.study(
        args.inputs,
        output=args.output,
        jobs=args.jobs,
        executor=args.scheduler,
        progress=not args.quiet,
        rng=args.seed,
        **_given(args, "method", "max_size", "replicates", "theories", "motif_size"),
        **_given(args, "labels", "phi", "kind", "runs", "engine"),
        **reading_options(args),
    )
    folder, failures = as_path(args.output), result.failures
    if len(result.summary):
        print(_overview(result.summary))
    note(f"wrote percolation.csv and summary.csv to {folder}, seed {result.seed}")
    for row in failures.head(_FAILURES_SHOWN).to_dict("records"):
        note(f"failed: {studies.task_text(row)}, {row['task']}: {row['cause']}")
    if count := len(failures):
        note(
            f"error: {count:,} task{'s' * (count > 1)} failed; see {folder / 'failures.csv'}. "
            "The same command tries again, and keeps the other results."
        )
    return 1 if count else 0


def _overview(summary: pd.DataFrame) -> str:
    """The error of each method, cap and theory, averaged over networks and replicates."""
    keys = ["method", "max_size", "theory"]
    table = summary.groupby(keys, sort=False).agg(
        networks=("network", "nunique"), mean_error=("mean_absolute_error", "mean")
    )
    table["mean_error"] = [number(error, ".4f") for error in table["mean_error"]]
    return table.reset_index().to_string(index=False)
