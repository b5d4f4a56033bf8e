"""The commands for motifs, look-alikes and comparisons."""

import io
from pathlib import Path

import pandas as pd
import pytest

import hocmix_gt as hx


def table(printed):
    return pd.read_csv(io.StringIO(printed.out), index_col=0)


def test_one_command_does_what_the_steps_do(run):
    options = "--motif-size 20 --labels value --seed 3"
    whole = run(f"lookalike collection:polbooks -o one.gt {options} --runs 10 --figure c.svg")
    assert "no look-alike is anonymous" in whole.err
    assert Path("c.svg").exists()
    assert "holds the whole network" in run(f"motifs collection:polbooks -o m.npz {options}").err
    assert "of its edges repeat the original's" in run("generate m.npz -o two.gt --seed 3").err
    assert hx.load("one.gt").equals(hx.load("two.gt"))
    assert run("compare collection:polbooks two.gt --seed 3 --runs 10").out == whole.out
    assert table(whole).loc["edges"].tolist() == [441, 441]


def test_a_look_alike_from_cliques_says_how_much_of_a_copy_it_is(run):
    printed = run("lookalike collection:lesmis -o l.gt --ensemble cliques --seed 0 --runs 1")
    assert "87% of its edges repeat the original's" in printed.err
    refused = run("lookalike collection:lesmis -o l.gt --ensemble cliques --motif-size 9", 1)
    assert "--ensemble motifs" in refused.err


def test_groups_are_compared_with_their_saved_look_alike(run):
    Path("groups.txt").write_text("a b c\na b d\nc d\nd e f g\n")
    run("lookalike groups.txt --groups -o made.gt -n 14 --labels none --seed 0 --runs 1")
    found = table(run("compare groups.txt made.gt --groups --runs 1"))
    assert found.loc[["cliques_2", "cliques_3", "cliques_4"], "other"].tolist() == [2, 4, 2]


@pytest.mark.parametrize(
    "line", ["compare m.npz m.npz", "mixing m.npz --size 2", "tune m.npz -o t.gt --target 2=0"]
)
def test_a_command_that_cannot_use_a_motif_model_says_so(run, line):
    hx.save(hx.motif_model({2: 1}, {"square": hx.cycle_motif(4)}), "m.npz")
    assert "generate" in run(line, 1).err
