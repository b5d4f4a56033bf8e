"""The words that the commands print."""

import math
import sys
from collections.abc import Mapping
from typing import Any


def note(text: str) -> None:
    """Tell the user something that is not the result."""
    print(f"hocmix: {text}", file=sys.stderr)


def number(value: float | None, form: str, instead: str = "undefined") -> str:
    """A number, or a word if it is not finite."""
    return format(value, form) if value is not None and math.isfinite(value) else instead


def cliques_text(counts: Mapping[int, int]) -> str:
    """A few words on the number of cliques of each size."""
    sizes = f"sizes {min(counts)} to {max(counts)}" if len(counts) > 1 else f"size {sum(counts)}"
    return f"{sum(counts.values()):,} cliques of {sizes}" if counts else "no cliques"


def facts_text(facts: Mapping[str, Any], indent: str = "") -> str:
    """Nested facts, one to a line."""
    lines = []
    for key, value in facts.items():
        name = indent + key.replace("_", " ")
        if isinstance(value, Mapping) and all(isinstance(inner, str) for inner in value) and value:
            lines += [name, facts_text(value, indent + "  ")]
        elif value is not None:
            lines.append(f"{name:<22} {f'{value:.6g}' if isinstance(value, float) else value}")
    return "\n".join(lines)


def summary_text(summary: Mapping[str, Any]) -> str:
    """The summary of an analysis."""
    r, simulation = summary["assortativity"], summary["simulation"]
    coefficients = ", ".join(
        f"{kind} {number(r[f'r_{kind}'], '.3f')}"
        + (f" ± {error}" if (error := number(r[f"r_{kind}_stderr"], ".3f", "")) else "")
        for kind in ("class", "degree")
    )
    lines = [
        f"{summary['input']}: {summary['vertices']:,} vertices, {summary['edges']:,} edges",
        f"cover ({summary['method']}, seed {summary['cover_seed']}): "
        + cliques_text(summary["cliques"]),
        f"clustering of the model: {summary['clustering']:.3f}",
        f"assortativity over all edges: {coefficients}",
        "",
        f"{summary['kind'] + ' percolation':<18}{'classes':>10}{'threshold':>11}{'mean error':>12}",
    ]
    for name, theory in summary["theories"].items():
        threshold = number(theory["threshold"], ".4f", "none")
        error = theory["mean_absolute_error"]
        lines.append(f"{name:<18}{theory['classes']:>10,}{threshold:>11}{error:>12.4f}")
    if simulation["threshold"] is not None:
        lines.append(f"{'simulation':<28}{number(simulation['threshold'], '.4f', 'none'):>11}")
    lines.append(
        f"The error is the mean of |theory − simulation|, with {simulation['runs']} runs "
        f"of seed {summary['seed']}."
    )
    return "\n".join(lines)
