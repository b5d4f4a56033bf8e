"""What the scripts that draw a figure share: their arguments, one legend, and saving."""

import argparse
import sys
from pathlib import Path

import networks


def parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments of a script that draws a figure."""
    result = networks.parser(description)
    result.add_argument("--only", nargs="+", metavar="NAME", help="use these networks instead")
    result.add_argument(
        "--format", nargs="+", choices=["png", "pdf", "svg"], default=["png"], help="default: png"
    )
    return result


def output(args: argparse.Namespace, name: str) -> Path:
    """The path of a file in the output folder, which is made."""
    args.output.mkdir(parents=True, exist_ok=True)
    return args.output / name


def share_legend(figure, *more, columns: int) -> None:
    """Replace the panels' legends by one above them, with each entry once."""
    entries = {}
    for ax in figure.axes:
        if legend := ax.get_legend():
            # A legend's own handle for points with error bars would show the bar alone.
            drawn = dict(zip(*reversed(ax.get_legend_handles_labels()), strict=True))
            for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True):
                entries[text.get_text()] = drawn.get(text.get_text(), handle)
            legend.remove()
    entries |= {each.get_label(): each for each in more}
    place = {"loc": "outside upper center", "ncols": columns}
    figure.legend(entries.values(), entries.keys(), frameon=False, fontsize=9, **place)


def keep(figure, args: argparse.Namespace, name: str) -> None:
    """Save a figure in each format asked for, and say where."""
    for suffix in args.format:
        figure.savefig(path := output(args, f"{name}.{suffix}"), dpi=200)
        print(f"wrote {path}", file=sys.stderr)
