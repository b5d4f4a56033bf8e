"""A tournament tree, from which to draw one of the entries with the least key.

Node 1 is the root, node i has the children 2i and 2i + 1, and the second half are the entries. Each
node holds the least key below it, and how many entries have that key.
"""

import numpy as np

from ..._core.arrays import Array, Ints
from ..._core.jit import below, lean_kernel

ABSENT = 2**62
"""The key of an entry that is not to be drawn."""

_KEY, _COUNT = range(2)


def tournament(room: int, smaller: Ints | None = None) -> Ints:
    """A tree with room for this many entries, which takes over those of a smaller tree."""
    tree = np.zeros((2 * room, 2), dtype=np.int64)
    tree[:, _KEY] = ABSENT
    if smaller is not None:
        entries = smaller[len(smaller) // 2 :]
        tree[room : room + len(entries)] = entries
        _play_all(tree)
    return tree


@lean_kernel
def is_empty(tree: Ints) -> bool:
    """Whether every entry is absent."""
    return tree[1, _COUNT] == 0


@lean_kernel
def set_key(tree: Ints, entry: int, key: int) -> None:
    """Change an entry's key."""
    node = (len(tree) >> 1) + entry
    tree[node, _KEY] = key
    tree[node, _COUNT] = key != ABSENT
    while node > 1 and _play(tree, node >> 1):
        node >>= 1


@lean_kernel
def draw_least(tree: Ints, state: Array) -> int:
    """A uniform choice among the entries with the least key."""
    room = len(tree) >> 1
    skip = below(state, tree[1, _COUNT])
    node = 1
    while node < room:
        node *= 2
        on_left = tree[node, _COUNT] if tree[node, _KEY] == tree[1, _KEY] else 0
        if skip >= on_left:
            skip -= on_left
            node += 1
    return node - room


@lean_kernel
def _play(tree: Ints, node: int) -> bool:
    """Recompute a node from its children; return whether it changed."""
    key = min(tree[2 * node, _KEY], tree[2 * node + 1, _KEY])
    count = 0
    for child in range(2 * node, 2 * node + 2):
        if tree[child, _KEY] == key:
            count += tree[child, _COUNT]
    changed = key != tree[node, _KEY] or count != tree[node, _COUNT]
    tree[node, _KEY] = key
    tree[node, _COUNT] = count
    return changed


@lean_kernel
def _play_all(tree: Ints) -> None:
    for node in range(len(tree) // 2 - 1, 0, -1):
        _play(tree, node)
