"""The arguments of the commands that measure, test and tune mixing."""

from typing import Any

from .._arguments import (
    add_shared,
    at_least,
    by_size,
)
from ._shared import FITTED, GRAPH, NETWORK_FILE, NULLS, add_output, with_input


def add(commands: Any) -> None:
    summary = "measure the mixing of a cover or a network"
    sub = with_input(commands, "_mixing.fit", summary, "GRAPH_OR_COVER", GRAPH)
    add_output(sub, "FILE", "a .npz file")
    add_shared(sub, "--method", "--max-size", "--labels", "--component", "--seed")

    summary = "print a mixing tensor beside its neutral expectation"
    sub = with_input(commands, "_mixing.mixing", summary, "MODEL", FITTED)
    sub.add_argument("--size", type=at_least(2), required=True, metavar="K", help="the clique size")
    add_shared(sub, "--component", "--figure")

    summary = "test whether a network's mixing differs from chance"
    sub = with_input(commands, "_mixing.test", summary, "GRAPH", GRAPH)
    sub.add_argument("--null", choices=NULLS, help="what the nulls keep (default: cliques)")
    sub.add_argument(
        "--samples", type=at_least(2), metavar="N", help="null networks (default: 200)"
    )
    add_shared(sub, "--method", "--max-size", "--component", "--jobs", "--seed", "--figure")

    summary = "rewire a network to chosen assortativity coefficients"
    sub = with_input(commands, "_mixing.tune", summary, "GRAPH_OR_COVER", GRAPH)
    add_output(sub, "FILE", NETWORK_FILE)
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
