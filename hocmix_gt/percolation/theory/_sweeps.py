"""Plain iteration from g = 0, for eight values of φ side by side in vector lanes.

Away from a threshold this converges in a few dozen sweeps that need neither a logarithm nor a
Jacobian. Each iterate bounds the solution, so where it is slow, Newton's method takes over.

Message passing sweeps in place, and after a whole sweep turns only to the cliques whose inputs have
moved most: what converges slowly is usually one small part of the network.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._core import lanes
from ..._core.arrays import Array, Floats, Ints
from ..._core.jit import kernel, lean_kernel
from ..._core.lanes import WIDTH, flushed, larger, largest, load, smaller, splat, store
from ..._core.threads import checkpoint
from ._cliques import Cliques
from ._equations import CERTAIN, Equations

BUDGET = 400
"""Work, in whole sweeps, after which Newton's method is likely to be cheaper."""

_PATIENCE = 10
"""On a thin network its linear systems are slow too, so the budget is this many times as large."""

_MOST_SWEEPS = 100_000
"""Beyond this the tolerance would no longer bound the error in z by 10^−10."""

_CALL = 200
"""A call costs as much as so many cliques."""

_LEAST_G, _LEAST_PRODUCT = 1e-100, 1e-290
_FOCUS = 0.2
"""A clique is due when its members have moved by this share of the last largest move."""

_REPEATS = 64


_Arrays = tuple[Ints, Ints, Floats, Floats, Floats, Ints]


class Swept(NamedTuple):
    """The state that one lane reached."""

    converged: bool
    outside: Floats
    """For each class, the product of g over its cliques."""
    z: Callable[[], Floats]


def sweep(equations: Equations, cliques: Cliques, phi: Sequence[float]) -> list[Swept]:
    """Iterate at up to ``WIDTH`` values of φ."""
    values = [*phi, *[phi[-1]] * (WIDTH - len(phi))]
    miss, g = lanes.rows(cliques.table_start[-1], 0), lanes.rows(len(equations.owner), 0)
    o = lanes.rows(equations.num_classes if cliques.whole and equations.action.uneven else 1, 1)
    walks = []
    for lane, value in enumerate(values):
        chance = equations.occupation(value)
        miss[:, lane] = cliques.tables(equations.action.law(value), chance).miss
        o[:, lane] = chance if cliques.whole else 1
        walks.append(equations.endless(value)[0])
    _start(g, np.array(walks[:1] if all(each is walks[0] for each in walks) else walks))
    widest = int(cliques.sizes.max())
    tables = cliques.start, cliques.table_start[cliques.kinds], miss, o
    scratch = lanes.rows(widest * (widest + 11) // 2, 0)
    iterate = _in_place if equations.closure.by_vertex else _in_step
    converged, products = iterate(equations, (*tables, scratch, cliques.owner), g)

    def logarithm(lane: int) -> Callable[[], Floats]:
        return lambda: np.where(g[:, lane] > _LEAST_G, np.abs(np.log(g[:, lane])), CERTAIN)

    return [Swept(bool(converged[i]), products[:, i], logarithm(i)) for i in range(len(phi))]


def _tolerance(sweeps: float) -> float:
    """The change in z over a whole sweep that ends the iteration.

    If it fell by a factor ρ in each of n sweeps to 10^−13, then 1 / (1 − ρ) is about n / 30.
    """
    return 3e-12 / min(max(sweeps, 30), 100)


def _in_place(equations: Equations, arrays: _Arrays, g: Floats) -> tuple[Array, Floats]:
    products, drift = lanes.rows(equations.num_classes, 1), np.zeros(equations.num_classes)
    count, change, converged = len(arrays[1]), np.ones((1, WIDTH)), np.zeros(WIDTH, dtype=bool)
    every = np.arange(count, dtype=np.uint32)
    chosen, seen = np.empty_like(every), np.zeros(count)
    sweeps, work, last_work, last_change = 0, 0.0, 0.0, np.ones(WIDTH)

    def update(cliques: Array, limit: float) -> tuple[float, int]:
        nonlocal sweeps, work
        checkpoint()
        moved, done = _update(*arrays, g, products, drift, seen, cliques, limit, chosen, change)
        sweeps, work = sweeps + 1, work + (0.15 * len(cliques) + done + _CALL) / (count + _CALL)
        return moved, done

    def promising() -> bool:
        """Whether, at its latest rate, some lane that is left would finish within the budget."""
        if work < BUDGET / 4:
            return True
        left = BUDGET * (_PATIENCE if equations.thin else 1) - work
        now, before = change[0, ~converged], last_change[~converged]
        expected = now * np.minimum(now / before, 1) ** (max(left, 0) / (work - last_work))
        return sweeps < _MOST_SWEEPS and bool((expected <= _tolerance(sweeps)).any())

    while True:
        # The products are kept up by division, so they are made afresh before each check.
        _multiply(equations.owner, equations.k, g, products)
        change[:] = drift[:] = 0
        moved, _ = update(every, -np.inf)
        converged |= change[0] <= _tolerance(sweeps)
        if converged.all() or not promising():
            _multiply(equations.owner, equations.k, g, products)
            return converged, products
        last_work, last_change = work, change[0].copy()
        while work < 2 * last_work + 30 and moved > (least := 0.2 * _tolerance(sweeps)):
            limit = max(_FOCUS * moved, least)
            moved, active = update(every, limit)
            focus = chosen[:active].copy()
            for _ in range(min(count // (2 * active + 1), _REPEATS) if active else 0):
                moved, done = update(focus, limit)
                if not done:
                    break
            moved = max(moved, limit) if limit > least else moved


def _in_step(equations: Equations, arrays: _Arrays, g: Floats) -> tuple[Array, Floats]:
    products, sums = lanes.rows(equations.num_classes, 1), lanes.rows(len(g), 0)
    closure, y = equations.closure, lanes.rows(len(g), 0)
    assert closure.averaging is not None
    for sweeps in range(1, BUDGET // 3):
        checkpoint()
        _multiply(equations.owner, equations.k, g, products)
        change = _average(
            *arrays, closure.groups.slots, closure.averaging, equations.owner, g, products, y, sums
        )
        if (converged := change[0] <= _tolerance(sweeps)).all():
            break
    _multiply(equations.owner, equations.k, g, products)
    return converged, products


@lean_kernel
def _start(g: Floats, through: Array) -> None:
    for slot in range(len(g)):
        if len(through) == 1:
            store(g, slot, splat(_LEAST_G if through[0, slot] else 1.0))
        else:
            for lane in range(WIDTH):
                g[slot, lane] = _LEAST_G if through[lane, slot] else 1.0


@lean_kernel
def _multiply(owner: Ints, k: Floats, g: Floats, products: Floats) -> None:
    """Π g^k for each class."""
    least = splat(_LEAST_PRODUCT)
    for a in range(len(products)):
        store(products, a, splat(1.0))
    for slot in range(len(owner)):
        product, power, exponent = load(products, owner[slot]), load(g, slot), int(k[slot])
        while exponent > 1:
            if exponent & 1:
                product = flushed(product * power, least)
            power, exponent = flushed(power * power, least), exponent >> 1
        store(products, owner[slot], flushed(product * power, least))


@lean_kernel
def _clique(size: int, miss: Floats, at: int, scratch: Floats) -> None:
    """Turn each member's y, in the first rows of ``scratch``, into its g, as in ``_cliques``."""
    before, value = 3 * size, 4 * size + 1  # Member i's values are i + 1 rows from i(i + 1)/2.
    row = value + size * (size - 1) // 2
    for n in range(size):
        store(scratch, row + n, load(miss, at + n))
    for i in range(size - 1, 0, -1):
        y, low = load(scratch, i), load(scratch, row)
        x = splat(1.0) - y
        for n in range(i):
            high = load(scratch, row + n + 1)
            store(scratch, row - i + n, x * low + y * high)
            low = high
        row -= i
    store(scratch, before, splat(1.0))
    for i in range(size):
        y, total, carried = load(scratch, i), splat(0.0), splat(0.0)
        x = splat(1.0) - y
        for n in range(i + 1):
            chance = load(scratch, before + n)
            total = total + chance * load(scratch, row + n)
            store(scratch, before + n, x * chance + carried)
            carried = y * chance
        store(scratch, before + i + 1, carried)
        store(scratch, i, total)
        row += i + 1


@lean_kernel
def _update(
    start: Ints,
    table: Ints,
    miss: Floats,
    o: Floats,
    scratch: Floats,
    owner: Ints,
    g: Floats,
    products: Floats,
    drift: Floats,
    seen: Floats,
    cliques: Array,
    limit: float,
    chosen: Array,
    change: Floats,
) -> tuple[float, int]:
    """Update the cliques whose members have drifted by more than ``limit``, and list them.

    Return the most that any moved its members, and their number. ``change`` gathers that in z.
    """
    one, worst, moved, count, each = splat(1.0), load(change, 0), 0.0, 0, len(o) > 1
    least = splat(_LEAST_PRODUCT)
    for c in cliques:
        first, size, total = start[c], start[c + np.uint32(1)] - start[c], 0.0
        if size == 2:  # Most cliques. What follows, written out so that it stays in registers.
            a, b = np.uint64(owner[np.uint64(first)]), np.uint64(owner[np.uint64(first + 1)])
            total = drift[a] + drift[b]
            if total - seen[c] <= limit:
                continue
            old_a, old_b, occupied = (
                load(g, first),
                load(g, first + 1),
                one - load(miss, table[c] + 1),
            )
            over_a, over_b, empty = one / old_a, one / old_b, load(miss, table[c] + 1)
            x_a, x_b = (
                smaller(load(products, a) * over_a, one),
                smaller(load(products, b) * over_b, one),
            )
            o_a, o_b = load(o, a if each else 0), load(o, b if each else 0)
            new_a = smaller(larger(empty + occupied * (one - o_b + o_b * x_b), old_a), one)
            new_b = smaller(larger(empty + occupied * (one - o_a + o_a * x_a), old_b), one)
            step_a, step_b = (new_a - old_a) * over_a, (new_b - old_b) * over_b
            push_a, push_b = (
                largest(smaller(step_a, one) * x_a),
                largest(smaller(step_b, one) * x_b),
            )
            store(g, first, new_a)
            store(g, first + 1, new_b)
            store(products, a, flushed(x_a * new_a, least))
            store(products, b, flushed(x_b * new_b, least))
            drift[a], drift[b] = drift[a] + push_a, drift[b] + push_b
            worst, moved = larger(worst, larger(step_a, step_b)), max(moved, push_a, push_b)
            seen[c], chosen[np.uint64(count)], count = drift[a] + drift[b], c, count + 1
            continue
        for j in range(size):
            total += drift[np.uint64(owner[first + j])]
        if total - seen[c] <= limit:
            continue
        for j in range(size):
            v, inverse = owner[first + j], one / load(g, first + j)
            x = smaller(load(products, v) * inverse, one)
            store(scratch, j, load(o, v * each) * (one - x))
            store(scratch, size + j, x)
            store(scratch, 2 * size + j, inverse)
        _clique(size, miss, table[c], scratch)
        for j in range(size):
            v, old, x = np.uint64(owner[first + j]), load(g, first + j), load(scratch, size + j)
            new = smaller(larger(load(scratch, j), old), one)
            step = (new - old) * load(scratch, 2 * size + j)
            worst, push = larger(worst, step), largest(smaller(step, one) * x)
            store(g, first + j, new)
            store(products, v, flushed(x * new, least))
            drift[v] += push
            total, moved = total + push, max(moved, push)
        seen[c], chosen[count], count = total, c, count + 1
    store(change, 0, worst)
    return moved, count


@kernel
def _average(
    start: Ints,
    table: Ints,
    miss: Floats,
    o: Floats,
    scratch: Floats,
    classes: Ints,
    slots: Ints,
    weights: Floats,
    owner: Ints,
    g: Floats,
    products: Floats,
    y: Floats,
    sums: Floats,
) -> Floats:
    """Update every slot from the last sweep's values, and return the largest change in z."""
    one, worst, each = splat(1.0), splat(0.0), len(o) > 1
    for slot in range(len(g)):
        x = smaller(load(products, owner[slot]) / load(g, slot), one)
        store(y, slot, load(o, owner[slot] * each) * (one - x))
        store(sums, slot, splat(0.0))
    for c in range(len(table)):
        first, size = start[c], start[c + 1] - start[c]
        for j in range(size):
            store(scratch, j, load(y, slots[first + j]))
        _clique(size, miss, table[c], scratch)
        for j in range(size):
            slot = slots[first + j]
            store(sums, slot, load(sums, slot) + splat(weights[first + j]) * load(scratch, j))
    for slot in range(len(g)):
        old = load(g, slot)
        new = smaller(larger(load(sums, slot), old), one)
        worst = larger(worst, (new - old) / old)
        store(g, slot, new)
    change = np.empty((1, WIDTH))
    store(change, 0, worst)
    return change
