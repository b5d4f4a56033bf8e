"""The arguments of the commands that solve a process."""

from typing import Any

from .._arguments import (
    add_process,
    add_shared,
    at_least,
    phi_values,
    probability,
)
from ._shared import FITTED, GRAPH, MODEL, with_input


def add(commands: Any) -> None:
    summary = "print the giant component that theory predicts"
    meaning = f"{MODEL}; or a saved cover or groups, for message passing"
    sub = with_input(commands, "_percolation.predict", summary, "MODEL", meaning)
    sub.add_argument("--closure", choices=("pairs", "cliques"), help="for a model (default: pairs)")
    sub.add_argument("--cluster-size", action="store_true", help="add the mean finite cluster size")
    add_shared(sub, "--phi", "--component", "--motif-size", "--samples", "--threads", "--seed")
    add_process(sub)

    summary = "print what the giant component loses with each vertex"
    sub = with_input(commands, "_percolation.influence", summary, "GRAPH_OR_COVER", GRAPH)
    sub.add_argument("--phi", type=probability, required=True, help="one value, as in 0.3")
    sub.add_argument("--top", type=at_least(1), metavar="N", help="only the N highest, in order")
    add_shared(sub, "--method", "--max-size", "--component", "--motif-size", "--samples")
    add_shared(sub, "--threads", "--seed")
    add_process(sub)

    summary = "print the distribution of the sizes of finite clusters"
    sub = with_input(commands, "_percolation.clusters", summary, "MODEL", FITTED)
    sub.add_argument("--phi", type=phi_values, required=True, help="as in 0.2 or 0.1,0.2")
    sub.add_argument("--largest", type=at_least(1), metavar="N", help="last size (default: 100)")
    add_shared(sub, "--component")
    add_process(sub)
