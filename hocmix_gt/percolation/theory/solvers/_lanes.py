"""The kernels of the sweeps. Every value is a row of lanes, one for each φ."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from ...._core.arrays import Array, Floats, Ints
from ...._core.jit import lean_kernel, trailing_zeros
from ...._core.lanes import WIDTH, flushed, larger, largest, load, smaller, splat, store
from ...._core.prefetch import prefetch

LEAST_G = 1e-100
"""It stands for g = 0, by which no product could be divided."""

_LEAST_PRODUCT = 1e-290
_inlined: Any = register_jitable(_nrt=False, forceinline=True)


@lean_kernel
def begin(g: Floats, through: Array) -> None:
    """g = 0, but 1 at dead ends. ``through`` has a row for each lane, or one for all."""
    for slot in range(len(g)):
        if len(through) == 1:
            store(g, slot, splat(LEAST_G if through[0, slot] else 1.0))
        else:
            for lane in range(WIDTH):
                g[slot, lane] = LEAST_G if through[lane, slot] else 1.0


@lean_kernel
def multiply(owner: Ints, k: Floats, g: Floats, products: Floats) -> None:
    """Π g^k for each class."""
    least = splat(_LEAST_PRODUCT)
    for a in range(len(products)):
        store(products, a, splat(1.0))
    for slot in range(len(owner)):
        prefetch(products, owner[min(slot + 16, len(owner) - 1)])
        product, power, exponent = load(products, owner[slot]), load(g, slot), int(k[slot])
        while exponent > 1:
            if exponent & 1:
                product = flushed(product * power, least)
            power, exponent = flushed(power * power, least), exponent >> 1
        store(products, owner[slot], flushed(product * power, least))


@_inlined
def _between(y: Any, low: Any, high: Any) -> Any:
    """The mean of two entries of a table, when a member leads on with the chance y."""
    return (splat(1.0) - y) * low + y * high


@_inlined
def _triangle(miss: Floats, at: int, a: Any, b: Any, c: Any) -> tuple[Any, Any, Any]:
    """Each member's g from the others' y."""
    none, one, two = load(miss, at), load(miss, at + 1), load(miss, at + 2)
    low, high = _between(c, none, one), _between(c, one, two)
    last = _between(a, _between(b, none, one), _between(b, one, two))
    return _between(b, low, high), _between(a, low, high), last


@_inlined
def _clique(size: int, miss: Floats, at: int, scratch: Floats) -> None:
    """Turn each member's y, in the first rows of ``scratch``, into its g, as in ``_cliques``."""
    before, value = 3 * size, 4 * size + 1  # Member i's values are i + 1 rows from i(i + 1)/2.
    row = value + size * (size - 1) // 2
    for n in range(size):
        store(scratch, row + n, load(miss, at + n))
    for i in range(size - 1, 0, -1):
        y, low = load(scratch, i), load(scratch, row)
        for n in range(i):
            high = load(scratch, row + n + 1)
            store(scratch, row - i + n, _between(y, low, high))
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


@_inlined
def _receive(corner: int, v: int, o: Floats, g: Floats, products: Floats) -> tuple[Any, Any, Any]:
    """A member's x, its y with its chance of taking part, and 1 / g."""
    inverse = splat(1.0) / load(g, corner)
    x = smaller(load(products, v) * inverse, splat(1.0))
    return x, load(o, v if len(o) > 1 else 0) * (splat(1.0) - x), inverse


@_inlined
def _deliver(
    corner: int,
    v: int,
    new: Any,
    x: Any,
    inverse: Any,
    g: Floats,
    products: Floats,
    drift: Floats,
    moved: Array,
) -> Any:
    """Store a member's new g, and return the change in its z."""
    new = smaller(larger(new, splat(LEAST_G)), splat(1.0))
    old = load(g, corner)
    # A change within rounding is not made, for it would go back and forth and wear the product.
    rise, fall = flushed(new - old, old * splat(1e-15)), flushed(old - new, old * splat(1e-15))
    change = rise - fall
    store(g, corner, larger(old + change, splat(LEAST_G)))
    store(products, v, load(products, v) + x * change)
    step = (rise + fall) * inverse
    drift[np.uint64(v)] += largest(smaller(step, splat(1.0)) * x)
    moved[np.uint64(v >> 6)] |= 1 << (v & 63)
    return step


@lean_kernel
def update(
    start: Ints,
    table: Ints,
    miss: Floats,
    o: Floats,
    scratch: Floats,
    owner: Ints,
    g: Floats,
    products: Floats,
    drift: Floats,
    due: Ints,
    moved: Ints,
    change: Floats,
) -> int:
    """Update the cliques that are ``due`` in place, and return their number.

    ``drift`` gains how far each vertex has moved its neighbours, ``moved`` marks those vertices,
    and ``change`` keeps the largest change in z. Marks are bits.
    """
    worst, count, state = load(change, 0), 0, (g, products, drift, moved)
    for word in range(len(due)):
        bits, due[word] = due[word], 0
        while bits:
            c = np.uint64(64 * word + trailing_zeros(bits))
            i, size, at = start[c], start[c + np.uint64(1)] - start[c], table[c]
            bits, count = bits & (bits - 1), count + 1
            ahead = min(i + 24, len(owner) - 2)
            prefetch(products, owner[np.uint64(ahead)])
            prefetch(products, owner[np.uint64(ahead + 1)])
            prefetch(g, ahead + 16)
            prefetch(g, ahead + 17)
            if size > 3:
                for j in range(size):
                    x, y, inverse = _receive(i + j, owner[i + j], o, g, products)
                    store(scratch, j, y)
                    store(scratch, size + j, x)
                    store(scratch, 2 * size + j, inverse)
                _clique(size, miss, at, scratch)
                for j in range(size):
                    new, x, inverse = (
                        load(scratch, j),
                        load(scratch, size + j),
                        load(scratch, 2 * size + j),
                    )
                    worst = larger(worst, _deliver(i + j, owner[i + j], new, x, inverse, *state))
                continue
            # Most cliques are this small, and stay in registers.
            u, v = owner[np.uint64(i)], owner[np.uint64(i + 1)]
            x_u, y_u, over_u = _receive(i, u, o, g, products)
            x_v, y_v, over_v = _receive(i + 1, v, o, g, products)
            if size == 2:
                none, one = load(miss, at), load(miss, at + 1)
                g_u, g_v = _between(y_v, none, one), _between(y_u, none, one)
            else:
                w = owner[np.uint64(i + 2)]
                x_w, y_w, over_w = _receive(i + 2, w, o, g, products)
                g_u, g_v, g_w = _triangle(miss, at, y_u, y_v, y_w)
                worst = larger(worst, _deliver(i + 2, w, g_w, x_w, over_w, *state))
            worst = larger(worst, _deliver(i, u, g_u, x_u, over_u, *state))
            worst = larger(worst, _deliver(i + 1, v, g_v, x_v, over_v, *state))
    store(change, 0, worst)
    return count


@lean_kernel
def announce(
    first: Ints,
    cliques: Array,
    corners: Array,
    drift: Floats,
    moved: Ints,
    limit: float,
    due: Ints,
    g: Floats,
    products: Floats,
    renew: bool,
) -> bool:
    """Make the cliques due at each marked vertex that has drifted by over ``limit``, if any.

    With ``renew``, its product is made afresh, which rids it of the rounding in its updates.
    """
    found = False
    for word in range(len(moved)):
        bits, moved[word] = moved[word], 0
        while bits:
            v, bits = np.uint64(64 * word + trailing_zeros(bits)), bits & (bits - 1)
            if drift[v] > limit:
                drift[v], found = 0, True
                for at in range(np.uint64(first[v]), np.uint64(first[v + np.uint64(1)])):
                    due[np.uint64(cliques[at] >> 6)] |= 1 << (cliques[at] & 63)
                if renew:
                    product = splat(1.0)
                    for at in range(first[v], first[v + np.uint64(1)]):
                        product = flushed(product * load(g, corners[at]), splat(_LEAST_PRODUCT))
                    store(products, v, product)
    return found


@lean_kernel
def average(
    start: Ints,
    table: Ints,
    miss: Floats,
    o: Floats,
    scratch: Floats,
    slots: Ints,
    weights: Floats,
    owner: Ints,
    cliques: Ints,
    own: Ints,
    g: Floats,
    products: Floats,
    both: Floats,
    change: Floats,
) -> None:
    """Update the slots of a model, one clique size after another.

    ``cliques`` and ``own`` say where each size's cliques and slots start. ``both`` has a row for a
    slot's y, and beside it one for its new g.
    """
    worst, least = splat(0.0), splat(_LEAST_PRODUCT)
    for block in range(len(own) - 1):
        for slot in range(own[block], own[block + 1]):
            store(both, 2 * slot, _receive(slot, owner[slot], o, g, products)[1])
            store(both, 2 * slot + 1, splat(0.0))
        first, last = start[cliques[block]], start[cliques[block + 1]]
        size, at = start[cliques[block] + 1] - first, table[cliques[block]]
        for i in range(first, last, size):
            if size == 2:
                none, one = load(miss, at), load(miss, at + 1)
                y_u, y_v = load(both, 2 * slots[i]), load(both, 2 * slots[i + 1])
                _add(both, slots[i], weights[i], _between(y_v, none, one))
                _add(both, slots[i + 1], weights[i + 1], _between(y_u, none, one))
            elif size == 3:
                y_u, y_v = load(both, 2 * slots[i]), load(both, 2 * slots[i + 1])
                found = _triangle(miss, at, y_u, y_v, load(both, 2 * slots[i + 2]))
                for j in range(3):
                    _add(both, slots[i + j], weights[i + j], found[j])
            else:
                for j in range(size):
                    store(scratch, j, load(both, 2 * slots[i + j]))
                _clique(size, miss, at, scratch)
                for j in range(size):
                    _add(both, slots[i + j], weights[i + j], load(scratch, j))
        for slot in range(own[block], own[block + 1]):
            # The weights sum to 1 only within rounding, which must not start a giant.
            old = load(g, slot)
            new = smaller(larger(load(both, 2 * slot + 1), old), splat(1.0))
            worst = larger(worst, (new - old) / old)
            store(g, slot, new)
            # One factor of g^k is enough to be ahead of the last sweep, and cannot overflow.
            product = load(products, owner[slot]) / old * new
            store(products, owner[slot], flushed(product, least))
    store(change, 0, worst)


@_inlined
def _add(both: Floats, slot: int, weight: float, value: Any) -> None:
    store(both, 2 * slot + 1, load(both, 2 * slot + 1) + splat(weight) * value)
