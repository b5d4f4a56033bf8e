import pickle

import networkx as nx
import numpy as np
import pytest
from graph_tool import GraphView
from hypothesis import given
from plain import check_mpcc, clique_list, collection, edge_set, graph, pairs, random_graphs

import hocmix_gt as hx


@given(random_graphs())
def test_the_property_maps_describe_the_cover(g):
    cover = hx.clique_cover(g, rng=0)
    h, cliques = cover.graph, clique_list(cover)
    assert edge_set(h) == edge_set(g)
    assert tuple(h.gp.clique_sizes) == cover.sizes
    for edge in h.edges():
        clique = cliques[h.ep.clique[edge]]
        assert {int(edge.source()), int(edge.target())} <= set(clique)
        assert h.ep.clique_size[edge] == len(clique)
    for v in range(g.num_vertices()):
        expected = [sum(v in c and len(c) == size for c in cliques) for size in cover.sizes]
        assert list(h.vp.joint_degree[v]) == cover.joint_degrees[v].tolist() == expected
    for copy in (h, pickle.loads(pickle.dumps(h))):
        assert clique_list(hx.CliqueCover.from_graph(copy)) == cliques


def test_direction_loops_and_parallel_edges_give_one_warning_and_leave_the_input_alone():
    g = graph(5, [(0, 1), (1, 0), (1, 2), (2, 0), (3, 3)], directed=True)
    with pytest.warns(hx.InputWarning, match="direction, dropped 1 loop, merged 1") as caught:
        cover = hx.clique_cover(g, rng=0)
    assert [each.filename for each in caught] == [__file__]
    assert (clique_list(cover), cover.num_vertices) == ([(0, 1, 2)], 5)
    assert (g.num_edges(), g.is_directed(), len(g.properties)) == (5, True, 0)


def test_a_view_is_renumbered_and_keeps_its_names():
    g = collection("lesmis")
    keep = np.arange(77) % 3 > 0
    view = GraphView(g, vfilt=keep, efilt=np.arange(254) % 7 > 0)
    cover, old = hx.clique_cover(view, rng=0), np.flatnonzero(keep)
    check_mpcc(graph(len(old), np.searchsorted(old, view.get_edges())), cover, None)
    assert cover.graph.vp.source_index.a.tolist() == old.tolist()
    assert list(cover.graph.vp.name) == [g.vp.name[v] for v in old]


def test_cliques_shrink_on_a_view_of_a_cover():
    g = hx.CliqueCover.from_cliques([(0, 1, 2, 3), (3, 4)]).graph
    view = GraphView(g, vfilt=np.arange(5) != 1)
    assert clique_list(hx.CliqueCover.from_graph(view)) == [(2, 3), (0, 1, 2)]


def test_no_edges_and_no_vertices():
    cover = hx.clique_cover(graph(3, []), rng=0)
    assert (cover.sizes, cover.joint_degrees.shape, cover.graph.num_vertices()) == ((), (3, 0), 3)
    with pytest.raises(hx.InputError, match="no vertices"):
        hx.clique_cover(graph(0, []))


def test_a_cover_is_immutable_even_after_pickling():
    given = np.array([[2, 1, 0]])
    made = hx.CliqueCover.from_cliques({3: given})
    assert given.tolist() == [[2, 1, 0]]
    assert given.flags.writeable
    for cover in (made, pickle.loads(pickle.dumps(made))):
        with pytest.raises(ValueError, match="read-only"):
            cover.cliques[3][0, 0] = 1
        with pytest.raises(ValueError, match="read-only"):
            cover.joint_degrees[0, 0] = 5
        with pytest.raises(TypeError, match="read-only"):
            cover.cliques[2] = given
        with pytest.raises(AttributeError, match="immutable"):
            cover.num_vertices = 7


@pytest.mark.parametrize(
    ("cliques", "cause"),
    [
        ([(0, 1, 2), (1, 2)], r"edge \(1, 2\) is in more than one"),
        ([(0, 4)], "outside the range"),
        ([(-1, 2)], "outside the range"),
        ([(0, 1, 1)], "a vertex twice"),
        ([(0,)], "at least two"),
        ([()], "at least two"),
        ([(0.5, 1)], "integer"),
        ([("a", "b")], "integer"),
        ({3: [(0, 1)]}, "shape"),
        ([1, 2], "collections of vertices"),
    ],
)
def test_bad_cliques(cliques, cause):
    with pytest.raises(hx.InputError, match=cause):
        hx.CliqueCover.from_cliques(cliques, num_vertices=4)


@pytest.mark.parametrize(
    ("edges", "cause"),
    [([(0, 1), (1, 2)], "not a clique"), ([(0, 1), (0, 1), (1, 2)], "parallel edges")],
)
def test_a_graph_that_records_no_cover(edges, cause):
    g = graph(3, edges)
    with pytest.raises(hx.InputError, match="no edge property 'clique'"):
        hx.CliqueCover.from_graph(g)
    g.ep["clique"] = g.new_ep("int")
    with pytest.raises(hx.InputError, match=cause):
        hx.CliqueCover.from_graph(g)


@pytest.mark.parametrize(
    "options", [{"max_size": 1}, {"max_size": 2.5}, {"method": "best"}, {"rng": -1}, {"rng": "a"}]
)
def test_bad_options_are_named(options):
    with pytest.raises(hx.InputError, match=next(iter(options))):
        hx.clique_cover(graph(2, [(0, 1)]), **options)


def test_a_callable_gets_the_options_that_it_asks_for():
    g, seen = graph(4, pairs(range(4))), {}

    def method(h, *, max_size, rng):
        seen.update(max_size=max_size, draw=rng.random())
        return h.get_edges()

    cover = hx.clique_cover(g, method=method, max_size=3, rng=5)
    assert seen == {"max_size": 3, "draw": np.random.default_rng(5).random()}
    assert (cover.sizes, cover.provenance["method"]) == ((2,), "method")
    assert hx.clique_cover(g, method=lambda h: [list(h.vertices())]).sizes == (4,)


@pytest.mark.parametrize(
    ("cliques", "cause"),
    [([(0, 1)], "in no clique"), ([(0, 1), (1, 2), (0, 2)], "no edge"), ([(0, 1, 2)], "max_size")],
)
def test_a_callable_is_checked(cliques, cause):
    with pytest.raises(hx.InputError, match=cause):
        hx.clique_cover(graph(3, [(0, 1), (1, 2)]), method=lambda g: cliques, max_size=2)


@given(random_graphs(most=25))
def test_onion_layers_against_networkx(g):
    cover = hx.clique_cover(g, rng=0)
    incidence = nx.empty_graph(g.num_vertices())
    incidence.add_edges_from((v, clique) for clique in clique_list(cover) for v in clique)
    layers = nx.onion_layers(incidence)
    expected = hx.fit_model(cover, labels=[layers[v] for v in range(g.num_vertices())])
    assert hx.fit_model(cover, labels="onion").p == expected.p


def test_a_graph_may_keep_its_edge_index_as_a_property():
    g = hx.clique_cover(collection("karate"), rng=0).graph.copy()
    g.ep["index"] = g.edge_index
    again = hx.CliqueCover.from_graph(g).graph
    found, expected = (
        {frozenset(row[:2]): row[2] for row in each.get_edges([each.ep["index"]]).tolist()}
        for each in (again, g)
    )
    assert found == expected
    assert sorted(found.values()) == list(range(78))
