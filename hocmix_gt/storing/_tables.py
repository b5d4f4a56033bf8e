"""Tables that are safe to open in a spreadsheet, and plain JSON."""

import csv
import json
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..reading import guarded

if TYPE_CHECKING:
    import pandas as pd


def as_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return guarded(cell) if isinstance(cell, str) else cell


def table_text(
    frame: "pd.DataFrame",
    delimiter: str = ",",
    quoting: Any = csv.QUOTE_MINIMAL,
    *,
    exact: bool = False,
) -> str:
    """A frame as CSV, with numbers to 12 digits unless ``exact``, and an empty cell for NaN."""
    safe = frame.rename(columns=as_text)
    for column in safe.columns:
        if safe[column].dtype.kind not in "biuf":
            safe[column] = safe[column].map(as_text)
    # With this line ending the writer also quotes a cell that holds only a carriage return.
    text = safe.to_csv(
        sep=delimiter,
        index=False,
        quoting=quoting,
        float_format=None if exact else "%.12g",
        lineterminator="\r\n",
    )
    parts = text.split('"')
    parts[::2] = [unquoted.replace("\r\n", "\n") for unquoted in parts[::2]]
    return '"'.join(parts)


def json_text(record: Any) -> str:
    """Strict JSON, in which a number that is not finite is null."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {str(key): plain(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return list(map(plain, value))
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(plain(record), indent=2) + "\n"
