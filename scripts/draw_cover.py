"""Draw the manual's small cover beside its e_τ: python scripts/draw_cover.py FILE"""

import sys

import numpy as np
from matplotlib.figure import Figure

import hocmix_gt as hx

CLIQUES = [(0, 1, 2), (2, 3, 4), (0, 5), (0, 6)]
PLACES = np.array([(1.1, 1), (1.6, 0), (2.3, 1), (3.0, 0), (3.5, 1), (0, 1.45), (0, 0.55)])
CLASSES = {(1, 0): "A", (2, 1): "B", (0, 1): "C", (0, 2): "D"}
COLORS = {"A": "#E69F00", "B": "#D55E00", "C": "#009E73", "D": "#CC79A7"}
SHADES = {2: "#555555", 3: "#0072B2"}


def badge(ax, x, y, letter):
    """A vertex, or the head of a row or a column."""
    circle = {"boxstyle": "circle,pad=0.25", "color": COLORS[letter]}
    ax.text(x, y, letter, color="white", weight="bold", ha="center", va="center", bbox=circle)


def draw_cover(ax, cover):
    for clique in CLIQUES:
        shade = SHADES[len(clique)]
        ax.fill(*PLACES[list(clique)].T, facecolor=(shade, 0.2), edgecolor=shade, linewidth=2)
    for place, degrees in zip(PLACES, cover.joint_degrees.tolist(), strict=True):
        badge(ax, *place, CLASSES[tuple(degrees)])
    for row, ((edges, triangles), letter) in enumerate(CLASSES.items()):
        x, y = 0.1 + 2.05 * (row // 2), -0.55 - 0.42 * (row % 2)
        badge(ax, x, y, letter)
        counts = {"edge": edges, "triangle": triangles}
        words = (f"{n} {noun}{'s' * (n > 1)}" for noun, n in counts.items() if n)
        ax.text(x + 0.22, y, ", ".join(words), va="center", fontsize=9.5)
    ax.set(xlim=(-0.3, 3.8), ylim=(-1.25, 1.75), title="A cover, and its classes")


def draw_tensor(ax, model, size, noun):
    """The tensor is indexed by excess joint degrees, less the clique that is followed."""
    followed = np.array(model.sizes) == size
    excess = {CLASSES[k]: tuple((k - followed * 1).tolist()) for k in CLASSES if k[size - 2]}
    ends = sum(len(clique) == size for clique in CLIQUES) * size * (size - 1)
    for row, (letter, a) in enumerate(excess.items()):
        badge(ax, -0.85, -row, letter)
        badge(ax, row, 0.85, letter)
        for column, b in enumerate(excess.values()):
            share = model.e(size)[a, b]
            square = column + np.array([-1, 1, 1, -1]) / 2, -row + np.array([-1, -1, 1, 1]) / 2
            ax.fill(*square, facecolor=(SHADES[size], 0.03 + share * (size - 1) * 0.7), ec="white")
            text = f"{round(share * ends)}/{ends}" if share else "0"
            ax.text(column, -row, text, ha="center", va="center")
    ax.set(xlim=(-1.3, len(excess) - 0.4), ylim=(-3, 1.45), title=f"$e_{size}$: along {noun}")


def main(path):
    cover = hx.CliqueCover.from_cliques(CLIQUES)
    model = hx.fit_model(cover)
    figure = Figure(figsize=(7.6, 2.75), layout="constrained")
    axes = figure.subplots(1, 3, width_ratios=[6.1, 2.9, 3.9])
    draw_cover(axes[0], cover)
    draw_tensor(axes[1], model, 2, "edges")
    draw_tensor(axes[2], model, 3, "triangles")
    for ax in axes:
        ax.set_aspect("equal", anchor="N")
        ax.set_axis_off()
    figure.savefig(path, dpi=150)


if __name__ == "__main__":
    main(sys.argv[1])
