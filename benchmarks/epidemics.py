"""Epidemics in time against EoN's ``fast_SIR``. ``run.py`` has their speed."""

import sys
from pathlib import Path

import numpy as np
from processes import as_networkx
from timing import medians

import hocmix_gt as hx

RUNS = 2000


def eon_runs(graph, phi, runs, times, weight=None, first=None, risk=True):
    """Each run's curve, peak and final size as shares, and how often each vertex was a case."""
    import EoN

    rng = np.random.default_rng(0)
    n = len(graph)
    curves, peaks, sizes, cases = [], [], [], np.zeros(n)
    for v in rng.integers(n, size=runs).tolist() if first is None else [first] * runs:
        options = {"transmission_weight": weight, "rng": rng, "return_full_data": risk}
        found = EoN.fast_SIR(graph, phi / (1 - phi), 1, initial_infecteds=[v], **options)
        if risk:
            cases[[target for _, _, target in found.transmissions()]] += 1
            found = found.t(), found.S(), found.I(), found.R()
        events, _, infectious, recovered = found
        curves.append(infectious[np.searchsorted(events, times, "right") - 1])
        peaks.append(infectious.max())
        sizes.append(recovered[-1])
    return np.array(curves) / n, np.array(peaks) / n, np.array(sizes) / n, cases / runs


def against_eon(g):
    """Median seconds for one run with its curve, from the hub at φ = 0.5: EoN's, and ours."""
    graph = as_networkx(g)
    hub = max(graph, key=graph.degree)
    times = np.linspace(0, 20, 401)
    theirs, ours = medians(
        lambda: eon_runs(graph, 0.5, 10, times, first=hub, risk=False),
        lambda: hx.simulate_epidemic(g, 0.5, first=g.vertex(hub), runs=300, threads=1, rng=0),
    )
    return theirs / 10, ours / 300


def show_agreement(data):
    """The gaps are in standard errors of the difference between two sets of runs."""
    cases = [("hep-th", hx.largest_component(hx.read_graph("collection:hep-th")), 0.35, None)]
    if school := data and next(Path(data).glob("**/contact-high-school.csv"), None):
        cases.append((school.stem, hx.read_graph(school, weights=True), 0.008, "weight"))
    print(
        "\n| Network | φ | Major: EoN | Here | Their size: EoN | Here | Their peak: EoN | Here ",
        end="",
    )
    print("| Worst gap in the mean curve | Gaps in risk: rms | Worst |\n|---|" + "--:|" * 10)
    times = np.linspace(0.25, 10, 40)
    for name, g, phi, weight in cases:
        curves, peaks, sizes, risk = eon_runs(as_networkx(g), phi, RUNS, times, weight)
        kind = hx.SIR(strength=weight)
        ours = hx.simulate_epidemic(g, phi, kind=kind, times=times, runs=RUNS, rng=0)
        major = sizes > ours.cutoff
        table = ours.table[ours.major]
        error = np.sqrt((curves.var(axis=0) + ours.infectious.var(axis=0)) / RUNS)
        curve_gap = np.abs(curves.mean(axis=0) - ours.infectious.mean(axis=0)) / error
        both = (risk + ours.risk.a) / 2
        risk_gap = np.abs(risk - ours.risk.a) / np.sqrt(2 * both * (1 - both) / RUNS + 1e-12)
        print(
            f"| {name} | {phi} | {major.mean():.3f} | {ours.chance:.3f} "
            f"| {sizes[major].mean():.4f} | {table['final_size'].mean():.4f} "
            f"| {peaks[major].mean():.4f} | {table['peak'].mean():.4f} | {curve_gap.max():.1f} "
            f"| {np.sqrt(np.mean(risk_gap**2)):.1f} | {risk_gap.max():.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    show_agreement(sys.argv[1] if sys.argv[1:] else None)
