"""From a real network to a larger look-alike, by the paper's workflow and by exact copying."""

import drawing
import networks
import numpy as np
from matplotlib.figure import Figure

import hocmix_gt as hx


def main():
    args = drawing.parser(__doc__).parse_args()
    name = args.only[0] if args.only else "cond-mat"
    g = hx.largest_component(networks.load(name, args.data))
    model, n = hx.fit_model(hx.clique_cover(g, max_size=3, rng=0)), 2 * g.num_vertices()
    neutral = hx.configuration_model(model, n, rng=0)
    rewired, exact = hx.rewire(neutral, model, rng=0), hx.generate(model, n, rng=0)
    print("rewired:", rewired, "\nexact:  ", exact)
    hx.save(exact.cover, drawing.output(args, "look_alike.gt.gz"))

    figure = Figure(figsize=(11.5, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    hx.plot.trace(rewired, ax=left)
    left.set_title("rewiring a configuration model of twice the size", fontsize=11)
    phi = np.linspace(0, 1, 101)
    right.plot(
        phi, hx.giant_component(model, phi, closure="cliques"), "k", lw=1, label="cliques closure"
    )
    for label, network, style in (
        (f"{name},\nlargest component", g, "o"),
        ("configuration model", neutral, "^"),
        ("rewired", rewired.cover, "s"),
        ("exact look-alike", exact.cover, "x"),
    ):
        giant = hx.simulate_percolation(network, phi[::5], runs=20, rng=0).giant
        right.plot(phi[::5], giant, style, markerfacecolor="none", markersize=4.5, label=label)
    right.set(xlabel=r"bond occupation probability $\phi$", ylabel="giant component $S$")
    right.set_title("percolation", fontsize=11)
    right.spines[["top", "right"]].set_visible(False)
    right.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))
    drawing.keep(figure, args, "look_alike")


if __name__ == "__main__":
    main()
