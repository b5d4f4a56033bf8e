"""GEXF, Gephi's format. A dynamic graph is read as the union of its times."""

from typing import Any

from ...errors import InputError
from ...graphs import RawGraph, is_weight
from .._options import Options
from .declared import Declared, parse_xml, typed


def read(text: bytes, options: Options) -> RawGraph:
    """Read the nodes with their labels and attributes, and the edges."""
    options.refuse_others("GEXF", "format", "encoding")
    reader = _Reader()
    parse_xml(text, "gexf", reader.start, reader.end)
    return reader.graph.finish()


class _Reader:
    def __init__(self) -> None:
        self.graph = Declared()
        self.edge_type: str | None = None
        self.domain = ""
        self.keys: dict[str | None, tuple[str, str]] = {}
        self.key = ("", "")
        self.defaults: dict[str, Any] = {}
        self.open_nodes: list[dict[str, Any]] = []

    def start(self, tag: str, given: dict[str, str], parent: str) -> None:
        if tag == "edge":
            self.graph.add_edge(given.get("source"), given.get("target"))
            self.graph.directed |= given.get("type", self.edge_type) == "directed"
            self.graph.weighted |= typed(given.get("weight", "1"), "double") != 1
        elif tag == "node":
            self.open_nodes.append({**self.defaults, "label": given.get("label")})
            self.graph.add_vertex(given.get("id"), self.open_nodes[-1])
        elif tag == "attvalue" and self.open_nodes:
            if key := self.keys.get(given.get("for", given.get("id"))):
                self.open_nodes[-1][key[0]] = typed(given.get("value", ""), key[1])
        elif tag == "attributes":
            self.domain = given.get("class", "node")
        elif tag == "attribute":
            self.key = given.get("title", given.get("id", "")), given.get("type", "").lower()
            if self.domain == "node":
                self.keys[given.get("id")] = self.key
            else:
                self.graph.weighted |= is_weight(self.key[0])
        elif tag == "graph":
            if self.edge_type is not None:
                raise InputError("it holds more than one graph; save each by itself")
            self.edge_type = given.get("defaultedgetype", "undirected")

    def end(self, tag: str, text: str) -> None:
        if tag == "node":
            self.open_nodes.pop()
        elif tag == "default" and self.domain == "node":
            self.defaults[self.key[0]] = typed(text, self.key[1])
