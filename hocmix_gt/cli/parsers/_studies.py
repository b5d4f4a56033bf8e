"""The arguments of the commands that analyze one network or study many."""

from typing import Any

from .._arguments import (
    add_command,
    add_process,
    add_shared,
    at_least,
    cap,
    figure_formats,
    listed,
)
from ._shared import GRAPH, NULLS, add_output, with_input


def add(commands: Any) -> None:
    summary = "set every theory beside a simulation of a network"
    sub = with_input(commands, "_analyze.analyze", summary, "GRAPH", GRAPH)
    add_output(sub, "DIR", "folder for the results")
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

    summary = "compare theories over many networks, cover methods, caps and random covers"
    sub = add_command(commands, "_study.study", summary)
    sub.epilog = "The same command resumes a study, with the seed that its folder holds."
    meaning = "files with networks or groups, or collection:NAME"
    sub.add_argument("inputs", nargs="+", metavar="GRAPH", help=meaning)
    add_output(sub, "DIR", "folder for the results")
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
    sub.add_argument("--test", nargs="?", const="cliques", choices=NULLS, help=meaning)
    meaning = "null networks in each test (default: 200)"
    sub.add_argument("--test-samples", type=at_least(2), metavar="N", help=meaning)
    where = sub.add_mutually_exclusive_group()
    add_shared(where, "--jobs")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add_process(sub)
