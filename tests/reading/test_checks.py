"""A result that shows a sign of a wrong reading is questioned, with advice that works."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import hocmix_gt as hx

PAPERS = (
    'Title,Authors,Year\nOn moss,"Ash A.; Elm B.; Oak C.",2019\nOn fern,"Oak C.; Yew D.",2020\n'
    "On reed,Fir E.,2020\n"
)
AUTHORS = ("Ash A. Elm B. Oak C. | Oak C. Yew D.", 5)
SHOPPING = ("fig jam | fig oat rye | jam oat tea | rye tea", 5)
HOMES = "h1,m1,h2,m2,duration\nA,1,A,2,20\nA,1,B,1,40\nB,1,B,2,20\nA,2,B,2,60\n"
HIF = json.dumps({"incidences": [{"edge": 1, "node": v} for v in "abc"]}, indent=1)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1,tea,jam,oat\n2,tea,rye\n3,fig,jam\n4,oat,rye,fig\n", SHOPPING),
        ("s1 tea jam oat\ns2 tea rye\ns3 fig jam\ns4 oat rye fig\n", SHOPPING),
        (PAPERS, AUTHORS),
        (PAPERS.replace(";", "|"), AUTHORS),
        (PAPERS.replace("; ", ", "), AUTHORS),
        ("complex\tsubunits\nC1\tP1;P2;P3\nC2\tP3;P4\n", ("P1 P2 P3 | P3 P4", 4)),
        ("C1\tP1;P2;P3\nC2\tP3;P4\n", ("P1 P2 P3 | P3 P4", 4)),
        ("0,3,0,1,2,0,0,1\n2,0,0,1,0,4,1,0\n0,0,1,0,2,2,0,3\n", ("0 1 | 0 2 | 1 2", 3)),
        ("4 4\n1 2 3\n3 4\n1 4\n2 4\n", ("1 2 3 | 1 4 | 2 4 | 3 4", 4)),
        ('Authors\n"a; b; c"\n"c; d"\n', ("a b c | c d", 4)),
        ('"a; b; c"\n"c; d"\n', ("a b c | c d", 4)),
        ("1,2,0,0\n2,3,4,0\n4,5,0,0\n", ("1 2 | 2 3 4 | 4 5", 5)),
        ("1,a,b\n2,c,d,e\n3,f,g\n", ("a b | c d e | f g", 7)),
        ("a/b/c\nc/d\n", ("a b c | c d", 4)),
    ],
)
def test_advice_on_files_of_groups(write, advised, groups_of, content, expected):
    path = write("a.txt", content)
    with pytest.raises(hx.InputError) as caught:
        groups_of(path)
    assert groups_of(path, **advised(caught.value)) == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([[1, 1, 1, 0], [0, 0, 1, 1], [1, 0, 0, 1]], ("0 1 | 0 2 | 1 2", 3)),
        (np.array([[0, 1, 2, 2, 3], [0, 0, 0, 1, 1]]), ("0 1 2 | 2 3", 4)),
        (np.array([[0, 0, 0, 1, 1], [0, 1, 2, 2, 3]]), ("0 1 2 | 2 3", 4)),
        ([[1, "a", "b", "c"], [2, "c", "d"], [3, "a", "d"]], ("a b c | a d | c d", 4)),
        ([["a;b;c"], ["c;d"]], ("a b c | c d", 4)),
        (pd.DataFrame({"paper": [1, 2], "author": ["a;b;c", "c;d"]}), ("a b c | c d", 4)),
        (pd.DataFrame({"x": [1, 2], "Authors": ["a;b;c", "c;d"], "y": 3}), ("a b c | c d", 4)),
    ],
    ids=range(7),
)
def test_advice_on_groups_in_memory(advised, groups_of, given, expected):
    with pytest.raises(hx.InputError) as caught:
        groups_of(given)
    assert groups_of(given, **advised(caught.value)) == expected


def test_the_format_is_obeyed_whatever_the_signs(write, groups_of):
    assert groups_of([[1, 1, 1, 0], [0, 0, 1, 1]], format="lines") == ("0 1", 2)
    path = write("a.csv", "1,tea,jam\n2,tea,rye\n3,rye,jam\n")
    assert groups_of(path, format="lines")[1] == 6
    assert groups_of(write("a.txt", "3 3\n1 2\n2 3\n1 3\n"), format="lines")[1] == 3
    path = write("a.csv", "paper,author\n1,a;b\n1,b\n2,b;c\n2,a;b\n")
    assert groups_of(path, split="") == ("a;b b | a;b b;c", 3)


def test_options_are_obeyed_whatever_the_name_or_the_first_lines(write, read, groups_of):
    assert str(read(write("a.sif", "a pp b\nb pp c\n"), columns=(0, 2))) == "a-b b-c"
    assert read(write("a.txt", "4 4 2\n2 1\n3 2\n"), columns=(0, 1)).counts == (4, 2)
    assert read(write("a.txt", "# from to\nx y\n1 2\n"), header=True).counts == (2, 1)
    path = write("a.csv", "1,2,5\n1,3,5\n2,3,4\n2,4,1\n")
    assert groups_of(path, format="edgelist") == ("2 3 | 3 4", 3)
    assert groups_of(path, format="csv")[1] == 5


def test_hashtags_are_no_spreadsheet_errors(write, read):
    found = read(write("a.csv", "from,to\nann,#NV\nann,#vote\n"))
    assert (found.counts, found.notes) == ((3, 2), [])


def test_a_first_member_that_may_be_a_name_gets_a_warning(advised, groups_of):
    rows = [
        ["lunch", "al", "bo"],
        ["tea", "bo", "cy"],
        ["gym", "al", "cy"],
        ["pub", "al", "bo", "cy"],
    ]
    with pytest.warns(hx.InputWarning, match="first field") as caught:
        assert hx.read_groups(rows).num_vertices == 7
    assert groups_of(rows, **advised(caught[0].message))[1] == 3
    with pytest.warns(hx.InputWarning, match="last field"):
        hx.read_groups([row[::-1] for row in rows])


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 2 * i + 1, 2 * i + 2] for i in range(20)],
        [[i + 2, 0, 1] for i in range(20)],
        [[3 * i, 3 * i + 1, 3 * i + 2] for i in range(20)],
        [[i, i + 1, i + 2] for i in range(20)],
        [[(0, 0), (0, 1)], [(0, 1), (1, 1), (1, 0)]],
        [[f"sp|P{i}|X", f"sp|P{i + 1}|X"] for i in range(9)],
        {"e1": {"a": 1.0, "b": 2.0}, "e2": {"b": 1.0, "c": 1.0}},
    ],
    ids=["windmill", "book", "households", "chain", "tuples", "accessions", "weighted members"],
)
def test_regular_groups_raise_no_doubt(rows):
    assert hx.read_groups(rows).num_cliques == len(rows)


@pytest.mark.parametrize(
    "given",
    [
        {"e1": {"members": ["a", "b", "c"], "year": 1}, "e2": {"members": ["c", "d"], "year": 2}},
        [(("a", "b", "c"), 2.0), (("c", "d"), 1.0)],
    ],
)
def test_records_are_refused_with_code_that_works(groups_of, given):
    with pytest.raises(hx.InputError, match="record") as caught:
        hx.read_groups(given)
    code = re.search(r"\[group\[.*in groups\]", str(caught.value))[0]
    groups = given.values() if isinstance(given, dict) else given
    assert groups_of(eval(code, {"groups": groups})) == ("a b c | c d", 4)


def test_lists_are_read_as_the_same_lines_in_a_file(write, groups_of):
    lists = groups_of([["a", " b", ""], ["b", "c", ""]])
    assert lists == groups_of(write("a.csv", "a, b,\nb,c,\n"), format="lines") == ("a b | b c", 3)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "FN Export\nVR 1.0\nPT J\nAU Ash, A\n   Elm, B\nTI On moss\nER\n", "tagged"),
        ("a.txt", "TY  - JOUR\nAU  - Ash, A\nAU  - Elm, B\nTI  - On moss\nER  - \n", "tagged"),
        ("a.txt", "@article{a,\n author = {Ash and Elm},\n}\n", "tagged"),
        ("a.json", "// made by hand\n" + HIF, "JSON is invalid"),
        ("a.json", f"```json\n{HIF}\n```\n", "JSON is invalid"),
        ("a.txt", f"Here it is: {HIF}", "JSON is invalid"),
        ("a.patoh", "1 3 1 3\n1 2 3\n", "PaToH"),
        ("a.txt", "1 6 3 8\n1 2 3\n3 4\n4 5 6\n", "PaToH"),
        ("a.hgf", "3 1\n1=1 2=1 3=1\n", "HGF"),
    ],
)
def test_text_that_holds_no_groups_is_named(write, name, content, message):
    with pytest.raises(hx.InputError, match=message):
        hx.read_groups(write(name, content))


@pytest.mark.parametrize("mark", "\t;")
def test_a_line_with_one_member_does_not_change_the_delimiter(write, groups_of, mark):
    content = "Ash, A.\tElm, B.\tFir, C.\nElm, B.\tOak, D.\nYew, E.\n".replace("\t", mark)
    expected = ("Ash, A. Elm, B. Fir, C. | Elm, B. Oak, D.", 5)
    assert groups_of(write("a.txt", content)) == expected
    assert groups_of(write("a.txt", content + "Yew, E.\n" * 9)) == expected


def test_an_unused_column_that_tells_groups_apart(write, advised, groups_of):
    rows = "1,farm,ash\n1,farm,elm\n2,farm,oak\n2,farm,yew\n2,navy,ash\n2,navy,oak\n"
    path = write("a.csv", "congress,committee,member\n" + rows)
    for source in path, pd.read_csv(path):
        with pytest.warns(hx.InputWarning) as caught:
            assert hx.read_groups(source).num_cliques == 2
        options = advised(caught[0].message)
        assert options == {"columns": (("congress", "committee"), "member")}
        assert groups_of(source, **options) == ("ash elm | ash oak | oak yew", 4)


@pytest.mark.parametrize(
    "content",
    [HOMES, HOMES.partition("\n")[2], HOMES + HOMES.partition("\n")[2] * 9],
    ids=["headed", "bare", "over time"],
)
def test_a_vertex_that_two_columns_name(write, read, advised, content):
    path = write("a.csv", content)
    for source in [path, pd.read_csv(path)][: 1 + content.startswith("h1")]:
        with pytest.raises(hx.InputError) as caught:
            read(source)
        assert str(read(source, **advised(caught.value))) == "A:1-A:2 A:1-B:1 A:2-B:2 B:1-B:2"


def test_a_second_pair_of_columns_is_proposed_even_if_few_rows_merge(write, read, advised):
    path = write("a.csv", "h1,m1,h2,m2\nA,1,B,2\nA,2,C,1\nB,1,C,1\n")
    assert read(path, **advised(read(path).notes[0])).counts == (5, 3)


def test_time_steps_that_overlap_the_vertices(write, read, advised):
    rng = np.random.default_rng(0)
    pairs = [rng.choice(80, 2, replace=False) for _ in range(1500)]
    path = write("a.txt", "".join(f"{i // 15} {u} {v}\n" for i, (u, v) in enumerate(pairs)))
    with pytest.raises(hx.InputError, match="as many loops") as caught:
        read(path)
    assert advised(caught.value) == {"columns": (1, 2)}


@pytest.mark.parametrize("first", [1, 30], ids=["hubs among the layers", "hubs apart"])
def test_layers_beside_a_few_hubs(write, read, advised, first):
    rng = np.random.default_rng(0)
    hubs, others = rng.integers(first, first + 20, 300), rng.permutation(300) % 150 + first + 20
    rows = sorted(zip(rng.integers(1, 4, 300), hubs, others, strict=True))
    path = write("a.edges", "".join(f"{layer} {i} {j} 1\n" for layer, i, j in rows))
    with pytest.raises(hx.InputError, match="merge") as caught:
        read(path)
    assert read(path, **advised(caught.value)).counts == (170, len({row[1:] for row in rows}))


@pytest.mark.parametrize("header", ["", "source target friends\n"])
def test_a_column_that_says_which_pairs_are_links(write, read, advised, header):
    path = write("a.txt", header + "1 2 1\n1 3 0\n2 3 1\n1 4 0\n2 4 0\n3 4 1\n")
    (note,) = (found := read(path)).notes
    assert found.counts == (4, 6)
    assert "may say which pairs are links" in note
    found = read(path, **advised(note))
    assert (str(found), found.counts) == ("1-2 2-3 3-4", (4, 3))
    assert "dropped 3 edges of weight below 1" in found.notes[0]


def test_edges_whose_names_hold_a_second_separator(write, read, advised):
    path = write("a.csv", "source,target\na,b;c\nb,c;d\nd,a\n")
    (note,) = read(path).notes
    assert str(read(path, **advised(note))) == "a-b a-c a-d b-c b-d"


def test_rows_that_give_no_edge_or_group(write, read):
    assert "every row is a loop" in read(write("a.txt", "1 1\n2 2\n")).notes[0]
    assert "--delimiter" in read(write("a.txt", "a:b\nb:c\n"), groups=True).notes[0]
    with pytest.raises(hx.InputError, match="none has two members"):
        hx.read_groups(write("a.csv", "paper,year\n1,2020\n1,2020\n2,2021\n"))
