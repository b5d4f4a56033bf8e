"""What each command on one network does. Names come through ``hx``, so only those used load."""

import os
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import hocmix_gt as hx

from .._core.files import as_path, replacing
from ..covers import simple_graph_of, vertex_data
from ..errors import InputError
from ..graphs import SimpleGraph
from ..percolation import phi_grid
from ..reading import read_simple
from ..storing import (
    MODEL_WRITERS,
    NETWORK_WRITERS,
    json_text,
    load_if_stored,
    table_text,
    write_table,
    writer,
)
from ._reading import reading_options
from ._report import cliques_text, facts_text, note, number, summary_text

if TYPE_CHECKING:
    from ..covers import CliqueCover


def analyze(args: Namespace) -> None:
    found = _open(args)
    graph = found if isinstance(found, hx.CliqueCover) else _network(args, found)
    folder = _folder(args.output)
    options = _given(args, "method", "max_size", "labels", "motif_size", "phi", "kind", "runs")
    analysis = hx.analyze(graph, engine=args.engine, rng=args.seed, **options)
    hx.save(analysis.cover, folder / "cover.gt.gz")
    hx.save(analysis.model, folder / "model.npz")
    for name in ("percolation", "assortativity"):
        write_table(getattr(analysis, name), folder / f"{name}.csv")
        with replacing(folder / f"{name}.png") as file:
            getattr(hx.plot, name)(analysis).savefig(file, format="png", dpi=300)
    with replacing(folder / "summary.json") as file:
        file.write(json_text(analysis.summary).encode())
    print(summary_text(analysis.summary))
    note(f"wrote the summary, tables, figures, cover and model to {folder}")


def info(args: Namespace) -> None:
    found = _open(args)
    facts: dict[str, Any]
    if isinstance(found, SimpleGraph):
        degree = np.bincount(found.edges.ravel(), minlength=found.num_vertices)
        facts = {"type": "network", "vertices": found.num_vertices, "edges": len(found.edges)}
        facts |= {
            "isolated_vertices": int((degree == 0).sum()),
            "mean_degree": float(degree.mean()),
        }
        facts |= {"max_degree": int(degree.max()), "vertex_properties": list(found.vertex_data)}
    elif isinstance(found, hx.CliqueCover):
        facts = {"type": "cover", "vertices": found.num_vertices, "edges": found.num_edges}
        facts |= {"sizes": found.sizes, "cliques": _clique_counts(found)}
        facts |= {"vertex_properties": list(vertex_data(found)), "provenance": found.provenance}
    else:
        p_k, n = found.degree_distribution(), found.num_vertices
        mean = float(p_k @ np.arange(len(p_k)))
        facts = {"type": "model", "vertices": n, "edges": n and round(n * mean / 2)}
        facts |= {"sizes": found.sizes, "classes": found.num_classes, "mean_degree": mean}
        facts |= {"clustering": found.clustering(), "provenance": found.provenance}
    print(json_text(facts).rstrip() if args.json else facts_text(facts))


def cover(args: Namespace) -> None:
    write = _writer(args, NETWORK_WRITERS)
    write(_new_cover(_network(args), args))
    note(f"wrote {args.output}")


def fit(args: Namespace) -> None:
    write = _writer(args, MODEL_WRITERS)
    found = _open(args)
    if not isinstance(found, hx.CliqueCover):
        found = _new_cover(_network(args, found), args)
    elif _given(args, "method", "max_size"):
        raise InputError(
            f"{args.input} is a cover already, so --method and --max-size do not apply; "
            "'hocmix cover' makes another from it"
        )
    model = hx.fit_model(found, labels=args.labels)
    write(model)
    note(f"wrote {args.output}: a model of {model.num_classes:,} classes")


def predict(args: Namespace) -> None:
    found, phi = _stored(args), phi_grid(args.phi)
    options, is_cover = (
        _given(args, "kind", "closure", "motif_size"),
        isinstance(found, hx.CliqueCover),
    )
    if is_cover and args.closure:
        raise InputError(f"{args.input} is a cover, and --closure is for a model; see 'hocmix fit'")
    threshold = hx.percolation_threshold(found, kind=args.kind, motif_size=args.motif_size)
    giant: Any = hx.message_passing if is_cover else hx.giant_component
    table = {"phi": phi, "giant": giant(found, phi, **options)}
    if args.cluster_size:
        table["mean_cluster_size"] = hx.mean_cluster_size(found, phi, **options)
    print(table_text(pd.DataFrame(table)), end="")
    theory = "message passing" if is_cover else "the model"
    note(f"{args.kind} threshold of {theory}: {number(threshold, '.9g', 'none')}")


def simulate(args: Namespace) -> None:
    options = _given(args, "runs", "kind", "engine", "threads")
    result = hx.simulate_percolation(_network(args), phi_grid(args.phi), rng=args.seed, **options)
    table = {"phi": result.phi, "giant": result.giant, "stderr": result.stderr}
    peak = ""
    if result.susceptibility is not None:
        table["susceptibility"] = result.susceptibility
        peak = f"; the susceptibility peaks at {number(result.threshold, '.4g', 'no phi')}"
    print(table_text(pd.DataFrame(table)), end="")
    note(f"{result.runs} runs of {result.kind} percolation, seed {result.seed}{peak}")


def generate(args: Namespace) -> None:
    write, found = _writer(args, NETWORK_WRITERS), _stored(args)
    model = hx.fit_model(found) if isinstance(found, hx.CliqueCover) else found
    result = hx.generate(model, args.n, rng=args.seed, **_given(args, "tolerance", "max_sweeps"))
    made = result.cover
    write(made)
    rows = [
        (size, len(made.cliques.get(size, ())), distance, result.rounding[size])
        for size, distance in result.distance.items()
    ]
    print(
        table_text(pd.DataFrame(rows, columns=["size", "cliques", "distance", "rounding"])), end=""
    )
    counts = f"{made.num_vertices:,} vertices, {made.num_edges:,} edges"
    note(f"wrote {args.output}: {counts}, seed {made.provenance['seed']}")


def _given(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _open(args: Namespace) -> Any:
    """The cover, model or network that the input holds."""
    options = reading_options(args)
    return load_if_stored(args.input, **options) or read_simple(args.input, **options)


def _network(args: Namespace, found: Any = None) -> SimpleGraph:
    found = found or _open(args)
    if isinstance(found, hx.MixingModel):
        raise InputError(f"{args.input} is a model, not a network; 'hocmix generate' builds one")
    return found if isinstance(found, SimpleGraph) else simple_graph_of(found)


def _stored(args: Namespace) -> Any:
    found = load_if_stored(args.input)
    if found is None:
        if not args.input.startswith("collection:") and not as_path(args.input).is_file():
            return hx.load(args.input)  # a pipe, or an error that says what is amiss
        raise InputError(f"{args.input} is not a saved model; 'hocmix fit' makes one of a network")
    return found


def _clique_counts(cover: "CliqueCover") -> dict[int, int]:
    return {size: len(rows) for size, rows in cover.cliques.items()}


def _new_cover(graph: SimpleGraph, args: Namespace) -> "CliqueCover":
    made = hx.clique_cover(graph, rng=args.seed, **_given(args, "method", "max_size"))
    counts = cliques_text(_clique_counts(made))
    note(f"covered {made.num_edges:,} edges with {counts}, seed {made.provenance['seed']}")
    return made


def _writer(args: Namespace, writers: Any) -> Any:
    if os.path.realpath(as_path(args.output)) == os.path.realpath(as_path(args.input)):
        raise InputError(f"the output would overwrite the input, {args.input}")
    return writer(args.output, writers)


def _folder(path: str) -> Path:
    folder = as_path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    if (folder / "study.json").exists():
        raise InputError(f"the folder {path} holds a study, whose tables this would overwrite")
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write in the folder {path}")
    return folder
