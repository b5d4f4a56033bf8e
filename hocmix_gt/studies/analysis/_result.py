"""The result of analyzing one network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..._core.display import html_card
from ...covers import CliqueCover
from ...models import MixingModel
from ._wording import headline, remarks_on, summary_text, theory_rows


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The result of ``analyze``. ``print`` shows the summary that the command prints.

    Attributes
    ----------
    cover : CliqueCover
        The cover or the groups. With ``component="largest"`` it holds only that component.
    model : MixingModel
        The model fitted to that cover, with the labels if any were given.
    percolation : pandas.DataFrame
        ``phi``, ``simulation``, ``simulation_stderr`` and the curve of each theory that finished.
        ``SIR`` adds ``outbreak`` and ``outbreak_stderr``, the simulated chance of a major one.
    assortativity : pandas.DataFrame
        For each clique ``size``: its number of ``cliques``, and for each kind ``r_<kind>``, its
        jackknife error ``r_<kind>_stderr`` and its value under neutral mixing
        ``r_<kind>_neutral``. They are NaN where undefined.
    summary : mapping
        Counts, settings and versions. ``theories`` gives each one's ``classes``, ``threshold``,
        ``mean_absolute_error``, ``max_absolute_error`` and any sampled ``regions``.
        ``assortativity`` has the coefficients over all edges, and ``clustering`` is the model's,
        not the network's. ``left_out`` says why a theory was not run, ``failures`` why a step
        failed, and ``notes`` what could mislead.
    failures : pandas.DataFrame
        Each ``task`` that failed, with its ``cause``.

    See Also
    --------
    analyze, plot.percolation, plot.assortativity

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> analysis = hx.analyze(hx.read_graph("collection:karate"), theories="all_sizes", rng=0)
    >>> list(analysis.percolation)
    ['phi', 'simulation', 'simulation_stderr', 'all_sizes']
    """

    cover: CliqueCover
    model: MixingModel
    percolation: pd.DataFrame
    assortativity: pd.DataFrame
    summary: Mapping[str, Any]

    @property
    def failures(self) -> pd.DataFrame:
        """Each ``task`` that failed, with its ``cause``."""
        rows = list(self.summary.get("failures", {}).items())
        return pd.DataFrame(rows, columns=["task", "cause"])

    def __repr__(self) -> str:
        summary = self.summary
        parts = [", ".join(summary["theories"]) or "no theory"]
        parts += [
            f"{key}: {len(summary[key])}" for key in ("failures", "notes") if summary.get(key)
        ]
        return f"<Analysis of {summary['input']}: {'; '.join(parts)}>"

    def __str__(self) -> str:
        failures = self.summary.get("failures", {}).items()
        return summary_text(self.summary) + "".join(f"\nFailed: {a}: {b}" for a, b in failures)

    def _repr_html_(self) -> str:
        summary = self.summary
        facts = headline(summary) | {"process": summary["kind"]}
        facts["notes"] = " ".join(remarks_on(summary))
        facts |= {f"failed: {task}": cause for task, cause in summary.get("failures", {}).items()}
        columns = ["theory", "classes", "threshold", "mean error", "max error"]
        table = pd.DataFrame(list(theory_rows(summary)), columns=columns)
        return html_card(f"Analysis of {summary['input']}", facts, table)
