"""Telling the user, while a search runs, that a dense network has made it long."""

from ..._core.checks import warn
from ...errors import HocmixWarning

SMALL = 5
"""The cap that is advised."""

PATIENCE = 2_000_000
"""Steps of search that pass without a word, beyond ten for each edge. They take a few seconds."""


def patience(num_edges: int) -> int:
    """The steps before the notice. Unlike a clock, they do not depend on the machine."""
    return PATIENCE + 10 * num_edges


def say_it_is_slow(method: str) -> None:
    """Name the remedy."""
    other = "" if method == "MPCC" else ", or else method='mpcc'"
    warn(
        f"{method} is still searching: this network is so dense that its large cliques may take "
        f"very long to find; a small max_size (--max-size), such as {SMALL}, is the remedy{other}",
        HocmixWarning,
    )
