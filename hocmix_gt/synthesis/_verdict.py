"""How near a chain came to its model, and why it came no nearer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core.arrays import Array, frozen
from .._core.checks import warn
from .._core.frozen import FrozenDict
from ..errors import ConvergenceWarning
from ._chain import Chain
from ._result import Rewiring

_COARSE = 0.25  # A share of the edges lost to rounding beyond which n is too small.
_COARSE_IF_FITTED = 0.1  # There, a nearby n loses nothing.


def verdict(
    chain: Chain, provenance: Mapping[str, Any], vertex_data: Mapping[str, Array], tolerance: float
) -> Rewiring:
    """The network with its distances, and a warning if it is not what was asked for."""
    network = chain.network
    sizes = sorted({*network.cliques, *chain.numbers.tensors})
    trace = {size: frozen(np.array(chain.trace.get(size, [1.0]))) for size in sizes}
    distance = {size: float(trace[size][-1]) for size in sizes}
    rounding = {size: _rounding(chain, size, distance[size], provenance) for size in sizes}
    missed = {
        size: distance[size]
        for size in sizes
        if distance[size] - rounding[size] > tolerance + 1e-12
    }
    complaint = _complaint(chain, distance, missed, provenance)
    if complaint:
        warn(complaint, ConvergenceWarning)
    record = {**provenance, "converged": not complaint, "distance": list(distance.values())}
    cover = network.cover(record, vertex_data)
    return Rewiring(
        cover, FrozenDict(distance), FrozenDict(rounding), not complaint, FrozenDict(trace)
    )


def _class_gaps(chain: Chain, size: int) -> tuple[float, float]:
    """The share of the corners in the wrong class, and how much of it rounding can explain."""
    target = chain.targets[size]
    members = chain.true_classes[chain.network.cliques[size]].ravel()
    gap = np.abs(np.bincount(members, minlength=len(target.q)) / len(members) - target.q)
    vertices = chain.numbers.shares * chain.network.num_vertices
    one_vertex = chain.numbers.k(size) * (np.abs(vertices - vertices.round()) > 1e-6) / len(members)
    one_clique = 0 if chain.exact else size / len(members)
    return gap.sum() / 2, np.minimum(gap[:-1], one_vertex).sum() / 2 + one_clique


def _rounding(chain: Chain, size: int, distance: float, provenance: Mapping[str, Any]) -> float:
    """The part of the distance that whole numbers force."""
    if size not in chain.targets:
        corners = (
            chain.numbers.shares @ chain.numbers.k(size)
            if size in chain.numbers.tensors
            else np.inf
        )
        return float(corners * chain.network.num_vertices < size)
    target = chain.targets[size]
    misfit: float = target.misfit(chain.counts(size))
    if provenance["rule"] == "paper" and not chain.fitted:  # A sample scatters about e.
        misfit -= np.sqrt(target.wanted).sum()
    one_clique = 0 if chain.exact else 1 / len(chain.network.cliques[size])
    fault = max(misfit / (2 * target.edges) - target.unplaced - one_clique, 0)
    if not chain.fitted:
        fault = max(fault, chain.crowding(size).sum())
    return max(distance - float(fault + _foreign(chain, size, provenance)), 0.0)


def _foreign(chain: Chain, size: int, provenance: Mapping[str, Any]) -> float:
    """The part of the distance that comes from being handed the wrong joint degrees."""
    if size not in chain.targets:
        return 1.0
    gap, rounded = _class_gaps(chain, size)
    return 0.0 if provenance["method"] == "generate" else max(gap - rounded, 0.0)


def _complaint(
    chain: Chain,
    distance: Mapping[int, float],
    missed: Mapping[int, float],
    provenance: Mapping[str, Any],
) -> str:
    """Why the network is not what was asked for, or nothing if it is."""
    if not missed:
        # A designed pattern spreads e so thinly that its distance says little at any n.
        lost = sum(
            share * (distance[size] if chain.fitted else _class_gaps(chain, size)[0])
            if size in chain.targets
            else share
            for size, share in chain.numbers.edge_shares().items()
        )
        if lost > (_COARSE_IF_FITTED if chain.fitted else _COARSE):
            return (
                f"{len(chain.classes):,} vertices are too few for the model's classes: rounding "
                f"alone misplaces {lost:.0%} of the edges; use more"
                + (f", or a multiple of {chain.model.num_vertices:,}" if chain.fitted else "")
            )
        if chain.unmixed:
            return (
                f"the cliques of sizes {sorted(chain.unmixed)} are too tightly packed to be "
                "shuffled, so they may be much as they were"
            )
        return ""
    worst = max(missed, key=missed.__getitem__)
    if (foreign := _foreign(chain, worst, provenance)) > missed[worst] / 4:
        cause = (
            "the vertices' joint degrees differ from the model's, which alone accounts for "
            f"{foreign:.3g} at size {worst}"
        )
    elif provenance["rule"] == "paper" and worst > 2:
        cause = "rule='paper' is biased for cliques of 3 or more vertices; use rule='match'"
    elif provenance["rule"] == "paper" and chain.fitted:
        cause = "rule='paper' cannot hold the counts of a sparse target; use rule='match'"
    elif chain.sweeps(worst) >= 0.7 * chain.max_sweeps:
        cause = f"its {chain.max_sweeps:,} sweeps ran out; raise max_sweeps"
    elif chain.crowding(worst).sum() > 0.001:
        cause = "some classes have too few vertices for the edges between them; use more"
    else:
        cause = "swaps gain no more"
    if chain.fitted:
        cause += f"; generate is exact at whole multiples of n = {chain.model.num_vertices:,}"
    sizes = sorted(sorted(missed, key=missed.__getitem__)[-3:])
    listed = ", ".join(f"{missed[size]:.3g} for size {size}" for size in sizes)
    listed += f" and less for {len(missed) - 3} more" * (len(missed) > 3)
    return f"the mixing is short of its target, at a distance of {listed}: {cause}"
