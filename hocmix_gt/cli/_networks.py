"""The commands that describe and cover networks."""

from argparse import Namespace
from typing import Any

import numpy as np

import hocmix_gt as hx

from ..covers import (
    CliqueCover,
    components,
    degrees_of,
    edge_data,
    is_groups,
    simple_graph_of,
    vertex_data,
)
from ..graphs import SimpleGraph
from ..reading import UNDERSTOOD_KEYS, understood
from ..storing import NETWORK_WRITERS, json_text, writer
from . import _files
from ._report import clique_counts, facts_text, note


def info(args: Namespace) -> None:
    found, first = _files.opened_with_first(args)
    facts: dict[str, Any]
    if isinstance(found, SimpleGraph):
        degree = degrees_of(found)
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
    elif isinstance(found, hx.MotifModel):
        motifs = found.to_frame()
        facts = {"type": "motif model", "vertices": found.num_vertices, "motifs": found.num_motifs}
        facts["largest_motif"] = int(motifs["vertices"].max())
        facts["mean_degree"] = float(2 * motifs["edges"] @ motifs["frequency"])
        facts["provenance"] = found.provenance
    else:
        p_k, n = found.degree_distribution(), found.num_vertices
        mean = float(p_k @ np.arange(len(p_k)))
        facts = {"type": "model", "vertices": n, "edges": n and round(n * mean / 2)}
        facts |= {"sizes": found.sizes, "classes": found.num_classes, "mean_degree": mean}
        facts |= {"clustering": found.clustering(), "provenance": found.provenance}
    if isinstance(found, SimpleGraph | CliqueCover):
        facts["understood"] = understood(found, first)
    print(json_text(facts).rstrip() if args.json else facts_text(_for_people(facts)))


def _for_people(facts: dict[str, Any]) -> dict[str, Any]:
    """The facts without those that "understood" repeats."""
    if "provenance" in facts and "understood" in facts:
        made = facts["provenance"].items()
        facts["provenance"] = {key: value for key, value in made if key not in UNDERSTOOD_KEYS}
    return facts


def cover(args: Namespace) -> None:
    write, found = writer(args.output, NETWORK_WRITERS), _files.network(args)
    if isinstance(found, CliqueCover) and not is_groups(found):
        found = simple_graph_of(found)
    write(made := _files.covered(args, found))
    note(f"wrote {args.output}")
    _files.draw(args, lambda: hx.plot.cover(made))


def _components(found: SimpleGraph | CliqueCover) -> dict[str, int]:
    sizes = np.bincount(components(found))
    return {"components": len(sizes), "largest_component": int(sizes.max())}
