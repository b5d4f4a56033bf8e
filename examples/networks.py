"""Named networks, from graph-tool's collection and from a folder of downloads."""

import argparse
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import hocmix_gt as hx

# Each network's file in the data folder, or None if graph-tool's collection has it.
TWELVE = {
    "lesmis": None,
    "celegansneural": None,
    "polblogs": None,
    "cond-mat": None,
    "astro-ph": None,
    "ca-AstroPh": "ca-AstroPh.mtx.gz",
    "twitter": "out.ego-twitter.gz",
    "facebook-wosn": "facebook-links.txt.gz",
    "douban": "soc-douban.mtx.gz",
    "brightkite": "out.loc-brightkite_edges.gz",
    "topology": "internet-topology.gt.xz",
    "caida": "as-caida20071105.txt.gz",
}
# Roads, grids and the like, whose short loops do not lie within cliques.
LOOPY = {
    "power": None,
    "exnet-water": "exnet-water.txt.gz",
    "gridkit": "gridkit-eupowergrid.gt.xz",
    "minnesota": "minnesota.txt.gz",
    "roads-california": "roads-california.gt.xz",
    "PGP": "PGPgiantcompo.txt.gz",
    "roads-ny": "dimacs9-NY.gt.xz",
}
FILES = TWELVE | LOOPY
SPARES = (
    "hep-th",
    "netscience",
    "as-22july06",
    "cond-mat-2003",
    "email-Enron",
    "polbooks",
    "power",
)


def source(name: str, data: str | Path | None) -> str | Path | None:
    """What read_graph needs for this network, or None if its file is not under ``data``."""
    file = FILES.get(name)
    if file is None:
        return f"collection:{name}"
    return next(Path(data).glob(f"**/{file}"), None) if data else None


def load(name: str, data: str | Path | None):
    """The network as a simple graph. Its arcs and loops are known, so they raise no warning."""
    found = source(name, data)
    if found is None:
        raise FileNotFoundError(f"{name} needs the file {FILES[name]} in the data folder")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hx.InputWarning)
        return hx.read_graph(found)


def available(
    names: list[str], data: str | Path | None, spares: Sequence[str] = SPARES
) -> list[str]:
    """``names``, with a spare from graph-tool's collection in place of each missing file."""
    chosen, unused = [], iter(spare for spare in spares if spare not in names)
    for name in names:
        if source(name, data) is None:
            spare = next(unused, None)
            print(f"no {FILES[name]}: {f'using {spare}' if spare else 'skipped'}", file=sys.stderr)
            chosen += [spare] if spare else []
        else:
            chosen.append(name)
    return chosen


def parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments that the scripts share."""
    result = argparse.ArgumentParser(description=description)
    result.add_argument("data", nargs="?", type=Path, help="folder with the downloaded networks")
    result.add_argument("-o", "--output", type=Path, default=Path("results"), help="output folder")
    return result
