"""Figures. Each function draws on the axes given, or on a new figure, and returns the figure.

None of them touches pyplot's state or needs a screen; keep a figure with ``figure.savefig``.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ._core.checks import instance
from .studies import Analysis
from .synthesis import Rewiring

__all__ = ["assortativity", "percolation", "trace"]

_HINT = "analyze(g) makes one"
# Okabe and Ito's colours, with dashes that differ too, so that a figure survives grey print.
_THEORIES: dict[str, tuple[str, str, Any]] = {
    "max_size_2": ("2-cliques", "#D55E00", (0, (1, 1.2))),
    "max_size_3": ("2- and 3-cliques", "#E69F00", (0, (4, 2))),
    "all_sizes": ("all sizes", "#009E73", (0, (5, 1.5, 1, 1.5))),
    "cliques_closure": ("cliques closure", "#CC79A7", (0, (8, 2))),
    "labelled": ("labelled", "#999999", (0, (5, 1.5, 1, 1.5))),
    "labelled_cliques": ("labelled, cliques closure", "#555555", (0, (8, 2))),
    "message_passing": ("message passing", "#0072B2", "-"),
    "motifs": ("message passing, motifs", "#56B4E9", (0, (3, 1, 1, 1, 1, 1))),
}
_COEFFICIENTS = {
    "class": ("class", "#0072B2", "o"),
    "degree": ("degree", "#D55E00", "s"),
    "pearson": ("Pearson", "#009E73", "^"),
}


def percolation(analysis: Analysis, *, ax: Axes | None = None) -> Figure:
    """Simulation points against each theory's curve. A new figure shows the errors below.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> analysis = hx.analyze(hx.read_graph("collection:karate"), phi=[0.2, 0.5, 0.8], rng=0)
    >>> hx.plot.percolation(analysis).savefig("percolation.pdf")
    """
    table, below = instance("analysis", analysis, Analysis, _HINT).percolation, None
    if ax is None:
        figure = Figure(figsize=(5.6, 5.4), layout="constrained")
        ax, below = figure.subplots(2, sharex=True, height_ratios=[2.6, 1])
    ax.errorbar(
        table["phi"],
        table["simulation"],
        table["simulation_stderr"],
        fmt="o",
        color="black",
        markerfacecolor="none",
        markersize=4,
        markeredgewidth=0.7,
        elinewidth=0.7,
        errorevery=(every := max(1, len(table) // 25)),
        markevery=every,
        label="simulation",
        zorder=3,
    )
    for name in analysis.summary["theories"]:
        capped = f"cliques up to {name.rpartition('_')[2]}", *_THEORIES["all_sizes"][1:]
        label, color, dashes = _THEORIES.get(name, capped)
        style = {"color": color, "linestyle": dashes, "linewidth": 1.5}
        ax.plot(table["phi"], table[name], label=label, **style)
        if below is not None:
            below.plot(table["phi"], table[name] - table["simulation"], **style)
    handles, labels = ax.get_legend_handles_labels()
    rises_early = table["simulation"].mean() > 0.45 * table["simulation"].max()
    ax.legend(
        handles[-1:] + handles[:-1],
        labels[-1:] + labels[:-1],
        loc="lower right" if rises_early else "upper left",
        frameon=False,
        fontsize=9,
    )
    if below is not None:
        below.axhline(0, color="black", linewidth=0.6)
        _finish(below, None, "theory − simulation")
    (below or ax).set_xlabel(rf"{analysis.summary['kind']} occupation probability $\phi$")
    return _finish(ax, analysis, "giant component $S$")


def assortativity(analysis: Analysis, *, ax: Axes | None = None) -> Figure:
    """Each kind of assortativity that is defined against clique size, with jackknife errors."""
    table = instance("analysis", analysis, Analysis, _HINT).assortativity
    ax = ax or Figure(figsize=(5.6, 3.8), layout="constrained").subplots()
    ax.axhline(0, color="black", linewidth=0.6)
    kinds = [kind for kind in _COEFFICIENTS if table[f"r_{kind}"].notna().any()]
    for place, kind in enumerate(kinds):
        label, color, marker = _COEFFICIENTS[kind]
        x = table["size"] + 0.16 * (place - (len(kinds) - 1) / 2)
        value, error = table[f"r_{kind}"], table[f"r_{kind}_stderr"]
        ax.errorbar(x, value, error, fmt=marker, color=color, ms=4, elinewidth=0.8, label=label)
        ax.plot(x[error.isna()], value[error.isna()], marker, c=color, mfc="white", ms=4, zorder=3)
    if kinds:
        hollow = any((table[f"r_{k}"].notna() & table[f"r_{k}_stderr"].isna()).any() for k in kinds)
        ax.legend(fontsize=9, title="hollow: error undefined" if hollow else None, title_fontsize=8)
        ax.set_xlim(1.4, table["size"].max() + 0.6)
        ax.set_ylim(*np.clip(ax.get_ylim(), -1.05, 1.05))
    else:
        ax.text(0.5, 0.7, "undefined for every clique size", ha="center", transform=ax.transAxes)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set_xlabel(r"clique size $\tau$")
    return _finish(ax, analysis, r"assortativity $r_\tau$")


def trace(rewiring: Rewiring, *, ax: Axes | None = None) -> Figure:
    """The distance to the target along a chain from ``rewire`` or ``generate``, for each size."""
    ax = ax or Figure(figsize=(5.6, 3.8), layout="constrained").subplots()
    for size, distance in instance("rewiring", rewiring, Rewiring).trace.items():
        ax.plot(distance, linewidth=1.5, label=f"{size}-cliques")
    if 0 < len(rewiring.trace) <= 10:
        ax.legend(frameon=False, fontsize=9)
    ax.set_xlabel("sweeps")
    ax.set_ylim(bottom=0)
    return _finish(ax, None, "total variation distance")


def _finish(ax: Axes, analysis: Analysis | None, ylabel: str) -> Figure:
    if analysis is not None:
        name = "".join(filter(str.isprintable, analysis.summary["input"]))
        ax.set_title(name.removeprefix("collection:"), parse_math=False, usetex=False, fontsize=11)
    ax.set_ylabel(ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    figure: Any = ax.figure
    return figure.figure  # the whole figure, if the axes are in a subfigure
