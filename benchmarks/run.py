"""Run each peer and this project on the same work, and print the ratios of their median times."""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "examples"))

import compiling
import covers
import networks
import percolation
import reading
import scaling
import synthesis

from hocmix_gt.graphs.backend import graph_tool


def time_text(seconds):
    unit, factor = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * factor:.3g} {unit}"


def row(work, against, times, faster=None, within=None):
    """Print a comparison, whose goal is ``faster`` times as fast or ``within`` times as slow."""
    theirs, ours = times
    ratio = ours / theirs if within else theirs / ours
    text = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"
    text += " its time" if within else " faster"
    goal = ""
    if faster or within:
        met = ratio <= within if within else ratio >= faster
        goal = f"{'at most ' if within else ''}{within or faster:,g}×: {'met' if met else 'missed'}"
    print(f"| {work} | {against} | {time_text(theirs)} | {time_text(ours)} | {text} | {goal} |")


def run_covers(load, large):
    row("MPCC of cond-mat", "gcmpy", covers.mpcc_against_gcmpy(load("cond-mat")), 200)
    times = covers.mpcc_against_clustering(load(large))
    row(f"MPCC of {large}", "`global_clustering`", times, within=5)
    row("EECC of football, cap 4", "gcmpy", covers.eecc_against_gcmpy(load("football")), 200)


def run_synthesis(load, large):
    row("Configuration model, 1 M edges", "networkx", synthesis.configuration_model(), 20)
    row("One accepted swap", "gcmpy", synthesis.swaps_accepted(), 5000)
    row("One proposed triangle swap", "`random_rewire` on edges", synthesis.triangle_swaps(), 3)


def run_simulation(load, large):
    g = load(large)
    row(f"100 runs on {large}", "a loop of `edge_percolation`", percolation.default_engine(g), 2)
    (whole, sweeps, one), threads = percolation.numba_engine(g)
    row("The same, numba engine", "cpyrcolate", (whole, one), 5)
    row("The same", "cpyrcolate's sweeps alone", (sweeps, one))
    row("The same, two threads", "one thread", threads, 1.7)


def run_theory(load, large):
    row("101-point curve of astro-ph", "plain iteration", percolation.curve(load("astro-ph")), 5)


def run_reading(load, large):
    row("Reading 10 M lines", "pandas and `add_edge_list`", reading.median_times()[::-1], within=3)


def run_scaling(load, large):
    small, big = scaling.measure()
    work = f"Read, cover, fit and predict, 10 M edges, in {big['memory'] / 1e9:.1f} GB"
    row(work, "1 M edges", (small["total"], big["total"]), within=15)
    for step in ("read", "cover", "fit", "predict"):
        print(f"{step}: {time_text(small[step])}, then {time_text(big[step])}", file=sys.stderr)


def run_compiling(load, large):
    print("\n| First call in a process | Compiling | From the cache |\n|---|---|---|")
    cold, cached = compiling.measure()
    for name in cold:
        print(f"| {name} | {cold[name]:.1f} s | {cached[name]:.2f} s |")


def main():
    parts = {name[4:]: part for name, part in globals().items() if name.startswith("run_")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", help="folder with facebook-links.txt.gz")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    args = parser.parse_args()
    [large] = networks.available(["facebook-wosn"], args.data, ["pgp-strong-2009"])
    graph_tool().openmp_set_num_threads(1)
    sys.stdout.reconfigure(line_buffering=True)
    print("| Work | Against | Peer | Here | Ratio | Goal |\n|---|---|---|---|---|---|")
    for name in args.only:
        parts[name](lambda network: networks.load(network, args.data), large)


if __name__ == "__main__":
    main()
