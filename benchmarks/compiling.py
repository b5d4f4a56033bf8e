"""What the first call of each function costs: compiling, and then loading from the cache."""

import json
import os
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
        return [json.loads(subprocess.check_output(command, env=environment)) for _ in range(2)]


if __name__ == "__main__":
    print(json.dumps(first_calls()))
