"""Headings and values as they are compared, and as messages show them."""

import re
from collections.abc import Sequence

from .._core.arrays import Array


def plain_word(heading: object) -> str:
    """A column's heading in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(heading).lower())


def shown(values: Sequence[object] | Array, most: int = 8) -> str:
    """A few values, short enough for a message."""
    texts = [str(value) for value in values[:most]]
    quoted = [repr(text if len(text) <= 40 else text[:37] + "...") for text in texts]
    return ", ".join(quoted + ["..."] * (len(values) > most))


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun, as in "1 edge" and "1,000 edges"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
