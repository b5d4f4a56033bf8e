"""The one table of theories, for analyses, studies, commands and figures."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from ..errors import InputError
from ..percolation import Process, needs_cliques, needs_network
from ..reading import flag


@dataclass(frozen=True)
class Theory:
    """What a theory works on, and how a figure shows it."""

    name: str
    label: str
    color: str
    dashes: Any
    """A matplotlib line style."""
    closure: str | None = None
    """The closure on a model, or None for message passing on the cover itself."""
    cap: int | Literal["all"] | None = None
    """The cap of the cover that it works on, or None for the cover at hand."""
    needs: str | None = None
    """The option without which it has no meaning."""

    def at_hand(self, cap: int | None) -> bool:
        """Whether it works on the cover at hand, which has this cap."""
        return self.cap in (None, cap or "all")


# Okabe and Ito's colours, with dashes that differ too, so that a figure survives grey print.
_DASH_DOT, _LONG = (0, (5, 1.5, 1, 1.5)), (0, (8, 2))
_TABLE = (
    Theory("max_size_2", "2-cliques", "#D55E00", (0, (1, 1.2)), "pairs", cap=2),
    Theory("max_size_3", "2- and 3-cliques", "#E69F00", (0, (4, 2)), "pairs", cap=3),
    Theory("all_sizes", "all sizes", "#009E73", _DASH_DOT, "pairs", cap="all"),
    Theory("pairs_closure", "pairs closure", "#009E73", _DASH_DOT, "pairs"),
    Theory("cliques_closure", "cliques closure", "#CC79A7", _LONG, "cliques"),
    Theory("labelled", "labelled", "#999999", _DASH_DOT, "pairs", needs="labels"),
    Theory(
        "labelled_cliques", "labelled, cliques closure", "#555555", _LONG, "cliques", needs="labels"
    ),
    Theory("message_passing", "message passing", "#0072B2", "-"),
    Theory(
        "motifs", "message passing, motifs", "#56B4E9", (0, (3, 1, 1, 1, 1, 1)), needs="motif_size"
    ),
)
THEORIES = {each.name: each for each in _TABLE}
"""From the coarsest to the finest. ``theory`` also knows ``max_size_K`` for every K."""


def theory(name: Any) -> Theory:
    """The theory of this name."""
    if isinstance(name, str):
        if name in THEORIES:
            return THEORIES[name]
        if capped := re.fullmatch(r"max_size_([2-9]|[1-9][0-9]{1,17})", name):
            label, cap = f"cliques up to {capped[1]}", int(capped[1])
            return replace(THEORIES["all_sizes"], name=name, label=label, cap=cap)
    names = ", ".join(map(repr, THEORIES))
    raise InputError(f"a theory must be one of {names} or 'max_size_K', not {name!r}")


def chosen_theories(names: Iterable[Any], **options: Any) -> list[Theory]:
    """The distinct theories, from the coarsest to the finest. ``motif_size`` adds ``motifs``."""
    chosen = {each.name: each for each in map(theory, names)}
    if options["motif_size"] is not None:
        chosen["motifs"] = THEORIES["motifs"]
    for each in chosen.values():
        if each.needs and options[each.needs] is None:
            example = "10" if each.needs == "motif_size" else "'onion'"
            raise InputError(
                f"the theory {each.name!r} needs {flag(each.needs)}, such as {example}"
            )
    return sorted(chosen.values(), key=_rank)


def _rank(each: Theory) -> tuple[int, int]:
    return (0, each.cap) if isinstance(each.cap, int) else (1, list(THEORIES).index(each.name))


def obstacle(each: Theory, process: Process, cap: int | None, groups: bool) -> str | None:
    """Why a theory has no meaning for this process, given the cap of the cover at hand."""
    if each.closure and (reason := needs_network(process)):
        return reason
    if each.at_hand(cap):
        return None
    if groups:
        return "groups are taken as they are, and never covered with a cap; use pairs_closure"
    if reason := needs_cliques(process):
        return f"{reason}, so another cover would be another process; use pairs_closure"
    return None
