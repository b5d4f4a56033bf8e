import json
import math
import xml.etree.ElementTree as ET

import networkx as nx
import numpy as np
import pytest
import xgi
from graph_tool import load_graph
from hypothesis import given, settings
from hypothesis import strategies as st
from plain import SEVEN_REGULAR, clique_list, collection, edge_set, graph, random_graphs

import hocmix_gt as hx

XML_TEXT = st.text(
    st.characters(exclude_categories=("Cs", "Cc", "Cn")) | st.sampled_from("\t\r\n<&$")
)


def named(g, names):
    g.vp["name"] = g.new_vp("string", vals=names)
    return g


def same_model(a, b):
    assert (a.sizes, a.num_vertices, a.p, a.provenance) == (
        b.sizes,
        b.num_vertices,
        b.p,
        b.provenance,
    )
    assert all(dict(a.e(size).items()) == dict(b.e(size).items()) for size in a.sizes)


@pytest.mark.parametrize(
    "name", ["c.gt", "c.gt.gz", "C.GT.XZ", "c.graphml.bz2", "c.hif", "c.json.gz"]
)
@settings(max_examples=20)
@given(g=random_graphs(most=9), data=st.data())
def test_covers(name, g, data):
    n = g.num_vertices()
    named(g, data.draw(st.lists(XML_TEXT, min_size=n, max_size=n)))
    g.vp["x"] = g.new_vp("double", vals=data.draw(st.lists(st.floats(), min_size=n, max_size=n)))
    g.vp["flag"], g.vp["count"] = g.new_vp("bool", val=True), g.new_vp("int64_t", val=-(2**62) - 1)
    cover = hx.clique_cover(g, rng=3)
    hx.save(cover, name)
    found = hx.load(name)
    assert (clique_list(found), found.num_vertices) == (clique_list(cover), n)
    assert found.provenance == cover.provenance
    assert set(found.graph.vp) == set(cover.graph.vp)
    for key in ("name", "x", "flag", "count"):
        np.testing.assert_equal(list(found.graph.vp[key]), list(g.vp[key]))


@given(random_graphs(), st.sampled_from([None, "onion", [0.5, -1.0], ["=é", "\0"], [True, False]]))
def test_fitted_models(g, labels):
    if isinstance(labels, list):
        labels = (labels * g.num_vertices())[: g.num_vertices()]
    model = hx.fit_model(hx.clique_cover(g, rng=0), labels=labels)
    hx.save(model, "m.npz")
    found = hx.load("m.npz")
    same_model(found, model)
    assert repr(found.p) == repr(model.p)
    assert hx.giant_component(found, 0.7, closure="cliques") == hx.giant_component(
        model, 0.7, closure="cliques"
    )


def test_designed_models():
    assortative = hx.assortative_model(SEVEN_REGULAR, sizes=(2, 3), epsilon=0.3)
    for model in (
        assortative,
        hx.disassortative_model({1: 0.5, 2: 0.3, 3: 0.2}, sizes=(2,), diagonal=0.01),
        hx.model_from_mixing({size: assortative.e(size) for size in (2, 3)}, isolated=0.1),
    ):
        hx.save(model, "m.npz")
        same_model(hx.load("m.npz"), model)


def test_other_tools_open_the_files():
    g = named(graph(5, [(0, 1), (1, 2), (0, 2), (2, 3)]), ["=1+1", "a<b", "$x$", "é &", "alone"])
    cover = hx.clique_cover(g, rng=0)
    for name in ("c.gt.gz", "c.graphml", "c.hif"):
        hx.save(cover, name)
    hx.save(hx.fit_model(cover), "m.npz")

    for h in (load_graph("c.gt.gz"), load_graph("c.graphml")):
        assert (edge_set(h), list(h.vp.name)) == (edge_set(g), list(g.vp.name))
        assert (h.gp.format, h.gp.format_version) == ("hocmix_gt.cover", 1)
    assert ET.parse("c.graphml").getroot().tag.endswith("graphml")
    assert nx.read_graphml("c.graphml").edges["n0", "n2"]["clique_size"] == 3
    hypergraph = xgi.read_hif("c.hif")
    assert set(hypergraph.nodes) == set(g.vp.name)
    assert hypergraph.edges.members() == [{"$x$", "é &"}, {"=1+1", "a<b", "$x$"}]
    with np.load("m.npz", allow_pickle=False) as arrays:
        provenance = json.loads(arrays["header"].item())["provenance"]["cover"]
    assert provenance["seed"] == 0
    assert provenance["versions"]["numpy"] == np.__version__


def test_a_hypergraph_from_xgi():
    hypergraph = xgi.Hypergraph([["a", "b", "c"], ["c", "d"], ["d"]])
    hypergraph.add_node("e", age=3)
    xgi.write_hif(hypergraph, "h.json")
    with pytest.warns(hx.InputWarning, match="1 hyperedges of a single node"):
        cover = hx.load("h.json")
    names = list(cover.graph.vp.name)
    assert [{names[v] for v in c} for c in clique_list(cover)] == [{"c", "d"}, {"a", "b", "c"}]
    assert cover.graph.vp.age[names.index("e")] == 3
    assert math.isnan(cover.graph.vp.age[names.index("a")])
    xgi.write_hif(xgi.Hypergraph([["a", "b", "c"], ["a", "b"]]), "h.json")
    with pytest.raises(hx.InputError, match=r"edge \('[ab]', '[ab]'\) is in more.*read_groups"):
        hx.load("h.json")


def test_a_cover_saved_by_graph_tool_itself():
    cover = hx.clique_cover(collection("karate"), rng=0)
    cover.graph.save("mine.gt")
    assert clique_list(hx.load("mine.gt")) == clique_list(cover)


def test_changes_to_the_graph_of_a_cover_are_not_saved():
    cover = hx.CliqueCover.from_cliques([(0, 1, 2)])
    cover.graph.clear_edges()
    cover.graph.vp["mine"] = cover.graph.new_vp("int")
    with pytest.warns(hx.InputWarning, match="left out 'mine'"):
        hx.save(cover, "c.gt")
    assert clique_list(hx.load("c.gt")) == [(0, 1, 2)]
