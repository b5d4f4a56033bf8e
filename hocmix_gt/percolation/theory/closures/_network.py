"""The equations of message passing: every vertex of a cover is a class of its own."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...._core.arrays import Floats, Ints, offsets
from ...._core.checks import whole_number
from ....covers import CliqueCover, incidence
from ....covers.motifs import cut_into_regions, merge_cliques
from ....errors import InfeasibleError
from ...processes import Action
from .._components import Components
from .._dead_ends import Groups
from .._equations import CliqueStep, Closure, Step, chances, logarithms
from .._linear import Diagonal, Product
from ..messages._cliques import Cliques
from ..messages._exact import LARGEST, Motifs
from ..messages._parts import Part, Send, Sender
from ..messages._patches import Patches
from ..messages._sampled import Samples

SAMPLES = 64

MAX_WEIGHTS = 2**28
"""The most motif weights held at once: 2 GiB."""

FEW_REGIONS = 8
"""A component with fewer regions than this gets a source."""

_SMALL = 10
"""A motif of this size is exact, even if it was not asked for."""


def check_motif_size(motif_size: int | None) -> int | None:
    """Check the ``motif_size`` argument of a public function."""
    return None if motif_size is None else whole_number("motif_size", motif_size, 3)


class Messages(Closure):
    """The closure in which each corner is a slot, so nothing is averaged."""

    by_vertex = True

    def __init__(self, parts: Sequence[Part], action: Action) -> None:
        self.parts, self.action = list(parts), action
        self.cuts = offsets(np.array([len(part.owner) for part in parts]))
        self.owner = _joined([part.owner for part in parts])
        start = offsets(_joined([np.diff(part.start) for part in parts]))
        fed = np.zeros(len(self.owner), dtype=bool)
        if isinstance(last := parts[-1], Samples):
            self.sampled, fed[self.cuts[-2] :] = True, last.rank > 0
        elif isinstance(last, Cliques) and not last.uneven:
            self.cliques = last
        self.groups = Groups(start, np.arange(len(self.owner)), fed)

    def without_sources(self) -> "Messages":
        """The closure that has a threshold."""
        *others, last = self.parts
        if not isinstance(last, Samples) or not last.rank.any():
            return self
        return Messages([*others, dataclasses.replace(last, rank=0 * last.rank)], self.action)

    def senders(self, phi: float) -> list[Sender]:
        """Each part at this φ."""
        law, o = self.action.law(phi), self.action.presence.chance(phi)
        return [part.at(phi, law, o) for part in self.parts]

    def split(self, *arrays: Floats) -> Any:
        """For each part, its stretch of each array."""
        return zip(*(np.split(each, self.cuts[1:-1]) for each in arrays), strict=True)

    def send(self, sends: list[Send], x: Floats, y: Floats) -> tuple[Floats, Floats, Diagonal]:
        """The messages of all parts."""
        sent = [send(*own) for send, own in zip(sends, self.split(x, y), strict=True)]
        g, h, slopes = zip(*sent, strict=True)
        return _joined(g), _joined(h), Diagonal(slopes, self.cuts)

    def step(self, phi: float) -> Step:
        def clique_step(sends: list[Send]) -> CliqueStep:
            def apply(t: Floats) -> tuple[Floats, Product]:
                g, h, slopes = self.send(sends, *chances(t))
                z, inverse = logarithms(g, h)
                return z, Product(inverse, slopes)

            return apply

        senders = self.senders(phi)
        full = clique_step([each.send for each in senders])
        inner = [each.inner or each.send for each in senders]
        return Step(full, clique_step(inner) if self.sampled else full)


def _joined(arrays: Sequence[Any]) -> Any:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def messages_on(
    cover: CliqueCover,
    action: Action,
    components: Components,
    motif_size: int | None,
    samples: int,
    rng: np.random.Generator,
) -> tuple[Messages, Ints | None]:
    """The closure and, if regions were cut, how many lie in each component."""
    sampled = motif_size is not None and motif_size > LARGEST
    motif, regions = np.full(cover.num_cliques, -1), np.zeros(cover.num_vertices, dtype=np.int64)
    if motif_size is not None and sampled:
        motif, part = cut_into_regions(incidence(cover), motif_size, rng)
        labels, examples = np.unique(part, return_index=True)
        regions = np.bincount(components.intact[examples[labels >= 0]], minlength=len(part))
    elif motif_size is not None and len(motif):
        motif = merge_cliques(incidence(cover), motif_size)
    parts: list[Part] = [_lone_cliques(cover, action, motif)]
    if motif.max(initial=-1) < 0:
        return Messages(parts, action), regions if sampled else None

    links, n = action.links(cover), cover.num_vertices
    patches = Patches.of(links, motif[links.clique], n)
    sizes = np.diff(patches.start)
    exact = sizes <= (_SMALL if sampled else max(motif_size or 0, _SMALL))
    if action.law(0.5).together and np.any(action.presence.chance(0.5) % 1):
        exact[:] = False  # See ``_motifs``.
    rank = np.zeros(len(patches.owner))
    if sampled:
        home = components.intact[patches.owner[patches.start[:-1]]]
        counted = components.eligible(np.ones(n, dtype=bool))
        rank = _sources(
            patches, home, counted & (regions < FEW_REGIONS), np.bincount(links.ends.ravel())
        )
        exact &= rank[patches.start[:-1]] == 0
    if ((sizes[exact] if action.directed else 1) << sizes[exact]).sum() > MAX_WEIGHTS:
        raise InfeasibleError(
            f"exact motifs of {sizes[exact].max()} vertices would take over {MAX_WEIGHTS >> 27} "
            f"GiB on this network; use a smaller motif_size, or sample with one above {LARGEST}"
        )
    parts += [Motifs(patches.select(exact & (sizes == size))) for size in np.unique(sizes[exact])]
    if not exact.all():
        large = patches.select(~exact)
        corners = np.bincount(np.concatenate([parts[0].owner, patches.owner]))
        rank, feeds = rank[np.repeat(~exact, sizes)], corners[large.owner] > 1
        parts.append(Samples.draw(large, rank, feeds, action, samples, rng))
    return Messages(parts, action), regions if sampled else None


def _lone_cliques(cover: CliqueCover, action: Action, motif: Ints) -> Cliques:
    """The cliques in no motif. One with unequal strengths is made a motif of its own here."""
    rows, strengths, first, edge = [], [], 0, 0
    by_size = action.strengths(np.array(cover.sizes, dtype=np.int64))
    if action.edge_strength is not None:
        action.links(cover)  # It refuses strengths that the process cannot take.
    for (size, members), strength in zip(cover.cliques.items(), by_size, strict=True):
        own = motif[first : first + len(members)]
        if action.edge_strength is not None:
            end = edge + len(members) * size * (size - 1) // 2
            weights, edge = action.edge_strength[edge:end].reshape(len(members), -1), end
            strength = weights.max(axis=1)
            unequal = np.flatnonzero((own < 0) & (weights.min(axis=1) < strength))
            own[unequal] = motif.max() + 1 + np.arange(len(unequal))
        alone, first = (own < 0) & (strength > 0), first + len(members)
        if alone.any():
            rows.append(members if alone.all() else members[alone])
            strengths.append(strength[alone] if np.ndim(strength) else strength)
    return Cliques(rows, strengths, action)


def _sources(patches: Patches, home: Ints, wanted: Any, degree: Ints) -> Floats:
    """Each corner's degree in the largest patch of each component that is wanted, and else 0."""
    sizes, chosen = np.diff(patches.start), np.zeros(len(home), dtype=bool)
    order = np.argsort(-sizes, kind="stable")
    chosen[order[np.unique(home[order], return_index=True)[1]]] = True
    return np.repeat(chosen & wanted[home], sizes) * degree[patches.owner].astype(np.float64)
