import functools
import itertools
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import check_cover, clique_list, collection, edge_set, graph, pairs, random_graphs

import hocmix_gt as hx


def best_candidates(edges, cap):
    """The candidates that may be taken next, all listed afresh."""
    candidates = set()
    for clique in nx.find_cliques(nx.Graph(list(edges))):
        candidates.update(itertools.combinations(sorted(clique), min(len(clique), cap or 99)))
    holders = Counter(edge for clique in candidates for edge in pairs(clique))
    rank = {
        c: (Fraction(sum(holders[edge] > 1 for edge in pairs(c)), len(pairs(c))), -len(c))
        for c in candidates
    }
    best = min(rank.values())
    return {clique: score for clique, (score, size) in rank.items() if (score, size) == best}


def plain_eecc_can_give(cliques, cap):
    @functools.cache
    def can_finish(left):
        if not left:
            return True
        best = best_candidates([edge for clique in left for edge in pairs(clique)], cap)
        if not any(best.values()):  # Candidates that score 0 are taken in any order.
            return left >= best.keys() and can_finish(left.difference(best))
        return any(can_finish(left - {clique}) for clique in left & best.keys())

    return can_finish(frozenset(cliques))


@given(random_graphs(most=13), st.sampled_from([None, 3, 4, 5]), st.integers(0, 99))
def test_every_cover_is_one_that_the_plain_algorithm_can_give(g, cap, seed):
    cover = hx.clique_cover(g, method="eecc", max_size=cap, rng=seed)
    check_cover(g, cover)
    assert plain_eecc_can_give(clique_list(cover), cap)


def test_the_plain_algorithm_rejects_a_wrong_cover():
    assert not plain_eecc_can_give(pairs(range(3)), 3)


def test_a_hub_with_more_than_64_neighbours():
    g = graph(90, [*((0, v) for v in range(1, 90)), *nx.gnm_random_graph(90, 60, seed=0).edges])
    g = graph(90, edge_set(g))
    cover = hx.clique_cover(g, method="eecc", rng=0)
    check_cover(g, cover)
    assert plain_eecc_can_give(clique_list(cover), None)


@pytest.mark.parametrize("seed", range(5))
def test_the_example_of_the_methods_authors(seed):
    cliques = [(2, 4, 13, 14), (3, 4, 5), (6, 7, 13), (8, 9, 13), (9, 10, 11)]
    cliques += [(1, 2), (1, 14), (7, 8), (11, 12), (12, 13)]
    g = graph(15, [edge for clique in cliques for edge in pairs(clique)])
    assert set(clique_list(hx.clique_cover(g, method="eecc", max_size=4, rng=seed))) == set(cliques)


@pytest.mark.parametrize(
    ("name", "cap", "count"),
    [
        ("karate", 4, 46),
        ("lesmis", 3, 124),
        ("lesmis", 4, 110),
        ("dolphins", 4, 93),
        ("football", 4, 298),
        ("power", 4, 5776),
    ],
)
def test_clique_counts_against_gcmpy(name, cap, count):
    covers = [
        hx.clique_cover(collection(name), method="eecc", max_size=cap, rng=s) for s in range(10)
    ]
    assert np.mean([cover.num_cliques for cover in covers]) <= 1.03 * count


@pytest.mark.parametrize(("name", "cap"), [("celegansneural", 4), ("polblogs", 3)])
def test_larger_networks(name, cap):
    g = collection(name)
    check_cover(g, hx.clique_cover(g, method="eecc", max_size=cap, rng=0))
