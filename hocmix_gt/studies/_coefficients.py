"""Assortativity as the tables show it."""

import math

import pandas as pd

from ..models import KINDS, MixingModel, Undefined, classes_of, coefficient

MEASURED: list[str] = [f"r_{kind}{part}" for kind in KINDS for part in ("", "_stderr")]
NEUTRAL: list[str] = [f"r_{kind}_neutral" for kind in KINDS]


def coefficients(model: MixingModel, size: int | None) -> dict[str, float]:
    """Each kind's value, error and neutral value, with NaN in silence where it is undefined."""
    row = dict.fromkeys(MEASURED + NEUTRAL, math.nan)
    for kind in KINDS:
        try:
            found = coefficient(model, size, kind)
        except Undefined:
            continue
        name = f"r_{kind}"
        row |= {name: found.value, f"{name}_stderr": found.stderr, f"{name}_neutral": found.neutral}
    return row


def assortativity_rows(model: MixingModel) -> list[dict[str, float]]:
    """One row of coefficients for each clique size of a fitted model."""
    return [
        {"size": size, "cliques": int(each.counts.sum()), **coefficients(model, size)}
        for size, each in (classes_of(model).compositions or {}).items()
    ]


def assortativity_frame(rows: list[dict[str, float]]) -> pd.DataFrame:
    """Those rows as a table, which has its columns even if it is empty."""
    return pd.DataFrame(rows, columns=["size", "cliques", *MEASURED, *NEUTRAL])
