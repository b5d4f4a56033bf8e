"""An analysis in words: its summary, and what a reader should know before quoting it."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ...graphs import counted
from ...reading import flag
from .._theories import theory

if TYPE_CHECKING:
    import pandas as pd

FAR_OFF = 0.02
"""The mean error from which the best theory is said to be off."""
FRAGMENTED = 0.01
"""The share of the vertices from which the smaller components are pointed out."""

THRESHOLD_CAVEAT = (
    "Thresholds are the theory's. On a real network the susceptibility in a simulation usually "
    "peaks at a higher φ, at times several times as high"
)

_REGION = 300  # vertices
_FEW_REGIONS = 8
_CURVE = 10  # values of φ; fewer are chosen points, and no attempt at a curve


def number(value: float | None, form: str, instead: str = "undefined") -> str:
    """A number, or a word if it is not finite."""
    return format(value, form) if value is not None and math.isfinite(value) else instead


def threshold_text(value: float | None) -> str:
    """Two significant digits, which is more than a theory knows of a real network's threshold."""
    return number(value, "#.2g", "undefined" if value and math.isnan(value) else "none")


def cliques_text(counts: Mapping[int, int], noun: str = "cliques") -> str:
    """A few words on the number of cliques of each size."""
    sizes = f"sizes {min(counts)} to {max(counts)}" if len(counts) > 1 else f"size {sum(counts)}"
    return f"{sum(counts.values()):,} {noun} of {sizes}" if counts else f"no {noun}"


def notes_on(summary: Mapping[str, Any], table: pd.DataFrame, classes: int) -> list[str]:
    """What could mislead, given the curves in ``table`` and the model's number of classes."""
    notes, largest = [], summary["largest_component"]
    outside = 1 - largest / summary["vertices"]
    theories = summary["theories"]
    if largest < (1 - FRAGMENTED) * summary["vertices"]:
        notes.append(
            f"{outside:.1%} of the vertices lie outside the largest component. A model spreads "
            "them through the whole network, which adds to its error; "
            f"{flag('component', 'largest')} compares like with like."
        )
    errors = {name: each["mean_absolute_error"] for name, each in theories.items()}
    if errors and (error := errors[best := min(errors, key=errors.__getitem__)]) > FAR_OFF:
        noise = float(table["simulation_stderr"].mean())
        notes.append(
            f"Even the best theory here, {best}, is off by {error:.3f} on average, so rely on the "
            f"simulation. {_remedy(summary, error, noise)}"
        )
    notes.extend(_missed_transition(table))
    if 4 * classes > 3 * summary["vertices"]:  # Over half of the vertices are then alone.
        notes.append(
            f"With {classes:,} classes for {summary['vertices']:,} vertices, most vertices have "
            "no other of their class to join. That alone lowers the class coefficient, so read "
            "the degree coefficient."
        )
    return notes


def _missed_transition(table: pd.DataFrame) -> Iterator[str]:
    curve = table.drop_duplicates("phi").sort_values("phi")
    phi, giant = curve["phi"].to_numpy(), curve["simulation"].to_numpy()
    if len(phi) >= _CURVE:
        at = (giant[1:] - giant[:-1]).argmax()
        if giant[at + 1] - giant[at] > giant.max() / 2:
            yield (
                f"The simulation jumps from {giant[at]:.2f} to {giant[at + 1]:.2f} between "
                f"φ = {phi[at]:g} and {phi[at + 1]:g}, so the errors leave out the transition, "
                f"where theories are worst. Give {flag('phi')} values in that range."
            )


def _remedy(summary: Mapping[str, Any], error: float, noise: float) -> str:
    size, largest = summary["motif_size"] or 0, summary["largest_component"]
    if noise > error / 2:
        return f"Much of that is the simulation's own noise, which more {flag('runs')} would lower."
    if all(theory(name).closure for name in summary["theories"]):
        return f"Message passing is usually closer: add message_passing to {flag('theories')}."
    if size >= largest:
        return (
            f"More {flag('samples')} may help, but the theories describe a giant component, and "
            f"{largest:,} vertices are too few to tell it from the other clusters."
        )
    larger = _REGION if size < _REGION else 3 * size
    advice = f"motif_size={larger} (--motif-size {larger}) takes in loops that it misses"
    if largest < _FEW_REGIONS * larger:
        advice += f", though on {largest:,} vertices that is itself close to a simulation"
    return advice + "."


def summary_text(summary: Mapping[str, Any]) -> str:
    """The summary of an analysis, as the command prints it."""
    remarks = (textwrap.fill(each, 100, break_on_hyphens=False) for each in remarks_on(summary))
    return "\n".join([*_heading(summary), "", *_table(summary), "", *remarks])


def headline(summary: Mapping[str, Any]) -> dict[str, str]:
    """The network, its cover and its mixing, a line for each."""
    part = " in the largest component" * (summary.get("component") == "largest")
    facts = {"network": f"{summary['vertices']:,} vertices, {summary['edges']:,} edges{part}"}
    if summary.get("groups"):
        shared = "; a pair has an edge for each group that it shares" * summary["overlapping"]
        facts["groups"] = cliques_text(summary["cliques"], "groups") + shared
    else:
        seed = "" if summary["cover_seed"] is None else f", seed {summary['cover_seed']}"
        facts[f"cover ({summary['method']}{seed})"] = cliques_text(summary["cliques"])
    repeated = " (each repeated edge counts, so not the projection's)" * bool(
        summary.get("overlapping")
    )
    facts["clustering of the model"] = number(summary["clustering"], ".3f") + repeated
    coefficients = (_coefficient(summary["assortativity"], kind) for kind in ("class", "degree"))
    return facts | {"assortativity over all edges": ", ".join(coefficients)}


def remarks_on(summary: Mapping[str, Any]) -> Iterator[str]:
    """How to read the table of theories, what it lacks, and the notes."""
    simulation, failures = summary["simulation"], summary.get("failures", {})
    if "simulation" not in failures:
        seed = "" if summary["seed"] is None else f" of seed {summary['seed']}"
        runs = f"{simulation['runs']} runs{seed}"
        yield f"The errors are |theory − simulation| over φ, with {runs}."
    if simulation.get("outbreak"):
        yield "The theories give the final size; the chance of an outbreak is simulated only."
    offer = simulation["engine"] != "numba" and not simulation.get("outbreak")
    yield THRESHOLD_CAVEAT + (f"; {flag('engine', 'numba')} finds that peak." if offer else ".")
    yield (
        "Assortativity counts against its neutral value, not against 0. Whether it differs by more "
        "than chance is for mixing_test (hocmix test) to say."
    )
    for name, each in summary["theories"].items():
        if regions := each.get("regions"):
            yield f"The theory {name} samples {counted(regions, 'region')}."
    left_out = summary.get("left_out", {})
    for reason in dict.fromkeys(left_out.values()):
        names = ", ".join(name for name in left_out if left_out[name] == reason)
        yield f"Left out {names}: {reason}."
    yield from summary.get("notes", ())


def _coefficient(r: Mapping[str, float], kind: str) -> str:
    text = f"{kind} {number(r.get(f'r_{kind}'), '.3f')}"
    if error := number(r.get(f"r_{kind}_stderr"), ".3f", ""):
        text += f" ± {error}"
    neutral = number(r.get(f"r_{kind}_neutral"), "z.3f", "")
    return text + (f" (neutral {neutral})" if neutral else "")


def _heading(summary: Mapping[str, Any]) -> Iterator[str]:
    for name, text in headline(summary).items():
        yield f"{summary['input'] if name == 'network' else name}: {text}"


def theory_rows(summary: Mapping[str, Any]) -> Iterator[tuple[str, str, str, str, str]]:
    """The name, classes, threshold and errors of each theory, and the simulation's peak."""
    for name, each in summary["theories"].items():
        failed = f"threshold of {name}" in summary.get("failures", {})
        threshold = "failed" if failed else threshold_text(each["threshold"])
        mean = number(each["mean_absolute_error"], ".4f", "unknown")
        worst = number(each.get("max_absolute_error"), ".4f", "unknown")  # Old pickles lack it.
        yield name, f"{each['classes']:,}", threshold, mean, worst
    if (peak := summary["simulation"]["threshold"]) is not None:
        yield "simulation", "", threshold_text(peak), "", ""


def _table(summary: Mapping[str, Any]) -> Iterator[str]:
    title = summary["kind"] + " percolation" * summary["kind"].islower()
    if len(title) > 18:
        yield title
        title = ""
    for row in (title, "classes", "threshold", "mean error", "max error"), *theory_rows(summary):
        yield "{:<18}{:>10}{:>11}{:>12}{:>11}".format(*row).rstrip()
