"""The commands and their arguments."""

import argparse
from typing import Any

from .. import __version__
from ._arguments import (
    Parser,
    add_command,
    add_process,
    add_shared,
    at_least,
    by_size,
    cap,
    figure_formats,
    listed,
    phi_values,
    probability,
)
from ._reading import add_reading_options

_GRAPH = (
    "a file with a network, groups or a saved cover, or collection:NAME for a network that comes "
    "with graph-tool"
)
_MODEL = "a saved model (.npz) or a design (.json)"
_FITTED = f"{_MODEL}; or a saved cover or groups, to which one is fitted"
_NETWORK_FILE = (
    "a .gt, .graphml or .hif file, or just the edges in .csv, .tsv or .txt; "
    "add .gz, .bz2 or .xz to compress"
)
_NULLS = ("cliques", "degrees")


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
    for add in _analyze, _networks, _percolation, _synthesis, _study:
        add(commands)
    for sub in commands.choices.values():
        add_reading_options(sub)
    return parser


def _command(commands: Any, path: str, summary: str, given: str, meaning: str) -> Any:
    sub = add_command(commands, path, summary)
    sub.add_argument("input", metavar=given, help=meaning)
    return sub


def _output(sub: argparse.ArgumentParser, shown: str, meaning: str) -> None:
    sub.add_argument("-o", "--output", required=True, metavar=shown, help=meaning)


def _analyze(commands: Any) -> None:
    summary = "set every theory beside a simulation of a network"
    sub = _command(commands, "_analyze.analyze", summary, "GRAPH", _GRAPH)
    _output(sub, "DIR", "folder for the results")
    add_shared(sub, "--method", "--max-size", "--labels", "--component", "--theories")
    add_shared(sub, "--motif-size", "--samples", "--phi", "--runs", "--engine", "--seed")
    sub.add_argument(
        "--figures",
        type=figure_formats,
        default=["png"],
        metavar="FORMAT,...",
        help="any of png, pdf and svg, or none (default: png)",
    )
    add_process(sub)


def _networks(commands: Any) -> None:
    meaning = f"{_GRAPH}; or {_MODEL}"
    sub = _command(commands, "_networks.info", "describe a file", "GRAPH_OR_SAVED_FILE", meaning)
    sub.add_argument("--json", action="store_true", help="print JSON")
    add_shared(sub, "--component")

    summary = "divide a network's edges among cliques"
    sub = _command(commands, "_networks.cover", summary, "GRAPH", _GRAPH)
    _output(sub, "FILE", _NETWORK_FILE)
    add_shared(sub, "--method", "--max-size", "--component", "--seed", "--figure")

    summary = "measure the mixing of a cover or a network"
    sub = _command(commands, "_networks.fit", summary, "GRAPH_OR_COVER", _GRAPH)
    _output(sub, "FILE", "a .npz file")
    add_shared(sub, "--method", "--max-size", "--labels", "--component", "--seed")

    summary = "print a mixing tensor beside its neutral expectation"
    sub = _command(commands, "_networks.mixing", summary, "MODEL", _FITTED)
    sub.add_argument("--size", type=at_least(2), required=True, metavar="K", help="the clique size")
    add_shared(sub, "--component", "--figure")

    summary = "test whether a network's mixing differs from chance"
    sub = _command(commands, "_networks.test", summary, "GRAPH", _GRAPH)
    sub.add_argument("--null", choices=_NULLS, help="what the nulls keep (default: cliques)")
    sub.add_argument(
        "--samples", type=at_least(2), metavar="N", help="null networks (default: 200)"
    )
    add_shared(sub, "--method", "--max-size", "--component", "--jobs", "--seed", "--figure")


def _percolation(commands: Any) -> None:
    summary = "print the giant component that theory predicts"
    meaning = f"{_MODEL}; or a saved cover or groups, for message passing"
    sub = _command(commands, "_percolation.predict", summary, "MODEL", meaning)
    sub.add_argument("--closure", choices=("pairs", "cliques"), help="for a model (default: pairs)")
    sub.add_argument("--cluster-size", action="store_true", help="add the mean finite cluster size")
    add_shared(sub, "--phi", "--component", "--motif-size", "--samples", "--threads", "--seed")
    add_process(sub)

    summary = "print the giant component by Monte Carlo"
    sub = _command(commands, "_percolation.simulate", summary, "GRAPH", _GRAPH)
    add_shared(sub, "--phi", "--component", "--runs", "--engine", "--threads", "--seed")
    add_process(sub)

    summary = "print what the giant component loses with each vertex"
    sub = _command(commands, "_percolation.influence", summary, "GRAPH_OR_COVER", _GRAPH)
    sub.add_argument("--phi", type=probability, required=True, help="one value, as in 0.3")
    sub.add_argument("--top", type=at_least(1), metavar="N", help="only the N highest, in order")
    add_shared(sub, "--method", "--max-size", "--component", "--motif-size", "--samples")
    add_shared(sub, "--threads", "--seed")
    add_process(sub)

    summary = "print the distribution of the sizes of finite clusters"
    sub = _command(commands, "_percolation.clusters", summary, "MODEL", _FITTED)
    sub.add_argument("--phi", type=phi_values, required=True, help="as in 0.2 or 0.1,0.2")
    sub.add_argument("--largest", type=at_least(1), metavar="N", help="last size (default: 100)")
    add_shared(sub, "--component")
    add_process(sub)


def _synthesis(commands: Any) -> None:
    summary = "build a network with a model's mixing"
    sub = _command(commands, "_networks.generate", summary, "MODEL", _FITTED)
    sub.add_argument("-n", type=at_least(1), help="vertices (default: as a fitted model's source)")
    _output(sub, "FILE", _NETWORK_FILE)
    add_shared(sub, "--component", "--tolerance", "--max-sweeps", "--seed", "--figure")

    summary = "rewire a network to chosen assortativity coefficients"
    sub = _command(commands, "_networks.tune", summary, "GRAPH_OR_COVER", _GRAPH)
    _output(sub, "FILE", _NETWORK_FILE)
    sub.add_argument(
        "--target",
        type=by_size,
        required=True,
        metavar="SIZE=R,...",
        help="as in 2=-0.1,3=0.4; other sizes stay as they are",
    )
    sub.add_argument(
        "--kind",
        choices=("degree", "class", "pearson"),
        default="degree",
        help="of coefficient (default: degree)",
    )
    add_shared(sub, "--method", "--max-size", "--component", "--tolerance", "--max-sweeps")
    add_shared(sub, "--seed", "--figure")


def _study(commands: Any) -> None:
    summary = "compare theories over many networks, cover methods, caps and random covers"
    sub = add_command(commands, "_study.study", summary)
    sub.epilog = "The same command resumes a study, with the seed that its folder holds."
    meaning = "files with networks or groups, or collection:NAME"
    sub.add_argument("inputs", nargs="+", metavar="GRAPH", help=meaning)
    _output(sub, "DIR", "folder for the results")
    for flag, item, shown, meaning in (
        ("--method", str, "NAME,...", "mpcc (the default), eecc, or installed cover methods"),
        ("--max-size", cap, "K,...", "caps on the clique size, as in 2,3,all (default: all)"),
    ):
        sub.add_argument(flag, type=listed(item), action="extend", metavar=shown, help=meaning)
    meaning = "random covers for each method and cap (default: 1)"
    sub.add_argument("--replicates", type=at_least(1), metavar="R", help=meaning)
    add_shared(sub, "--labels", "--component", "--theories", "--motif-size", "--samples", "--phi")
    add_shared(sub, "--runs", "--engine", "--seed", "--figure")
    meaning = "also test each network's mixing, against this null (cliques, if none is named)"
    sub.add_argument("--test", nargs="?", const="cliques", choices=_NULLS, help=meaning)
    meaning = "null networks in each test (default: 200)"
    sub.add_argument("--test-samples", type=at_least(2), metavar="N", help=meaning)
    where = sub.add_mutually_exclusive_group()
    add_shared(where, "--jobs")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add_process(sub)
