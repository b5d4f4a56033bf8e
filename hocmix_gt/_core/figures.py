"""Writing a matplotlib figure so that the same figure is always the same file."""

import io
from pathlib import Path
from typing import Any

from .files import PathLike, replacing

FIGURE_FORMATS = ("png", "pdf", "svg")
PRINT_DPI = 300
_NO_DATES: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def figure_bytes(figure: Any, form: str, dpi: int = PRINT_DPI) -> bytes:
    """A figure in one of ``FIGURE_FORMATS``."""
    import matplotlib

    image = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "hocmix"}):  # Its names are otherwise random.
        figure.savefig(image, format=form, dpi=dpi, metadata=_NO_DATES.get(form))
    return image.getvalue()


def save_figure(figure: Any, path: PathLike) -> None:
    """Write a figure in the format that the name's ending gives."""
    with replacing(path) as file:
        file.write(figure_bytes(figure, Path(path).suffix[1:].lower()))
