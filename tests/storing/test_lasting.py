"""Files of every released format version open; damage and failed writes lose nothing in silence."""

import errno
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from graph_tool import load_graph
from plain import clique_list, collection

import hocmix_gt as hx

# These files are never written again: each new format version adds its own folder.
FIRST = Path(__file__).parent / "version_1"
STORED = sorted(path.name for path in FIRST.iterdir())
CLIQUES = [(3, 4), (2, 3), (0, 1, 2)]


@pytest.mark.parametrize("name", ["cover.gt", "cover.gt.gz", "cover.graphml", "cover.hif"])
def test_version_1_covers(name):
    cover = hx.load(FIRST / name)
    assert (clique_list(cover), cover.num_vertices) == (CLIQUES, 6)
    assert list(cover.graph.vp.name) == ["a", "b", "=1+1", "d<", "é", "alone"]
    assert cover.graph.vp.group.a.tolist() == [0, 0, 1, 1, 1, 0]
    assert (cover.provenance["method"], cover.provenance["seed"]) == ("mpcc", 0)


def test_version_1_models():
    fitted, labelled = hx.load(FIRST / "fitted.npz"), hx.load(FIRST / "labelled.npz")
    assert fitted.p == {(0, 0): 1 / 6, (0, 1): 2 / 6, (1, 0): 1 / 6, (1, 1): 1 / 6, (2, 0): 1 / 6}
    assert (fitted.num_vertices, fitted.e(3)[(0, 0), (1, 0)]) == (6, 2 / 6)
    assert labelled.e(2)[((0, 1), "=1+1"), ((1, 0), "d<")] == 1 / 4
    assert hx.giant_component(labelled, 1, closure="cliques") == 0
    for name in ("designed.npz", "design.json"):
        assert hx.percolation_threshold(hx.load(FIRST / name)) == pytest.approx(0.170775328)


def test_a_newer_version_is_refused_by_name():
    g = load_graph(str(FIRST / "cover.gt"))
    g.gp.format_version = 3
    g.save("c.gt")
    with np.load(FIRST / "fitted.npz") as old:
        header = json.loads(old["header"].item()) | {"format_version": 3}
    np.savez("m.npz", header=json.dumps(header))
    for name, kind in (("c.gt", "cover"), ("m.npz", "model")):
        with pytest.raises(hx.InputError, match=f"version 3 of the format hocmix_gt.{kind}"):
            hx.load(name)


@pytest.mark.parametrize("name", STORED)
def test_damaged_copies_give_the_same_content_or_an_error(name):
    data, whole, rng = (FIRST / name).read_bytes(), hx.load(FIRST / name), np.random.default_rng(0)
    refused = 0
    for trial in range(150):
        at = int(rng.integers(len(data)))
        rest = [b"", bytes([data[at] ^ (1 << rng.integers(8))]) + data[at + 1 :], data[at + 3 :]]
        Path(name).write_bytes(data[:at] + rest[trial % 3])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", hx.HocmixWarning)
                found = hx.load(name)
        except hx.HocmixError:
            refused += 1
            continue
        if name.endswith(".npz"):
            assert found.equals(whole)
        elif name.endswith((".gt", ".gz", ".graphml")) or "graph_sha256" in found.provenance:
            assert clique_list(found) == CLIQUES
    assert refused > 50


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("fitted.npz", {"compositions_2": [[0, 9], [1, 2]]}, "do not fit"),
        ("fitted.npz", {"vertex_counts": [1, 1, 1, 1, 1]}, "do not fit"),
        ("fitted.npz", {"sizes": [2.0, 3.0]}, "wrong shape or type"),
        ("fitted.npz", {"sizes": np.array([2, 3], dtype=object)}, "allow_pickle"),
        ("designed.npz", {"p": [0.5, 0.25, 0.25]}, "does not fit p"),
    ],
)
def test_an_inconsistent_model(name, change, cause):
    with np.load(FIRST / name) as arrays:
        np.savez("m.npz", **{**arrays, **change})
    with pytest.raises(hx.InputError, match=cause):
        hx.load("m.npz")


def test_files_of_other_kinds():
    np.savez("other.npz", a=[1])
    collection("karate").save("plain.gt")
    Path("edges.txt").write_text("0 1\n")
    causes = {
        "other.npz": "not a hocmix_gt model",
        "plain.gt": "read_graph",
        "edges.txt": "read_graph",
    }
    for name, cause in {**causes, "absent.npz": "absent.npz"}.items():
        with pytest.raises(hx.InputError, match=cause):
            hx.load(name)
    with pytest.raises(hx.InputError, match="max_bytes"):
        hx.load(FIRST / "fitted.npz", max_bytes=100)


@pytest.mark.parametrize(
    ("name", "cause"), [("c.csv", "must end in"), ("no/c.gt", "does not exist")]
)
def test_bad_places_to_save(name, cause):
    with pytest.raises(hx.InputError, match=cause):
        hx.save(hx.load(FIRST / "cover.gt"), name)
    assert not os.listdir()


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
def test_a_failed_write_leaves_the_earlier_file(failure, monkeypatch):
    def fail(descriptor):
        raise failure

    Path("m.npz").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((KeyboardInterrupt, hx.InputError)):
        hx.save(hx.load(FIRST / "fitted.npz"), "m.npz")
    assert (os.listdir(), Path("m.npz").read_bytes()) == (["m.npz"], b"earlier")


def test_a_disk_that_fills_up_leaves_the_earlier_files():
    names = ["c.gt", "c.gt.gz", "c.graphml", "c.hif", "m.npz"]
    for name in names:
        Path(name).write_bytes(b"earlier")
    program = f"""
import resource, hocmix_gt as hx
cover = hx.CliqueCover.from_cliques((v, v + 1) for v in range(500))
model, save = hx.fit_model(cover), hx.save
resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))
for name in {names}:
    try:
        save(model if name.endswith("npz") else cover, name)
    except hx.InputError as error:
        print(error)
"""
    done = subprocess.run([sys.executable, "-B", "-c", program], capture_output=True, text=True)
    assert done.stdout.splitlines() == [f"cannot write {name}: File too large" for name in names]
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == dict.fromkeys(
        names, b"earlier"
    )
