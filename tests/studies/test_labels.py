"""Analyses and studies report homophily, and unsuitable labels give only a note."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from plain import collection

import hocmix_gt as hx
from hocmix_gt.graphs import backend

QUICK = {"phi": 0.5, "runs": 2, "rng": 0, "theories": "pairs_closure"}


def words(result):
    return " ".join(str(result).split())


def karate_with(values):
    g = collection("karate").copy()
    g.vp["x"] = g.new_vp("double", vals=values)
    return g


def test_homophily_is_reported_and_leads_to_the_second_null():
    g = collection("polbooks")
    codes = g.new_vp("int", vals=["cln".index(each) for each in g.vp.value])  # 2.98 takes no text.
    expected = backend.graph_tool("correlations").assortativity(g, codes)[0]
    for labels in "value", g.vp.value:
        analysis = hx.analyze(g, labels=labels, **QUICK)
        assert analysis.homophily.table["r"].iloc[-1] == pytest.approx(expected)
        assert f"all 441 {expected:.3f}" in words(analysis) and "null='edges'" in words(analysis)
    for _ in range(2):  # The second reads what the first stored.
        study = hx.study({"books": g}, labels="value", output="out", **QUICK)
        assert f"books {expected:.3f}" in words(study) and "null='edges'" in words(study)
    cover = hx.clique_cover(g, rng=int(study.summary["seed"][0]))
    pd.testing.assert_frame_equal(study.homophily.iloc[:, 4:], hx.homophily(cover, "value").table)
    assert pd.read_csv("out/homophily.csv")["r"].iloc[-1] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        (np.ones(34), "the only label is 1"),
        (np.linspace(0, 1, 34), "look like measurements"),
        (np.full(34, np.nan), "every label is missing"),
    ],
)
def test_unsuitable_labels_give_only_a_note(values, reason):
    g = karate_with(values)
    analysis = hx.analyze(g, labels="x", **QUICK)
    study = hx.study({"g": g}, labels="x", **QUICK)
    assert analysis.homophily is None and study.homophily.empty
    for result in analysis, study:
        assert reason in words(result) and result.failures.empty


def test_missing_labels_are_counted_and_are_one_more_category():
    g = karate_with([np.nan] * 4 + [1, 2] * 15)
    analysis = hx.analyze(g, labels="x", **QUICK)
    assert analysis.homophily.missing == 4 and "no label for 4 of the 34" in words(analysis)
    assert analysis.model.p == hx.fit_model(analysis.cover, labels=[""] * 4 + ["1", "2"] * 15).p


def test_layers_have_no_homophily_and_mistakes_are_errors():
    g = collection("karate")
    assert hx.analyze(g, labels="onion", **QUICK).homophily is None
    assert hx.study({"g": g}, labels="onion", output="out", **QUICK).homophily is None
    assert not Path("out/homophily.csv").exists()
    for labels, message in ("age", "vertex property"), ([1, 2], "one value for each"):
        with pytest.raises(hx.InputError, match=message):
            hx.analyze(g, labels=labels, **QUICK)


@pytest.mark.filterwarnings("ignore:.*reliable:hocmix_gt.errors.HocmixWarning")
def test_a_study_shows_each_test_with_its_cap():
    five = np.transpose(np.triu_indices(5, 1))
    g = np.vstack([five, [(5, 6), (6, 7), (5, 7), (4, 5)]])
    study = hx.study({"g": g}, max_size=[3, None], test="degrees", test_samples=3, **QUICK)
    assert list(study.tests["max_size"].unique()) == [3, "all"]
    assert "g mpcc 3 67%" in words(study) and "g mpcc all -" in words(study)
