"""The giant component of the paper's twelve networks: simulation against every theory.

Every theory and the simulation are given the largest component, so that like is compared with like.
"""

import math

import drawing
import networks
import pandas as pd
from matplotlib.figure import Figure

import hocmix_gt as hx


def main():
    args = drawing.parser(__doc__).parse_args()
    names = args.only or networks.available(list(networks.TWELVE), args.data)
    columns, errors = min(len(names), 4), {}
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(3.2 * columns, 2.7 * rows + 1), layout="constrained")
    for place, name in enumerate(names):
        g = networks.load(name, args.data)
        analysis = hx.analyze(g, component="largest", engine="numba", rng=0)
        ax = figure.add_subplot(rows, columns, place + 1, ylim=(-0.03, 1.03))
        hx.plot.percolation(analysis, ax=ax)
        ax.set(title=name, xlabel="", ylabel="")
        theories = analysis.summary["theories"]
        errors[name] = {key: theory["mean_absolute_error"] for key, theory in theories.items()}
    figure.supxlabel(r"bond occupation probability $\phi$", fontsize=11)
    figure.supylabel("$S$ within the largest component", fontsize=11)
    drawing.share_legend(figure, columns=2 * columns - 1)
    print(pd.DataFrame(errors).T.round(4).to_string())
    drawing.keep(figure, args, "twelve_networks")


if __name__ == "__main__":
    main()
