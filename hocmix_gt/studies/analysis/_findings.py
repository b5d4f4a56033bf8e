"""What the figures, the report and the folder need of an ``Analysis``, which is built on them."""

from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

import pandas as pd

from ..._core.checks import one_of_type
from ...covers import CliqueCover
from ...errors import InputError
from ...models import Homophily, MixingModel


@runtime_checkable
class Findings(Protocol):
    """The fields of an ``Analysis``."""

    @property
    def cover(self) -> CliqueCover: ...

    @property
    def model(self) -> MixingModel: ...

    @property
    def percolation(self) -> pd.DataFrame: ...

    @property
    def assortativity(self) -> pd.DataFrame: ...

    @property
    def summary(self) -> Mapping[str, Any]: ...

    @property
    def homophily(self) -> Homophily | None: ...


def checked_analysis(analysis: Any) -> Findings:
    """Refuse anything but an analysis."""
    if not isinstance(analysis, Findings):
        raise InputError(
            f"analysis must be an Analysis, not {one_of_type(type(analysis))}; analyze(g) makes "
            "one, and Analysis.load opens a folder"
        )
    return analysis
