"""GraphML, read with expat: graph-tool's own reader unpickles values of Python type."""

from dataclasses import dataclass
from typing import Any

from ..._core.checks import warn
from ...errors import InputError, InputWarning
from ...graphs import RawGraph, backend, is_weight, shown
from .._options import Options
from .declared import Declared, parse_xml, typed

_TYPES = {
    "boolean": "bool",
    "short": "int16_t",
    "int": "int32_t",
    "long": "int64_t",
    "float": "double",
    "double": "double",
    "string": "string",
}


def read(text: bytes, options: Options) -> RawGraph:
    """Read the nodes with their number and text attributes, and the edges."""
    options.refuse_others("GraphML", "format", "encoding")
    return _Reader(text, Declared(options.weights)).graph.finish()


def load(text: bytes) -> backend.Graph:
    """The graph as it is, with its vertex, edge and graph properties."""
    reader = _Reader(text, Declared(keeps_edges=True))
    g = backend.new_graph(len(reader.graph.vertices), reader.graph.pairs())
    g.set_directed(reader.graph.directed)
    owners: dict[str, tuple[str, list[Any], Any]] = {
        "node": ("v", list(g.vertices()), reader.graph.vertices.values()),
        "edge": ("e", sorted(g.edges(), key=g.edge_index.__getitem__), reader.graph.edges),
        "graph": ("g", [g], [reader.whole]),
    }
    for key in reader.keys.values():
        for domain, (letter, items, rows) in owners.items():
            if key.domain not in (domain, "all") or not key.stored_as:
                continue
            values = g.properties[letter, key.name] = g.new_property(letter, key.stored_as)
            for item, row in zip(items, rows, strict=True):
                value = row.get(key.name)
                try:
                    if isinstance(value, str) and key.stored_as != "string":
                        raise ValueError
                    if value is not None:
                        values[item] = value
                except (TypeError, ValueError, OverflowError, RuntimeError):
                    raise InputError(
                        f"the property {key.name!r} of type {key.value_type} holds {shown([value])}"
                    ) from None
    return g


@dataclass
class _Key:
    name: str
    value_type: str
    domain: str

    @property
    def stored_as(self) -> str | None:
        """graph-tool's name for the type, or None if values of it are not read."""
        if self.value_type == "vector_string":  # Later graph-tools do not escape the separator.
            return None
        element = _TYPES.get(self.value_type.removeprefix("vector_"))
        return element and (
            f"vector<{element}>" if self.value_type.startswith("vector_") else element
        )

    def value(self, text: str) -> Any:
        if not self.value_type.startswith("vector_"):
            return typed(text, self.value_type)
        return [typed(part, self.value_type[7:]) for part in text.split(",") if part.strip()]


class _Reader:
    def __init__(self, text: bytes, graph: Declared) -> None:
        self.graph = graph
        self.whole: dict[str, Any] = {}
        self.keys: dict[str | None, _Key] = {}
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}, "graph": self.whole}
        self._key: _Key | None = None
        self._owners: list[dict[str, Any]] = [self.whole]
        self._arcs: bool | None = None
        self._inside_data = 0
        parse_xml(text, "graphml", graph, self._start, self._end)
        if pickled := [key.name for key in self.keys.values() if "object" in key.value_type]:
            warn(f"left out {shown(pickled)}: Python objects are never unpickled", InputWarning)

    def _start(self, tag: str, given: dict[str, str], parent: str) -> None:
        if self._inside_data:
            self._inside_data += 1
        elif tag == "data":
            self._inside_data = 1
            self._key = self.keys.get(given.get("key"))
            self.graph.weighted |= parent == "edge" and bool(
                self._key and is_weight(self._key.name)
            )
        elif tag == "edge":
            self.graph.directed |= given.get("directed", "true" if self._arcs else "") == "true"
            self._owners.append(dict(self._defaults["edge"]))
            self.graph.add_edge(given.get("source"), given.get("target"), self._owners[-1])
        elif tag == "port" or (tag == "graph" and parent != "graphml"):
            self._owners.append({})  # What is said of these is not said of their node.
        elif tag == "node":
            self._owners.append(dict(self._defaults["node"]))
            self.graph.add_vertex(given.get("id"), self._owners[-1])
        elif tag == "key":
            value_type = given.get("attr.type", "drawing" if "yfiles.type" in given else "string")
            value_type = "long" if value_type.lower() == "integer" else value_type.lower()
            name = given.get("attr.name", given.get("id", ""))
            if name.startswith("_Graph__save__"):
                raise InputError("it holds a filtered view; save Graph(view, prune=True) instead")
            self._key = self.keys[given.get("id")] = _Key(name, value_type, given.get("for", "all"))
        elif tag == "graph" and parent == "graphml":
            if self._arcs is not None:
                raise InputError("it holds more than one graph; save each by itself")
            self._arcs = given.get("edgedefault") == "directed"
        elif tag == "hyperedge":
            raise InputError(
                "it holds hyperedges; export them as HIF, or as one group on each line"
            )

    def _end(self, tag: str, text: str) -> None:
        key = self._key if self._key and self._key.stored_as else None
        if self._inside_data:
            self._inside_data -= 1
            if not self._inside_data and key:
                self._owners[-1][key.name] = key.value(text)
            elif tag == "NodeLabel" and text.strip():  # yEd
                self._owners[-1].setdefault("label", text.strip())
        elif tag in ("node", "edge", "port") or (tag == "graph" and len(self._owners) > 1):
            self._owners.pop()
        elif tag == "default" and key:
            for domain, defaults in self._defaults.items():
                if key.domain in (domain, "all"):
                    defaults[key.name] = key.value(text)
