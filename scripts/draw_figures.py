"""Redraw the manual's pictures: python scripts/draw_figures.py [PAGE ...]

A page that shows images/NAME.png, and whose code saves NAME.png, gets the picture from that code.
The pictures are committed, so that the pages also show them as plain Markdown.
"""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

DOCS = Path(__file__).resolve().parents[1] / "docs"
DPI = 130  # Sharp at the site's width, at some 30 kB for a figure.


def redraw(page: Path) -> None:
    text = page.read_text()
    code = "\n".join(re.findall(r"^```python\n(.*?)^```", text, re.M | re.S))
    names = [name for name in re.findall(r"images/([\w-]+\.png)", text) if f'"{name}"' in code]
    if not names:
        return
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        exec(compile(code, page.name, "exec"), {"__name__": "page"})
        for name in names:
            picture = Image.open(name).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
            picture.save(DOCS / "images" / name, optimize=True)
            print(f"wrote docs/images/{name}")


if __name__ == "__main__":
    matplotlib.rcParams["savefig.dpi"] = DPI
    for page in sys.argv[1:] or sorted(DOCS.rglob("*.md")):
        redraw(Path(page).resolve())
