"""Cutting a cover into the motifs of a model."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._core.arrays import Ints, offsets, unique_rows
from ..._core.checks import RNGLike, seeded, whole_number
from ..._core.provenance import versions
from ...covers import (
    CliqueCover,
    as_cover,
    communities,
    gather,
    incidence,
    is_groups,
    trusted_cover,
)
from ...errors import InputError
from .._fit import label_values
from ._model import MotifModel, fitted_motifs, inner_degrees


def fit_motifs(
    cover: CliqueCover,
    *,
    motif_size: int | None = 40,
    labels: Any = "communities",
    rng: RNGLike = None,
) -> MotifModel:
    """Cut a network into motifs, for look-alikes that keep its clustering and its communities.

    Parameters
    ----------
    cover
        The covered network, or groups. Weights and other properties are left out.
    motif_size
        About how many vertices a motif has. Larger motifs keep more of the network, and so give
        look-alikes that are truer to it and less new. With None each clique is a motif.
    labels
        Vertices trade places only with others of their label. ``"communities"`` finds parts of
        the network with few edges between them. Otherwise give None for no labels, ``"onion"``
        for the onion layers, the name of a vertex property, a vertex property map, an array in
        vertex order, or a mapping or pandas Series keyed by vertex name.
    rng
        A seed or a ``numpy.random.Generator``. It also fixes whatever the model's theory samples.

    Returns
    -------
    MotifModel

    Raises
    ------
    InputError
        If ``cover`` is no cover or has no edges, or ``labels`` lacks a value for some vertex.

    See Also
    --------
    generate : Build a look-alike.
    compare : Set it beside the original.
    fit_model : The paper's ensemble, of cliques and their mixing.

    Notes
    -----
    The cliques are gathered into motifs that share no edge, and a clique that closes no loop in
    any is a motif by itself. A vertex's class is its label and ⌈log₂ k⌉, for its degree k. The
    places in the motifs that have one class, and one degree inside their motif, form a pool. The
    ensemble shuffles the vertices within each pool, so every vertex keeps its degree.

    Each motif is a true piece of the original, and the model holds the whole network. Neither it
    nor a look-alike is anonymous, and a network of only a few motifs comes back nearly as it was.

    Examples
    --------
    >>> import hocmix_gt as hx
    >>> cover = hx.clique_cover(hx.read_graph("collection:football"), rng=0)
    >>> model = hx.fit_motifs(cover, motif_size=20, rng=0)
    >>> model.num_vertices, int(model.to_frame()["edges"].sum())
    (115, 613)
    """
    cover = as_cover(cover)
    if motif_size is not None:
        motif_size = whole_number("motif_size", motif_size, 3)
    generator, seed = seeded(rng)
    if not cover.num_cliques:
        raise InputError("the network has no edges, so it has no motifs")
    if isinstance(labels, str) and labels == "communities":
        values = communities(cover, generator)
    else:
        values = None if labels is None else np.array(label_values(cover, labels))
    motif = np.full(cover.num_cliques, -1)
    if motif_size is not None:
        motif = gather(cover, motif_size, generator)
    pieces, start, vertices = _take_apart(cover, motif)

    codes = np.zeros(cover.num_vertices, dtype=np.int64)
    if values is not None:
        codes = np.unique(values, return_inverse=True)[1]
    octave = np.ceil(np.log2(inner_degrees(cover)[vertices])).astype(np.int64)
    pool = unique_rows(np.column_stack([inner_degrees(pieces), octave, codes[vertices]]))[1]
    provenance = {
        "method": "fit_motifs",
        "motif_size": motif_size,
        "labels": labels if labels is None or isinstance(labels, str) else "given",
        "seed": seed,
        "cover": cover.provenance,
        **({"overlap": True} if cover.overlapping else {}),
        "versions": versions(),
    }
    own_seed = int(generator.integers(2**32))
    n = cover.num_vertices
    return fitted_motifs(pieces, start, pool, vertices, n, values, own_seed, provenance)


def _take_apart(cover: CliqueCover, motif: Ints) -> tuple[CliqueCover, Ints, Ints]:
    """The motifs side by side, where each one's corners start, and the vertex at each corner.

    ``motif`` gives each clique its motif, or −1 if it is to be one by itself.
    """
    n = cover.num_vertices
    motif = np.where(motif < 0, motif.max() + 1 + np.arange(len(motif)), motif)
    members = incidence(cover)
    keys = np.repeat(motif, np.diff(members.indptr)) * n + members.indices
    distinct, corners = np.unique(keys, return_inverse=True)
    sizes = np.bincount(distinct // n)
    blocks = np.split(corners, np.cumsum([rows.size for rows in cover.cliques.values()])[:-1])
    cliques = {
        size: block.reshape(-1, size) for size, block in zip(cover.sizes, blocks, strict=True)
    }
    pieces = trusted_cover(cliques, len(distinct), {"groups": is_groups(cover)})
    return pieces, offsets(sizes[sizes > 0]), distinct % n
