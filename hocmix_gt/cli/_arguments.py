"""Arguments that several commands share."""

import argparse
import importlib
from collections.abc import Callable
from typing import Any, NoReturn


class Parser(argparse.ArgumentParser):
    """A parser whose complaints take two lines."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\nSee '{self.prog} --help'.\n")


def add_command(commands: Any, name: str, module: str, summary: str) -> argparse.ArgumentParser:
    """A subcommand that runs the function ``name`` of ``module``, imported only if it is chosen."""
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    parser.set_defaults(
        run=lambda args: getattr(importlib.import_module(module, __package__), name)(args)
    )
    return parser


def at_least(minimum: int) -> Callable[[str], int]:
    """The type of a whole number, which may be written like 1e6."""

    def parse(text: str) -> int:
        try:
            value = int(text) if text.isdecimal() else float(text)
            if value == int(value) >= minimum:
                return int(value)
        except (ValueError, OverflowError):
            pass
        raise argparse.ArgumentTypeError(f"expected a whole number from {minimum}, not {text!r}")

    return parse


def cap(text: str) -> int | None:
    """The type of a largest clique size, or 'all'."""
    return None if text.strip().lower() == "all" else at_least(2)(text.strip())


def phi_values(text: str) -> list[float]:
    """The type of a list such as 0.1,0.5 or a range such as 0:1:0.05."""
    try:
        if ":" in text:
            start, stop, step = map(float, text.split(":"))
            count = int((stop - start) / step + 1e-9) + 1 if step > 0 and stop >= start else 0
            values = [round(start + i * step, 12) for i in range(count if count <= 10**6 else 0)]
        else:
            values = [float(part) for part in text.split(",")]
        if values and all(0 <= value <= 1 for value in values):
            return values
    except (ValueError, OverflowError):
        pass
    raise argparse.ArgumentTypeError(
        f"expected probabilities from 0 to 1, as in 0.1,0.5 or 0:1:0.05, not {text!r}"
    )


_SHARED: dict[str, dict[str, Any]] = {
    "--method": {
        "metavar": "NAME",
        "help": "mpcc (the default), eecc, or a cover method that another package has installed",
    },
    "--max-size": {"type": cap, "metavar": "K", "help": "the largest clique (default: all)"},
    "--labels": {
        "metavar": "NAME",
        "help": "refine the classes by a vertex property of the file, or by 'onion' layers",
    },
    "--motif-size": {
        "type": at_least(3),
        "metavar": "M",
        "help": "message passing with motifs of up to M vertices, such as 10: slower, and closer",
    },
    "--phi": {
        "type": phi_values,
        "help": "occupation probabilities, as 0.1,0.5 or START:STOP:STEP (default: 0:1:0.02)",
    },
    "--kind": {
        "choices": ("bond", "site"),
        "default": "bond",
        "help": "occupy edges or vertices (default: bond)",
    },
    "--runs": {
        "type": at_least(1),
        "default": 100,
        "metavar": "R",
        "help": "simulation runs (default: 100)",
    },
    "--engine": {
        "choices": ("graph-tool", "numba"),
        "default": "graph-tool",
        "help": "numba is faster, and adds the susceptibility's peak (default: graph-tool)",
    },
    "--seed": {
        "type": at_least(0),
        "metavar": "S",
        "help": "repeats a result (default: drawn afresh, and reported)",
    },
}


def add_shared(parser: argparse.ArgumentParser, *flags: str) -> None:
    """Add these of the shared options."""
    for flag in flags:
        parser.add_argument(flag, **_SHARED[flag])
