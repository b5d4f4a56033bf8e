import itertools
import math

import numpy as np
import pytest
from graph_tool.correlations import assortativity, scalar_assortativity
from plain import SEVEN_REGULAR, clique_list, collection, pairs

import hocmix_gt as hx


def plain_coefficient(cover, cliques, kind):
    def score(v, size):
        degree = cover.joint_degrees[v]
        if kind == "degree":
            return degree @ (np.array(cover.sizes) - 1)
        return np.prod(degree - np.equal(cover.sizes, size)) if kind == "pearson" else str(degree)

    ends = [
        (score(u, len(c)), score(v, len(c)))
        for c in cliques
        for u, v in itertools.permutations(c, 2)
    ]
    x, y = np.array(ends).T
    if kind != "class":
        return np.corrcoef(x, y)[0, 1]
    chance = ((np.unique(x, return_counts=True)[1] / len(x)) ** 2).sum()
    return ((x == y).mean() - chance) / (1 - chance)


@pytest.mark.parametrize("size", [2, 3, None])
@pytest.mark.parametrize("kind", ["class", "pearson", "degree"])
def test_values_and_errors_against_a_plain_jackknife(kind, size):
    cover = hx.clique_cover(collection("karate"), max_size=3, rng=0)
    cliques = [c for c in clique_list(cover) if size in (None, len(c))]
    left_out = [plain_coefficient(cover, set(cliques) - {c}, kind) for c in cliques]
    found = hx.assortativity(hx.fit_model(cover), size, kind=kind)
    assert found.value == pytest.approx(plain_coefficient(cover, cliques, kind), abs=1e-12)
    assert found.stderr == pytest.approx(np.std(left_out) * math.sqrt(len(cliques) - 1))


@pytest.mark.parametrize("name", ["lesmis", "polblogs", "cond-mat"])
def test_against_graph_tool(name):
    g = collection(name)
    edges, cliques = (hx.fit_model(hx.clique_cover(g, max_size=cap, rng=0)) for cap in (2, None))
    expected = pytest.approx(scalar_assortativity(g, "total")[0], abs=1e-10)
    assert hx.assortativity(edges, 2, kind="degree").value == expected
    assert hx.assortativity(edges, 2, kind="pearson").value == expected
    assert hx.assortativity(cliques, kind="degree").value == expected
    assert hx.assortativity(edges, 2).value == pytest.approx(assortativity(g, "total")[0])


@pytest.mark.parametrize("kind", ["class", "pearson"])
def test_a_designed_model_has_one_minus_epsilon_and_no_error(kind):
    model = hx.assortative_model(SEVEN_REGULAR, sizes=(2, 3), epsilon=0.3)
    found = hx.assortativity(model, 3, kind=kind)
    assert found.value == pytest.approx(0.7)
    assert math.isnan(found.stderr)


@pytest.mark.parametrize(
    ("cliques", "size", "kind", "cause"),
    [
        ([(v, (v + 1) % 6) for v in range(6)], 2, "class", "same class"),
        (pairs(range(5)), None, "degree", "degree is 4 at every vertex"),
        ([range(5)], 5, "class", "only one"),
        ([(0, 1, 2), (2, 3), (3, 4)], 3, "degree", "only one"),
        ([(0, 1, 2), (2, 3), (3, 4)], 2, "pearson", "is 0 at every vertex.*kind='degree'"),
        ([], None, "class", "no edges"),
    ],
)
def test_undefined_coefficients(cliques, size, kind, cause):
    model = hx.fit_model(hx.CliqueCover.from_cliques(cliques, num_vertices=6))
    with pytest.warns(hx.UndefinedWarning, match=cause):
        assert math.isnan(hx.assortativity(model, size, kind=kind).value)


@pytest.mark.parametrize("kind", ["class", "degree"])
def test_no_error_where_a_jackknife_sample_is_undefined(kind):
    square_and_edge = [(0, 1), (1, 2), (2, 3), (0, 3), (4, 5)]
    for cliques in (square_and_edge, [(0, 1), (1, 2)]):
        found = hx.assortativity(hx.fit_model(hx.CliqueCover.from_cliques(cliques)), kind=kind)
        assert abs(found.value) == pytest.approx(1)
        assert math.isnan(found.stderr)
