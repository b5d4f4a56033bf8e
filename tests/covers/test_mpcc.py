import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import check_cover, check_mpcc, clique_list, collection, graph, pairs, random_graphs

import hocmix_gt as hx


@given(random_graphs(most=22), st.sampled_from([None, 2, 3, 4, 6]), st.integers(0, 99))
def test_random_graphs(g, cap, seed):
    check_mpcc(g, hx.clique_cover(g, max_size=cap, rng=seed), cap)


@pytest.mark.parametrize("cap", [3, 5, None])
@pytest.mark.parametrize("name", ["lesmis", "celegansneural", "netscience"])
def test_real_networks(name, cap):
    check_mpcc(collection(name), hx.clique_cover(collection(name), max_size=cap, rng=0), cap)


def test_neighbourhoods_wider_than_one_word():
    dense = nx.gnp_random_graph(230, 0.36, seed=1)
    dense.add_edges_from(pairs(range(230, 365)))
    g = graph(365, dense.edges)
    assert max(nx.core_number(dense.subgraph(range(230))).values()) > 64
    check_mpcc(g, hx.clique_cover(g, rng=0), None)


def test_astro_ph_has_46_sizes_up_to_57():
    sizes = hx.clique_cover(collection("astro-ph"), rng=0).sizes
    assert (len(sizes), sizes[-1]) == (46, 57)


def test_ties_are_broken_at_random():
    k4 = graph(4, pairs(range(4)))
    covers = [hx.clique_cover(k4, max_size=3, rng=seed) for seed in range(60)]
    assert all((len(cover.cliques[2]), len(cover.cliques[3])) == (3, 1) for cover in covers)
    assert len({tuple(cover.cliques[3][0]) for cover in covers}) == 4


@pytest.mark.parametrize("method", ["mpcc", "eecc"])
def test_the_recorded_seed_repeats_a_cover(method):
    def cliques(rng):
        return clique_list(hx.clique_cover(collection("football"), method=method, rng=rng))

    unseeded = hx.clique_cover(collection("football"), method=method)
    assert cliques(unseeded.provenance["seed"]) == clique_list(unseeded)
    assert cliques(0) == cliques(0) != cliques(1)


def test_a_billion_maximal_cliques():
    g = graph(60, [(u, v) for u, v in pairs(range(60)) if u // 2 != v // 2])
    cover = hx.clique_cover(g, rng=0)
    check_cover(g, cover)
    assert cover.sizes[-1] == 30
    for cap in (None, 30):
        with pytest.raises(hx.InfeasibleError, match=r"smaller max_size or method='mpcc'"):
            hx.clique_cover(g, method="eecc", max_size=cap)
