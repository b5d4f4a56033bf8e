"""What does mixing do to percolation? Sweep r_2 and r_3 through a real network's own values.

The largest component is covered with edges and triangles. Every tuned network has its joint
degrees, with one degree coefficient moved and the other held at the observed value. Tuning also
breaks up the short loops between cliques, so the real network is drawn apart: its distance from
the tuned network with the same coefficients is what the two coefficients do not explain.
"""

import drawing
import networks
import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

import hocmix_gt as hx

PHI = np.linspace(0, 1, 51)
STEPS = np.linspace(-0.3, 0.3, 7)


def measure(cover, size):
    """A network's own r along this size, its thresholds, and its giant component."""
    model = hx.fit_model(cover)
    simulated = hx.simulate_percolation(cover, PHI, runs=50, engine="numba", rng=0)
    return {
        "r": hx.assortativity(model, size, kind="degree").value,
        "threshold": hx.percolation_threshold(model),
        "simulated peak": simulated.threshold,
        "theory": hx.giant_component(model, PHI),
        "simulation": simulated.giant,
    }


def sweep(cover, size, observed):
    """A row for each tuned network. A target beyond reach gives the nearest, with a warning."""
    targets = np.clip(observed[size] + STEPS, -1, 1)
    tuned = (hx.tune_mixing(cover, observed | {size: r}, rng=0).cover for r in targets)
    return pd.DataFrame([measure(each, size) for each in tuned]).sort_values("r")


def draw(axes, size, table, real):
    """The thresholds against r, the giant component, and how r changes it."""
    left, middle, right = axes
    left.plot(table["r"], table["threshold"], "k.-", linewidth=1, label="pairs closure")
    left.plot(table["r"], table["simulated peak"], "ko", mfc="none", ms=4, label="simulation")
    left.plot(real["r"], real["simulated peak"], "k*", ms=8, label="the real network, simulated")
    left.axvline(real["r"], color="0.6", linestyle=":", label="observed $r$")
    left.set(xlabel=f"$r_{size}$", ylabel=r"threshold $\phi_c$, or simulated peak")
    left.set_ylim(0, 1.05 * left.get_ylim()[1])
    left.legend()

    shades = ScalarMappable(Normalize(*table["r"].agg(["min", "max"])), colormaps["viridis"])
    base = table.loc[(table["r"] - real["r"]).abs().idxmin()]
    for ax, zero in (middle, {"theory": 0, "simulation": 0}), (right, base):
        for row in table.itertuples():
            color, points = shades.to_rgba(row.r), row.simulation - zero["simulation"]
            ax.plot(PHI, row.theory - zero["theory"], color=color, linewidth=1)
            ax.plot(PHI[::2], points[::2], "o", color=color, mfc="none", ms=3, mew=0.6)
        ax.set_xlabel(r"bond occupation probability $\phi$")
    middle.plot(PHI[::2], real["simulation"][::2], "k*", ms=4)
    middle.set_ylabel("giant component $S$")
    right.set_ylabel(f"$S$ − tuned $S$ at the observed $r_{size}$")
    right.figure.colorbar(shades, ax=right, label=f"$r_{size}$")
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)


def main():
    args = drawing.parser(__doc__).parse_args()
    name = args.only[0] if args.only else "cond-mat"
    core = hx.largest_component(networks.load(name, args.data))
    cover = hx.clique_cover(core, max_size=3, rng=0)
    real = {size: measure(cover, size) for size in cover.sizes}
    observed = {size: each["r"] for size, each in real.items()}

    figure = Figure(figsize=(11, 3.1 * len(real) + 0.5), layout="constrained")
    for size, axes in zip(real, figure.subplots(len(real), 3, squeeze=False), strict=True):
        table = sweep(cover, size, observed)
        draw(axes, size, table, real[size])
        axes[1].set_title(f"{name}, largest component: tuning $r_{size}$", fontsize=11)
        table["S at 0.1"], table["S at 0.6"] = np.stack(table["simulation"])[:, [5, 30]].T
        peak = real[size]["simulated peak"]
        print(f"{name} has r_{size} = {observed[size]:.3f}, and a simulated peak at {peak:.3f}")
        print(table.drop(columns=["theory", "simulation"]).round(3).to_string(index=False))
    drawing.share_legend(figure, columns=4)
    drawing.keep(figure, args, "mixing_dial")


if __name__ == "__main__":
    main()
