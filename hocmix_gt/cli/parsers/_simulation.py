"""The arguments of the commands that simulate a process."""

from typing import Any

from .._arguments import (
    add_process,
    add_shared,
)
from ._shared import GRAPH, with_input


def add(commands: Any) -> None:
    summary = "print the giant component by Monte Carlo"
    sub = with_input(commands, "_percolation.simulate", summary, "GRAPH", GRAPH)
    add_shared(sub, "--phi", "--component", "--runs", "--engine", "--threads", "--seed")
    add_process(sub)
