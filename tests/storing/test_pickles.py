"""Pickles that version 0.1.0 made of each public class load, and work.

The sample was made under numpy 1.24, whose pickles numpy 2 reads. Its tables are pickled as plain
lists, since pandas' own pickles do not pass between its versions.
"""

import gzip
import pickle
from pathlib import Path

import pytest

import hocmix_gt as hx


@pytest.fixture(scope="module")
def old():
    sample = Path(__file__).with_name("release_0_1.pickle.gz")
    return pickle.loads(gzip.decompress(sample.read_bytes()))


def test_each_has_its_class_and_shows_itself(old):
    assert {type(each) for each in old.values()} == {
        *(hx.CliqueCover, hx.MixingModel, hx.MixingTensor, hx.JointDegreeDistribution),
        *(hx.Assortativity, hx.Simulation, hx.Rewiring, hx.Analysis, hx.Study, hx.InputError),
    }
    for each in pickle.loads(pickle.dumps(old)).values():
        assert type(each).__name__ in repr(each)
        assert "<table" in getattr(each, "_repr_html_", lambda: "<table")()


def test_covers_and_models(old):
    cover, model = old["cover"], old["fitted"]
    assert cover.equals(hx.clique_cover(hx.read_graph("collection:karate"), max_size=3, rng=0))
    assert not cover.overlapping and cover.to_frame().degree.sum() == 2 * cover.graph.num_edges()
    assert model.equals(hx.fit_model(cover)) and model.equals(old["labelled"].without_labels())
    assert hx.giant_component(model, 0.5) == pytest.approx(0.8303902861)
    assert hx.giant_component(model, 0.5, closure="cliques") == pytest.approx(0.8340013625)
    assert hx.message_passing(cover, 0.5) == pytest.approx(0.8391213176)
    hx.save(cover, "c.gt"), hx.save(old["designed"], "m.npz")
    assert hx.load("c.gt").equals(cover)
    assert hx.load("m.npz").equals(hx.assortative_model(old["distribution"], epsilon=0.5))


def test_tensors_and_coefficients(old):
    table = old["fitted"].e(3).to_frame()
    assert old["tensor"].to_frame().equals(table.drop(columns=["degree_a", "degree_b"]))
    assert old["tensor"].expand().data.sum() == pytest.approx(1)
    r = hx.assortativity(old["fitted"])
    assert old["assortativity"].confidence_interval() == pytest.approx(r.confidence_interval())


def test_results(old):
    assert old["simulation"].giant[-1] == 1 and old["simulation"].kind == "bond"
    assert old["rewiring"].cover.num_vertices == 60 and set(old["rewiring"].distance) == {2, 3}
    assert old["analysis"].percolation.message_passing.iloc[-1] == 1
    assert old["analysis"].summary["edges"] == old["analysis"].cover.num_edges == 78
    assert set(old["study"].summary.network) == {"karate"}
