"""Whether a network's mixing differs from that of random networks like it."""

from __future__ import annotations

import math
from contextlib import nullcontext
from typing import Any

from ..._core.arrays import frozen
from ..._core.checks import RNGLike, instance, seeded, warn, whole_number, within_memory
from ..._core.frozen import deep_frozen
from ..._core.progress import showing_progress
from ..._core.provenance import versions
from ...covers import CliqueCover, CoverMethod, cut_share, is_groups, method_name
from ...errors import HocmixWarning
from ...graphs import GraphLike, SimpleGraph
from ._drawing import draw
from ._request import DEFAULT_NULL, LabelOptions, null_of
from ._result import MixingTest
from ._table import complaint, table_of

_SAMPLE_BYTES = 10_000  # What is kept of a sample with twenty sizes.
_SOURCE = ("input", "input_sha256")


def mixing_test(
    g: GraphLike | CliqueCover,
    *,
    labels: Any = None,
    null: str = DEFAULT_NULL,
    within: Any = None,
    numeric: bool = False,
    missing: Any = None,
    samples: int = 200,
    method: CoverMethod | None = None,
    max_size: int | None = None,
    jobs: int | None = None,
    progress: bool | None = None,
    rng: RNGLike = None,
) -> MixingTest:
    """Test the mixing of degrees, or the homophily of labels, against random networks.

    A coefficient says little against 0: hubs and the greedy cover both bias it. So it is compared,
    for each clique size, with those of null networks that went through the same steps as the data.

    Parameters
    ----------
    g
        A graph-tool graph or view, an (E, 2) array, a scipy sparse matrix, a pandas frame, a
        networkx graph, a cover or groups. A cover's graph is covered afresh, except under
        ``null="labels"``. Groups are never covered.
    labels
        Test the homophily of these, and not the mixing of degrees: the name of a vertex property,
        a vertex property map, an array in vertex order, a column of ``to_frame``, or a mapping or
        Series keyed by vertex name.
    null
        What the null networks keep. The default is ``"cliques"``, or with labels ``"labels"``.

        - ``"cliques"`` keeps every vertex's joint degree, its number of cliques of each size. On a
          dense network, or around large hubs, it drifts, and the rows affected are marked.
        - ``"degrees"`` keeps only the degrees or, for groups, their sizes and each vertex's number
          of them. It holds on any network, but may lack the larger cliques.
        - ``"labels"`` keeps the network and one cover of it, and permutes the labels. It asks
          whether there is any homophily at all.
        - ``"edges"`` keeps the degrees, the labels and their mixing over all edges. It asks whether
          cliques have more homophily than the edges explain, and needs a graph with categories.
    within
        For ``null="labels"``, a stratum for each vertex, such as its school class, in any form that
        ``labels`` takes. Labels are permuted within each. Vertices without one form one more.
    numeric
        Take the labels as measurements, and not as categories.
    missing
        A label, or a list of labels, that stands for none. None, NaN and empty text always do.
    samples
        The number of null networks. It takes 40 for p to fall below 0.05.
    method
        What covers the data and the nulls: ``"mpcc"``, ``"eecc"``, an installed method's name or a
        callable. By default it is the one that found a given cover, and otherwise ``"mpcc"``.
    max_size
        The largest clique allowed. By default it is the cap of a given cover, and otherwise there
        is none. A cap changes the question: see the notes.
    jobs
        The number of processes. The table is the same for any number.
    progress
        Whether to show progress on standard error. By default only the commands do.
    rng
        A seed or a ``numpy.random.Generator``.

    Returns
    -------
    MixingTest
        Read ``p_adjusted`` in the rows of its ``table`` that are ``reliable``.

    Raises
    ------
    InputError
        If the network has no edges, groups come with a method or a cap, the labels are
        unfit, or the null does not apply to them.
    InfeasibleError
        If the samples would not fit in memory.
    ConvergenceError
        If the network is too tightly packed to be shuffled.

    Warns
    -----
    HocmixWarning
        If a coefficient has a value but no reliable test, with what to do about it.

    See Also
    --------
    assortativity, homophily : The coefficients.
    tune_mixing : What other coefficients would do to the network.

    Notes
    -----
    ``p`` is twice the smaller tail among the nulls, with the data counted as one of them.
    ``p_adjusted`` is Westfall and Young's step-down over all the reliable rows. The observed value
    is a mean over many covers, so where covers differ much, as on a dense network, the test errs
    on the side of caution. Weights play no part. ``"degrees"`` and ``"edges"`` seed graph-tool's
    global random generator from ``rng``.

    A cap cuts larger cliques into pieces of the capped size, which share their members. A null
    scatters those pieces, so a small p in that row may only show that larger cliques exist. The
    column ``cut`` says how many of the row's cliques are such pieces.

    Homophily rises with clique size even where cliques have no preference of their own, and
    ``null="labels"`` then rejects at every size. Only ``null="edges"`` tells the two apart.

    References
    ----------
    P. H. Westfall and S. S. Young, "Resampling-Based Multiple Testing", Wiley (1993).

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.assortative_model({(3, 1): 0.5, (1, 2): 0.5}, sizes=(2, 3), epsilon=0.7)
    >>> g = hx.generate(model, 1200, rng=0).cover.graph
    >>> table = hx.mixing_test(g, max_size=3, samples=99, rng=0).table
    >>> table.query("kind == 'class' and p_adjusted < 0.05")["size"].tolist()
    [2, 3, 'all']

    Political books keep to their side, but their triangles no more than their edges explain:

    >>> books = hx.read_graph("collection:polbooks")
    >>> for null in "labels", "edges":
    ...     test = hx.mixing_test(books, labels="value", null=null, max_size=3, samples=99, rng=0)
    ...     triangles = test.table.set_index("size").loc[3]
    ...     print(null, triangles.z > 0 and triangles.p_adjusted < 0.05)
    labels True
    edges False
    """
    samples = whole_number("samples", samples, 2)
    within_memory(f"{samples:,} samples", samples * _SAMPLE_BYTES, "a few thousand are plenty")
    jobs = None if jobs is None else whole_number("jobs", jobs, 1)
    generator, seed = seeded(rng)
    asked = LabelOptions(labels, within, numeric, missing)
    shown = None if progress is None else instance("progress", progress, bool)
    with nullcontext() if shown is None else showing_progress(shown):
        source = null_of(g, null, method, max_size, asked, generator)
        entropy = int(generator.integers(2**63))
        sweeps = source.sweeps_to_forget(generator)
        drawn = draw(source, samples, sweeps or 0, entropy, jobs)
        cap = source.max_size
        cut = math.nan if cap is None else cut_share(source.cover(source.data, generator), cap)
    columns, values = table_of(drawn, source)
    columns["max_size"] = [cap] * len(columns["size"])
    columns["cut"] = [cut if size == cap else math.nan for size in columns["size"]]
    if text := complaint(columns, source, samples):
        warn(text, HocmixWarning)
    provenance = {
        "null": source.name,
        "samples": samples,
        "method": source.method and method_name(source.method),
        "max_size": cap,
        "groups": is_groups(g),
        "covers": sum(sample.data is not None for sample in drawn),
        "sweeps": sweeps,
        "seed": seed,
        "versions": versions(),
    }
    if source.labels is not None:
        provenance |= source.labels.record()
        provenance["within"] = within if within is None or isinstance(within, str) else "given"
    if isinstance(source.data, SimpleGraph):
        provenance |= {**source.data.source, "graph_sha256": source.data.checksum()}
    for network in source.data, g:
        if isinstance(network, CliqueCover):
            provenance |= {k: v for k, v in network.provenance.items() if k in _SOURCE}
    return MixingTest(
        deep_frozen(columns), frozen(values), source.name, samples, seed, deep_frozen(provenance)
    )
