"""The arguments of the commands that describe and cover networks."""

from typing import Any

from .._arguments import (
    add_shared,
)
from ._shared import GRAPH, MODEL, NETWORK_FILE, add_output, with_input


def add(commands: Any) -> None:
    meaning = f"{GRAPH}; or {MODEL}"
    sub = with_input(commands, "_networks.info", "describe a file", "GRAPH_OR_SAVED_FILE", meaning)
    sub.add_argument("--json", action="store_true", help="print JSON")
    add_shared(sub, "--component")

    summary = "divide a network's edges among cliques"
    sub = with_input(commands, "_networks.cover", summary, "GRAPH", GRAPH)
    add_output(sub, "FILE", NETWORK_FILE)
    add_shared(sub, "--method", "--max-size", "--component", "--seed", "--figure")
