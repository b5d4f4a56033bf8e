"""One network's theories against its simulation."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._core.checks import instance
from ..studies import Analysis, theory
from . import _canvas, _curves


def percolation(analysis: Analysis, *, ax: Axes | None = None) -> Figure:
    """Simulation points against each theory's curve.

    A theory that failed or was left out has no curve. For ``SIR``, the simulated chance of a
    major outbreak is drawn too; the theories predict its final size.

    Parameters
    ----------
    analysis
        A result of ``analyze``.
    ax
        The axes to draw on. By default a new figure, which also shows each theory's error.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    InputError
        If an argument is of the wrong type.

    See Also
    --------
    study : The same for many networks.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> analysis = hx.analyze(hx.read_graph("collection:karate"), phi=[0.2, 0.5, 0.8], rng=0)
    >>> hx.plot.percolation(analysis).savefig("percolation.pdf")
    """
    summary = instance("analysis", analysis, Analysis, "analyze(g) makes one").summary
    table, below = analysis.percolation.sort_values("phi"), None
    if ax is None and summary["theories"] and table["simulation"].notna().any():
        top, below = _canvas.page(7, 5).subplots(2, sharex=True, height_ratios=[2.6, 1])
    else:
        top = _canvas.axes(ax, 7, 3.8)
    handles = _curves.simulated(top, table)
    for name in summary["theories"]:
        style = _curves.line_style(theory(name), len(table))
        handles += top.plot(table["phi"], table[name], label=theory(name).label, **style)
        if below is not None:
            below.plot(table["phi"], table[name] - table["simulation"], **style)
    if not handles:
        _canvas.say(top, "no theory or simulation finished")
    if below is not None:
        below.axhline(0, color="black", linewidth=0.6)
        _canvas.label(below, y="theory − simulation")
    _canvas.label(below or top, x=_curves.phi_label(summary.get("axis"), summary["kind"]))
    _canvas.label(top, y=_curves.giant_label(table))
    _canvas.title(top, summary["input"], _curves.component_note(summary.get("component")))
    _canvas.legend_beside(top, handles)
    return _canvas.whole(top)
