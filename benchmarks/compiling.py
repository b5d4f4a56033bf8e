"""What a first run costs: compiling, and then loading from the cache.

    python benchmarks/compiling.py CHECKOUT [CHECKOUT ...]

times the first and the second analysis with the code in each folder, in turns.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile

from timing import seconds

import hocmix_gt as hx


def first_calls():
    g = hx.read_graph("collection:karate")
    cover = hx.clique_cover(g, max_size=2)
    model = hx.assortative_model({(5, 1): 0.5, (1, 3): 0.5}, sizes=(2, 3), epsilon=0.5)
    calls = {
        "MPCC": lambda: hx.clique_cover(g),
        "EECC": lambda: hx.clique_cover(g, method="eecc"),
        "giant_component": lambda: hx.giant_component(model, 0.5),
        "message_passing": lambda: hx.message_passing(cover, 0.5),
        "message_passing, with regions": lambda: hx.message_passing(cover, 0.5, motif_size=20),
        "simulate_percolation": lambda: hx.simulate_percolation(g, 0.5, engine="numba"),
        "generate": lambda: hx.generate(model, 3000, rng=0),
    }
    return {name: seconds(call) for name, call in calls.items()}


def measure():
    """The seconds of each first call in a new process, with an empty cache and then a full one."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        command = [sys.executable, "-W", "ignore", __file__]
        calls = [json.loads(subprocess.check_output(command, env=environment)) for _ in range(2)]
    for column, elapsed in zip(calls, first_analysis(), strict=True):
        column["the command `hocmix analyze collection:lesmis`"] = elapsed
    return calls


def first_analysis(checkout=None):
    """The seconds of `hocmix analyze collection:lesmis` with an empty cache, and then again."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        if checkout:
            environment["PYTHONPATH"] = os.path.abspath(checkout)
        command = [sys.executable, "-m", "hocmix_gt", "analyze", "collection:lesmis", "-o", "out"]

        def run():
            subprocess.run(command, env=environment, cwd=folder, check=True, capture_output=True)

        return seconds(run), seconds(run)


def compare(checkouts, repeats=3):
    rounds = [[first_analysis(checkout) for checkout in checkouts] for _ in range(repeats)]
    print("| Code | First analysis | Second |\n|---|---|---|")
    for checkout, times in zip(checkouts, zip(*rounds, strict=True), strict=True):
        first, second = map(statistics.median, zip(*times, strict=True))
        print(f"| {checkout} | {first:.1f} s | {second:.1f} s |")


if __name__ == "__main__":
    if sys.argv[1:]:
        compare(sys.argv[1:])
    else:
        print(json.dumps(first_calls()))
