"""Covers in HIF, the JSON hypergraph interchange format that XGI and HyperNetX read."""

import itertools
import json
import math
from collections.abc import Mapping
from typing import IO, Any

import numpy as np

from .._core.arrays import Array
from .._core.checks import warn
from .._core.provenance import versions
from ..covers import CliqueCover, check_cliques, group_by_size, trusted_cover, vertex_data
from ..errors import InputError, InputWarning
from ._stamp import COVER, check_stamp, stamp


def write_hif(cover: CliqueCover, file: IO[bytes]) -> None:
    """Write each clique as a hyperedge. Nodes go by their names if those are distinct."""
    columns = {key: values.tolist() for key, values in vertex_data(cover).items()}
    ids: list[Any] = list(range(cover.num_vertices))
    names = columns.get("name", ())
    if len(set(names)) == len(ids) and isinstance(names[0], str):
        ids = columns.pop("name")
    nodes = [
        {"node": node, "attrs": {key: _plain(values[v]) for key, values in columns.items()}}
        for v, node in enumerate(ids)
    ]
    cliques = itertools.chain.from_iterable(rows.tolist() for rows in cover.cliques.values())
    document = {
        "network-type": "undirected",
        "metadata": {**stamp(COVER), "provenance": cover.provenance},
        "nodes": nodes,
        "edges": [{"edge": number} for number in range(cover.num_cliques)],
        "incidences": [
            {"edge": number, "node": ids[v]}
            for number, clique in enumerate(cliques)
            for v in clique
        ],
    }
    file.write(json.dumps(document).encode())


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity: they are written as null, and as text."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return value


def cover_of_hif(document: Mapping[str, Any]) -> CliqueCover:
    """The cover whose cliques are the hyperedges, which must share at most one node."""
    metadata = document.get("metadata")
    provenance: Any = {"method": "given", "versions": versions()}
    if isinstance(metadata, dict) and metadata.get("format") == COVER:
        check_stamp(metadata, COVER)
        provenance = metadata.get("provenance")
        if not isinstance(provenance, dict):
            raise InputError("it is damaged: it has no provenance")
    nodes, incidences = (
        _records(document, "nodes", "node"),
        _records(document, "incidences", "edge", "node"),
    )
    ids = list(dict.fromkeys(record["node"] for record in nodes + incidences))
    if not ids:
        raise InputError("it holds no network")
    numbered = set(ids) == set(range(len(ids)))
    index = {node: node if numbered else v for v, node in enumerate(ids)}
    members: dict[Any, set[int]] = {}
    for record in incidences:
        members.setdefault(record["edge"], set()).add(index[record["node"]])

    attributes: list[dict[str, Any]] = [{} for _ in ids]
    for record in nodes:
        if isinstance(record.get("attrs"), dict):
            attributes[index[record["node"]]].update(record["attrs"])
    keys = dict.fromkeys(key for each in attributes for key in each)
    columns = {key: _column([each.get(key) for each in attributes]) for key in keys}
    names = None if numbered else np.array(list(map(str, ids)), dtype=object)
    if names is not None:
        if len(set(names)) < len(ids):
            raise InputError("two nodes have ids that differ only as a number does from its text")
        if "name" in columns:
            columns.setdefault("original_name", columns["name"])
        columns["name"] = names

    cliques = group_by_size(sorted(clique) for clique in members.values() if len(clique) > 1)
    check_cliques(cliques, len(ids), names)
    lone = sum(len(clique) == 1 for clique in members.values())
    ignored = ["direction"] * (document.get("network-type") == "directed")
    ignored += ["weights"] * any(record.get("weight", 1) != 1 for record in incidences)
    ignored += [f"{lone:,} hyperedges of a single node"] * bool(lone)
    if ignored:
        warn(f"made a cover of the hypergraph: ignored {', '.join(ignored)}", InputWarning)
    return trusted_cover(cliques, len(ids), provenance, columns)


def _records(document: Mapping[str, Any], section: str, *keys: str) -> list[dict[str, Any]]:
    records = document.get(section, [])
    for record in records if isinstance(records, list) else [None]:
        if not (isinstance(record, dict) and all(type(record.get(k)) in (int, str) for k in keys)):
            raise InputError(
                f"each of its {section} needs {' and '.join(map(repr, keys))}, as text or a whole "
                f"number, but one is {str(record)[:80]}"
            )
    return records


def _column(values: list[Any]) -> Array:
    """Booleans, integers or floats if all values are such, with NaN for a gap; otherwise text."""
    kinds = set(map(type, values))
    in_range = all(abs(v) < 2**63 for v in values if type(v) is int)
    if kinds == {bool} or (kinds == {int} and in_range):
        return np.array(values)
    numbers = (
        v is None or type(v) in (int, float) or v in ("Infinity", "-Infinity") for v in values
    )
    if kinds != {str} and in_range and all(numbers):
        return np.array([math.nan if v is None else float(v) for v in values])
    texts = ["" if v is None else v if isinstance(v, str) else json.dumps(v) for v in values]
    return np.array(texts, dtype=object)
