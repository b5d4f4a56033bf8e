import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import brute_message, collection, edge_set, outcomes, pairs, random_graphs

import hocmix_gt as hx
from hocmix_gt.percolation import Prediction


@pytest.mark.parametrize("phi", [1e-6, 0.4, 1.0])
@pytest.mark.parametrize("kind", ["bond", "site"])
def test_one_motif_against_brute_force(kind, phi):
    cover = hx.CliqueCover.from_cliques([(0, 1, 2, 3), (0, 4), (1, 4), (2, 5), (4, 5)])
    equations = Prediction(cover, kind=kind, motif_size=6).equations
    edges = sorted(edge_set(cover.graph))
    assert equations.owner.tolist() == list(range(6))
    x = np.random.default_rng(0).random(6)
    z, W = equations.closure.step(phi).full(-np.log(x))
    g = np.array([brute_message(x, i, phi, kind, edges) for i in range(6)])
    np.testing.assert_allclose(z, -np.log(g), rtol=1e-7)
    for unit in np.eye(6):
        without = [brute_message(x * (1 - unit), i, phi, kind, edges) for i in range(6)]
        np.testing.assert_allclose(W @ unit, 1 - without / g, atol=1e-12)


@given(random_graphs(most=20), st.sampled_from([2, 3, None]), st.integers(3, 10))
def test_motifs_and_the_cliques_left_hold_each_edge_once(g, cap, most):
    if not g.num_edges():
        return
    cover = hx.clique_cover(g, max_size=cap, rng=0)
    cliques, *motifs = Prediction(cover, motif_size=most).equations.closure.parts.parts
    edges = [edge for c in np.split(cliques.owner, cliques.start[1:-1]) for edge in pairs(c)]
    for part in motifs:
        size, start, ends = part.motifs[:3]
        assert size <= most
        for row, own in zip(part.owner.reshape(-1, size), np.split(ends, start[1:-1]), strict=True):
            inside = list(map(tuple, row[own].tolist()))
            assert nx.is_connected(nx.Graph(inside))
            edges += inside
    assert sorted(edges) == sorted(edge_set(g))


@pytest.mark.parametrize("kind", ["bond", "site"])
def test_cluster_size_is_exact_on_a_tree_of_motifs(kind):
    cliques = [(0, 1, 2), (1, 3), (2, 3), (3, 4), (4, 5, 6), (5, 7), (6, 7)]
    cover = hx.CliqueCover.from_cliques(cliques)
    states = outcomes(8, edge_set(cover.graph), 0.6, kind)
    squares = sum(chance * len(c) ** 2 for chance, clusters in states for c in clusters)
    found = hx.mean_cluster_size(cover, 0.6, kind=kind, motif_size=4)
    assert found == pytest.approx(squares / (8 * 0.6 if kind == "site" else 8), rel=1e-10)


def test_motifs_that_are_triangles_equal_the_cover_by_triangles():
    hubs = nx.dodecahedral_graph()
    triangles = nx.convert_node_labels_to_integers(nx.line_graph(hubs))
    edges, phi = np.array(triangles.edges), [0.5, 0.8]
    assert not any(nx.triangles(hubs).values())
    by_edges, by_triangles = (hx.clique_cover(edges, max_size=cap, rng=0) for cap in (2, 3))
    found = hx.message_passing(by_edges, phi, motif_size=3)
    np.testing.assert_allclose(found, hx.message_passing(by_triangles, phi))
    threshold = hx.percolation_threshold(by_edges, motif_size=3)
    assert threshold == pytest.approx(hx.percolation_threshold(by_triangles))


def test_finer_theories_do_better_on_cond_mat():
    phi, simulated = [0.3, 0.5, 0.7], np.array([0.47123, 0.66607, 0.76247])
    cover = hx.clique_cover(collection("cond-mat"), rng=0)
    curves = [hx.giant_component(hx.fit_model(cover), phi, closure=c) for c in ("pairs", "cliques")]
    curves += [hx.message_passing(cover, phi, motif_size=most) for most in (None, 10)]
    errors = [np.abs(curve - simulated).mean() for curve in curves]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.005


@pytest.mark.parametrize("most", [2, -1, 4.5])
def test_bad_sizes(most):
    with pytest.raises(hx.InputError, match="motif_size"):
        hx.message_passing(hx.CliqueCover.from_cliques([(0, 1)]), 0.5, motif_size=most)


@pytest.mark.parametrize("length", [4, 5, 6])
def test_chordless_cycles_become_motifs(length):
    """Each vertex lies on two cycles, so u = g(u) and S = 1 − u² for one cycle's g."""
    n, rng = 6000, np.random.default_rng(0)
    cycles = rng.permutation(np.tile(np.arange(n), 2)).reshape(-1, length)
    edges = np.sort(np.stack([cycles, np.roll(cycles, 1, axis=1)], axis=-1).reshape(-1, 2))
    cover = hx.clique_cover(np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0), rng=0)
    ring, u = [(i, (i + 1) % length) for i in range(length)], 0.0
    states = [
        (p, len(next(c for c in cs if 0 in c))) for p, cs in outcomes(length, ring, 0.4, "bond")
    ]
    for _ in range(500):
        u = sum(p * u ** (size - 1) for p, size in states)
    assert length != 4 or 1 - u**2 == pytest.approx(0.4490638883)
    assert hx.message_passing(cover, 0.4, motif_size=10) == pytest.approx(1 - u**2, abs=0.003)
