"""What percolates. The theory and the simulation know a process only as an ``Action``."""

from ._action import Action, Links, Outcomes
from ._kinds import (
    Kind,
    Process,
    action_in_one_clique,
    action_on,
    as_process,
    edge_property,
    process_text,
)
from ._tables import Law, check_sizes, log_miss, reach_rows

__all__ = [
    "Action",
    "Kind",
    "Law",
    "Links",
    "Outcomes",
    "Process",
    "action_in_one_clique",
    "action_on",
    "as_process",
    "check_sizes",
    "edge_property",
    "log_miss",
    "process_text",
    "reach_rows",
]
