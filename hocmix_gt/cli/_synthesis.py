"""The commands that build networks."""

from argparse import Namespace
from typing import Any

import hocmix_gt as hx

from ..storing import NETWORK_WRITERS, writer
from . import _files
from ._arguments import given
from ._report import note, print_table


def generate(args: Namespace) -> None:
    write, model = writer(args.output, NETWORK_WRITERS), _files.model(args)
    result = hx.generate(model, args.n, rng=args.seed, **given(args, "tolerance", "max_sweeps"))
    write(result.cover)
    rounding = [result.rounding[size] for size in result.distance]
    report_chain(args, result, {"distance": list(result.distance.values()), "rounding": rounding})


def report_chain(args: Namespace, result: Any, columns: dict[str, list[float]]) -> None:
    made, sizes = result.cover, list(result.distance)
    print_table(
        {"size": sizes, "cliques": [len(made.cliques.get(s, ())) for s in sizes], **columns}
    )
    counts = f"{made.num_vertices:,} vertices, {made.num_edges:,} edges"
    note(f"wrote {args.output}: {counts}, seed {made.provenance['seed']}")
    _files.draw(args, lambda: hx.plot.trace(result))
