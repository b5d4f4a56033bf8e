"""The three ways in which links open: each by itself, a clique at once, or by a shared period."""

from ._independent import Constant, Independent
from ._law import Law, Links, Uniform
from ._periods import SharedPeriods, draw_contacts
from ._sets import SmallMotifs
from ._together import Together

__all__ = [
    "Constant",
    "Independent",
    "Law",
    "Links",
    "SharedPeriods",
    "SmallMotifs",
    "Together",
    "Uniform",
    "draw_contacts",
]
