"""The giant component of the paper's twelve networks: simulation against every theory."""

import math

import networks
import pandas as pd
from matplotlib.figure import Figure

import hocmix_gt as hx


def main():
    args = networks.arguments(__doc__)
    names = args.only or networks.available(list(networks.TWELVE), args.data)
    columns, errors = min(len(names), 4), {}
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(3.2 * columns, 2.7 * rows + 0.5), layout="constrained")
    for place, name in enumerate(names):
        analysis = hx.analyze(networks.load(name, args.data), engine="numba", rng=0)
        ax = figure.add_subplot(rows, columns, place + 1, ylim=(-0.03, 1.03))
        hx.plot.percolation(analysis, ax=ax)
        ax.set_title(name)
        ax.get_legend().remove()
        ax.label_outer()
        theories = analysis.summary["theories"]
        errors[name] = {key: theory["mean_absolute_error"] for key, theory in theories.items()}
    legend = {"loc": "outside upper center", "ncols": 2 * columns - 1, "frameon": False}
    figure.legend(*ax.get_legend_handles_labels(), **legend)
    print(pd.DataFrame(errors).T.round(4).to_string())
    networks.keep(figure, args.output / "twelve_networks.png")


if __name__ == "__main__":
    main()
