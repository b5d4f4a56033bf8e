"""Writes the reference, into docs/api/, from the public names and the commands' parsers.

It also links code such as `hx.analyze` to its page, so that the guides need no Sphinx roles.
"""

import inspect
import re
from collections import defaultdict
from pathlib import Path

from docutils import nodes
from sphinx import addnodes

import hocmix_gt as hx
from hocmix_gt.cli.parsers import build_parser

SECTIONS = {
    "publishing": "Analyzing one network",
    "studies": "Tests, comparisons and studies",
    "reading": "Reading files",
    "covers": "Covers",
    "models": "Models and mixing",
    "percolation": "Percolation and epidemics",
    "synthesis": "Building networks",
    "storing": "Saving and loading",
    "plot": "Figures",
    "errors": "Errors and warnings",
}
"""The title for each of the package's folders."""

PUBLIC = {name: getattr(hx, name) for name in hx.__all__ if name != "plot"}
PUBLIC |= {f"plot.{name}": getattr(hx.plot, name) for name in hx.plot.__all__}

# These are also the names of arguments, columns or commands, so they need their `hx.` to be linked.
AMBIGUOUS = {"assortativity", "homophily", "influence", "largest_component", "study", "load"}
AMBIGUOUS |= {"analyze", "compare", "generate", "report", "save"}
NO_LINKS_IN = (nodes.reference, nodes.title, nodes.inline, addnodes.pending_xref)


def name_page(name):
    directive = "autofunction"
    if inspect.isclass(PUBLIC[name]):
        directive = "autoexception" if issubclass(PUBLIC[name], Exception) else "autoclass"
    options = {"autoclass": "   :members:\n", "autoexception": "   :show-inheritance:\n"}
    return f"{name}\n{'=' * len(name)}\n\n.. currentmodule:: hocmix_gt\n\n" + (
        f".. {directive}:: hocmix_gt.{name}\n{options.get(directive, '')}"
    )


def tables_of_names():
    sections = defaultdict(list)
    for name, value in PUBLIC.items():
        sections[value.__module__.split(".")[1]].append(name)
    lines = [".. currentmodule:: hocmix_gt", ""]
    for folder in sorted(sections, key=list(SECTIONS).index):
        functions_first = sorted(sections[folder], key=lambda name: (name[0].isupper(), name))
        lines += [SECTIONS[folder], "-" * len(SECTIONS[folder]), ""]
        lines += [".. autosummary::", "   :toctree: .", "   :nosignatures:", ""]
        lines += [*(f"   {name}" for name in functions_first), ""]
    return "\n".join(lines)


def options_page():
    [commands] = build_parser()._subparsers._group_actions
    parts = ["# Every option\n\nThis is what each [command](../commands.md) prints for `--help`."]
    for name, parser in commands.choices.items():
        parts.append(f"## {name}\n\n```text\n{parser.format_help()}```")
    return "\n\n".join(parts) + "\n"


def write_pages(app):
    pages = {f"hocmix_gt.{name}.rst": name_page(name) for name in PUBLIC}
    pages["options.md"] = options_page()
    pages["index.rst"] = (Path(__file__).parent / "api.rst").read_text() + "\n" + tables_of_names()
    folder = Path(app.srcdir) / "api"
    folder.mkdir(exist_ok=True)
    for old in folder.iterdir():
        if old.name not in pages:
            old.unlink()
    for name, text in pages.items():
        if not (folder / name).exists() or (folder / name).read_text() != text:
            (folder / name).write_text(text)


def link_public_names(app, page):
    for code in list(page.findall(nodes.literal)):
        called = re.fullmatch(r"(hx\.)?([\w.]+)(\(.*\))?", code.astext())
        if not called or called[2] not in PUBLIC or isinstance(code.parent, NO_LINKS_IN):
            continue
        if called[1] or called[2] not in AMBIGUOUS:
            target = f"hocmix_gt.{called[2]}"
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=target)
            code.replace_self(link)
            link += code


def hide_private_fields(app, what, name, value, options, signature, returned):
    """A result is made by a function, so its constructor is no part of the interface."""
    if what == "class" and "\nParameters\n" not in inspect.getdoc(value):
        return "", None
    return None


def setup(app):
    app.connect("builder-inited", write_pages)
    app.connect("doctree-read", link_public_names)
    app.connect("autodoc-process-signature", hide_private_fields)
