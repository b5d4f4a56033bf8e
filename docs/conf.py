"""The site's configuration. ``make docs`` builds it, and needs no network."""

import sys
from pathlib import Path

import hocmix_gt

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "hocmix_gt"
release = hocmix_gt.__version__
copyright = "The hocmix_gt developers"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "reference",
]
exclude_patterns = ["_site"]

# Only syntax that also reads well as plain Markdown.
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
highlight_language = "none"

autodoc_typehints = "none"  # Most annotations are private aliases; the docstrings say it in words.
autodoc_member_order = "bysource"
autosummary_generate = False
napoleon_google_docstring = False
napoleon_preprocess_types = True
napoleon_use_ivar = True
napoleon_use_rtype = False
python_maximum_signature_line_length = 80

html_theme = "furo"
html_title = f"hocmix_gt {release}"
html_static_path = ["_site/static"]
html_css_files = ["site.css"]
html_copy_source = False
