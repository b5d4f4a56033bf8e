"""The commands that measure, test and tune mixing."""

from argparse import Namespace

import hocmix_gt as hx

from ..storing import MODEL_WRITERS, NETWORK_WRITERS, writer
from . import _files
from ._arguments import given
from ._report import note, print_table
from ._synthesis import report_chain


def fit(args: Namespace) -> None:
    write = writer(args.output, MODEL_WRITERS)
    model = hx.fit_model(_files.covered(args, _files.network(args)), labels=args.labels)
    write(model)
    note(f"wrote {args.output}: a model of {model.num_classes:,} classes")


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
    report_chain(args, result, columns)
