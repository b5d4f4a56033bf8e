"""The two questions of the guard on result maps that only the interpreter can answer.

A ``Vertex`` tells nothing of its graph but an address, and graph-tool keeps no list of graphs. The
user may make a view, or load the graph, long after the cover was made, so we cannot keep one
either. Hence the search of the heap, once for each graph.

graph-tool's own code and the user's index a map by the same call. Only the user can have mistaken
one numbering for another, and only the call stack tells the two apart.
"""

import gc
import sys
from typing import Any
from weakref import WeakValueDictionary

from ..graphs import backend

_graphs: WeakValueDictionary[int, Any] = WeakValueDictionary()


def graph_of_vertex(vertex: Any, likely: backend.Graph | None = None) -> backend.Graph | None:
    """The live graph or view that a ``Vertex`` is from. ``likely`` is tried before any search."""
    address = vertex.graph_ptr()
    if address and address not in _graphs:
        if likely is not None and _address(likely) == address:
            _graphs[address] = likely
        else:
            types = [backend.graph_tool().Graph]
            for each in types:
                types.extend(each.__subclasses__())
            for g in gc.get_referrers(*types):
                if type(g) in types and _address(g) == address:
                    _graphs[address] = g
    return _graphs.get(address)


def _address(g: backend.Graph) -> int | None:
    try:
        return int(next(g.vertices()).graph_ptr())
    except (StopIteration, AttributeError):  # no vertices, or not yet built
        return None


def indexed_by_graph_tool() -> bool:
    """Whether the nearest caller outside this folder is graph-tool."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame.f_globals.get("__name__", "").startswith("graph_tool")
