"""The exact message through a small motif of any shape.

Each set S of the motif's vertices has a weight: the chance that its members, and no more,
have a path to the focal one within the motif, if they take part. Then g_i = Σ weight(S) Π o_j x_j
over the sets that hold i, with j running over the rest of S.

The weight is C(S), the chance that all of S have such a path, times the chance that nobody else
has a link into S. C(S) is 1 less the same product over the smaller sets. That takes 3^n steps for
a motif of n vertices, once for each φ, and for each focal vertex if links have a direction. The
messages and their Jacobian take n 2^n steps.

Where cliques open whole, C(S) counts only those within S. That holds if each vertex takes part for
certain or not at all.
"""

import math
from typing import Any

import numpy as np

from ...._core.arrays import Floats, Ints
from ...._core.jit import DONE, STOP, kernel, lean_kernel, popcount, trailing_zeros, watch
from ...processes import Law, log_miss
from ._parts import Pattern, Sender
from ._patches import Patches

LARGEST = 16


class Motifs:
    """Patches of one size."""

    def __init__(self, patches: Patches) -> None:
        self.start, self.owner, self.size = patches.start, patches.owner, int(patches.start[1])
        ends, strength, clique = patches.links
        strength = np.ones(len(ends)) if strength is None else strength
        self.edges = patches.edge_start, ends % self.size, strength, np.asarray(clique)
        self.pattern = Pattern(self.start)

    def weights(self, law: Law, o: Floats) -> Floats:
        """By motif, focal vertex and set. One row serves all if links have no direction."""
        n, count = self.size, len(self.start) - 1
        weights = np.zeros((count, 1 if math.isinf(law.shape) else n, 1 << n))
        rule = float(law.chance), float(law.shape), law.together
        watch(
            lambda status: _weigh(n, *self.edges, *rule, o, weights, status),
            "motifs",
            count,
            "motifs",
        )
        return weights

    def at(self, phi: float, law: Law, o: Any) -> Sender:
        n, chance = self.size, o[self.owner] if np.ndim(o) else np.full(len(self.owner), float(o))
        weights = self.weights(law, chance)

        def send(x: Floats, y: Floats) -> tuple[Floats, Floats, Any]:
            g, h, slopes = _messages(n, weights, chance, x, y)
            return g, h, self.pattern(slopes)

        def losses(x: Floats, y: Floats, values: Floats) -> Floats:
            lost, whole = np.empty((len(weights), n)), _messages(n, weights, chance, x, y)[1]
            for j in range(n):
                without = chance.copy()
                without[j::n] = 0
                change = values * (
                    whole - _messages(n, self.weights(law, without), without, x, y)[1]
                )
                change[j::n] = 0
                lost[:, j] = change.reshape(-1, n).sum(axis=1)
            return lost.ravel()

        return Sender(send, losses)


@kernel
def _weigh(
    n: int,
    edge_start: Ints,
    ends: Ints,
    strength: Floats,
    clique: Ints,
    chance: float,
    shape: float,
    together: bool,
    o: Floats,
    weights: Floats,
    status: Ints,
) -> None:
    full, one = (1 << n) - 1, log_miss(chance, math.inf, 1.0)
    border, w, adjacent = np.zeros(1 << n, np.int64), np.empty((n, n)), np.empty(n, np.int64)
    # For each vertex j and set T, the chance that j has no link into T, or under a shared period
    # the strength of those links; with whole cliques, their members and chances of being closed.
    into = np.empty((1 << n, n))
    members, closed = np.empty(len(ends), np.int64), np.empty(len(ends))
    sets, cut = np.empty(1 << n, np.int64), np.empty(1 << n)
    q, shared = np.empty(n), not math.isinf(shape)
    for m in range(len(weights)):
        if status[STOP]:
            return
        status[DONE] += 1
        own, count = o[m * n : (m + 1) * n], 0
        w[:], adjacent[:], into[0] = 0.0 if shared else 1.0, 0, 0.0 if shared else 1.0
        for e in range(edge_start[m], edge_start[m + 1]):
            a, b, fails = ends[e, 0], ends[e, 1], math.exp(one * strength[e])
            w[a, b] = w[b, a] = w[a, b] + strength[e] if shared else w[a, b] * fails
            adjacent[a], adjacent[b] = adjacent[a] | 1 << b, adjacent[b] | 1 << a
            if e == edge_start[m] or clique[e] != clique[e - 1]:
                members[count], closed[count], count = 0, fails, count + 1
            members[count - 1] |= (own[a] > 0) << a | (own[b] > 0) << b
        for T in range(1, full + 1):
            first, rest = trailing_zeros(T), T & (T - 1)
            border[T] = border[rest] | adjacent[first]
            for j in range(n):
                into[T, j] = into[rest, j] + w[first, j] if shared else into[rest, j] * w[first, j]
        for T in range(1, full + 1):
            reached, earlier = T & -T, 0
            while reached != earlier:
                reached, earlier = reached | (border[reached] & T), reached
            if reached != T:
                weights[m, :, T] = 0
                continue
            outside, alone = full - T, 1.0
            for j in range(n):
                q[j] = math.exp(log_miss(chance, shape, into[T, j])) if shared else into[T, j]
                if outside >> j & 1:
                    alone *= 1 - own[j] + own[j] * q[j]
            if together:
                alone = 1.0
                for c in range(count):
                    alone *= closed[c] if members[c] & T and members[c] & outside else 1.0
            # Without a direction, the focal vertex may as well be the first of each set.
            free, total = outside if shared else outside & -(T & -T), 0
            if chance < 1:  # Certain links leave no set of connected vertices apart.
                total = _cuts(T, free, q, members[: count * together], closed, sets, cut)
            for i in range(weights.shape[1]):
                if shared and not T >> i & 1:
                    continue
                weight = weights[m, i]
                joined = 1 - weight[T]  # Until now it has gathered the sum over the smaller sets.
                for at in range(1, total):
                    weight[np.uint64(sets[at])] += joined * cut[at]
                weight[T] = joined * alone


@lean_kernel
def _cuts(
    T: int, free: int, q: Floats, members: Ints, closed: Floats, sets: Ints, cut: Floats
) -> int:
    """List T with each subset of ``free``, and the chance that this subset has no link into T."""
    sets[0], cut[0], total = T, 1.0, 1
    for _ in range(popcount(free)):
        j, free = trailing_zeros(free), free & (free - 1)
        for at in range(total):
            sets[total + at], cut[total + at] = (
                sets[at] | 1 << j,
                cut[at] * (1.0 if len(members) else q[j]),
            )
        for c in range(len(members)):
            if members[c] >> j & 1 and members[c] & T:
                for at in range(total):
                    if not members[c] & ~sets[total + at]:  # Its last member has come.
                        cut[total + at] *= closed[c]
        total *= 2
    return total


@kernel
def _messages(
    n: int, weights: Floats, o: Floats, x: Floats, y: Floats
) -> tuple[Floats, Floats, Floats]:
    """g and h = 1 − g for each corner i, and x_j ∂g_i/∂x_j for each other corner j."""
    g, h, slopes = np.empty(len(x)), np.empty(len(x)), np.empty(len(x) * (n - 1))
    # The chance that a set takes part and none of it, or some of it, leads to the giant component.
    none, some, terms = np.ones(1 << n), np.zeros(1 << n), np.empty(1 << (n - 1))
    for m in range(len(weights)):
        for j in range(n):
            oj, half = o[m * n + j], np.uint64(1 << j)
            xj, yj = oj * x[m * n + j], oj * y[m * n + j]
            for S in range(half):
                none[half + S], some[half + S] = none[S] * xj, some[S] * oj + none[S] * yj
        for i in range(n):
            weight, own, reached = weights[m, i % weights.shape[1]], np.uint64(1 << i), 0.0
            for t in range(np.uint64(len(terms))):
                others = t + (t & ~(own - np.uint64(1)))  # t with a gap at bit i
                terms[t] = weight[others + own] * none[others]
                reached += weight[others + own] * some[others]
            for j in range(n - 2, -1, -1):  # Sum over the sets with j, then fold j away.
                half, total = np.uint64(1 << j), 0.0
                for t in range(half):
                    total += terms[half + t]
                    terms[t] += terms[half + t]
                slopes[(m * n + i) * (n - 1) + j] = max(total, 0.0)
            g[m * n + i], h[m * n + i] = max(terms[0], 0.0), max(reached, 0.0)
    return g, h, slopes
