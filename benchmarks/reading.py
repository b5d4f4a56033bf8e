"""Time read_graph on a numeric edge list against pandas.read_csv plus add_edge_list.

Run: python benchmarks/reading.py [--lines N] [--repeats R]
"""

import argparse
import statistics
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import hocmix_gt as hx
from hocmix_gt.graphs import backend

TARGET = 1.0
"""read_graph may take this many times as long as the baseline."""


def write_edges(path: Path, lines: int) -> None:
    """Random edges in random order, among a tenth as many vertices."""
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        for done in range(0, lines, 10**6):
            pairs = rng.integers(max(lines // 10, 2), size=(min(10**6, lines - done), 2))
            file.write("%d\t%d\n" * len(pairs) % tuple(pairs.ravel().tolist()))


def baseline(path: Path) -> backend.Graph:
    """The quickest usual way, which checks nothing, keeps no names and merges no edges."""
    g = backend.graph_tool().Graph(directed=False)
    g.add_edge_list(pd.read_csv(path, sep="\t", header=None, dtype=np.int64).to_numpy())
    return g


def median_times(lines: int = 10_000_000, repeats: int = 9) -> tuple[float, float]:
    """The median CPU seconds of ``read_graph`` and of the baseline, run in turn."""
    readers = (hx.read_graph, baseline)
    times: tuple[list[float], list[float]] = ([], [])
    backend.graph_tool()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", hx.InputWarning)
        path = Path(folder, "edges.txt")
        write_edges(path, lines)
        hx.read_graph(path)  # Loading the compiled code, like importing pandas, is not timed.
        for _ in range(repeats):
            for read, taken in zip(readers, times, strict=True):
                start = time.process_time()
                g = read(path)
                taken.append(time.process_time() - start)
                del g
    return statistics.median(times[0]), statistics.median(times[1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lines", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=9)
    args = parser.parse_args()
    ours, theirs = median_times(args.lines, args.repeats)
    print(f"{args.lines:,} lines: read_graph {ours:.2f} s, pandas and add_edge_list {theirs:.2f} s")
    print(f"ratio {ours / theirs:.2f}; the target is at most {TARGET:g}")
    return int(ours > TARGET * theirs)


if __name__ == "__main__":
    sys.exit(main())
