"""The paper's 7-regular models: one degree and one clustering, but different mixing."""

import drawing
import numpy as np
from matplotlib.figure import Figure

import hocmix_gt as hx

EQUAL = {(5, 1): 1 / 3, (3, 2): 1 / 3, (1, 3): 1 / 3}
# A zero diagonal needs other shares. These round to the paper's, and keep every entry positive.
TILTED = {(5, 1): 0.2824, (3, 2): 0.3741, (1, 3): 0.3435}


def threshold_inset(ax, thresholds):
    """Axes in the empty corner of ``ax`` that span the thresholds, and values of φ for them."""
    low, high = min(thresholds), max(thresholds)
    margin = (high - low) / 2
    inset = ax.inset_axes((0.52, 0.13, 0.44, 0.5), xlim=(low - margin, high + margin))
    inset.set_title("at the threshold", fontsize=8, pad=3)
    inset.ticklabel_format(useOffset=False)
    inset.locator_params(nbins=4)
    inset.tick_params(labelsize=7)
    return inset, np.unique([*np.linspace(*inset.get_xlim(), 201), *thresholds])


def compare(top, bottom, p, others):
    """Draw the neutral model of ``p`` and the others, and below them the differences."""
    neutral = hx.neutral_model(p, sizes=(2, 3))
    models = {"neutral": neutral, **others}
    thresholds = {name: hx.percolation_threshold(model) for name, model in models.items()}
    phi = np.unique([*np.linspace(0.1, 0.5, 401), *thresholds.values()])
    base = hx.giant_component(neutral, phi)
    inset, near = threshold_inset(top, thresholds.values())
    styles = [("black", "-"), ("#0072B2", "--"), ("#D55E00", ":")]
    for (name, model), (color, dashes) in zip(models.items(), styles, strict=False):
        curve, label = hx.giant_component(model, phi), rf"{name}: $\phi_c$ = {thresholds[name]:.6f}"
        top.plot(phi, curve, dashes, color=color, label=label)
        inset.plot(near, hx.giant_component(model, near), dashes, color=color)
        bottom.plot(phi, curve - base, dashes, color=color)
        print(f"{name:24} threshold {thresholds[name]:.9f}")
    points = np.linspace(0.1, 0.5, 17)
    network = hx.configuration_model(neutral, 90_000, rng=0)
    simulated = hx.simulate_percolation(network, points, runs=20, rng=0).giant
    top.plot(points, simulated, "ko", mfc="none", ms=4, label="neutral, simulated")
    top.legend(frameon=False, fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1.08), ncols=2)
    top.set_title("p = " + ", ".join(f"{share:.4g}" for share in p.values()), fontsize=10)
    bottom.ticklabel_format(axis="y", scilimits=(0, 0), useMathText=True)
    bottom.set_xlabel(r"$\phi$")


def main():
    args = drawing.parser(__doc__).parse_args()
    figure = Figure(figsize=(10, 6.2), layout="constrained")
    axes = figure.subplots(2, 2, sharex=True, height_ratios=[2, 1])
    assortative = {
        f"assortative, ε = {epsilon}": hx.assortative_model(EQUAL, sizes=(2, 3), epsilon=epsilon)
        for epsilon in (0.1, 0.001)
    }
    compare(*axes[:, 0], EQUAL, assortative)
    compare(*axes[:, 1], TILTED, {"disassortative": hx.disassortative_model(TILTED, sizes=(2, 3))})
    axes[0, 0].set_ylabel("giant component $S$")
    axes[1, 0].set_ylabel("$S$ − neutral $S$")
    drawing.keep(figure, args, "seven_regular")


if __name__ == "__main__":
    main()
