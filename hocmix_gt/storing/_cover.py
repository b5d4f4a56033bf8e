"""Covers as graph-tool files and as GraphML."""

import hashlib
import json
import re
from typing import IO, Any
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from ..covers import CliqueCover, edge_cliques, edges_of, graph_of, trusted_cover, vertex_data
from ..errors import InputError
from ..graphs import backend
from ._stamp import COVER, check_stamp, json_object, stamp

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GRAPHML_TYPES = {"O": "string", "U": "string", "b": "boolean", "f": "double"}


def _checksum(cover: CliqueCover) -> str:
    digest = hashlib.sha256(str(cover.num_vertices).encode())
    for size, rows in cover.cliques.items():
        digest.update(f" {size}:{len(rows)} ".encode() + rows.astype("<i8").tobytes())
    return digest.hexdigest()


def _header(cover: CliqueCover) -> dict[str, Any]:
    provenance = json.dumps(cover.provenance)
    return {**stamp(COVER), "provenance": provenance, "cliques_sha256": _checksum(cover)}


def write_gt(cover: CliqueCover, file: IO[bytes]) -> None:
    """Write graph-tool's binary format."""
    g = graph_of(cover)  # The user may have changed cover.graph.
    for name, value in _header(cover).items():
        g.gp[name] = g.new_gp("string" if isinstance(value, str) else "int32_t", val=value)
    file.write(backend.gt_bytes(g))


def write_graphml(cover: CliqueCover, file: IO[bytes]) -> None:
    """Write GraphML in the standard types only, which other tools need and graph-tool exceeds."""
    header = {**_header(cover), "clique_sizes": ", ".join(map(str, cover.sizes))}
    joint = [", ".join(map(str, row)) for row in cover.joint_degrees.tolist()]
    columns = {**vertex_data(cover), "joint_degree": np.array(joint, dtype=object)}
    keys = [("graph", k, "string" if isinstance(v, str) else "int") for k, v in header.items()]
    keys += [("node", k, _GRAPHML_TYPES.get(v.dtype.kind, "long")) for k, v in columns.items()]
    keys += [("edge", "clique", "long"), ("edge", "clique_size", "long")]

    def write(text: str) -> None:
        if illegal := _NOT_XML.search(text):
            raise InputError(f"XML cannot hold the character {illegal[0]!r}; save as .gt instead")
        file.write(f"{text}\n".encode())

    def data(first_key: int, values: Any) -> str:
        texts = (str(v).lower() if isinstance(v, bool) else str(v) for v in values)
        escaped = (escape(text, {"\r": "&#13;"}) for text in texts)
        return "".join(f'<data key="k{i}">{t}</data>' for i, t in enumerate(escaped, first_key))

    write('<?xml version="1.0" encoding="UTF-8"?>')
    write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">')
    for i, (domain, name, kind) in enumerate(keys):
        write(f'<key id="k{i}" for="{domain}" attr.name={quoteattr(name)} attr.type="{kind}"/>')
    write(f'<graph edgedefault="undirected">\n{data(0, header.values())}')
    for v, row in enumerate(zip(*(values.tolist() for values in columns.values()), strict=True)):
        write(f'<node id="n{v}">{data(len(header), row)}</node>')
    edge = f'<edge source="n%d" target="n%d">{data(len(keys) - 2, ["%d", "%d"])}</edge>'
    np.savetxt(file, np.column_stack([edges_of(cover), *edge_cliques(cover)]), fmt=edge)
    write("</graph>\n</graphml>")


def records_cover(g: backend.Graph) -> bool:
    """Whether a graph is a saved cover, or ``cover.graph`` as graph-tool itself saves it."""
    return _is_stamped(g) or ("clique" in g.ep and "clique_size" in g.ep)


def _is_stamped(g: backend.Graph) -> bool:
    return "format" in g.gp and str(g.gp["format"]).startswith("hocmix_gt")


def cover_of(g: backend.Graph) -> CliqueCover:
    """The cover in a graph that was loaded from a file."""
    try:
        header = {name: g.gp[name] for name in g.gp} if _is_stamped(g) else None
    except UnicodeDecodeError:
        raise InputError("it is damaged: a graph property is not UTF-8") from None
    if header is None:
        return CliqueCover.from_graph(g)
    check_stamp(header, COVER)
    found = CliqueCover.from_graph(g)
    if header.get("cliques_sha256") != _checksum(found):
        raise InputError(
            "its cliques do not match their checksum, so it is damaged or was edited; "
            "CliqueCover.from_graph takes a graph that was changed on purpose"
        )
    provenance = json_object(header.get("provenance", ""), "its provenance")
    return trusted_cover(found.cliques, found.num_vertices, provenance, vertex_data(found))
