"""Groups, in every form, against plain sets."""

import gzip
import json
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hocmix_gt as hx
from hocmix_gt.covers import edge_data, edges_of, vertex_data
from hocmix_gt.reading import checked_options, input_files, read_network

pytestmark = pytest.mark.filterwarnings("ignore::hocmix_gt.errors.InputWarning")

GROUPS = [[1, 2, 3], [2, 3, 4], [4, 5], [3, 2, 1], [6]]
DISTINCT = [["1", "2", "3"], ["2", "3", "4"], ["4", "5"]]
MEMBERSHIPS = [(g, v) for g, group in enumerate(GROUPS, 1) for v in group]
INCIDENCE = np.array([[v in group for group in GROUPS] for v in range(1, 7)], dtype=int)
HIF = {"incidences": [{"edge": g, "node": v} for g, v in MEMBERSHIPS]}
FRAME = pd.DataFrame(INCIDENCE, index=range(1, 7), columns=list("ABCDE"))


def rows(form):
    return "".join(form.format(g=g, v=v) + "\n" for g, v in MEMBERSHIPS)


def lines(mark, form="{}"):
    return "".join(form.format(mark.join(map(str, group))) + "\n" for group in GROUPS)


def named(cover):
    names = vertex_data(cover)["name"]
    return sorted(sorted(row) for block in cover.cliques.values() for row in names[block].tolist())


FILES = [
    ("a.hif", json.dumps(HIF), {}),
    ("a.json", json.dumps({"edge-dict": dict(enumerate(GROUPS))}), {}),
    ("a.txt", lines(" "), {}),
    ("a.txt", "# meetings\n" + lines(",") + "6\n" * 9, {}),
    ("a.txt", lines(", ", "{{{}}}"), {}),
    ("a.txt", lines(" ", "x: {}"), {}),
    ("a.txt", "5 6\n" + lines(" "), {"header": True, "format": "lines"}),
    ("a.csv", "team,member1,member2,member3\n" + lines(",", "x,{}"), {}),
    ("a.csv", "paper,author\n" + rows("{g},{v}"), {}),
    ("a.csv", "author,year,paper\n" + rows("{v},1999,{g}"), {}),
    ("a.csv", "x,y\n" + rows("{g},{v}"), {}),
    ("a.txt", rows("g{g} {v}"), {}),
    ("a.txt", rows("{g} {v}"), {"format": "memberships"}),
    ("a.txt", rows("{v} {g}"), {"side": "left"}),
    ("a.txt", rows("{v} 0.5 {g}"), {"columns": (2, 0)}),
    ("a.csv", "paper,author\n" + rows("{g},{v}") + "1,NA\nNA,2\nNA,5\n", {"missing": "NA"}),
    ("out.a", "% bip unweighted\n% 12 6 5\n" + rows("{v} {g}"), {}),
    ("out.a", "% bip unweighted\n" + rows("{g} {v}"), {"side": "right"}),
    ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n6 5 12\n" + rows("{v} {g}"), {}),
    ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n6 6 12\n" + rows("{g} {v}"),
     {"side": "columns"}),
    ("a.net", "*Vertices 11 6\n*Edges\n" + "".join(f"{v} {g + 6}\n" for g, v in MEMBERSHIPS), {}),
    ("a.csv", FRAME.to_csv(), {}),
]  # fmt: skip


@pytest.mark.parametrize(("name", "content", "options"), FILES, ids=range(len(FILES)))
def test_every_form_of_file(write, read, name, content, options):
    path = write(name, content)
    groups = hx.read_groups(path, **options)
    assert (groups.num_vertices, named(groups), groups.overlapping) == (6, DISTINCT, True)
    assert hx.read_groups(path, keep_repeats=True, **options).num_cliques == 4
    found = read(path, groups=True, weights="count", **options)
    assert (found.counts, str(found)) == ((6, 6), "1-2 1-3 2-3 2-4 3-4 4-5")
    assert found.graph.edge_data["weight"].tolist() == [2, 2, 3, 1, 1, 1]


def bipartite():
    g = nx.Graph((v, f"g{i}") for i, v in MEMBERSHIPS)
    nx.set_node_attributes(g, {v: int(isinstance(v, str)) for v in g}, "bipartite")
    return g


@pytest.mark.parametrize(
    "make",
    [
        lambda: GROUPS,
        lambda: (map(str, group) for group in GROUPS),
        lambda: dict(zip("abcde", map(set, GROUPS), strict=True)),
        lambda: pd.Series(GROUPS),
        lambda: pd.DataFrame(MEMBERSHIPS),
        lambda: pd.DataFrame(MEMBERSHIPS, columns=["paper", "author"])[["author", "paper"]],
        lambda: FRAME,
        lambda: hx.read_groups(GROUPS),
        lambda: pytest.importorskip("xgi").Hypergraph(GROUPS),
        bipartite,
    ],
)
def test_every_object(make):
    groups = hx.read_groups(make())
    assert (groups.num_vertices, named(groups)) == (6, DISTINCT)


def test_sparse_incidence_matrix():
    groups = hx.read_groups(scipy.sparse.csr_array(INCIDENCE.T), side="right")
    assert groups.cliques[3].tolist() == [[0, 1, 2], [1, 2, 3]]


def test_benson(write, read, zipped):
    sizes, members = "".join(f"{len(group)}\n" for group in GROUPS), rows("{v}")
    first = write("x-nverts.txt.gz", gzip.compress(sizes.encode()))
    with pytest.raises(hx.InputError, match=r"x-simplices\.txt must stand beside it"):
        hx.read_graph(first)
    second = write("x-simplices.txt", members)
    assert input_files(second) == [second, first]
    packed = write("x.zip", zipped({"x/x-nverts.txt": sizes, "x/x-simplices.txt": members}))
    for path in (first, second, packed):
        assert named(read_network(path)) == DISTINCT
        assert read(path).counts == (6, 6)
    write("x-node-labels.txt", "".join(f"{v} drug, no. {v}\n" for v in range(1, 8)))
    assert read(second).names == [f"drug, no. {v}" for v in range(1, 8)]
    with pytest.raises(hx.InputError, match="calls for 12 members but the simplices file holds 11"):
        hx.read_groups(write("x-simplices.txt", members[2:]))


def test_one_note_counts_what_was_changed():
    with pytest.warns(hx.InputWarning) as caught:
        groups = hx.read_groups([*GROUPS, [4, 5, 5], range(9)], max_group_size=3)
    assert [str(each.message) for each in caught] == [
        "read 3 groups among 9 vertices: merged 1 repeated membership, merged 2 repeated groups, "
        "kept only the vertex of 1 group of one, dropped 1 group of over 3 members"
    ]
    assert (groups.provenance["groups"], groups.provenance["max_group_size"]) == (True, 3)


@pytest.mark.parametrize("keep", [False, True])
def test_random_groups_against_sets(read, keep):
    rng = np.random.default_rng(0)
    lists = [list(map(str, rng.integers(12, size=rng.integers(7)))) for _ in range(400)]
    sets = [tuple(sorted(set(group))) for group in lists if 1 < len(set(group)) <= 5]
    groups = hx.read_groups(lists, keep_repeats=keep, max_group_size=5, weights="count")
    assert named(groups) == sorted(map(list, sets if keep else set(sets)))
    shared = Counter(frozenset(pair) for group in sets for pair in combinations(group, 2))
    found, names = Counter(), vertex_data(groups)["name"]
    for edge, weight in zip(edges_of(groups), edge_data(groups)["weight"], strict=True):
        found[frozenset(names[edge])] += weight
    assert found == shared
    assert read(lists, groups=True, max_group_size=5).edges == set(shared)


def test_a_title_above_groups_gets_a_note(write, read):
    notes = read(write("a.csv", "Meetings,,\na,b,c\nb,d,\n"), groups=True).notes
    assert "('Meetings', '', '') may be a header" in notes[0]


def test_the_small_cases(write):
    groups = hx.read_groups(write("g.txt", "1,2\n2,3,4\n4,5,6,7\n"))
    assert (groups.num_vertices, groups.num_cliques, groups.num_edges) == (7, 3, 10)
    assert not groups.overlapping
    groups = hx.read_groups(write("p.csv", "paper,author\n1,1\n1,2\n2,2\n2,3\n"))
    assert named(groups) == [["1", "2"], ["2", "3"]]


def test_hif_weights_and_attributes(write, read):
    edges = [{"edge": 1, "weight": 2}, *({"edge": g, "attrs": {"weight": g}} for g in range(2, 6))]
    path = write("a.hif", json.dumps({**HIF, "edges": edges, "nodes": [{"node": 9, "weight": 4}]}))
    with pytest.warns(hx.InputWarning, match="ignored weights"):
        assert vertex_data(hx.read_groups(path))["weight"][0] == 4
    assert "ignored weights" in read(path).notes[0]
    assert read(path, weights=True).graph.edge_data["weight"].tolist() == [6, 6, 8, 2, 2, 3]


def test_against_xgi(tmp_path, read):
    xgi = pytest.importorskip("xgi")
    hypergraph = xgi.random_hypergraph(20, [0.1, 0.02], seed=0)
    xgi.write_hif(hypergraph, path := tmp_path / "a.json")
    groups = hx.read_groups(path, keep_repeats=True)
    assert named(groups) == sorted(sorted(map(str, each)) for each in hypergraph.edges.members())
    edges = {frozenset(map(str, edge)) for edge in xgi.to_graph(hypergraph).edges}
    assert read(path).edges == read(hypergraph).edges == edges


def test_own_table_gives_its_cliques_back(write):
    content = "source,target,clique,clique_size\na,'@b,0,2\na,'@b,1,3\na,c,1,3\n'@b,c,1,3\n"
    assert named(hx.read_groups(write("a.csv", content))) == [["@b", "a"], ["@b", "a", "c"]]


def test_commands_get_groups_or_a_graph(write):
    hif, table = write("a.hif", json.dumps(HIF)), write("a.txt", "1 2\n2 3\n")
    assert named(read_network(hif)) == DISTINCT
    assert len(read_network(hif, project=True).edges) == 6
    assert len(read_network(table).edges) == 2
    assert checked_options(side="rows", weights=False, format="csv") == {
        "format": "edgelist",
        "side": "left",
    }
    with pytest.raises(hx.InputError, match="not 'colour'"):
        checked_options(colour=1)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1 2\n2 3\n1 3\n", {}, "--format memberships.*--format lines"),
        ("paper,author\n1,a\n2,b\n", {}, "none has two members"),
        ("1 2 0.5\n1 3 0.5\n", {}, "weights or times"),
        ("5 6\n" + lines(" "), {}, "numbers of groups and vertices"),
        ("paper,author\n1,a\n\\N,b\n\\N,c\n", {}, "line 3.*--missing"),
        ("paper,author,weight\n1,a,1\n1,b,2\n", {"weights": True}, "one weight"),
        ("% sym unweighted\n1 2\n", {}, "no groups"),
        ("*Vertices 2\n*Edges\n1 2\n", {}, "no groups"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", {}, "symmetric"),
        ('{"incidences": [{"edge": 1}]}', {}, "needs 'edge' and 'node'"),
        ('{"incidences": [', {}, "cut short"),
        ('{"incidences": []}', {}, "no network"),
        ("1 2 3\n", {"max_group_size": 1}, "at least 2"),
        ("1 2 3\n", {"side": "up"}, "side must be"),
        ("1 2 3\n", {"weights": True}, "no weights"),
    ],
)
def test_refused_files(write, content, options, message):
    with pytest.raises(hx.InputError, match=message):
        hx.read_groups(write("a.txt", content), **options)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (["ab", "bc"], "collection of members"),
        ([1, 2], "collection of members"),
        ([], "no members"),
        ([[1, 2], [2, None]], "group 1 lacks"),
        ([[1, "1"]], "one type"),
        ([[[1], [2]]], "numbers or text"),
        (INCIDENCE, "csr_array"),
        (7, "not a int"),
    ],
)
def test_refused_objects(given, message):
    with pytest.raises(hx.InputError, match=message):
        hx.read_groups(given)


def test_options_for_groups_need_groups(write):
    with pytest.raises(hx.InputError, match=r"--max-group-size.*--groups"):
        hx.read_graph(write("a.txt", "1 2\n"), max_group_size=5)


def test_a_projection_that_cannot_fit_is_refused():
    with pytest.raises(hx.InfeasibleError, match="--max-group-size"):
        hx.read_graph([range(400_000)], groups=True)


@pytest.mark.parametrize(("name", "content", "options"), FILES, ids=range(len(FILES)))
def test_mutated_files_give_groups_or_an_error(write, mutations, name, content, options):
    for i, data in enumerate(mutations(content.encode(), 40)):
        try:
            groups = hx.read_groups(write(name, data), weights=[None, "count"][i % 2], **options)
        except hx.HocmixError:
            continue
        assert len(set(vertex_data(groups)["name"])) == groups.num_vertices
        for block in groups.cliques.values():
            assert (np.diff(block) > 0).all()
            assert 0 <= block.min() <= block.max() < groups.num_vertices


@pytest.mark.parametrize("name", ["x-nverts.txt", "x-simplices.txt", "x-node-labels.txt", "v.csv"])
def test_mutated_companions_give_groups_or_an_error(write, mutations, name):
    files = {
        "x-nverts.txt": "2\n3\n",
        "x-simplices.txt": "1\n2\n1\n2\n3\n",
        "x-node-labels.txt": "1 a\n2 b\n3 c\n4 d\n",
        "v.csv": "id,name,age\n1,a,3\n2,b,\n3,c,0.5\n4,d,7\n",
    }
    paths = {each: write(each, content) for each, content in files.items()}
    table, opened = paths["v.csv"] if name == "v.csv" else None, 0
    for data in mutations(files[name].encode(), 80):
        write(name, data)
        try:
            groups = hx.read_groups(paths["x-nverts.txt"], vertex_table=table)
        except hx.HocmixError:
            continue
        opened += 1
        assert len(set(vertex_data(groups)["name"])) == groups.num_vertices
    assert opened
