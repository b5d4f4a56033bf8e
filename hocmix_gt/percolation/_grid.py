"""The occupation probabilities of a table."""

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Floats
from .._core.checks import occupation
from ..errors import InputError


def phi_grid(phi: ArrayLike | None) -> Floats:
    """The distinct values in ascending order: by default 0, 0.02, ..., 1."""
    values = np.arange(51) / 50 if phi is None else np.unique(occupation(phi))
    if not len(values):
        raise InputError("phi holds no values")
    return values
