"""Read groups: against XGI's counts and speed, and a million of them within a memory limit.

Run: python benchmarks/groups.py DATA_FOLDER [--repeats R]
"""

import argparse
import gzip
import json
import subprocess
import sys
import tempfile
import warnings
from itertools import islice
from pathlib import Path

import numpy as np
from timing import medians

import hocmix_gt as hx

SPEED_TARGET = 10.0
"""XGI must take this many times as long."""
MEMORY_TARGET = 2.0
"""In GB, for a million groups."""

_CHILD = """
import resource, sys, time, warnings
import hocmix_gt as hx
warnings.simplefilter("ignore", hx.HocmixWarning)
start = time.perf_counter()
groups = hx.read_groups(sys.argv[1], keep_repeats=True)
hx.assortativity(hx.fit_model(groups), 2)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
peak *= 1 if sys.platform == "darwin" else 1024
print(groups.num_cliques, time.perf_counter() - start, peak / 1e9)
"""


def equal_to_xgi(path: Path) -> dict[str, bool]:
    """Whether the vertices, the groups and the projection of a HIF file are those of XGI."""
    import xgi

    # As a simplicial complex, XGI would add every subset of every group.
    document = json.loads(path.read_text(encoding="utf-8")) | {"network-type": "undirected"}
    hypergraph = xgi.from_hif_dict(document)
    theirs = sorted(sorted(map(str, each)) for each in hypergraph.edges.members() if len(each) > 1)
    pairs = {frozenset(map(str, edge)) for edge in xgi.to_graph(hypergraph).edges}
    with warnings.catch_warnings(action="ignore", category=hx.InputWarning):
        groups, g = hx.read_groups(path, keep_repeats=True), hx.read_graph(path)
        merged = hx.read_groups(path)
    names = np.array(list(g.vp.name))
    ours = sorted(sorted(row) for rows in groups.cliques.values() for row in names[rows].tolist())
    return {
        "vertices": set(names) == set(map(str, hypergraph.nodes)),
        "groups": ours == theirs,
        "distinct groups": merged.num_cliques == len(set(map(tuple, theirs))),
        "projection": set(map(frozenset, names[g.get_edges()].tolist())) == pairs,
    }


def against_xgi(simplices: Path, repeats: int = 3) -> tuple[float, float]:
    """Median seconds to read a Benson pair and find its mixing: ours, and XGI's.

    XGI has no reader for the pair, so it loads the same distinct groups from its quickest format,
    one group on each line, and computes its exact degree assortativity.
    """
    import xgi

    def ours():
        model = hx.fit_model(hx.read_groups(simplices))
        return [hx.assortativity(model, size) for size in model.sizes]

    with gzip.open(
        simplices.with_name(simplices.name.replace("simplices", "nverts")), "rt"
    ) as file:
        sizes = list(map(int, file))
    with gzip.open(simplices, "rt") as file:
        members = iter(file.read().split())
    groups = dict.fromkeys(" ".join(sorted(islice(members, size))) for size in sizes if size)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "groups.txt")
        path.write_text("".join(f"{group}\n" for group in groups if " " in group))

        def theirs():
            return xgi.degree_assortativity(xgi.read_edgelist(path), exact=True)

        return medians(ours, theirs, repeats=repeats)


def million_groups(count: int = 1_000_000) -> tuple[float, float]:
    """Seconds and peak GB for a new process to read and fit this many groups, one on each line.

    Sizes are 2 plus a geometric number of mean 2, among half as many vertices of uneven activity.
    """
    rng = np.random.default_rng(0)
    sizes, n = 1 + rng.geometric(1 / 3, count), count // 2
    firsts, steps = (n * rng.random(count) ** 2).astype(int), rng.integers(1, n // 100, sizes.sum())
    members = iter(((np.repeat(firsts, sizes) + _running(steps, sizes)) % n).tolist())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "groups.txt")
        with path.open("w") as file:
            file.writelines(" ".join(map(str, islice(members, size))) + "\n" for size in sizes)
        command = [sys.executable, "-c", _CHILD, str(path)]
        found, seconds, peak = subprocess.check_output(command, text=True).split()
    assert int(found) == count
    return float(seconds), float(peak)


def _running(steps, sizes):
    """Sums that start again with each group, so that its members differ."""
    sums = np.cumsum(steps)
    return sums - np.repeat(sums[np.cumsum(sizes) - sizes], sizes)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the folder that holds groups/")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    right = True
    for path in sorted((args.folder / "groups").glob("*.json")):
        print(f"{path.name} equals XGI in: {(found := equal_to_xgi(path))}")
        right &= all(found.values())
    threads = args.folder / "groups" / "threads-ask-ubuntu-simplices.txt.gz"
    ours, theirs = against_xgi(threads, args.repeats)
    print(f"threads-ask-ubuntu: {ours:.2f} s, XGI {theirs:.2f} s, {theirs / ours:.1f} times faster")
    seconds, peak = million_groups()
    print(f"a million groups: {seconds:.1f} s, {peak:.2f} GB")
    return int(not right or theirs < SPEED_TARGET * ours or peak > MEMORY_TARGET)


if __name__ == "__main__":
    sys.exit(main())
