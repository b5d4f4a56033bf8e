"""The arguments of the commands that simulate a process."""

import argparse
from contextlib import suppress
from typing import Any

from .._arguments import PROCESS_OPTIONS, add_process, add_shared, probability
from ._shared import GRAPH, with_input

_MOST_TIMES = 1_000_000


def add(commands: Any) -> None:
    summary = "print the giant component by Monte Carlo"
    sub = with_input(commands, "_percolation.simulate", summary, "GRAPH", GRAPH)
    add_shared(sub, "--phi", "--component", "--runs", "--engine", "--threads", "--seed")
    add_process(sub)
    _add_epidemic(commands)


def _add_epidemic(commands: Any) -> None:
    summary = "run an SIR epidemic in time, and print each run's peak and final size"
    sub = with_input(commands, "_epidemic.epidemic", summary, "GRAPH", GRAPH)
    sub.set_defaults(kind="sir")
    sub.add_argument(
        "--phi",
        type=probability,
        required=True,
        metavar="P",
        help="the chance of transmission along an edge of strength 1",
    )
    sub.add_argument(
        "--first",
        action="append",
        metavar="NAME",
        help="a first case, by name or else by index; repeat it for several (default: at random)",
    )
    sub.add_argument(
        "--latent", type=float, metavar="T", help="in mean infectious periods (default: 0)"
    )
    sub.add_argument(
        "--table",
        choices=("runs", "curves", "risk"),
        default="runs",
        help="print a row for each run (the default), each run and time, or each vertex",
    )
    sub.add_argument(
        "--times",
        type=_times,
        help="of the curves, as 1,2,5 or START:STOP:STEP (default: fitted to the outbreaks)",
    )
    sub.add_argument(
        "--cutoff",
        type=probability,
        metavar="SHARE",
        help="the final size above which an outbreak is major (default: from the runs)",
    )
    for name in "shape", "strength", "site":
        sub.add_argument(f"--{name}", **PROCESS_OPTIONS[name])
    add_shared(sub, "--component", "--runs", "--seed", "--figure", "--threads")


def _times(text: str) -> list[float]:
    with suppress(ValueError, ArithmeticError):
        if ":" not in text:
            return [float(part) for part in text.split(",")]
        start, stop, step = map(float, text.split(":"))
        steps = (stop - start) / step + 1e-9  # so that rounding does not lose the last
        if step > 0 and 0 <= steps <= _MOST_TIMES:
            return [round(start + i * step, 12) for i in range(int(steps) + 1)]
    raise argparse.ArgumentTypeError(
        f"expected up to {_MOST_TIMES:,} times, as in 1,2,5 or 0:20:0.1, not {text!r}"
    )
