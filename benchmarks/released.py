"""The same work on version 0.1.0, taken from git, and on this tree, in separate processes."""

import contextlib
import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import seconds

ROOT, COMMIT = Path(__file__).parents[1], "ec43e8c"
PHI = np.arange(51) / 50


@contextlib.contextmanager
def released_tree():
    """A folder that holds the package as it was released."""
    archive = subprocess.check_output(["git", "archive", COMMIT, "hocmix_gt"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder)
        yield Path(folder)


def _python(tree, threads, *arguments):
    environment = os.environ | {"PYTHONPATH": str(tree), "NUMBA_NUM_THREADS": str(threads)}
    command = [sys.executable, "-W", "ignore", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def compare(old, work, source, threads=(1,)):
    """Median seconds then, and now on each number of threads. The results must agree to 1e-9."""
    source = source if isinstance(source, str) else Path(source).resolve()
    runs = [(old, 1), *((ROOT, count) for count in threads)]
    times, values = [[] for _ in runs], {}
    for _ in range(5):  # In turns, for the machine's speed drifts.
        for place, run in enumerate(runs):
            if sum(times[place]) < 15:
                found = json.loads(_python(*run, __file__, work, source))
                times[place].append(found["seconds"])
                values[place] = found["values"]
    for place in range(1, len(runs)):
        np.testing.assert_allclose(values[place], values[0], atol=1e-9, rtol=0)
        assert values[place] == values[1]
    return list(map(statistics.median, times))


def analyze(tree, source):
    """The seconds of the whole command on two cores, once its kernels are compiled."""

    def run(source):
        source = source if isinstance(source, str) else Path(source).resolve()
        _python(tree, 2, "-m", "hocmix_gt", "analyze", source, "-o", "out", "--seed", 0)

    run("collection:hep-th")
    return seconds(lambda: run(source))


def _measure(work, source):
    import hocmix_gt as hx

    def prepared(source):
        g = hx.read_graph(source)
        cover = hx.clique_cover(g, rng=0)
        model = hx.fit_model(cover)
        return {
            "messages": lambda: [*hx.message_passing(cover, PHI), hx.percolation_threshold(cover)],
            "cliques": lambda: hx.giant_component(model, PHI, closure="cliques"),
            "graph-tool": lambda: hx.simulate_percolation(g, PHI, rng=0).giant,
            "numba": lambda: hx.simulate_percolation(g, PHI, engine="numba", rng=0).giant,
        }[work]

    prepared("collection:netscience")()
    call, times = prepared(source), []
    while len(times) < 5 and sum(times) < 3:
        start = time.perf_counter()
        values = call()
        times.append(time.perf_counter() - start)
    return {"seconds": statistics.median(times), "values": list(map(float, values))}


if __name__ == "__main__":
    print(json.dumps(_measure(*sys.argv[1:])))
