"""The code in the README, the manual and the examples runs, and the manual is complete."""

import inspect
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread

import hocmix_gt as hx
from hocmix_gt.cli import main
from hocmix_gt.cli.parsers import build_parser

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted({*DOCS.rglob("*.md")} - {*DOCS.glob("api/*")})]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.M | re.S)


def page_name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=page_name)
def test_the_code_on_a_page_runs(page):
    names = {"__name__": "page"}
    for language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        else:
            for line in re.findall(r"^\$ hocmix (.*)", code.replace("\\\n", " "), re.M):
                assert main(shlex.split(line, comments=True)) == 0, line


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_manual_explains_every_flag():
    [commands] = build_parser()._subparsers._group_actions
    flags = {
        flag
        for sub in commands.choices.values()
        for flag in re.findall(r"--[\w-]+", sub.format_help())
    }
    text = "".join(page.read_text() for page in PAGES[1:])
    assert [flag for flag in flags if not re.search(rf"{flag}(?![\w-])", text)] == []


SCRIPTS = {
    "seven_regular": [],
    "twelve_networks": ["--only", "football", "lesmis"],
    "assortativity_by_size": ["--only", "lesmis", "--samples", "20"],
    "look_alike": ["--only", "football"],
    "mixing_dial": ["--only", "lesmis"],
}


# So small a network has sizes that cannot be tested, and coefficients that cannot be reached.
@pytest.mark.filterwarnings("ignore:.*(reliable|reach):hocmix_gt.errors.HocmixWarning")
@pytest.mark.parametrize("script", SCRIPTS)
def test_the_scripts_draw_their_figures(script, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    formats = ["--format", "png", "pdf", "svg"]
    monkeypatch.setattr(sys, "argv", [script, "-o", "out", *formats, *SCRIPTS[script]])
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"), run_name="__main__")
    assert imread(f"out/{script}.png").std() > 0
    assert Path(f"out/{script}.pdf").read_bytes().startswith(b"%PDF")
    svg = Path(f"out/{script}.svg").read_text()
    assert "<svg" in svg
    if script == "assortativity_by_size":  # lesmis defines no Pearson coefficient
        assert "95% of the nulls" in svg
        assert "pearson" not in svg.lower()


def test_the_scripts_fall_back_on_the_collection(tmp_path):
    networks = runpy.run_path(str(ROOT / "examples" / "networks.py"))
    Path("deep").mkdir()
    Path("deep/out.ego-twitter.gz").touch()
    names = networks["available"](["lesmis", "twitter", "douban"], tmp_path)
    assert names == ["lesmis", "twitter", "hep-th"]
    Path("deep/dimacs9-NY.gt.xz").touch()
    assert networks["source"]("roads-ny", tmp_path).name == "dimacs9-NY.gt.xz"
    assert networks["source"]("power", None) == "collection:power"


FUNCTIONS = {name: getattr(hx, name) for name in hx.__all__}
FUNCTIONS |= {f"plot.{name}": getattr(hx.plot, name) for name in hx.plot.__all__}


def test_each_functions_docstring_stands_alone():
    faults = []
    for name, function in FUNCTIONS.items():
        if inspect.isfunction(function):
            text = inspect.getdoc(function)
            listed = re.findall(r"^([\w*, ]+?)(?: :.*)?\n    ", text, re.M)
            explained = {each.strip(" *") for line in listed for each in line.split(",")}
            missing = set(inspect.signature(function).parameters) - explained
            faults += [f"{name} does not explain {each}" for each in sorted(missing)]
            faults += [f"{name} has no example"] * (">>> " not in text)
            faults += [f"{name} refers to another"] * bool(re.search(r"\b[Aa]s in ``\w+``", text))
    assert faults == []


def test_the_front_page_leads_to_every_guide_also_as_plain_markdown():
    linked = re.findall(r"\]\(([\w-]+\.md)", (DOCS / "index.md").read_text())
    assert {page.name for page in DOCS.glob("*.md")} - {"index.md", *linked} == set()
