"""The arguments of ``hocmix study``."""

from collections.abc import Callable
from typing import Any

from ._arguments import add_command, add_shared, at_least, cap
from ._reading import add_reading_options


def add_study(commands: Any) -> None:
    """Add the command."""
    summary = "compare theories over many networks, cover methods, caps and random covers"
    sub = add_command(commands, "study", "._study", summary)
    sub.epilog = "The same command resumes a study, with the seed that its folder holds."
    sub.add_argument("inputs", nargs="+", metavar="GRAPH", help="network files, or collection:NAME")
    sub.add_argument("-o", "--output", required=True, metavar="DIR", help="folder for the results")
    for flag, item, shown, meaning in (
        ("--method", str, "NAME,...", "mpcc (the default), eecc, or installed cover methods"),
        ("--max-size", cap, "K,...", "caps on the clique size, as in 2,3,all (default: all)"),
        (
            "--theories",
            str,
            "NAME,...",
            "default: pairs_closure,cliques_closure,message_passing",
        ),
    ):
        sub.add_argument(flag, type=_listed(item), action="extend", metavar=shown, help=meaning)
    sub.add_argument(
        "--replicates",
        type=at_least(1),
        metavar="R",
        help="random covers for each method and cap (default: 1)",
    )
    add_shared(sub, "--motif-size", "--labels", "--phi", "--kind", "--runs", "--engine", "--seed")
    where = sub.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=at_least(1), metavar="J", help="run on J processes (default: in this one)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add_reading_options(sub)


def _listed(item: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [item(part.strip()) for part in text.split(",")]
