"""Assortativity against clique size for six networks: the null's band, and a fitted line.

The paper's Pearson coefficient scores a vertex by the product of its excess joint degree. On a full
cover that product is often 0 everywhere, so it gets a column only where some network defines it.
"""

import drawing
import networks
import numpy as np
from matplotlib.figure import Figure

import hocmix_gt as hx

SIX = ["cond-mat", "astro-ph", "polblogs", "twitter", "facebook-wosn", "brightkite"]


def fit_line(ax, rows, rng):
    """A line through all the sizes, as in the paper, between its 95% bootstrap limits."""
    size, r = rows["size"].to_numpy(float), rows["observed"].to_numpy()
    if len(size) < 3:
        return []
    x = np.linspace(size.min(), size.max(), 50)
    samples = [s for s in rng.integers(len(size), size=(2000, len(size))) if np.ptp(s)]
    lines = [np.polyval(np.polyfit(size[s], r[s], 1), x) for s in samples]
    style = {"color": "0.2", "linewidth": 0.8}
    line = ax.plot(x, np.polyval(np.polyfit(size, r, 1), x), label="fitted line", **style)
    limits = np.percentile(lines, [2.5, 97.5], axis=0).T
    return line + ax.plot(x, limits, ":", label="its 95% bootstrap limits", **style)


def main():
    parser = drawing.parser(__doc__)
    parser.add_argument("--null", choices=["cliques", "degrees"], default="cliques")
    parser.add_argument("--samples", type=int, default=100, help="null networks (default: 100)")
    parser.add_argument("--jobs", type=int, help="processes")
    args = parser.parse_args()
    options = {"null": args.null, "samples": args.samples, "jobs": args.jobs, "progress": True}
    tests = {
        name: hx.mixing_test(networks.load(name, args.data), rng=0, **options)
        for name in args.only or networks.available(SIX, args.data)
    }
    defined = {
        name: test.table.dropna(subset="observed").query("size != 'all'")
        for name, test in tests.items()
    }
    found = {kind for rows in defined.values() for kind in rows["kind"]}
    kinds = ["class", "degree", *found & {"pearson"}]

    figure = Figure(figsize=(4.6 * len(kinds), 2 * len(tests) + 0.9), layout="constrained")
    lines = []
    for name, row in zip(
        tests, figure.subplots(len(tests), len(kinds), squeeze=False), strict=True
    ):
        for kind, ax in zip(kinds, row, strict=True):
            hx.plot.mixing_test(tests[name], kinds=kind, ax=ax)
            rows = defined[name][defined[name]["kind"] == kind]
            lines += fit_line(ax, rows, np.random.default_rng(0))
            ax.autoscale(axis="y")
            ax.set(xlabel="", ylabel=rf"{kind} $r_\tau$")
            ax.set_title(name, fontsize=11)
    nulls = f"{args.samples} nulls that keep the {'joint ' * (args.null == 'cliques')}degrees"
    figure.supxlabel(rf"clique size $\tau$ ({nulls})", fontsize=11)
    drawing.share_legend(figure, *lines, columns=3)
    drawing.keep(figure, args, "assortativity_by_size")


if __name__ == "__main__":
    main()
