"""Peeling away the slots from which every walk comes to an end."""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Floats, Ints
from ..._core.jit import kernel


class Groups(NamedTuple):
    """Corners laid end to end. Each corner depends on the others of its group."""

    start: Ints
    slots: Ints
    """The slot of each corner."""
    fed: Array
    """The slots that may lead to the giant component whatever their groups do."""


@kernel
def grouped(labels: Ints, count: int) -> tuple[Ints, Ints]:
    """A stable counting sort: where each label starts, and the places in order of label."""
    start, order = np.zeros(count + 2, np.int64), np.empty(len(labels), np.int64)
    for label in labels:
        start[label + 2] += 1
    for label in range(count):
        start[label + 2] += start[label + 1]
    for place in range(len(labels)):
        order[start[labels[place] + 1]] = place
        start[labels[place] + 1] += 1
    return start[:-1], order


def endless(
    groups: Groups, alive: Array, owner: Ints, k: Floats, count: int
) -> tuple[Array, Array]:
    """Which slots have an endless walk through their clique, and through the other cliques.

    Walks keep to the slots that are ``alive``. There are ``count`` classes.
    """
    corners, slots = grouped(groups.slots, len(owner)), grouped(owner, count)
    return _peel(groups.start, groups.slots, groups.fed, *corners, alive, owner, k, *slots)


@kernel
def _peel(
    group_start: Ints,
    slots: Ints,
    fed: Array,
    corner_start: Ints,
    corners: Ints,
    alive: Array,
    owner: Ints,
    k: Floats,
    start: Ints,
    members: Ints,
) -> tuple[Array, Array]:
    group, onward = np.empty(len(slots), np.int32), np.empty(len(group_start) - 1, np.int32)
    for each in range(len(onward)):
        onward[each] = group_start[each + 1] - group_start[each]  # its corners that lead on
        for corner in range(group_start[each], group_start[each + 1]):
            group[corner] = each
    leads, served = np.ones(len(slots), np.bool_), np.ones(len(slots), np.bool_)
    through, beyond = np.empty(len(k), np.bool_), np.ones(len(k), np.bool_)
    support = np.empty(len(k), np.int32)  # a slot's corners with another that leads on
    live = np.zeros(len(start) - 1)  # cliques at a vertex of each class that may be endless
    for i in range(len(k)):
        support[i] = corner_start[i + 1] - corner_start[i] + fed[i]
        through[i] = alive[i] and support[i] > 0
        live[owner[i]] += k[i] * through[i]
    waiting, count = np.empty(len(live) + len(k), np.int32), 0
    for a in range(len(live)):
        if live[a] <= 1:
            waiting[count] = a
            count += 1
    while count:
        count -= 1
        a = waiting[count]
        for j in members[start[a] : start[a + 1]]:
            if not beyond[j] or live[a] != through[j]:
                continue
            beyond[j] = False
            for corner in corners[corner_start[j] : corner_start[j + 1]]:
                each = group[corner]
                leads[corner] = False
                onward[each] -= 1
                if onward[each] > 1:
                    continue
                for other in range(group_start[each], group_start[each + 1]):
                    if served[other] and onward[each] == leads[other]:
                        i = slots[other]
                        served[other] = False
                        support[i] -= 1
                        if support[i] == 0 and through[i]:
                            through[i] = False
                            live[owner[i]] -= k[i]
                            if live[owner[i]] <= 1:
                                waiting[count] = owner[i]
                                count += 1
    return through, beyond
