"""The result of a study, which shows people a row for each network."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

import pandas as pd

from ...graphs import counted
from .._tables import WIDTH, Table, number, process_title
from .._theories import Theory, theory
from ..significance._result import LEVEL

_SIZES_SHOWN = 4
_ON_HOMOPHILY = (
    "That is the homophily r by {labels}. It tends to rise with size even where cliques have no "
    "preference of their own. Whether they add to what the edges explain is for "
    "mixing_test(labels=..., null='edges') to say."
)
_ON_TESTS = (
    "Those are the tests of the mixing against the null of {null}. Under cut is the share of the "
    "cliques of the capped size that were cut from larger ones. The nulls scatter such pieces, so "
    "a cap changes the question, and a small p may only show that larger cliques exist."
)


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The result of ``study``. ``print`` shows the overview that the command prints.

    Attributes
    ----------
    percolation : pandas.DataFrame
        For each row of ``summary`` and each ``phi``: the theory's ``giant`` beside ``simulation``
        and ``simulation_stderr``. ``SIR`` adds ``outbreak`` and ``outbreak_stderr``.
    summary : pandas.DataFrame
        A row for each ``network``, ``method``, ``max_size``, ``replicate`` and ``theory``, with:

        - the theory's ``threshold``, and in ``simulation_threshold`` the peak of the
          susceptibility, if the engine is numba. An attack adds ``threshold_is_lower_bound``;
        - ``mean_absolute_error`` and ``max_absolute_error`` against the simulation, over φ;
        - the model's ``clustering``, and over all edges ``r_<kind>``, ``r_<kind>_stderr`` and
          ``r_<kind>_neutral``, as in ``Assortativity``;
        - the counts ``vertices``, ``edges``, ``cliques``, ``largest_clique``,
          ``largest_component``, ``classes`` and ``regions``, and the settings;
        - ``seed``, which repeats the cover and any sampled motifs, ``simulation_seed``,
          ``study_seed``, ``graph_sha256`` and ``versions``.
    failures : pandas.DataFrame
        Each ``task`` that failed, with its ``cause``.
    seed : int
        The integer that repeats the study as ``rng``.
    tests : pandas.DataFrame or None
        With ``test``, the table of ``mixing_test`` for each network, method and cap.
    axis : str
        What φ means in this study's process.
    homophily : pandas.DataFrame or None
        With a vertex property as ``labels``, the table of ``homophily`` for each cover.
    notes : tuple of str
        Where labels are missing, or do not suit homophily.

    See Also
    --------
    study, plot.study

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> hx.study("collection:karate", theories="pairs_closure", rng=0)
    <Study; networks: 1, rows: 1, failures: 0>
    """

    percolation: pd.DataFrame
    summary: pd.DataFrame
    failures: pd.DataFrame
    seed: int
    tests: pd.DataFrame | None = None
    axis: str | None = None
    homophily: pd.DataFrame | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        networks = self.summary["network"].nunique()
        counts = f"rows: {len(self.summary):,}, failures: {len(self.failures):,}"
        return f"<Study; networks: {networks:,}, {counts}>"

    def __str__(self) -> str:
        if not len(self.summary):
            return repr(self)
        return "\n\n".join(map(str, _overview(self)))

    def _repr_html_(self) -> str:
        if not len(self.summary):
            return f"<pre>{escape(repr(self))}</pre>"
        parts = (
            part.html() if isinstance(part, Table) else f"<p>{escape(part)}</p>"
            for part in _overview(self)
        )
        # A notebook would otherwise typeset whatever stands between two dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def theories_in(summary: pd.DataFrame) -> dict[str, Theory]:
    """The theories of a study's summary, by their keys."""
    sampled = set(summary["theory"][summary["regions"] > 0]) if "regions" in summary else set()
    return {name: theory(name, regions=name in sampled) for name in summary["theory"].unique()}


def _overview(study: Study) -> Iterator[str | Table]:
    """The paragraphs and tables that show a study."""
    summary = study.summary
    failures = study.failures
    theories = theories_in(summary)
    replicates = summary["replicate"].nunique()
    over = f"φ and {replicates} replicates" if replicates > 1 else "φ"
    methods, caps = (", ".join(map(str, summary[key].unique())) for key in ("method", "max_size"))
    process = process_title(summary["kind"].iloc[0])
    yield f"{process}; method {methods}; max_size {caps}; seed {study.seed}"
    yield _networks(summary, list(theories))
    titles = ", ".join(map(str, theories.values()))
    yield textwrap.fill(
        f"Under each theory is the mean of |theory − simulation| over {over}: {titles}. r_degree "
        "is the assortativity by degree over all edges.",
        WIDTH,
    )
    if study.homophily is not None and len(study.homophily):
        yield _homophily(study.homophily)
        yield textwrap.fill(_ON_HOMOPHILY.format(labels=summary["labels"].iloc[0]), WIDTH)
    if study.tests is not None and len(study.tests):
        yield _tests(study.tests)
        yield textwrap.fill(_ON_TESTS.format(null=study.tests["null"].iloc[0]), WIDTH)
    yield from (textwrap.fill(note, WIDTH) for note in study.notes)
    if len(failures):
        names = ", ".join(failures["network"].unique())
        yield textwrap.fill(f"{counted(len(failures), 'task')} failed, in {names}.", WIDTH)


def _networks(summary: pd.DataFrame, theories: list[str]) -> Table:
    """A row for each network, or for each of its covers if it has several, and then the means."""
    covers = _varied(summary)
    rows = []
    for place, own in summary.groupby(["network", *covers], sort=False):
        counts = (f"{own[name].iloc[0]:,}" for name in ("vertices", "edges"))
        degree = number(own["r_degree"].mean(), "z.3f")
        rows.append([*map(str, place), *counts, degree, *_errors(own, theories)])
    if summary["network"].nunique() > 1:
        for place, own in summary.groupby(covers, sort=False) if covers else [((), summary)]:
            rows.append(["mean", *map(str, place), "", "", "", *_errors(own, theories)])
    header = ["network", *covers, "vertices", "edges", "r_degree", *theories]
    return Table(header, rows, 1 + len(covers))


def _homophily(frame: pd.DataFrame) -> Table:
    """The homophily over all edges and along the smallest sizes, averaged over the replicates."""
    covers = _varied(frame)
    sizes = ["all", *sorted(set(frame["size"]) - {"all"})[:_SIZES_SHOWN]]
    rows = []
    for place, own in frame.groupby(["network", *covers], sort=False):
        means = [own["r"][own["size"] == size].mean() for size in sizes]
        rows.append([*map(str, place), *(number(r, "z.3f", "-") for r in means)])
    header = ["network", *covers, "all edges", *(f"size {size}" for size in sizes[1:])]
    return Table(header, rows, 1 + len(covers))


def _tests(frame: pd.DataFrame) -> Table:
    """The outcome of each test, always beside its cap."""
    rows = []
    for place, own in frame.groupby(["network", "method", "max_size"], sort=False):
        cut = number(own["cut"].max() if "cut" in own else None, ".0%", "-")  # Pickles may lack it.
        reliable = f"{own['reliable'].sum()} of {len(own)}"
        rows.append([*map(str, place), cut, reliable, str((own["p_adjusted"] < LEVEL).sum())])
    header = ["network", "method", "max_size", "cut", "reliable rows", f"adjusted p < {LEVEL}"]
    return Table(header, rows, 3)


def _varied(frame: pd.DataFrame) -> list[str]:
    """Those of the method and the cap of which some network has several."""
    counts = frame.groupby("network")[["method", "max_size"]].nunique().max()
    return list(counts.index[counts > 1])


def _errors(rows: pd.DataFrame, theories: list[str]) -> list[str]:
    means = rows.groupby("theory")["mean_absolute_error"].mean()
    return [number(means.get(name), ".4f", "-") for name in theories]
