import json
from pathlib import Path

import pytest
from plain import SEVEN_REGULAR

import hocmix_gt as hx


def load(design, encoding="utf-8"):
    Path("d.json").write_text(design if isinstance(design, str) else json.dumps(design), encoding)
    return hx.load("d.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "p",
    [
        {"5,1": "1/3", "(3, 2)": "1/3", "[1, 3]": "1/3"},
        [[[5, 1], 1 / 3], [[3, 2], 1 / 3], [[1, 3], "1/3"]],
    ],
)
def test_a_pattern(p, encoding):
    design = {"sizes": [2, 3], "p": p, "pattern": "assortative", "epsilon": {"2": 0.1, "3": 1}}
    expected = hx.assortative_model(SEVEN_REGULAR, sizes=(2, 3), epsilon={2: 0.1, 3: 1})
    assert hx.mixing_distance(load(design, encoding), expected) == {2: 0, 3: 0}


def test_explicit_tensors():
    model = load({"e": {"2": [[[0], [2], 0.5], [2, 0, "1/2"]]}, "isolated": 0.2})
    assert model.p == pytest.approx({(0,): 0.2, (1,): 0.6, (3,): 0.2})


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ({"sizes": [2], "p": {"3": 1}, "epsilon": 0.1}, "neutral design takes no 'epsilon'"),
        ({"sizes": [2], "p": {"3": 1}, "pattern": "assortative"}, "needs 'epsilon'"),
        ({"sizes": [2], "p": {"3": 1}, "pattern": "mixed"}, "pattern must be one of"),
        ({"sizes": [2], "p": {"3": 0.5}}, "sums to 0.5"),
        ({"sizes": [2], "p": {"3": 0.5, "(3)": 0.5}}, "twice"),
        ({"sizes": [2], "p": {"three": 1}}, "not a joint degree"),
        ({"sizes": [2], "p": [[3]]}, "must look like"),
        ({"sizes": [2], "p": {"3": 1}, "format_version": 2}, "version 2"),
        ('{"sizes": [2], "p": {"3": 0.5, "3": 1}}', "given twice"),
        ('{"sizes": [2],\n "p": {"3": 1},}', "line 2"),
    ],
)
def test_mistakes_are_named(design, cause):
    with pytest.raises(hx.InputError, match=cause):
        load(design)
