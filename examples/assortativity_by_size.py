"""Assortativity against clique size for six networks, with a fitted line and a bootstrap band.

The paper's Pearson coefficient scores a vertex by the product of its excess joint degree. On a full
cover that product is often 0 everywhere, so the coefficient of overall degrees is drawn as well.
"""

import math
import warnings

import networks
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

import hocmix_gt as hx

SIX = ["cond-mat", "astro-ph", "polblogs", "twitter", "facebook-wosn", "brightkite"]
KINDS = {
    "class": ("class", "#0072B2", "o"),
    "pearson": ("Pearson, as printed (where defined)", "#009E73", "^"),
    "degree": ("Pearson, of degrees", "#D55E00", "s"),
}


def draw(ax, model, kind, rng):
    label, color, marker = KINDS[kind]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hx.UndefinedWarning)  # Those points are left out.
        r = np.array([hx.assortativity(model, size, kind=kind).value for size in model.sizes])
    size, r = np.array(model.sizes)[~np.isnan(r)], r[~np.isnan(r)]
    ax.plot(size, r, marker, color=color, markersize=3.5, label=label)
    if len(size) >= 3:
        x = np.linspace(size.min(), size.max(), 50)
        samples = [s for s in rng.integers(len(size), size=(2000, len(size))) if np.ptp(s)]
        lines = [np.polyval(np.polyfit(size[s], r[s], 1), x) for s in samples]
        ax.plot(x, np.polyval(np.polyfit(size, r, 1), x), color=color)
        ax.fill_between(x, *np.percentile(lines, [2.5, 97.5], axis=0), color=color, alpha=0.2, lw=0)


def main():
    args = networks.arguments(__doc__)
    names = args.only or networks.available(SIX, args.data)
    rows = math.ceil(len(names) / 3)
    figure = Figure(figsize=(10, 2.8 * rows + 0.6), layout="constrained")
    for place, name in enumerate(names):
        model = hx.fit_model(hx.clique_cover(networks.load(name, args.data), rng=0))
        ax = figure.add_subplot(rows, 3, place + 1, title=name)
        ax.axhline(0, color="black", linewidth=0.6)
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        for kind in KINDS:
            draw(ax, model, kind, np.random.default_rng(0))
    figure.supxlabel(r"clique size $\tau$ (bands: 95% of 2,000 bootstrap fits)", fontsize=11)
    figure.supylabel(r"assortativity $r_\tau$", fontsize=11)
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False
    )
    networks.keep(figure, args.output / "assortativity_by_size.png")


if __name__ == "__main__":
    main()
