"""An analysis comes back from its folder, also from those that the releases wrote."""

import json
import math
import shutil
from pathlib import Path

import pandas as pd
import pytest
from plain import collection

import hocmix_gt as hx
from hocmix_gt.storing import json_text

HERE = Path(__file__).parent
QUICK = {"phi": [0, 1], "runs": 2, "rng": 0}


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir() if file.is_file()}


@pytest.mark.parametrize(
    ("network", "options"),
    [
        (lambda: collection("polbooks"), {"labels": "value", "phi": [1 / 3], "kind": hx.SIR()}),
        (lambda: [(0, 1), (1, 2)], {"labels": [1, 2, None]}),  # It has no threshold.
        (lambda: hx.CliqueCover.from_cliques([(0, 1, 2), (0, 1)], overlap=True), {}),
    ],
)
def test_a_saved_analysis_comes_back(network, options):
    made = hx.analyze(network(), **QUICK | options)
    made.save("out")
    found = hx.Analysis.load("out")
    assert found.cover.equals(made.cover) and found.model.equals(made.model)
    assert str(found) == str(made) and json_text(found.summary) == json_text(made.summary)
    assert repr(found.summary["theories"]) == repr(made.summary["theories"])
    assert found.summary["cliques"] == made.summary["cliques"]
    for name in "percolation", "assortativity":
        pd.testing.assert_frame_equal(getattr(found, name), getattr(made, name), rtol=1e-11)
    assert str(found.homophily) == str(made.homophily)
    assert Path("out/homophily.png").exists() == ("labels" in options)
    stored = json.loads(Path("out/summary.json").read_text())
    assert (stored["format"], stored["format_version"]) == ("hocmix_gt.analysis", 1)


@pytest.mark.parametrize(("release", "worst"), [("0_1", 0.325937), ("0_2", 0.2941)])
def test_a_folder_of_a_release_opens_and_is_kept_when_saved_over(release, worst):
    """Never regenerate these folders: they stand for those that users have."""
    shutil.copytree(HERE / f"release_{release}", "out")
    before = contents("out")
    found = hx.Analysis.load("out")
    assert contents("out") == before
    assert found.summary["cliques"] == {2: 47, 3: 5, 4: 1, 5: 1}
    assert found.model.equals(hx.fit_model(found.cover))
    assert math.isnan(found.summary["assortativity"]["r_pearson"])
    facts = found.summary["theories"]["message_passing"]
    assert facts["max_absolute_error"] == pytest.approx(worst, abs=1e-4)
    assert "34 vertices, 78 edges" in str(found) and found.failures.empty
    with pytest.warns(hx.HocmixWarning, match="now in out/earlier/1"):
        found.save("out", figures=[])
    assert contents("out/earlier/1") == before
    assert contents("out")["percolation.csv"] == before["percolation.csv"]
    assert str(hx.Analysis.load("out/summary.json")) == str(found)
    assert Path("out/report.html").read_text().count("<img") == 2


@pytest.mark.parametrize(
    ("file", "change", "message"),
    [
        ("summary.json", None, "holds no summary.json"),
        ("summary.json", lambda text: text[:50], "not valid JSON"),
        ("summary.json", lambda text: "{}", "damaged: it lacks 'cliques'"),
        ("summary.json", lambda text: text.replace('"vertices": 34', '"vertices": 35'), "not that"),
        (
            "summary.json",
            lambda text: '{"format": "hocmix_gt.analysis", "format_version": 2,' + text[1:],
            "upgrade hocmix_gt",
        ),
        ("percolation.csv", None, "percolation.csv cannot be opened"),
        ("percolation.csv", lambda text: text.replace("all_sizes", "x"), "lacks 'all_sizes'"),
        ("assortativity.csv", lambda text: "", "damaged"),
        ("model.npz", None, "model.npz"),
    ],
)
def test_a_damaged_folder_is_refused(file, change, message):
    path = shutil.copytree(HERE / "release_0_2", Path("out")) / file
    path.write_text(change(path.read_text())) if change else path.unlink()
    with pytest.raises(hx.InputError, match=message):
        hx.Analysis.load("out")


def test_each_way_to_load_points_to_the_other():
    with pytest.raises(hx.InputError, match=r"Analysis\.load"):
        hx.load(HERE / "release_0_1")
    with pytest.raises(hx.InputError, match="load opens a cover"):
        hx.Analysis.load(HERE / "release_0_1" / "model.npz")


def test_a_report_of_the_users_own_is_kept():
    Path("out").mkdir()
    Path("out/report.html").write_text("mine")
    analysis = hx.Analysis.load(HERE / "release_0_2")
    with pytest.raises(hx.InputError, match="each of figures"):
        analysis.save("out", figures="jpg")
    with pytest.warns(hx.HocmixWarning, match="earlier/1"):
        analysis.save("out", figures="svg")
    assert contents("out/earlier/1") == {"report.html": b"mine"}
    hx.report(analysis, "alone.html")
    assert Path("alone.html").read_bytes() == Path("out/report.html").read_bytes()
