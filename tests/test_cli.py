import io
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from plain import clique_list, collection, edge_set

import hocmix_gt as hx
from hocmix_gt.cli import main

DESIGN = str(Path(__file__).parent / "storing" / "version_1" / "design.json")


@pytest.fixture
def run(capsys):
    def run(line, status=0):
        try:
            found = main(line.split() if isinstance(line, str) else line)
        except SystemExit as stop:
            found = stop.code
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed

    return run


def table(printed):
    return pd.read_csv(io.StringIO(printed.out))


def test_analyze(run):
    printed = run("analyze collection:lesmis -o a/b --seed 0 --runs 50 --motif-size 6")
    assert sorted(os.listdir("a/b")) == [
        *("assortativity.csv", "assortativity.png", "cover.gt.gz", "model.npz"),
        *("percolation.csv", "percolation.png", "summary.json"),
    ]
    summary, curves = (
        json.loads(Path("a/b/summary.json").read_text()),
        pd.read_csv("a/b/percolation.csv"),
    )
    g, phi = collection("lesmis"), curves.phi
    cover = hx.clique_cover(g, rng=0)
    models = [hx.fit_model(hx.clique_cover(g, max_size=cap, rng=0)) for cap in (2, 3, None)]
    expected = {
        "max_size_2": hx.giant_component(models[0], phi),
        "max_size_3": hx.giant_component(models[1], phi),
        "all_sizes": hx.giant_component(models[2], phi),
        "cliques_closure": hx.giant_component(models[2], phi, closure="cliques"),
        "message_passing": hx.message_passing(cover, phi),
        "motifs": hx.message_passing(cover, phi, motif_size=6),
    }
    assert list(curves) == ["phi", "simulation", "simulation_stderr", *expected]
    np.testing.assert_allclose(
        curves.simulation, hx.simulate_percolation(g, phi, runs=50, rng=0).giant
    )
    for name, curve in expected.items():
        np.testing.assert_allclose(curves[name], curve)
        error = np.abs(curve - curves.simulation).mean()
        assert summary["theories"][name]["mean_absolute_error"] == pytest.approx(error)
        assert any(
            line.startswith(name) and f"{error:.4f}" in line for line in printed.out.split("\n")
        )
    assert summary["theories"]["max_size_3"]["classes"] == len(models[1].p)
    assert clique_list(hx.load("a/b/cover.gt.gz")) == clique_list(cover)
    assert hx.load("a/b/model.npz").p == models[2].p
    row = pd.read_csv("a/b/assortativity.csv", index_col="size").loc[3]
    assert row.r_class == pytest.approx(hx.assortativity(models[2], 3).value)
    assert imread("a/b/percolation.png").std() > 0


@pytest.mark.parametrize("content", ["*Vertices 3\n*Edges\n", "*Vertices 3\n*Edges\n1 2\n"])
def test_analyze_a_network_that_never_percolates_with_an_awkward_name(run, content):
    Path("$a_^$<.net").write_text(content)
    printed = run("analyze $a_^$<.net -o out --max-size 4 --engine numba")
    summary = json.loads(Path("out/summary.json").read_text(), parse_constant=pytest.fail)
    assert summary["theories"]["max_size_4"]["threshold"] is None
    assert "none" in printed.out


def test_the_commands_chain(run):
    run("cover collection:karate -o c.gt.gz --max-size 3 --seed 1")
    run("fit c.gt.gz -o m.npz")
    run("fit collection:karate -o direct.npz --max-size 3 --seed 1")
    cover = hx.clique_cover(collection("karate"), max_size=3, rng=1)
    model, phi = hx.fit_model(cover), [0.2, 0.4, 0.6]
    assert hx.load("m.npz").p == hx.load("direct.npz").p == model.p
    for name, kind in (("collection:karate", "network"), ("c.gt.gz", "cover"), ("m.npz", "model")):
        facts = json.loads(run(f"info {name} --json").out)
        assert (facts["type"], facts["vertices"], facts["edges"]) == (kind, 34, 78)
        assert "78" in run(f"info {name}").out

    printed = run("predict m.npz --phi 0.2:0.6:0.2 --closure cliques --cluster-size")
    np.testing.assert_allclose(
        table(printed).giant, hx.giant_component(model, phi, closure="cliques")
    )
    assert table(printed).mean_cluster_size[1] == pytest.approx(
        hx.mean_cluster_size(model, 0.4, closure="cliques")
    )
    assert f"{hx.percolation_threshold(model):.6f}"[:-1] in printed.err
    found = table(run("predict c.gt.gz --phi 0.2,0.4,0.6 --kind site")).giant
    np.testing.assert_allclose(found, hx.message_passing(cover, phi, kind="site"))
    found = table(run("simulate c.gt.gz --phi 0.2,0.4,0.6 --runs 9 --seed 0 --engine numba")).giant
    np.testing.assert_allclose(found, hx.simulate_percolation(cover, phi, runs=9, rng=0).giant)

    assert table(run("generate m.npz -n 340 -o big.gt.gz --seed 0")).distance.tolist() == [0, 0]
    assert hx.fit_model(hx.load("big.gt.gz")).p == model.p


@pytest.mark.parametrize("name", ["n.gt", "n.graphml", "n.txt.gz", "n.csv", "n.tsv"])
def test_generate_from_a_design(run, name):
    run(["generate", DESIGN, "-n", "3e2", "-o", name, "--seed", "0"])
    g, expected = hx.read_graph(name), hx.generate(hx.load(DESIGN), 300, rng=0).cover.graph
    names = np.array(list(g.vp.name), dtype=object)
    numbers = np.array([int(name.lstrip("n")) for name in names])
    assert {tuple(sorted(edge)) for edge in numbers[g.get_edges()].tolist()} == edge_set(expected)


def test_names_come_back_and_stay_text_in_a_table(run):
    Path("a.csv").write_text('source,target\n=1+1,"a, b"\n-5,@x\nalone,alone\n')
    printed = run("cover a.csv -o b.csv")
    assert "dropped 1 loop" in printed.err
    assert "1 isolated" in printed.err
    rows = pd.read_csv("b.csv", dtype=str)
    assert {*rows.source, *rows.target} == {"'=1+1", "a, b", "-5", "'@x"}
    assert "cannot hold the name 'a, b'" in run("cover a.csv -o b.txt", 1).err


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("info absent.txt", 1, "absent.txt"),
        ("predict absent.npz", 1, "absent.npz"),
        ("info collection:nothing", 1, "karate"),
        ("info bad.txt", 1, "line 2"),
        ("predict edges.txt", 1, "hocmix fit"),
        ("simulate m.npz", 1, "is a model"),
        ("fit c.gt -o m2.npz --max-size 2", 1, "cover already"),
        ("fit c.gt -o m2.npz --labels colour", 1, "colour"),
        ("fit c.gt -o m.txt", 1, "must end in .npz"),
        ("cover edges.txt -o edges.txt", 1, "overwrite the input"),
        ("cover edges.txt -o c.gt --method best", 1, "'mpcc', 'eecc'"),
        ("analyze edges.txt -o edges.txt", 1, "cannot make the folder"),
        ("analyze edges.txt -o .", 1, "holds a study"),
        ("predict m.npz --motif-size 5", 1, "on a cover"),
        ("predict m.npz --phi 2", 2, "from 0 to 1"),
        ("cover edges.txt -o c.gt --max-size 1", 2, "from 2"),
        ("", 2, "COMMAND"),
    ],
)
def test_a_mistake_takes_at_most_two_lines(run, line, status, cause):
    Path("edges.txt").write_text("0 1\n1 2\n")
    Path("study.json").touch()
    Path("bad.txt").write_text("1 2\n2\n3 4\n")
    cover = hx.CliqueCover.from_cliques([(0, 1, 2)])
    hx.save(cover, "c.gt")
    hx.save(hx.fit_model(cover), "m.npz")
    printed = run(line, status)
    assert cause in printed.err
    assert printed.err.count("\n") <= 2
    assert not printed.out


@pytest.mark.parametrize("name", ["b.csv", "b.tsv", "b.graphml", "b.hif", "b.gt"])
def test_awkward_names_survive_the_commands(run, name):
    Path("a.csv").write_text('source,target\n"#1"," x "\n" x ","%""y"\n007,"#1"\n')
    run(f"cover a.csv -o {name}")
    run(f"cover {name} -o c.gt")
    assert set(hx.load("c.gt").graph.vp.name) == {"#1", " x ", '%"y', "007"}


def test_analyze_keeps_a_saved_cover_and_names_its_labelled_theories(run):
    run("cover collection:polbooks -o c.gt --max-size 3 --seed 1")
    run("analyze c.gt -o out --labels value --phi 0.3 --runs 5")
    cover, theories = hx.load("c.gt"), json.loads(Path("out/summary.json").read_text())["theories"]
    assert clique_list(hx.load("out/cover.gt.gz")) == clique_list(cover)
    assert theories["max_size_3"]["classes"] == hx.fit_model(cover).num_classes
    assert theories["labelled"]["classes"] == hx.fit_model(cover, labels="value").num_classes
    assert "cover already" in run("analyze c.gt -o out --max-size 2", 1).err
