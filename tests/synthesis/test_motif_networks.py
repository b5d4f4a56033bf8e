"""Networks from motif models."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import hocmix_gt as hx
from hocmix_gt.covers import edge_data, edges_of, is_groups, vertex_data

SHAPES = {"edge": hx.clique_motif(2), "diamond": hx.diamond_motif()}


@pytest.fixture(scope="module")
def cover():
    return hx.clique_cover(hx.read_graph("collection:netscience"), rng=0)


def degrees(cover):
    return np.bincount(edges_of(cover).ravel(), minlength=cover.num_vertices)


def simple(cover):
    """The networkx graph, which must have lost nothing by being simple."""
    g = nx.Graph(edges_of(cover).tolist())
    assert g.number_of_edges() == cover.num_edges
    assert not nx.number_of_selfloops(g)
    return g


def motifs(cover):
    """Each motif of a generated network, with the number of the one that it copies."""
    frame = np.column_stack([edges_of(cover), *edge_data(cover).values()])
    frame = frame[np.argsort(frame[:, 2], kind="stable")]
    for rows in np.split(frame, np.flatnonzero(np.diff(frame[:, 2])) + 1):
        yield rows[0, 3], nx.Graph(rows[:, :2].tolist())


@pytest.mark.parametrize(("times", "labels"), [(1, "communities"), (3, "onion"), (2, None)])
def test_whole_multiples_keep_every_degree_label_and_motif(cover, times, labels):
    model = hx.fit_motifs(cover, motif_size=20, labels=labels, rng=0)
    result = hx.generate(model, times * cover.num_vertices, rng=0)
    made = result.cover
    simple(made)
    assert sorted(degrees(made)) == sorted(np.tile(degrees(cover), times))
    assert set(vertex_data(made)) == ({"label"} if labels else set())
    if labels == "onion":
        layers = hx.covers.onion_layers(cover)
        before = Counter(zip(layers, degrees(cover), strict=True))
        after = Counter(zip(vertex_data(made)["label"], degrees(made), strict=True))
        assert after == {key: times * count for key, count in before.items()}
    shapes = model.to_frame()[["vertices", "edges"]].to_numpy().tolist()
    found = Counter((m, len(g), g.number_of_edges()) for m, g in motifs(made))
    assert found == {(m, *shape): times for m, shape in enumerate(shapes)}
    assert result.converged
    assert set(result.distance.values()) == {0}
    assert made.graph.ep.motif.a.tolist() == edge_data(made)["motif"].tolist()


def test_a_seed_repeats_a_look_alike_whose_vertices_are_numbered_afresh(cover):
    model = hx.fit_motifs(cover, rng=0)
    a, b, c = (hx.generate(model, rng=seed).cover for seed in (0, 0, 1))
    assert a.equals(b)
    assert not a.equals(c)
    assert abs(np.corrcoef(degrees(a), degrees(cover))[0, 1]) < 0.1


@pytest.mark.parametrize("n", [1590, 2000, 3100, 4000])
def test_other_sizes_keep_the_mean_degree_and_the_clustering(cover, n):
    made = hx.generate(hx.fit_motifs(cover, rng=0), n, rng=0).cover
    assert made.num_vertices == n
    assert degrees(made).mean() == pytest.approx(degrees(cover).mean(), rel=0.04)
    assert np.mean(degrees(made) == 0) == pytest.approx(np.mean(degrees(cover) == 0), abs=0.02)
    assert nx.transitivity(simple(made)) == pytest.approx(nx.transitivity(simple(cover)), abs=0.06)


@pytest.mark.parametrize("name", ["karate", "lesmis"])
def test_a_network_of_few_motifs_has_a_look_alike_of_every_size(name):
    cover = hx.clique_cover(hx.read_graph(f"collection:{name}"), rng=0)
    model = hx.fit_motifs(cover, motif_size=80, rng=0)
    assert "near copies" in repr(model)
    for n in range(cover.num_vertices, 3 * cover.num_vertices, 3):
        made = hx.generate(model, n, rng=n).cover
        simple(made)
        assert degrees(made).mean() == pytest.approx(degrees(cover).mean(), rel=0.1)
        assert edge_data(made)["model_motif"].max() < model.num_motifs


@pytest.mark.parametrize("name", ["karate", "lesmis"])
def test_by_default_the_copies_of_a_small_network_join_up(name):
    cover = hx.clique_cover(hx.read_graph(f"collection:{name}"), rng=0)
    model = hx.fit_motifs(cover, rng=0)
    assert model.provenance["motif_size"] < 40
    made = hx.generate(model, 10 * cover.num_vertices, rng=0).cover
    assert hx.largest_component(made).num_vertices > 0.9 * made.num_vertices


def test_a_size_that_whole_cliques_cannot_fill_gets_a_warning():
    with pytest.warns(hx.ConvergenceWarning, match="multiple of 5"):
        assert not hx.generate(hx.fit_motifs(hx.clique_cover(hx.clique_motif(5))), 8).converged


def test_a_complete_graph_comes_back_and_a_smaller_one_is_refused():
    model = hx.fit_motifs(hx.clique_cover(nx.complete_graph(7), max_size=3, rng=0), motif_size=None)
    result = hx.generate(model, rng=0)
    assert simple(result.cover).number_of_edges() == 21
    assert result.repeated == 1
    with pytest.raises(hx.InfeasibleError, match="at least the original's 7"):
        hx.generate(model, 6)


def test_the_shuffle_is_uniform():
    # Of the 70 graphs on 6 vertices of degree 2, 10 are two triangles.
    model = hx.fit_motifs(hx.clique_cover(hx.cycle_motif(6)), motif_size=None, labels=None)
    made = [hx.generate(model, rng=seed).cover for seed in range(400)]
    split = sum(not nx.is_connected(simple(each)) for each in made)
    assert stats.binomtest(split, 400, 1 / 7).pvalue > 0.01


@pytest.mark.parametrize("n", [40, 65])
def test_groups_stay_groups(n):
    rng = np.random.default_rng(0)
    listed = [rng.choice(40, size, replace=False) for size in [2, 3, 4, 6] * 15]
    groups = hx.CliqueCover.from_cliques(listed, num_vertices=40, overlap=True)
    made = hx.generate(hx.fit_motifs(groups, motif_size=8, rng=0), n, rng=0).cover
    assert is_groups(made)
    assert made.overlapping
    assert all((np.diff(rows) > 0).all() for rows in made.cliques.values())
    if n == 40:
        assert sorted(degrees(made)) == sorted(degrees(groups))
        assert [len(rows) for rows in made.cliques.values()] == [15] * 4


def test_a_design_gives_each_vertex_its_roles():
    p = {(1, 1, 0): 0.6, (0, 0, 2): 0.3, (3, 0, 0): 0.1}
    made = hx.generate(hx.motif_model(p, SHAPES, roles={"diamond": (0, 1, 1, 0)}), 1000, rng=0)
    simple(made.cover)
    counts = np.zeros((1000, 3), dtype=int)
    for m, g in motifs(made.cover):
        assert sorted(dict(g.degree).values()) == [[1, 1], [2, 2, 3, 3]][m]
        for vertex, degree in g.degree:
            counts[vertex, degree - 1] += 1
    assert Counter(map(tuple, counts.tolist())) == {key: 1000 * share for key, share in p.items()}
    assert made.repeated is None


@pytest.mark.parametrize("n", [9, 50, 1001])
def test_a_design_is_built_at_any_size_with_room(n):
    model = hx.motif_model({(0, 2): 1}, {"unused": [(0, 1)], "square": hx.cycle_motif(4)})
    made = hx.generate(model, n + (n == 9), rng=0).cover
    simple(made)
    assert np.count_nonzero(degrees(made) != 4) <= 2


def test_a_design_without_room_says_so():
    model = hx.motif_model({2: 1}, {"k4": hx.clique_motif(4)})
    with pytest.raises(hx.InputError, match="give n"):
        hx.generate(model)
    with pytest.raises(hx.InfeasibleError, match="too few"):
        hx.generate(model, 6)
    with pytest.raises(hx.ConvergenceError, match="raise n"):
        hx.generate(model, 8, max_sweeps=20, rng=0)
    with pytest.warns(hx.ConvergenceWarning, match="too few"):
        assert not hx.generate(
            hx.motif_model({0: 0.9, 1: 0.1}, {"c": hx.cycle_motif(9)}), 20
        ).converged


def test_the_repeated_share_of_a_clique_model_is_that_of_its_look_alikes():
    cover = hx.clique_cover(hx.read_graph("collection:lesmis"), rng=0)
    model, old = hx.fit_model(cover), simple(cover)
    members = {}
    for vertex, joint_degree in enumerate(cover.joint_degrees.tolist()):
        members.setdefault(tuple(joint_degree), []).append(vertex)
    shares = []
    for seed in range(30):
        result = hx.generate(model, rng=seed)
        left = {key: iter(vertices) for key, vertices in members.items()}
        stands_for = np.array([next(left[tuple(k)]) for k in result.cover.joint_degrees.tolist()])
        edges = stands_for[edges_of(result.cover)].tolist()
        shares.append(np.mean(list(itertools.starmap(old.has_edge, edges))))
    assert result.repeated == pytest.approx(np.mean(shares), abs=0.02)
    assert f"{result.repeated:.0%} old edges" in repr(result)


def test_the_repeated_share_of_a_motif_model_is_counted():
    # The degrees tell the vertices 0 to 3 apart, and the leaves can only trade hubs.
    hubs = [(0, 1), (1, 2), (2, 3)]
    leaves = itertools.count(4)
    edges = hubs + [(hub, next(leaves)) for hub, k in enumerate([2, 4, 9, 20]) for _ in range(k)]
    cover = hx.clique_cover(edges)
    assert hx.generate(hx.fit_motifs(cover, labels=np.arange(39)), rng=0).repeated == 1
    model = hx.fit_motifs(cover, labels=None)
    mean = np.mean([hx.generate(model, rng=seed).repeated for seed in range(40)])
    assert mean == pytest.approx((3 + (4 + 16 + 81 + 400) / 35) / 38, abs=0.03)


def test_a_look_alike_is_true_and_new_and_its_fringe_stays_attached():
    cover = hx.clique_cover(hx.largest_component(hx.read_graph("collection:hep-th")), rng=0)
    result = hx.generate(hx.fit_motifs(cover, rng=0), rng=0)
    c = hx.compare(cover, result, runs=30, rng=0)
    ratio = c.table["other"] / c.table["original"]
    assert ratio["largest_component"] > 0.99
    assert ratio["local_clustering"] > 0.94
    assert ratio["mean_distance"] > 0.88
    assert c.percolation_error < 0.008
    assert c.recognisable < 0.08
    assert result.repeated < 0.2


def test_a_size_that_holds_no_motif_is_refused():
    with pytest.raises(hx.InfeasibleError, match="a motif has 30"):
        hx.generate(hx.motif_model({2: 1}, {"cycle": hx.cycle_motif(30)}), 7)
