"""An analysis's folder: the format ``hocmix_gt.analysis``."""

import fcntl
import filecmp
import functools
import io
import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from .._core.figures import FIGURE_FORMATS
from .._core.files import FileSet, make_folder, replacing
from .._core.frozen import deep_frozen
from .._core.threads import in_background
from ..covers import CliqueCover
from ..errors import InputError
from ..models import MixingModel
from ..reading import about
from ..storing import ANALYSIS, check_stamp, json_object, json_text, load, save, stamp, table_text
from ..studies import Findings, assortativity_table, errors_of, summary_text
from ._figures import FIGURES, drawn
from ._page import report_page

_TABLES = ("percolation", "assortativity")
_ALWAYS = ["summary.json", "report.html", "cover.gt.gz", "model.npz"]
_ALWAYS += [f"{name}.csv" for name in _TABLES]
_FIGURES_OF_0_1 = ["percolation.png", "assortativity.png"]  # That release did not list its own.


class Written(NamedTuple):
    """Where the folder's earlier results went, and the cause for each figure that failed."""

    kept: Path | None
    failures: dict[str, str]


class AnalysisFolder:
    """A folder that is held for one analysis, so that a bad one is refused before any work."""

    def __init__(self, path: Path, formats: Sequence[str]) -> None:
        self.path = path
        self.formats = formats

    def __enter__(self) -> "AnalysisFolder":
        if self.path.is_file():
            raise InputError(f"cannot make the folder {self.path}: a file has that name")
        make_folder(self.path)
        if (self.path / "study.json").exists():
            raise InputError(
                f"the folder {self.path} holds a study, whose tables this would overwrite"
            )
        with ExitStack() as stack:
            stack.enter_context(_locked(self.path))
            self._files = stack.enter_context(FileSet(self.path))
            for name in own_files(self.path, self.formats):
                if (self.path / name).is_dir():
                    raise InputError(f"cannot write {self.path / name}: it is a folder")
            self._held = stack.pop_all()
        return self

    def __exit__(self, *failure: object) -> None:
        self._held.close()

    def write(self, analysis: Findings) -> Written:
        """Put an analysis in the place of whichever the folder holds."""
        new = self._files.new
        with in_background() as queue:
            saving = [
                queue(functools.partial(save, analysis.cover, new / "cover.gt.gz")),
                queue(functools.partial(save, analysis.model, new / "model.npz")),
            ]
            figures = drawn(analysis, self.formats)
            for each in saving:
                each.result()
        wanted = _figure_files(self.formats)
        files = {name: image for name, image in figures.images.items() if name in wanted}
        files["summary.json"] = _summary_file(analysis.summary, list(files), figures.failures)
        files["report.html"] = report_page(analysis, figures)
        files |= {f"{name}.csv": table_text(getattr(analysis, name)).encode() for name in _TABLES}
        for name, content in files.items():
            with replacing(new / name) as file:
                file.write(content)
        old = [name for name in own_files(self.path, self.formats) if (self.path / name).exists()]
        same = all(
            (new / name).exists() and filecmp.cmp(self.path / name, new / name, shallow=False)
            for name in old
        )
        return Written(self._files.commit(old, keep=not same), figures.failures)


def own_files(folder: Path, formats: Sequence[str]) -> list[str]:
    """The names that an analysis writes, and the figures that the one in the folder wrote."""
    listed = _figure_files(formats)
    with suppress(OSError, ValueError, TypeError, AttributeError, RecursionError):
        if (file := folder / "summary.json").is_file():
            listed += json.loads(file.read_bytes()).get("figures", _FIGURES_OF_0_1)
    return [*_ALWAYS, *(name for name in _figure_files(FIGURE_FORMATS) if name in listed)]


def _figure_files(formats: Sequence[str]) -> list[str]:
    return [f"{name}.{form}" for name in FIGURES for form in formats]


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Hold a folder against other analyses. The lock leaves no file behind."""
    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another analysis is running in {folder}; wait for it, or choose another folder"
            ) from None
        except OSError:  # Network file systems cannot lock a folder.
            pass
        yield
    finally:
        os.close(handle)


def _summary_file(
    summary: Mapping[str, Any], figures: list[str], failures: Mapping[str, str]
) -> bytes:
    """JSON has null both for infinity and for NaN, so the infinite thresholds are listed."""
    infinite = [name for name, each in summary["theories"].items() if each["threshold"] == math.inf]
    fields = {
        **stamp(ANALYSIS),
        **summary,
        "failures": {**summary.get("failures", {}), **failures},
        "figures": figures,
        "infinite_thresholds": infinite,
    }
    return json_text(fields).encode()


def stored_fields(folder: Path) -> dict[str, Any]:
    """The fields of the ``Analysis`` in a folder."""
    if folder.name == "summary.json" and folder.is_file():
        folder = folder.parent
    with about(folder):
        if not (folder / "summary.json").is_file():
            raise InputError(_why_no_analysis(folder))
        stored = json_object(_content(folder / "summary.json"), "its summary.json")
        if "format" in stored:  # The releases up to 0.2 wrote version 1 without saying so.
            check_stamp(stored, ANALYSIS)
        try:
            fields: dict[str, Any] = {name: _table(folder / f"{name}.csv") for name in _TABLES}
            fields["summary"] = summary = _summary(stored, fields["percolation"])
            summary_text(summary)  # These read the fields and columns that must be there.
            assortativity_table(fields["assortativity"])
        except (KeyError, ValueError, TypeError, AttributeError) as error:
            what = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(f"its summary or tables are damaged: {what}") from None
    fields["cover"] = cover = load(folder / "cover.gt.gz")
    fields["model"] = model = load(folder / "model.npz")
    fitting = isinstance(cover, CliqueCover) and isinstance(model, MixingModel)
    if not fitting or not summary["vertices"] == cover.num_vertices == model.num_vertices:
        raise InputError(f"cannot read {folder}: its cover or model is not that of its summary")
    return fields


def _why_no_analysis(folder: Path) -> str:
    if not folder.exists():
        return "there is no such folder"
    if not folder.is_dir():
        return "it is a file, and an analysis is a folder; load opens a cover or a model"
    if (folder / "study.json").exists():
        return "it holds a study, which study(...) resumes with output= this folder"
    return "it holds no summary.json, and so no analysis"


def _content(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"its {file.name} cannot be opened: {error.strerror}") from None


def _table(file: Path) -> pd.DataFrame:
    """Every column holds real numbers, even if all are whole, except those that count."""
    frame = pd.read_csv(io.BytesIO(_content(file)), float_precision="round_trip")
    return frame.astype({name: int if name in ("size", "cliques") else float for name in frame})


def _summary(stored: Mapping[str, Any], percolation: pd.DataFrame) -> Mapping[str, Any]:
    """The summary as ``analyze`` made it, with the types that JSON lacks."""
    of_the_file = ("format", "format_version", "figures", "infinite_thresholds")
    summary = {key: value for key, value in stored.items() if key not in of_the_file}
    failures = summary.get("failures", {})
    summary["failures"] = {task: failures[task] for task in failures if "figure of" not in task}
    summary["cliques"] = {int(size): count for size, count in stored["cliques"].items()}
    summary["assortativity"] = _with_nan(stored["assortativity"])
    summary["clustering"] = _with_nan(stored)["clustering"]
    summary["theories"] = {}
    for name, each in stored["theories"].items():
        facts = _with_nan(each)
        facts.setdefault("max_absolute_error", errors_of(name, percolation)["max_absolute_error"])
        if "infinite_thresholds" in stored:
            infinite = name in stored["infinite_thresholds"]
        else:  # A threshold was undefined only if it had failed, or if regions could hide it.
            undefined = "regions" in each or f"threshold of {name}" in failures
            infinite = each["threshold"] is None and not undefined
        summary["theories"][name] = facts | ({"threshold": math.inf} if infinite else {})
    return deep_frozen(summary)


def _with_nan(numbers: Mapping[str, Any]) -> dict[str, Any]:
    return {name: math.nan if value is None else value for name, value in numbers.items()}
