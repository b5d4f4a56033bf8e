"""The commands that describe, cover, fit and build networks."""

from argparse import Namespace
from typing import Any

import numpy as np

import hocmix_gt as hx

from ..covers import CliqueCover, components, edge_data, is_groups, simple_graph_of, vertex_data
from ..graphs import SimpleGraph
from ..storing import MODEL_WRITERS, NETWORK_WRITERS, json_text, writer
from . import _files
from ._arguments import given
from ._report import clique_counts, facts_text, note, print_table


def info(args: Namespace) -> None:
    found = _files.opened(args)
    facts: dict[str, Any]
    if isinstance(found, SimpleGraph):
        degree = np.bincount(found.edges.ravel(), minlength=found.num_vertices)
        facts = {"type": "network", "vertices": found.num_vertices, "edges": len(found.edges)}
        facts |= {"isolated_vertices": int((degree == 0).sum()), **_components(found)}
        facts |= {"mean_degree": float(degree.mean()), "max_degree": int(degree.max())}
        facts["vertex_properties"] = list(found.vertex_data)
        facts["edge_properties"] = list(found.edge_data)
    elif isinstance(found, CliqueCover):
        facts = {"type": "groups" if is_groups(found) else "cover", "vertices": found.num_vertices}
        facts |= {"edges": found.num_edges, "overlapping": found.overlapping, **_components(found)}
        facts |= {"sizes": found.sizes, "cliques": clique_counts(found)}
        facts["vertex_properties"] = list(vertex_data(found))
        facts |= {"edge_properties": list(edge_data(found)), "provenance": found.provenance}
    else:
        p_k, n = found.degree_distribution(), found.num_vertices
        mean = float(p_k @ np.arange(len(p_k)))
        facts = {"type": "model", "vertices": n, "edges": n and round(n * mean / 2)}
        facts |= {"sizes": found.sizes, "classes": found.num_classes, "mean_degree": mean}
        facts |= {"clustering": found.clustering(), "provenance": found.provenance}
    print(json_text(facts).rstrip() if args.json else facts_text(facts))


def cover(args: Namespace) -> None:
    write, found = writer(args.output, NETWORK_WRITERS), _files.network(args)
    if isinstance(found, CliqueCover) and not is_groups(found):
        found = simple_graph_of(found)
    write(made := _files.covered(args, found))
    note(f"wrote {args.output}")
    _files.draw(args, lambda: hx.plot.cover(made))


def fit(args: Namespace) -> None:
    write = writer(args.output, MODEL_WRITERS)
    model = hx.fit_model(_files.covered(args, _files.network(args)), labels=args.labels)
    write(model)
    note(f"wrote {args.output}: a model of {model.num_classes:,} classes")


def generate(args: Namespace) -> None:
    write, model = writer(args.output, NETWORK_WRITERS), _files.model(args)
    result = hx.generate(model, args.n, rng=args.seed, **given(args, "tolerance", "max_sweeps"))
    write(result.cover)
    rounding = [result.rounding[size] for size in result.distance]
    _report_chain(args, result, {"distance": list(result.distance.values()), "rounding": rounding})


def tune(args: Namespace) -> None:
    write = writer(args.output, NETWORK_WRITERS)
    start = _files.covered(args, _files.network(args))
    seed = (
        start.provenance.get("seed") if args.seed is None else args.seed
    )  # One seed repeats both.
    options = given(args, "kind", "tolerance", "max_sweeps")
    result = hx.tune_mixing(start, args.target, rng=seed, **options)
    write(result.cover)
    model, sizes, achieved = hx.fit_model(start), list(result.distance), result.achieved or {}
    columns = {
        "observed": [hx.assortativity(model, size, kind=args.kind).value for size in sizes],
        "target": [args.target[size] for size in sizes],
        "achieved": [achieved[size] for size in sizes],
    }
    _report_chain(args, result, columns)


def mixing(args: Namespace) -> None:
    model = _files.model(args)
    print_table(model.e(args.size).to_frame())
    _files.draw(args, lambda: hx.plot.mixing(model, args.size))


def test(args: Namespace) -> None:
    options = given(args, "null", "samples", "method", "max_size", "jobs")
    result = hx.mixing_test(_files.network(args), rng=args.seed, **options)
    print_table(result.table)
    kept = "degrees" if result.null == "degrees" else "joint degrees"
    note(
        f"{result.samples:,} null networks that keep the {kept}, seed {result.seed}; "
        "read p_adjusted in the rows that are reliable"
    )
    _files.draw(args, lambda: hx.plot.mixing_test(result))


def _components(found: SimpleGraph | CliqueCover) -> dict[str, int]:
    sizes = np.bincount(components(found))
    return {"components": len(sizes), "largest_component": int(sizes.max())}


def _report_chain(args: Namespace, result: Any, columns: dict[str, list[float]]) -> None:
    made, sizes = result.cover, list(result.distance)
    print_table(
        {"size": sizes, "cliques": [len(made.cliques.get(s, ())) for s in sizes], **columns}
    )
    counts = f"{made.num_vertices:,} vertices, {made.num_edges:,} edges"
    note(f"wrote {args.output}: {counts}, seed {made.provenance['seed']}")
    _files.draw(args, lambda: hx.plot.trace(result))
