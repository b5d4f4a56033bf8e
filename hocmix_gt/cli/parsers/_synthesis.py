"""The arguments of the commands that build networks."""

from typing import Any

from .._arguments import (
    add_shared,
    at_least,
)
from ._shared import FITTED, NETWORK_FILE, add_output, with_input


def add(commands: Any) -> None:
    summary = "build a network with a model's mixing"
    sub = with_input(commands, "_synthesis.generate", summary, "MODEL", FITTED)
    sub.add_argument("-n", type=at_least(1), help="vertices (default: as a fitted model's source)")
    add_output(sub, "FILE", NETWORK_FILE)
    add_shared(sub, "--component", "--tolerance", "--max-sweeps", "--seed", "--figure")
