"""Read, cover, fit and predict on a small and a large network, each in a process of its own."""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import hocmix_gt as hx


def write_network(path, edges):
    """A shuffled edge list of cliques of 2 to 10, among vertices with heavy-tailed degrees."""
    rng, n = np.random.default_rng(0), edges // 5
    weight = np.minimum(rng.pareto(2.5, n) + 1, 100)
    parts = []
    for size, share in {2: 0.4, 3: 0.3, 4: 0.15, 6: 0.1, 10: 0.05}.items():
        first, second = np.triu_indices(size, 1)
        cliques = rng.choice(n, (int(share * edges / len(first)), size), p=weight / weight.sum())
        parts.append(np.column_stack([cliques[:, first].ravel(), cliques[:, second].ravel()]))
    pairs = np.concatenate(parts)
    with path.open("w") as file:
        for chunk in np.array_split(pairs[rng.permutation(len(pairs))], 20):
            file.write("%d %d\n" * len(chunk) % tuple(chunk.ravel().tolist()))


def pipeline(theory, source):
    """The seconds that each step takes."""
    steps = {
        "read": hx.read_graph,
        "cover": lambda g: hx.clique_cover(g, rng=0),
        "fit": hx.fit_model,
        "predict": lambda model: hx.giant_component(model, np.linspace(0, 1, 51)),
    }
    if theory == "messages":
        del steps["fit"]
        steps["predict"] = lambda cover: hx.message_passing(cover, np.linspace(0, 1, 11))
    results, times = [source], {}  # Every result is kept, as a user's script keeps them.
    for name, step in steps.items():
        start = time.perf_counter()
        results.append(step(results[-1]))
        times[name] = time.perf_counter() - start
    return times


def measure(theory="pairs", sizes=(10**6, 10**7), repeats=3):
    """For each number of edges: the median seconds of each step, and the peak memory in bytes."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{edges}.txt") for edges in sizes]
        for path, edges in zip(paths, sizes, strict=True):
            write_network(path, edges)
        command = [sys.executable, "-W", "ignore", __file__, theory]
        rounds = [
            [json.loads(subprocess.check_output([*command, path])) for path in paths]
            for _ in range(repeats)
        ]
    return [
        {key: statistics.median(run[key] for run in runs) for key in runs[0]}
        for runs in zip(*rounds, strict=True)
    ]


if __name__ == "__main__":
    pipeline(sys.argv[1], "collection:football")
    found = pipeline(*sys.argv[1:])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    print(json.dumps({**found, "total": sum(found.values()), "memory": peak}))
