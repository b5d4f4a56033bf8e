"""What ``hocmix analyze`` does, and the folder that it writes."""

import fcntl
import filecmp
import functools
import json
import os
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import hocmix_gt as hx

from .._core.files import FileSet, as_path, make_folder, replacing
from .._core.progress import log
from .._core.threads import in_background
from ..errors import InputError
from ..graphs import counted
from ..storing import json_text, write_table
from ..studies import UNFINISHED, Analysis, located_cause, summary_text
from ..studies import analyze as analyze_network
from . import _files
from ._arguments import FIGURE_FORMATS, given
from ._process import check_weights, process_of
from ._report import note

_TABLES = ("percolation", "assortativity")
_DATA = ("summary.json", "cover.gt.gz", "model.npz", *(f"{name}.csv" for name in _TABLES))


def analyze(args: Namespace) -> int:
    process, folder = process_of(args), as_path(args.output)
    if folder.is_file():
        raise InputError(f"cannot make the folder {folder}: a file has that name")
    _files.check_outputs(args, [folder / name for name in _own_files(folder, args.figures)])
    found = _files.network(args, whole=True)
    check_weights(args, process, found)
    options = given(args, "method", "max_size", "labels", "component", "theories", "motif_size")
    options |= given(args, "samples", "phi", "runs", "engine")
    warnings.filterwarnings("ignore", UNFINISHED)  # The failures are listed below.
    with _held(folder), FileSet(folder) as files:
        old = _own_files(folder, args.figures)
        if taken := [name for name in old if (folder / name).is_dir()]:
            raise InputError(f"cannot write {folder / taken[0]}: it is a folder")
        analysis = analyze_network(
            found, kind=process, progress=not args.quiet, rng=args.seed, **options
        )
        log("writing the results")
        try:
            failures = _write(analysis, files.new, args.figures)
            kept = files.commit(old, keep=not _repeats(folder, old, files.new))
        finally:  # The numbers are shown even if they cannot be stored.
            print(summary_text(analysis.summary))
    if kept:
        note(f"note: the folder held other results; they are now in {kept}")
    figures = ", figures" * bool(args.figures)
    note(f"wrote the summary, tables{figures}, cover and model to {folder}")
    for task, cause in failures.items():
        note(f"failed: {task}: {cause}")
    if count := len(failures):
        note(f"error: {counted(count, 'step')} failed, as summary.json records")
    return 1 if failures else 0


def _figure_files(formats: Any) -> list[str]:
    return [f"{name}.{form}" for name in _TABLES for form in formats]


def _own_files(folder: Path, formats: list[str]) -> list[str]:
    """The names that this analysis writes, and the figures that the one in the folder wrote."""
    earlier = []
    with suppress(OSError, ValueError, TypeError, AttributeError, RecursionError):
        if (file := folder / "summary.json").is_file():  # Version 0.1 lists none, and wrote PNG.
            earlier = list(json.loads(file.read_bytes()).get("figures", _figure_files(["png"])))
    known = _figure_files(FIGURE_FORMATS)
    figures = [name for name in known if name in earlier or name in _figure_files(formats)]
    return [*_DATA, *figures]


@contextmanager
def _held(folder: Path) -> Iterator[None]:
    """Make the folder, and hold it against other analyses. The lock leaves no file behind."""
    make_folder(folder)
    if (folder / "study.json").exists():
        raise InputError(f"the folder {folder} holds a study, whose tables this would overwrite")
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


def _write(analysis: Analysis, folder: Path, formats: list[str]) -> dict[str, str]:
    """Write every file, and return all the failures. A figure that cannot be drawn is one."""
    failures, figures = dict(analysis.summary["failures"]), []
    with in_background() as queue:
        saving = [
            queue(functools.partial(hx.save, analysis.cover, folder / "cover.gt.gz")),
            queue(functools.partial(hx.save, analysis.model, folder / "model.npz")),
        ]
        for name in _TABLES:
            write_table(getattr(analysis, name), folder / f"{name}.csv")
            try:
                figure: Any = getattr(hx.plot, name)(analysis) if formats else None
                for form in formats:
                    _files.save_figure(figure, folder / f"{name}.{form}")
                    figures.append(f"{name}.{form}")
            except Exception as error:
                if isinstance(error.__cause__, OSError):  # A full disk spoils the whole folder.
                    raise
                failures[f"figure of {name}"] = located_cause(error)
        for each in saving:
            each.result()
    with replacing(folder / "summary.json") as file:
        file.write(
            json_text({**analysis.summary, "failures": failures, "figures": figures}).encode()
        )
    return failures


def _repeats(folder: Path, names: list[str], new: Path) -> bool:
    """Whether replacing these files would lose nothing."""
    return all(
        (new / name).exists() and filecmp.cmp(folder / name, new / name, shallow=False)
        for name in names
        if (folder / name).exists()
    )
