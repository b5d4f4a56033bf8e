"""How results show themselves in a notebook."""

from collections.abc import Mapping
from html import escape
from typing import Any


def html_card(title: str, facts: Mapping[str, Any], table: Any = None) -> str:
    """A title, a few facts and the ends of a pandas frame. Users' text stays text."""
    rows = "".join(
        f'<tr><th style="text-align:left">{escape(name)}</th>'
        f'<td style="text-align:left">{escape(str(value))}</td></tr>'
        for name, value in facts.items()
        if value is not None
    )
    below = ""
    if table is not None:
        below = table.to_html(index=False, max_rows=12, border=0, float_format="{:.4g}".format)
    # A notebook would otherwise typeset whatever stands between two dollar signs.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<strong>{escape(title)}</strong><table>{rows}</table>{below}</div>"
    )
