"""The commands and their arguments."""

import argparse

from .. import __version__
from ._arguments import Parser, add_command, add_shared, at_least
from ._reading import add_reading_options
from ._study_parser import add_study

_GRAPH = "a network file, a saved cover, or collection:NAME for one that comes with graph-tool"
_MODEL = "a saved model (.npz) or a design (.json)"
_NETWORK_FILE = (
    "a .gt, .graphml or .hif file, or just the edges in .csv, .tsv or .txt; "
    "add .gz, .bz2 or .xz to compress"
)


def build_parser() -> argparse.ArgumentParser:
    """The parser of ``hocmix``."""
    parser = Parser(
        prog="hocmix",
        description="Clique covers, higher-order mixing, percolation and look-alike networks.",
        epilog="Try: hocmix analyze collection:cond-mat -o results",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"hocmix {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str, given: str, meaning: str) -> argparse.ArgumentParser:
        sub = add_command(commands, name, "._commands", summary)
        sub.add_argument("input", metavar=given, help=meaning)
        if given.startswith("GRAPH"):
            add_reading_options(sub)
        return sub

    sub = command("analyze", "set every theory beside a simulation of a network", "GRAPH", _GRAPH)
    sub.add_argument("-o", "--output", required=True, metavar="DIR", help="folder for the results")
    add_shared(sub, "--method", "--max-size", "--labels", "--motif-size", "--phi", "--kind")
    add_shared(sub, "--runs", "--engine", "--seed")

    sub = command("info", "describe a file", "GRAPH_OR_SAVED_FILE", f"{_GRAPH}; or {_MODEL}")
    sub.add_argument("--json", action="store_true", help="print JSON")

    sub = command("cover", "divide a network's edges among cliques", "GRAPH", _GRAPH)
    sub.add_argument("-o", "--output", required=True, metavar="FILE", help=_NETWORK_FILE)
    add_shared(sub, "--method", "--max-size", "--seed")

    sub = command("fit", "measure the mixing of a cover or a network", "GRAPH_OR_COVER", _GRAPH)
    sub.add_argument("-o", "--output", required=True, metavar="FILE", help="a .npz file")
    add_shared(sub, "--method", "--max-size", "--labels", "--seed")

    summary = "print the giant component that theory predicts"
    sub = command("predict", summary, "MODEL", f"{_MODEL}; or a saved cover, for message passing")
    add_shared(sub, "--phi", "--kind", "--motif-size")
    sub.add_argument("--closure", choices=("pairs", "cliques"), help="for a model (default: pairs)")
    sub.add_argument("--cluster-size", action="store_true", help="add the mean finite cluster size")

    sub = command("simulate", "print the giant component by Monte Carlo", "GRAPH", _GRAPH)
    add_shared(sub, "--phi", "--kind", "--runs", "--engine", "--seed")
    sub.add_argument(
        "--threads", type=at_least(1), metavar="T", help="for --engine numba (default: all cores)"
    )

    sub = command("generate", "build a network with a model's mixing", "MODEL", _MODEL)
    sub.add_argument("-n", type=at_least(1), help="vertices (default: as a fitted model's source)")
    sub.add_argument("-o", "--output", required=True, metavar="FILE", help=_NETWORK_FILE)
    sub.add_argument(
        "--tolerance", type=float, metavar="D", help="the distance that is close enough"
    )
    sub.add_argument("--max-sweeps", type=at_least(1), metavar="N", help="the chain's budget")
    add_shared(sub, "--seed")
    add_study(commands)
    return parser
