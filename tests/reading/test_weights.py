"""Weights, from every format and from memory, and through the gate."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import hocmix_gt as hx
from hocmix_gt.graphs import backend, simple_graph

WEIGHTS = [2.5, 1.0, 7.0]
PATH = nx.Graph([(i, i + 1, {"weight": w}) for i, w in enumerate(WEIGHTS)])
BANNER = "%%MatrixMarket matrix coordinate real "


def weights(found):
    return found.graph.edge_data["weight"].tolist()


def save_gt(g, path):
    backend.new_graph(4, np.array(g.edges), None, {"value": np.array(WEIGHTS)}).save(str(path))


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a.txt", nx.write_weighted_edgelist),
        ("a.txt", nx.write_edgelist),
        ("a.gml", nx.write_gml),
        ("a.graphml", nx.write_graphml),
        ("a.gexf", nx.write_gexf),
        ("a.net", nx.write_pajek),
        ("a.gt", save_gt),
        ("a.csv", lambda g, path: nx.to_pandas_edgelist(g).to_csv(path)),
        ("a.csv", lambda g, path: nx.to_pandas_edgelist(g).to_csv(path, sep=";", decimal=",")),
        ("a.csv", lambda g, path: nx.to_pandas_adjacency(g).to_csv(path)),
        ("a.mtx", lambda g, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(g))),
        ("a.mtx", lambda g, path: scipy.io.mmwrite(path, nx.to_numpy_array(g), symmetry="general")),
        ("a.graph", lambda g, path: path.write_text("4 3 1\n2 2.5\n1 2.5 3 1\n2 1 4 7\n3 7\n")),
    ],
)
def test_every_format(tmp_path, read, name, save):
    save(PATH, path := tmp_path / name)
    found = read(path, weights=True)
    assert (found.graph.edges.tolist(), weights(found)) == ([[0, 1], [1, 2], [2, 3]], WEIGHTS)
    assert not any("ignored weights" in note for note in found.notes)
    plain = read(path)
    assert not plain.graph.edge_data
    assert "ignored weights" in plain.notes[0]


@pytest.mark.parametrize(
    "make",
    [
        lambda g: g,
        nx.to_scipy_sparse_array,
        nx.to_pandas_edgelist,
        nx.to_pandas_adjacency,
        nx.DiGraph,
        lambda g: list(g.edges(data="weight")),
        lambda g: np.array(list(g.edges(data="weight"))),
        lambda g: hx.read_graph(g, weights=True),
    ],
)
def test_every_object(read, make):
    assert weights(read(make(PATH), weights=True)) == WEIGHTS


@pytest.mark.parametrize(
    ("content", "options", "expected", "note"),
    [
        ("a b 1\na b 2\nb c 4\n", {}, [3, 4], "added up their weights"),
        ("a b 1\nb a 2\nb c 4\n", {}, [3, 4], "both directions"),
        ("a b 2\nb a 2\nb c 4\n", {}, [4, 4], "both directions"),
        ("a b 2\nb a 2\nb c 4\nc b 1\nc b 3\nc c 9\n", {}, [2, 4], "one direction"),
        ("a b 0\nb a 0\nb c 1\n", {}, [0, 1], "merged 1"),
        ("t i j\n20 1 2\n40 2 1\n60 1 2\n60 2 3\n", {"weights": "count"}, [3, 1], "merged 2"),
        ("from to count\na b 5\na b 1\n", {"weights": "count"}, [6], "merged 1"),
        ("from to weight minutes\na b 1 9\n", {"weights": "minutes"}, [9], ""),
        ("# i j minutes\n1 2 9\n", {"weights": "minutes"}, [9], ""),
        ("1 2 5 6\n", {"weights": 3}, [6], "the weights column 3"),
        (BANNER + "general\n2 2 2\n1 2 3\n2 1 3\n", {}, [3], "one direction"),
        (",a,b,c\na,0,1,0\nb,2,0,5\nc,0,5,0\n", {}, [3, 10], "both directions"),
        ("*Vertices 3\n*Edges\n1 2 4 c Blue\n2 3 c Red\n", {}, [4, 1], ""),
        ("% bip positive\n1 1 2\n1 2 3\n2 1 3\n", {}, [2, 3, 3], ""),
    ],
)
def test_the_rule_for_repeats(write, read, content, options, expected, note):
    found = read(write("a.txt", content), **{"weights": True, **options})
    assert weights(found) == expected
    assert note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("content", "wanted", "message"),
    [
        ("1 2 1\n2 3 -1\n", True, "line 2 has the negative weight '-1'"),
        ("1 2 1\n2 3\n", True, "line 2 .*missing weight"),
        ("1,2,1\n2,3,\n", True, "line 2 has a missing weight"),
        ("1 2 1\n2 3 NA\n", True, "line 2 has a missing weight"),
        ("1 2 1\n2 3 inf\n", True, "line 2 has the weight 'inf'"),
        ("1 2 1e308\n1 2 1e308\n", True, "more than a float"),
        ("1\t2\t5\n2\t3\t1,200\n", True, "line 2 .*decimals or thousands"),
        ("1;2;5\n2;3;1.200\n", True, "line 2 .*decimals or thousands"),
        ("a b {'weight': 1}\nb c {}\n", True, "line 2 has a missing weight"),
        ("1 2\n", True, "no weights.*--weights count"),
        ("1 2 3\n", "minutes", "no header.*--weights 2"),
        ("1 2 3\n", 1, "holds vertices"),
        ("1 2 3\n", 1.5, "weights must be"),
        ("from,to,minutes\na,b,1\n", True, "among 'minutes'"),
        (BANNER + "symmetric\n2 2 1\n2 1 -3\n", True, "line 3 has the negative"),
        (",a,b,c\na,0,1,0\nb,1,0,-5\nc,0,-5,0\n", True, "line 3 has the negative"),
        ("*Vertices 2\n*Edges\n1 2 -1\n", True, "line 3 has the negative"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 1 value 2 ]\nedge [ source 1 target 1 ] ]",
         True, "line 3 has a missing weight"),
        ('<gexf><graph><node id="a"/>\n<edge source="a" target="a" weight="-1"/></graph></gexf>',
         True, "line 2 has the negative"),
    ],
)  # fmt: skip
def test_refused(write, content, wanted, message):
    with pytest.raises(hx.InputError, match=message):
        hx.read_graph(write("a.txt", content), weights=wanted)


def test_a_column_of_weights_is_no_column_of_vertices(read):
    frame = pd.DataFrame({"minutes": [2, 3], "host": ["a", "b"], "guest": ["b", "c"]})
    assert weights(read(frame, weights="minutes")) == [2, 3]


def test_refused_in_memory():
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [1, None]})
    for given, message in (
        (frame, "row 1 has a missing"),
        (nx.Graph([(0, 1, {"weight": -1})]), r"edge \(0, 1\) has the negative"),
        (scipy.sparse.csr_array([[0, -1], [0, 0]]), r"entry \(0, 1\) has the negative"),
        ([(0, 1)], "no weights"),
    ):
        with pytest.raises(hx.InputError, match=message):
            hx.read_graph(given, weights=True)


def test_gate_carries_numbers_in_the_order_of_its_edges():
    edges, minutes = np.array([[3, 2], [1, 1], [0, 2], [1, 0], [0, 3]]), np.arange(5)
    g = backend.new_graph(4, edges, None, {"minutes": minutes})
    g.ep.note = g.new_ep("string")
    view = backend.graph_tool().GraphView(g, efilt=minutes < 4)
    with pytest.warns(hx.InputWarning, match="dropped 1 loop$"):
        graph = simple_graph(view)
    assert graph.edges.tolist() == [[0, 1], [0, 2], [2, 3]]
    assert {name: v.tolist() for name, v in graph.edge_data.items()} == {"minutes": [3, 2, 0]}


def test_gate_adds_up_only_the_weight_of_parallel_edges():
    data = {"weight": np.array([2.0, 2.0]), "year": np.array([1999, 2000])}
    g = backend.new_graph(2, np.array([[0, 1], [1, 0]]), None, data)
    with pytest.warns(hx.InputWarning, match="merged 1 repeated edge, ignored weights"):
        assert {k: v.tolist() for k, v in simple_graph(g).edge_data.items()} == {"weight": [4]}


@pytest.mark.filterwarnings("error")
def test_weights_that_are_wanted_get_no_warning():
    g = hx.read_graph(PATH, weights=True)
    assert g.ep.weight.a.tolist() == simple_graph(g).edge_data["weight"].tolist() == WEIGHTS
    del g.gp["weights"]
    for network in (g, PATH):
        assert (
            simple_graph(network, bare=True, uses="weight").edge_data["weight"].tolist() == WEIGHTS
        )
        with pytest.raises(hx.InputError, match="minutes"):
            simple_graph(network, uses="minutes")


@pytest.mark.parametrize(
    "cells", [("1,5", "2", "1.200,5", "3.000"), ("1.5", "2", "1,200.5", "3,000")]
)
def test_one_weight_with_both_marks_explains_the_others(write, read, cells):
    rows = "".join(f"{i};{i + 1};{cell}\n" for i, cell in enumerate(cells))
    found = read(write("a.csv", "from;to;weight\n" + rows), weights=True)
    assert weights(found) == [1.5, 2, 1200.5, 3000]
    with pytest.raises(hx.InputError, match=r"line 3 has the weight '1\.5'"):
        read(write("a.csv", "from;to;weight\na;b;1.200,5\nb;c;1.5\n"), weights=True)


def test_gexf_counts_are_not_hidden_by_its_default_weight(write, read):
    content = (
        '<gexf><graph><attributes class="edge"><attribute id="0" title="count" type="integer"/>'
        '</attributes><node id="a"/><node id="b"/><edge source="a" target="b">'
        '<attvalue for="0" value="7"/></edge></graph></gexf>'
    )
    assert weights(read(write("a.gexf", content), weights=True)) == [7]


def test_min_weight_applies_to_the_merged_weight(write, read):
    found = read(write("a.txt", "a b\nb a\nb c\n"), weights="count", min_weight=2, header=False)
    assert (str(found), found.counts, weights(found)) == ("a-b", (3, 1), [2])
