"""Motif models in files."""

import json
from pathlib import Path

import numpy as np
import pytest

import hocmix_gt as hx
from hocmix_gt.models import motifs_of

DESIGN = {
    "motifs": {"edge": [[0, 1]], "diamond": [[0, 1], [0, 2], [1, 2], [1, 3], [2, 3]]},
    "roles": {"diamond": [0, 1, 1, 0]},
    "p": {"1,1,0": 0.6, "0,0,2": "3/10", "3,0,0": 0.1},
}
SAMPLES = Path(__file__).parent / "version_1"


def designed():
    p = {(1, 1, 0): 0.6, (0, 0, 2): 0.3, (3, 0, 0): 0.1}
    return hx.motif_model(p, DESIGN["motifs"], roles=DESIGN["roles"])


def fitted(overlap=False):
    cliques = [(0, 1, 2), (2, 3), (1, 3), (3, 4), (4, 5, 6), *[(0, 1)] * overlap]
    cover = hx.CliqueCover.from_cliques(cliques, num_vertices=8, overlap=overlap)
    return hx.fit_motifs(cover, motif_size=5, labels=list("aabbabab"), rng=0)


@pytest.mark.parametrize("make", [designed, fitted, lambda: fitted(overlap=True)])
def test_a_loaded_model_gives_the_same_networks(make):
    model = make()
    hx.save(model, "model.npz")
    loaded = hx.load("model.npz")
    assert loaded.equals(model)
    assert loaded.provenance == model.provenance
    assert motifs_of(loaded).seed == motifs_of(model).seed
    a, b = (hx.generate(each, 200, rng=0).cover for each in (model, loaded))
    assert a.equals(b)
    assert a.provenance == b.provenance
    for name in "made.gt", "made.graphml", "made.hif":
        hx.save(a, name)
        assert hx.load(name).equals(a)


def test_version_1_opens():
    assert hx.load(SAMPLES / "motifs_designed.npz").equals(designed())
    made = hx.generate(hx.load(SAMPLES / "motifs_fitted.npz"), rng=0).cover.to_frame()
    assert sorted(zip(made["label"], made["degree"], strict=True)) == sorted(
        zip("aabbabab", [2, 3, 3, 3, 3, 2, 2, 0], strict=True)
    )


def test_a_design_is_read_from_json():
    Path("design.json").write_text(json.dumps(DESIGN))
    assert hx.load("design.json").equals(designed())
    Path("design.json").write_text(json.dumps({**DESIGN, "sizes": [2]}))
    with pytest.raises(hx.InputError, match="motif design takes no 'sizes'"):
        hx.load("design.json")


@pytest.mark.parametrize("make", [designed, fitted])
def test_an_array_that_is_missing_short_or_out_of_range_is_refused(make):
    hx.save(make(), "model.npz")
    arrays = dict(np.load("model.npz"))
    for name in arrays.keys() - {"header"}:
        others = {key: array for key, array in arrays.items() if key != name}
        huge = arrays[name].copy()
        huge.flat[-1] = 2**41 if name == "counts" else 10**6
        for change in {}, {name: arrays[name][1:]}, {name: huge}:
            np.savez("damaged.npz", **others, **change)
            with pytest.raises(hx.InputError, match="damaged"):
                hx.load("damaged.npz")
