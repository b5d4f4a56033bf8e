"""The command and the program that repeat an analysis, from its summary alone."""

import ast
import math
import re
import shlex
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..percolation import phi_grid
from ..studies import Findings

_DEFAULTS = {"method": "mpcc", "component": "all", "runs": 100, "engine": "graph-tool"}
_FOLDER = "repeated"


class _Yours:
    """Stands for a value that the summary does not hold, such as an array or a function."""

    def __repr__(self) -> str:
        return "..."


YOURS = _Yours()


class Recipe(NamedTuple):
    """How to repeat an analysis. There is no command if a value has to be filled in."""

    command: str | None
    program: str
    remarks: list[str]


def recipe(analysis: Findings) -> Recipe:
    """Every option that differs from its default, in the order of the manual."""
    summary = analysis.summary
    from_cover = _from_cover(summary)
    options = _options(analysis, from_cover)
    process, settings = _process(summary["kind"])
    reading = {} if from_cover else dict(summary.get("reading_options", {}))
    remarks = []
    if from_cover:
        source, opening = "cover.gt.gz", 'hx.load("cover.gt.gz")'
        remarks.append("The cover was given, so start from cover.gt.gz in the analysis's folder.")
    elif summary["input_sha256"]:
        source = summary["input"]
        reader = "read_groups" if summary.get("groups") else "read_graph"
        keywords = {name: value for name, value in reading.items() if name != "groups"}
        opening = f"hx.{reader}({', '.join([repr(source), *_keywords(keywords)])})"
        if "reading" not in summary and not source.startswith("collection:"):
            remarks.append("The reading options were not recorded, so add any that were given.")
    else:
        source, opening = None, "...  # the network"

    arguments = ["g", *_keywords(options)]
    if process != "Bond" or settings:
        arguments.append(f"kind=hx.{process}({', '.join(_keywords(settings))})")
    if summary["seed"] is None:
        remarks.append("It was given a generator, not a seed, so the random draws will differ.")
    else:
        arguments.append(f"rng={summary['seed']}")
    lines = ["import hocmix_gt as hx", "", f"g = {opening}"]
    lines.append(f"analysis = hx.analyze({', '.join(arguments)})")
    program = "\n".join(lines)
    if source is None or any(value is YOURS for value in (options | settings).values()):
        remarks.append("Put your own values where the program has three dots.")
        return Recipe(None, program, remarks)
    if summary.get("groups") and not from_cover:
        reading["groups"] = True
    kind = {} if process == "Bond" else {"kind": process.lower()}
    flags = _flags(options | kind | settings | {"seed": summary["seed"]})
    words = ["hocmix", "analyze", source, "-o", _FOLDER, *flags]
    return Recipe(shlex.join(words), program, remarks)


def _from_cover(summary: Mapping[str, Any]) -> bool:
    """Whether the cliques cannot be had again from the input's file."""
    if summary.get("groups"):
        return not summary["input_sha256"]
    return summary.get("cover_given", summary["cover_seed"] != summary["seed"])


def _options(analysis: Findings, from_cover: bool) -> dict[str, Any]:
    summary = analysis.summary
    names = ["labels", "motif_size", "samples"]
    if not from_cover:
        names = ["component", *([] if summary.get("groups") else ["method", "max_size"]), *names]
    options = {name: summary.get(name) for name in names}
    if options.get("method", "mpcc") not in ("mpcc", "eecc"):
        options["method"] = YOURS
    if options["labels"] == "given":
        options["labels"] = YOURS
    theories = summary.get("theories_asked", summary["theories"])
    options["theories"] = list(theories) if theories else None
    phi = analysis.percolation["phi"].round(12).tolist()
    options["phi"] = None if phi == phi_grid(None).round(12).tolist() else phi
    options |= {name: summary["simulation"][name] for name in ("runs", "engine")}
    return {
        name: value for name, value in options.items() if value not in (None, _DEFAULTS.get(name))
    }


def _process(text: str) -> tuple[str, dict[str, Any]]:
    """The class and the options of a process, from the words that a summary has for it."""
    if text.islower() and text.isalpha():
        return text.title(), {}
    # Arrays and functions are described between angle brackets, and Python's infinity has no name.
    code = re.sub(r"=inf\b", "=1e999", re.sub(r"=<[^>]*>", "=...", text))
    call: Any = ast.parse(code, mode="eval").body
    values = {each.arg: ast.literal_eval(each.value) for each in call.keywords}
    return call.func.id, {name: YOURS if value is ... else value for name, value in values.items()}


def _keywords(options: Mapping[str, Any]) -> list[str]:
    return [
        f'{name}=float("inf")' if value == math.inf else f"{name}={value!r}"
        for name, value in options.items()
    ]


def _flags(options: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        if value is not None:
            text = _phi_text(value) if name == "phi" else _value_text(value)
            words += [f"--{name.replace('_', '-')}", text]
    return words


def _value_text(value: Any) -> str:
    if isinstance(value, dict):
        return ",".join(f"{size}={each}" for size, each in value.items())
    return ",".join(value) if isinstance(value, list) else str(value)


def _phi_text(phi: list[float]) -> str:
    """A range if the values are evenly spaced, and otherwise the list."""
    listed = ",".join(map(str, phi))
    if len(phi) < 2 or (step := round(phi[1] - phi[0], 12)) <= 0:
        return listed
    even = np.round(phi[0] + step * np.arange(len(phi)), 12).tolist() == phi
    return min(listed, f"{phi[0]}:{phi[-1]}:{step}", key=len) if even else listed
