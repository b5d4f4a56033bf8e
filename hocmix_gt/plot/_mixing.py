"""A mixing tensor against its neutral expectation."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from .._core.arrays import Floats, Ints
from .._core.checks import whole_number
from ..errors import InputError
from ..models import MixingModel, Parts, as_model, classes_of, parts_of
from . import _canvas

_USUAL_BINS, _MOST_BINS = 24, 1000
_ENDS_IN_A_CELL = 20  # With fewer, the colours would show mostly chance.
_MOST_DOUBLINGS = 4


def mixing(
    model: MixingModel, size: int, *, bins: int | None = None, ax: Axes | None = None
) -> Figure:
    """The tensor e_τ against its neutral expectation q_a q_b, in order of overall degree.

    Each row and column is as wide as its share q of the cliques' corners. A cell's area is then
    the share of the edges that neutral mixing would put there, and its colour is the actual
    share divided by that. Red along the diagonal is assortative mixing.

    Parameters
    ----------
    model
        A fitted or designed model.
    size
        The clique size τ.
    bins
        The most rows. If there are more classes, neighbouring degrees are merged into rows of
        about equal q. By default 24, or as few as 6 for a network with few such edges.
    ax
        The axes to draw on. By default a new figure.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    InputError
        If the model has no cliques of this size, or ``bins`` is not from 2 to 1,000.

    See Also
    --------
    mixing_test : Whether the pattern is more than simple graphs and their covers give anyway.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.fit_model(hx.clique_cover(hx.read_graph("collection:lesmis"), rng=0))
    >>> hx.plot.mixing(model, 2).savefig("mixing.pdf")
    """
    tensor, classes = as_model(model).e(size), classes_of(model)
    parts, size = parts_of(tensor), tensor.size
    bins = _default_bins(model, size) if bins is None else whole_number("bins", bins, 2)
    if bins > _MOST_BINS:
        raise InputError(f"bins must be at most {_MOST_BINS:,}, not {bins:,}")
    degrees, q = classes.overall_degrees()[parts.classes], classes.q(size)
    rows = _rows(degrees, q, bins)
    widths = np.bincount(rows, q)
    edges = np.append(0, np.cumsum(widths))
    ratio = _merged(parts, rows) / np.outer(widths, widths)

    ax = _canvas.axes(ax, 5.8, 4.9)
    _shade(ax, edges, ratio)
    names, meaning = _degree_ranges(degrees, rows), "overall degree"
    if len(widths) == len(q) > len(set(names)):  # Classes that share a degree need their keys.
        keys = [tensor.keys[place] for place in np.argsort(rows)]
        names = [_canvas.literal(f"{k}: {key}", 30) for k, key in zip(names, keys, strict=True)]
        meaning += ": excess joint degree"
    _name_rows(ax, edges, names)
    ax.set(xlabel=meaning, ylabel=meaning, aspect="equal")
    count = f"{len(q):,} class{'es' * (len(q) > 1)}"
    count += f" in {len(widths)} bins" * (len(widths) < len(q))
    _canvas.title(ax, model.provenance.get("input"), f"{size}-cliques", count, width=55)
    return _canvas.whole(ax)


def _default_bins(model: MixingModel, size: int) -> int:
    compositions = classes_of(model).compositions
    if compositions is None:
        return _USUAL_BINS
    ends = int(compositions[size].counts.sum()) * size * (size - 1)
    return min(max(math.isqrt(ends // _ENDS_IN_A_CELL), 6), _USUAL_BINS)


def _rows(degrees: Ints, q: Floats, bins: int) -> Ints:
    """The row of each class. Merged rows keep each degree whole, unless there is only one."""
    if len(q) <= bins or np.ptp(degrees) == 0:
        unit = np.argsort(np.argsort(degrees, kind="stable"))
    else:
        unit = np.unique(degrees, return_inverse=True)[1]
    shares = np.bincount(unit, q)
    if len(shares) <= bins:
        return unit
    middles = np.cumsum(shares) - shares / 2
    place = np.minimum(middles * bins, bins - 1).astype(np.int64)
    return np.unique(place, return_inverse=True)[1][unit]


def _merged(parts: Parts, rows: Ints) -> Floats:
    """The tensor summed within rows and columns, without listing a designed one's entries."""
    order = int(rows.max()) + 1
    a, b = rows[parts.explicit.coords]
    total = np.bincount(a * order + b, parts.explicit.data, order**2).reshape(order, order)
    if parts.profile is None:
        return total
    profile = np.bincount(rows, parts.profile)
    return total + np.outer(profile, profile) - np.diag(np.bincount(rows, parts.profile**2))


def _shade(ax: Axes, edges: Floats, ratio: Floats) -> None:
    """Colour the cells on a scale that is symmetric about 1, and write their values if they fit."""
    widths = np.diff(edges)
    with np.errstate(divide="ignore"):
        doublings = np.abs(np.log2(np.maximum(ratio, 0)))
    visible = np.outer(widths, widths) > 1e-5
    reach = int(np.clip(np.ceil(doublings[visible].max(initial=0) - 1e-9), 1, _MOST_DOUBLINGS))
    limit = 2.0**reach
    mesh = ax.pcolormesh(
        edges,
        edges,
        np.maximum(ratio, 1e-12),  # An empty cell takes the deepest blue.
        cmap=colormaps["RdBu_r"],
        norm=LogNorm(1 / limit, limit),
        edgecolors="white" if len(widths) <= 12 else "face",
        linewidth=0.4,
        rasterized=len(widths) > 100,
    )
    ends = ["neither", "min", "max", "both"][
        int(ratio.min() < 1 / limit) + 2 * int(ratio.max() > limit)
    ]
    bar = ax.figure.colorbar(mesh, cax=ax.inset_axes((1.04, 0, 0.04, 1)), extend=ends)
    ticks = [Fraction(2) ** power for power in range(-reach, reach + 1)]
    bar.set_ticks(list(map(float, ticks)), labels=list(map(str, ticks)))
    bar.minorticks_off()
    bar.set_label(r"$e_\tau$ ÷ neutral expectation")
    if len(widths) <= 8:
        middles, wide = edges[:-1] + widths / 2, widths > 0.075
        for row, column in np.argwhere(np.outer(wide, wide)):
            ax.text(
                middles[column],
                middles[row],
                f"{max(ratio[row, column], 0):.2f}",
                color="white" if doublings[row, column] > 0.6 * reach else "black",
                ha="center",
                va="center",
                fontsize=8,
            )


def _degree_ranges(degrees: Ints, rows: Ints) -> list[str]:
    ranges = [degrees[rows == row] for row in range(rows.max() + 1)]
    return [f"{k.min()}–{k.max()}" if np.ptp(k) else f"{k[0]}" for k in ranges]


def _name_rows(ax: Axes, edges: Floats, names: list[str]) -> None:
    """Name as many rows as have room, the widest first."""
    middles, named = (edges[:-1] + edges[1:]) / 2, list[int]()
    for row in np.argsort(-np.diff(edges), kind="stable"):
        if (np.abs(middles[named] - middles[row]) > 0.034).all():
            named.append(row)
    named.sort()
    texts = [names[row] for row in named]
    upright = len(texts) * max(map(len, texts)) > 40
    ax.set_xticks(middles[named], texts, fontsize=8, rotation=90 if upright else 0)
    ax.set_yticks(middles[named], texts, fontsize=8)
    ax.tick_params(length=2)
