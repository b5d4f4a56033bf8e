"""Random graphs, written by other libraries, come back as they were."""

import csv
import io

import networkx as nx
import pytest
import scipy.io
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
NUMBERS = st.one_of(st.integers(0, 30), st.integers(0, 2**70)).map(str)
WORDS = st.one_of(NUMBERS, st.text("01abé東_", min_size=1, max_size=4))
TEXTS = st.one_of(WORDS, st.text("0a é,;|\t\"'#%<&=[\\", min_size=1, max_size=6))


@st.composite
def graphs(draw, names):
    vertices = draw(st.lists(names, min_size=2, max_size=9, unique=True))
    g = nx.Graph()
    g.add_nodes_from(vertices)
    pairs = st.permutations(vertices).map(lambda order: order[:2])
    g.add_edges_from(draw(st.lists(pairs, min_size=1, max_size=15)))
    return g


def assert_same(found, g, isolated=True):
    assert found.edges == set(map(frozenset, g.edges))
    assert sorted(found.names) == sorted(v for v in g if isolated or g.degree[v])


@seeded
@given(graphs(TEXTS), st.sampled_from(",;\t|"), st.sampled_from(["\n", "\r\n", "\r"]))
def test_csv(write, read, g, delimiter, newline):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=newline, quoting=csv.QUOTE_ALL)
    writer.writerows([("Source", "Target"), *g.edges])
    assert_same(read(write("a.csv", text.getvalue())), g, isolated=False)


@seeded
@given(st.one_of(graphs(NUMBERS), graphs(WORDS)), st.booleans())
def test_edge_list(tmp_path, read, g, data):
    nx.write_edgelist(g, tmp_path / "a.txt", data=data)
    assert_same(read(tmp_path / "a.txt", header=False), g, isolated=False)


@pytest.mark.parametrize(
    ("writer", "ending", "names"),
    [
        (nx.write_graphml, "graphml", TEXTS),
        (nx.write_gexf, "gexf", TEXTS),
        (nx.write_gml, "gml", TEXTS),
        (nx.write_pajek, "net", WORDS),
        (nx.write_adjlist, "adjlist", WORDS),
    ],
    ids=["graphml", "gexf", "gml", "pajek", "adjlist"],
)
@seeded
@given(st.data())
def test_networkx_writers(tmp_path, read, writer, ending, names, data):
    g = data.draw(graphs(names))
    writer(g, tmp_path / f"a.{ending}")
    assert_same(read(tmp_path / f"a.{ending}"), g)


@seeded
@given(graphs(WORDS))
def test_labelled_matrix(tmp_path, read, g):
    nx.to_pandas_adjacency(g).to_csv(tmp_path / "a.csv")
    assert_same(read(tmp_path / "a.csv"), g)


@seeded
@given(graphs(WORDS), st.booleans(), st.sampled_from(["general", "symmetric"]))
def test_matrix_market(tmp_path, read, g, dense, symmetry):
    matrix = nx.to_scipy_sparse_array(g)
    scipy.io.mmwrite(tmp_path / "a.mtx", matrix.toarray() if dense else matrix, symmetry=symmetry)
    numbered = nx.relabel_nodes(g, {v: str(i + 1) for i, v in enumerate(g)})
    assert_same(read(tmp_path / "a.mtx"), numbered)
