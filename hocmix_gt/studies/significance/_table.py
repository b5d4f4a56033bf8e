"""From the measured samples to the table of a test, and what is wrong with its unreliable rows."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._core.arrays import Floats
from ._nulls import Null, Sample, stacked

MAX_DRIFT = 0.5
"""The drift, in standard deviations of the null, beyond which a row is not reliable."""

_DEFINED = 0.9  # The share of the covers, of the data and of the nulls, that must have a value.
_ENOUGH = 30  # Nulls with this many cliques of a size need not have half as many as the data.
_TIE = 1e-12  # Coefficients this close differ by rounding alone.


def table_of(samples: Sequence[Sample], null: Null) -> tuple[dict[str, list[Any]], Floats]:
    """The columns of the table, and the nulls' coefficients with a column for each of its rows."""
    covers = [sample.data for sample in samples if sample.data is not None]
    sizes = [*sorted({size for cover in covers for size in cover if size is not None}), None]
    kinds = len(null.kinds)
    data = stacked(covers, sizes, kinds)
    first = stacked([sample.null for sample in samples], sizes, kinds)
    second = stacked([sample.second or {} for sample in samples], sizes, kinds)
    rows = [
        {
            "size": "all" if size is None else size,
            "kind": kind,
            **_row(data[:, i], first[:, i], second[:, i, k] if null.can_drift else None, k),
        }
        for k, kind in enumerate(null.kinds)
        for i, size in enumerate(sizes)
    ]
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    nulls = first[:, :, :-1].transpose(0, 2, 1).reshape(len(samples), -1)
    family = np.flatnonzero(columns["reliable"])
    observed, p = (np.array(columns[name])[family] for name in ("observed", "p"))
    adjusted = np.full(len(rows), np.nan)
    adjusted[family] = np.maximum(step_down(observed, nulls[:, family]), p)
    columns["p_adjusted"] = adjusted.tolist()
    return columns, nulls


def _moments(values: Floats) -> tuple[float, float, float]:
    """The mean and standard deviation of the values that are defined, and their share."""
    defined = values[~np.isnan(values)]
    mean = float(defined.mean()) if len(defined) else math.nan
    sd = float(defined.std(ddof=1)) if len(defined) > 1 else math.nan
    return mean, 0.0 if sd < _TIE else sd, len(defined) / len(values)


def _in_units(difference: float, sd: float) -> float:
    if sd != 0 or math.isnan(difference):
        return difference / (sd or 1)
    return 0.0 if abs(difference) < _TIE else math.copysign(math.inf, difference)


def _row(data: Floats, first: Floats, second: Floats | None, kind: int) -> dict[str, Any]:
    observed, cover_sd, in_data = _moments(data[:, kind])
    mean, sd, in_nulls = _moments(first[:, kind])
    cliques = float(data[:, -1].mean())
    null_cliques = float(first[:, -1].mean())
    z = _in_units(observed - mean, sd)
    drift = 0.0 if second is None else _in_units(mean - _moments(second)[0], sd)
    faults = {
        "undefined": in_data == 0,
        "few covers": in_data < _DEFINED,
        "few cliques": in_nulls < _DEFINED or null_cliques < min(cliques / 2, _ENOUGH),
        "fixed": sd == 0 and z == 0,
        "drift": not abs(drift) <= MAX_DRIFT,
    }
    note = next((name for name, found in faults.items() if found), "")
    return {
        "observed": observed,
        "cover_sd": 0 * abs(observed) if len(data) == 1 else cover_sd,
        "null_mean": mean,
        "null_sd": sd,
        "z": z,
        "p": two_sided(observed, first[:, kind]),
        "p_adjusted": math.nan,
        "drift": drift,
        "reliable": not note,
        "note": note,
        "cliques": cliques,
        "null_cliques": null_cliques,
    }


def two_sided(observed: float, nulls: Floats) -> float:
    """Twice the smaller tail, in which the data counts as one sample and ties count against it."""
    nulls = nulls[~np.isnan(nulls)]
    if math.isnan(observed) or not len(nulls):
        return math.nan
    tail = min((nulls >= observed - _TIE).sum(), (nulls <= observed + _TIE).sum())
    return min(1.0, 2 * (int(tail) + 1) / (len(nulls) + 1))


def step_down(observed: Floats, nulls: Floats) -> Floats:
    """Westfall and Young's adjusted p: how often a network's largest |z| is as large as this one.

    The largest is taken over this row and those less extreme. The data is standardised together
    with the nulls, so that it is treated as they are.
    """
    if not len(observed):
        return observed
    every = np.vstack([observed, nulls])
    spread = np.maximum(np.nanstd(every, axis=0), _TIE)
    z = np.nan_to_num(np.abs(every - np.nanmean(every, axis=0)) / spread)
    order = np.argsort(z[0], kind="stable")
    largest = np.maximum.accumulate(z[:, order], axis=1)
    p = (largest >= z[0, order] - 1e-9).mean(axis=0)
    adjusted = np.empty(len(observed))
    adjusted[order] = np.maximum.accumulate(p[::-1])[::-1]
    return adjusted


def complaint(columns: Mapping[str, list[Any]], null: Null, samples: int) -> str:
    """Which rows are unreliable though they have a value, and what to do."""
    remedy = "try a smaller max_size" if null.can_drift else "use null='cliques'"
    if null.name == "edges":
        remedy = "edges alone seldom close them, so what the edges would give there is unknown"
    elif null.name == "labels":
        remedy = "most permutations leave them all with one label"
    noise = ", or more samples, since few can show a drift by chance" * (samples < 100)
    advice = {
        "drift": f"the null drifts by over {MAX_DRIFT} of its spread when it is covered afresh, as "
        "it does on dense networks and around large hubs, so z and p are biased; use "
        f"null='degrees'{noise}",
        "few cliques": f"the nulls have too few such cliques to compare; {remedy}",
        "few covers": "only some covers of the data give a value; try a smaller max_size",
    }
    parts = []
    for note, text in advice.items():
        rows = zip(columns["size"], columns["note"], strict=True)
        sizes = {size for size, found in rows if found == note}
        numbers = sorted(sizes - {"all"})
        listed = f"size{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
        where = [listed] * bool(numbers) + ["all edges"] * ("all" in sizes)
        if where:
            parts.append(f"for {' and '.join(where)}, {text}")
    return f"some rows are not reliable: {'. Also, '.join(parts)}" if parts else ""
