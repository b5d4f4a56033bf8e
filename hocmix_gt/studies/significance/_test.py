"""Whether a network's mixing differs from that of random networks like it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..._core.arrays import Floats, frozen
from ..._core.checks import RNGLike, instance, one_of, seeded, warn, whole_number, within_memory
from ..._core.display import html_card
from ..._core.frozen import deep_frozen
from ..._core.progress import showing_progress
from ..._core.provenance import versions
from ...covers import (
    CliqueCover,
    CoverMethod,
    built_in,
    is_groups,
    method_name,
    simple_graph_of,
    user_method,
)
from ...errors import ConvergenceError, HocmixWarning, InputError
from ...graphs import GraphLike, SimpleGraph, simple_graph
from ._nulls import MOST_SWEEPS, Null, draw
from ._table import MAX_DRIFT, table_of

if TYPE_CHECKING:
    import pandas as pd

NULLS = ("cliques", "degrees")

_SAMPLE_BYTES = 10_000  # What is kept of a sample with twenty sizes.


@dataclass(frozen=True, eq=False, repr=False)
class MixingTest:
    """The result of ``mixing_test``.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each kind and size, with these columns:

        - ``size``, which is ``"all"`` for all edges, and ``kind``;
        - ``observed``, the mean over covers of the data, and ``cover_sd``, their spread;
        - ``null_mean`` and ``null_sd``, and ``z``, the observed value in those units;
        - ``p``, two-sided, and never below 2 / (samples + 1);
        - ``p_adjusted``, which allows for looking at all the reliable rows, and is NaN elsewhere;
        - ``drift``, the nulls' mean less that of their own nulls, in units of ``null_sd``. It is
          0 for the nulls that cannot drift: that of degrees, and those of groups;
        - ``reliable``, and in ``note`` why not: ``"drift"``, ``"few cliques"`` in the nulls,
          ``"few covers"`` of the data with a value, ``"undefined"``, or ``"fixed"`` where no
          network differs from another;
        - ``cliques`` and ``null_cliques``, the mean numbers of cliques of that size.
    null_values : numpy.ndarray
        Shape (samples, rows): the coefficients of every null network, NaN where undefined.
    null : str
        ``"cliques"`` or ``"degrees"``.
    samples : int
        The number of null networks.
    seed : int or None
        The ``rng`` that repeats the test, unless a generator was given.
    provenance : mapping
        Also the cover's ``method`` and ``max_size``, whether the data are ``groups``, the number
        of ``covers`` of the data, the ``sweeps`` between the samples of a chain, the ``input``
        file if there was one, and the versions.

    See Also
    --------
    mixing_test

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> model = hx.assortative_model({1: 0.5, 3: 0.5}, sizes=(2,), epsilon=0.5)
    >>> test = hx.mixing_test(hx.generate(model, 400, rng=0).cover, max_size=2, samples=99, rng=0)
    >>> row = test.table.set_index(["size", "kind"]).loc[2, "class"]
    >>> print(f"r = {row.observed:.1f}, p = {row.p:.2f}, reliable: {row.reliable}")
    r = 0.5, p = 0.02, reliable: True
    """

    _columns: Mapping[str, tuple[Any, ...]]
    null_values: Floats
    null: str
    samples: int
    seed: int | None
    provenance: Mapping[str, Any]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each kind and size. Changing this frame does not change the result."""
        import pandas as pd

        return pd.DataFrame({name: list(values) for name, values in self._columns.items()})

    def _verdict(self) -> str:
        reliable, adjusted = self._columns["reliable"], self._columns["p_adjusted"]
        return (
            f"{sum(reliable)} of {len(reliable)} rows reliable, "
            f"{sum(p < 0.05 for p in adjusted)} with adjusted p < 0.05"
        )

    def __repr__(self) -> str:
        return f"<MixingTest against {self.samples:,} nulls of {self.null}: {self._verdict()}>"

    def _repr_html_(self) -> str:
        facts = {"null": self.null, "samples": f"{self.samples:,}"}
        facts |= {name: self.provenance[name] for name in ("method", "max_size", "seed")}
        shown = self.table.query("note != 'undefined'").loc[:, :"note"]
        return html_card("MixingTest", {**facts, "result": self._verdict()}, shown)


def mixing_test(
    g: GraphLike | CliqueCover,
    *,
    null: str = "cliques",
    samples: int = 200,
    method: CoverMethod | None = None,
    max_size: int | None = None,
    jobs: int | None = None,
    progress: bool | None = None,
    rng: RNGLike = None,
) -> MixingTest:
    """Test the assortativity along each clique size against random networks.

    A coefficient says little against 0: hubs and the greedy cover both bias it. So every null
    network is covered afresh, by the method and cap that cover the data. Weights play no part.
    On a dense network the test errs on the side of caution.

    Parameters
    ----------
    g
        A network, as ``clique_cover`` takes it, or a cover, whose graph is then covered afresh.
        Groups are not covered: their memberships are shuffled.
    null
        ``"cliques"`` keeps every vertex's joint degree. On a dense network, or around large hubs,
        it drifts, and the rows affected are marked. ``"degrees"`` keeps only the degrees or, for
        groups, their sizes and each vertex's number of them. It holds on any network, but may lack
        the larger cliques. It seeds graph-tool's global random generator from ``rng``.
    samples
        The number of null networks. It takes 40 for p to fall below 0.05.
    method, max_size
        As in ``clique_cover``. By default they are those that found a given cover, and otherwise
        ``"mpcc"`` with no cap.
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
        If the network has no edges, or groups come with a method or a cap.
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
    assortativity : The coefficients.
    tune_mixing : What other coefficients would do to the network.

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
    """
    null, samples = one_of("null", null, NULLS), whole_number("samples", samples, 2)
    within_memory(f"{samples:,} samples", samples * _SAMPLE_BYTES, "a few thousand are plenty")
    jobs = None if jobs is None else whole_number("jobs", jobs, 1)
    generator, seed = seeded(rng)
    source = _null_of(g, null, method, max_size)
    entropy, sweeps = int(generator.integers(2**63)), None
    with (
        nullcontext()
        if progress is None
        else showing_progress(instance("progress", progress, bool))
    ):
        if not source.can_drift and (sweeps := source.sweeps_to_forget(generator)) is None:
            raise ConvergenceError(
                f"after {MOST_SWEEPS:,} sweeps the null networks were still moving away from the "
                "data: it is too tightly packed to be shuffled"
            )
        drawn = draw(source, samples, sweeps or 0, entropy, jobs)
    columns, values = table_of(drawn, source.can_drift)
    groups = isinstance(source.data, CliqueCover)
    if groups:  # They are their own one cover.
        columns["cover_sd"] = [0 * abs(value) for value in columns["observed"]]
    if complaint := _complaint(columns, source, samples):
        warn(complaint, HocmixWarning)
    provenance = {
        "null": null,
        "samples": samples,
        "method": source.method and method_name(source.method),
        "max_size": source.max_size,
        "groups": groups,
        "covers": 1 if groups else sum(sample.data is not None for sample in drawn),
        "sweeps": sweeps,
        "seed": seed,
        "versions": versions(),
    }
    if isinstance(source.data, SimpleGraph):
        provenance |= {**source.data.source, "graph_sha256": source.data.checksum()}
    if isinstance(g, CliqueCover):
        provenance |= {k: v for k, v in g.provenance.items() if k in ("input", "input_sha256")}
    return MixingTest(
        deep_frozen(columns), frozen(values), null, samples, seed, deep_frozen(provenance)
    )


def _null_of(g: Any, null: str, method: CoverMethod | None, max_size: int | None) -> Null:
    """The data, with the method and the cap that are to cover it."""
    if isinstance(g, CliqueCover):
        if is_groups(g):
            if method not in (None, "mpcc") or max_size is not None:
                raise InputError(
                    "groups are not covered, so method and max_size do not apply; leave them out, "
                    "or cap the groups as you read them"
                )
            if not g.sizes:
                raise InputError("there is no group of two or more, so there is no mixing to test")
            return Null(g, null, None, None)
        if "max_size" in g.provenance:  # A method found this cover.
            method = _own_method(g.provenance["method"]) if method is None else method
            max_size = g.provenance["max_size"] if max_size is None else max_size
        g = simple_graph_of(g)
    method = "mpcc" if method is None else method
    max_size = None if max_size is None else whole_number("max_size", max_size, 2)
    if built_in(method):
        graph = simple_graph(g, bare=True)
    else:
        user_method(method)
        graph = simple_graph(g)
    if not len(graph.edges):
        raise InputError("the network has no edges, so there is no mixing to test")
    data = {} if built_in(method) else graph.vertex_data
    bare = SimpleGraph(graph.num_vertices, graph.edges, data, source=graph.source)
    return Null(bare, null, method, max_size)


def _own_method(name: str) -> str:
    try:
        if not built_in(name):
            user_method(name)
    except InputError:
        raise InputError(
            f"the cover was found by {name!r}, which must cover the nulls too; pass it as method="
        ) from None
    return name


def _complaint(columns: Mapping[str, list[Any]], null: Null, samples: int) -> str:
    """Which rows are unreliable though they have a value, and what to do."""
    other = "try a smaller max_size" if null.can_drift else "use null='cliques'"
    noise = ", or more samples, since few can show a drift by chance" * (samples < 100)
    advice = {
        "drift": f"the null drifts by over {MAX_DRIFT} of its spread when it is covered afresh, as "
        "it does on dense networks and around large hubs, so z and p are biased; use "
        f"null='degrees'{noise}",
        "few cliques": f"the nulls have too few such cliques to compare; {other}",
        "few covers": "only some covers of the data give a value; try a smaller max_size",
    }
    parts = []
    for note, text in advice.items():
        rows = zip(columns["size"], columns["note"], strict=True)
        sizes = {size for size, found in rows if found == note}
        numbers = sorted(sizes - {"all"})
        listed = f"size{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
        where = [listed] * bool(numbers) + ["all edges"] * ("all" in sizes)
        if where:
            parts.append(f"for {' and '.join(where)}, {text}")
    return f"some rows are not reliable: {'. Also, '.join(parts)}" if parts else ""
