"""Whether mixing_test raises false alarms as often as it says, what it detects, and its cost.

Each part prints a Markdown table. All of them take about a quarter of an hour on one core.
"""

import statistics
import sys
import time
import warnings
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "examples"))

import networks
import numpy as np
import pandas as pd

import hocmix_gt as hx
from hocmix_gt.graphs import backend

REGULAR = {(5, 1): 1 / 3, (3, 2): 1 / 3, (1, 3): 1 / 3}


def show(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(*names):
    print()
    show(*names)
    show(*["---"] * len(names))


def null_network(source, null, seed):
    """A network from the null of ``source``, made without the test's own code where possible."""
    if null == "degrees":
        g = source.copy()
        backend.rewire_degrees(g, 100, np.random.default_rng(seed))
        return g
    if isinstance(source, hx.CliqueCover):
        return hx.configuration_model(
            source.joint_degrees, sizes=source.sizes, overlap=True, rng=seed
        )
    cover = hx.clique_cover(source, rng=seed)
    return hx.configuration_model(cover.joint_degrees, sizes=cover.sizes, rng=seed).graph


def null_tables(source, null, count, samples, jobs):
    """The tables of ``count`` networks for which the null is true."""
    options = {"null": null, "samples": samples, "jobs": jobs}
    return pd.concat(
        hx.mixing_test(null_network(source, null, seed), rng=10**6 + seed, **options).table.assign(
            network=seed
        )
        for seed in range(count)
    )


def alarms(args):
    """The goal is p < 0.05 in between 1% and 10% of the reliable rows."""
    cases = [
        ("netscience", "cliques", 99),
        ("hep-th", "cliques", 40),
        ("netscience", "degrees", 40),
        ("celegansneural", "degrees", 40),
    ]
    if args.data:
        cases += [(path.name, "cliques", 40) for path in args.data.glob("**/diseasome.json")]
    heading("Network", "Null", "Samples", "Reliable rows", "p < 0.05", "Any adjusted p < 0.05")
    for name, null, samples in cases:
        if args.only and name not in args.only:
            continue
        if name.endswith(".json"):
            source = hx.read_groups(next(args.data.glob(f"**/{name}")))
        else:
            source = networks.load(name, args.data)
        table = null_tables(source, null, args.networks, samples, args.jobs)
        rows = table[table.reliable]
        some = rows[rows.p_adjusted < 0.05].network.nunique()
        share = f"{len(rows):,} of {table.observed.count():,}"
        show(
            name,
            null,
            samples,
            share,
            f"{(rows.p < 0.05).mean():.1%}",
            f"{some} of {args.networks}",
        )


def drift(args):
    """On a dense network's clique null, no reliable row of sizes 2 to 4 may have |z| over 4.5."""
    table = null_tables(networks.load("polblogs", args.data), "cliques", 10, 200, args.jobs)
    heading("Kind", "Size", "Mean z", "Mean drift", "Reliable", "Largest reliable abs(z)")
    table = table[table["size"].isin([2, 3, 4, "all"]) & table.observed.notna()]
    for (kind, size), rows in table.groupby(["kind", "size"], sort=False):
        kept = rows[rows.reliable].z.abs()
        largest = f"{kept.max():.1f}" if len(kept) else ""
        means = (f"{rows[name].mean():.1f}" for name in ("z", "drift"))
        show(kind, size, *means, f"{len(kept)} of {len(rows)}", largest)


def power(args):
    """Class assortativity that is there, against the clique null."""
    designed = hx.generate(hx.assortative_model(REGULAR, sizes=(2, 3), epsilon=0.8), 3000, rng=0)
    heading("Network", "Size", "Observed", "Null", "z", "Adjusted p", "Drift")
    for name, g in ("ε = 0.8", designed.cover), ("cond-mat", networks.load("cond-mat", args.data)):
        table = hx.mixing_test(g, jobs=args.jobs, rng=0).table
        for row in table[table["size"].isin([2, 3]) & (table.kind == "class")].itertuples():
            null = f"{row.null_mean:.4f} ± {row.null_sd:.4f}"
            verdict = f"{row.z:.0f}", f"{row.p_adjusted:.3f}", f"{row.drift:.2f}"
            show(name, row.size, f"{row.observed:.3f}", null, *verdict)


def sweeps(args):
    """How far from its final mean random_rewire has the degree coefficient, in its final spread.

    The figures are means over 10 runs, so they scatter by about 0.35.
    """
    lengths = [0, 1, 2, 3, 5, 10, 20]
    heading("Network", *map(str, lengths), "First sample", "Between samples", "Their correlation")
    for name in args.only or ["celegansneural", "polblogs", "hep-th", "as-22july06"]:
        source, rng = networks.load(name, args.data), np.random.default_rng(0)
        degree = source.get_total_degrees(source.get_vertices())

        def after(g, count, rng=rng, degree=degree):
            if count:
                backend.rewire_degrees(g, count, rng)
            ends = degree[backend.edge_rows(g)]
            return np.corrcoef(ends.ravel(), ends[:, ::-1].ravel())[0, 1]

        runs, final = [], []
        for _ in range(10):
            g = source.copy()
            runs.append([after(g, step) for step in np.diff(lengths, prepend=0).tolist()])
            final += [after(g, 10) for _ in range(4)][1:]
        gaps = (np.mean(runs, axis=0) - np.mean(final)) / np.std(final, ddof=1)
        test = hx.mixing_test(source, null="degrees", max_size=2, jobs=args.jobs, rng=0)
        blocks = test.null_values[:, -1].reshape(-1, 10)
        lagged = np.corrcoef(blocks[:, :-1].ravel(), blocks[:, 1:].ravel())[0, 1]
        step = test.provenance["sweeps"]
        show(name, *(f"{gap:.1f}" for gap in gaps), 5 * step, step, f"{lagged:.2f}")


def cost(args):
    """CPU time on cond-mat. The goal for a sample is at most five times one cover and fit."""

    def seconds(work):
        start = time.process_time()
        work()
        return time.process_time() - start

    g = networks.load("cond-mat", args.data)
    heading("Null", "One cover and fit", "One of 200 samples", "Ratio")
    for null in "cliques", "degrees":
        hx.mixing_test(g, null=null, samples=2, rng=0)
        unit = statistics.median(
            seconds(lambda: hx.fit_model(hx.clique_cover(g, rng=0))) for _ in range(21)
        )
        sample = seconds(lambda null=null: hx.mixing_test(g, null=null, rng=0)) / 200
        show(null, f"{1000 * unit:.0f} ms", f"{1000 * sample:.0f} ms", f"{sample / unit:.1f}")


def main():
    parts = {part.__name__: part for part in (alarms, drift, power, sweeps, cost)}
    parser = networks.parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--only", nargs="+", metavar="NAME", help="for alarms and sweeps")
    parser.add_argument("--networks", type=int, default=100, help="null networks for alarms")
    parser.add_argument("--jobs", type=int, help="processes")
    args = parser.parse_args()
    warnings.simplefilter("ignore", hx.HocmixWarning)  # The tables count unreliable rows.
    for name in args.parts:
        parts[name](args)


if __name__ == "__main__":
    main()
