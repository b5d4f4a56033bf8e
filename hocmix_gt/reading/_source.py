"""From a path to the bytes it holds: opening, decompressing and unpacking, within a limit."""

import bz2
import gzip
import hashlib
import importlib
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from .._core.checks import warn
from ..errors import HocmixError, InputError, InputWarning
from ..graphs import shown
from ._options import MAX_BYTES, flag

_PIECE = 2**20
_UNMEASURED = 2**28
"""Content beyond this size is measured against the limit before it is kept."""
_MOST_SHRINKAGE = 100
"""No large network compresses this well, so the default limit stops such a file early."""
_MOST_LAYERS = 4
_CLUTTER = re.compile(
    r"(^|/)(__macosx/.*|\.[^/]*|thumbs\.db|desktop\.ini|(readme|licen[cs]e|meta\.)[^/]*)$", re.I
)
_NETWORK = re.compile(
    r"(^|/)(out\.[^/]*|edges\.csv)$|\.(gt|gml|graphml|gexf|net|mtx|edges|edgelist|adjlist)$", re.I
)
_NOTES = re.compile(r"\.(txt|md|html?|pdf)$|(^|/)ent\.[^/]*$", re.I)


@dataclass(frozen=True)
class Source:
    """The content of a file."""

    data: bytes
    name: str
    """The innermost file's name in lower case, without the endings of its compression."""
    sha256: str
    """Of the file as it is stored."""


def open_source(path: Path, max_bytes: int) -> Source:
    """Read a file and remove each layer of compression, which is told by content."""
    data = _read(path, max_bytes)
    digest, name = hashlib.sha256(data).hexdigest(), path.name
    if max_bytes == MAX_BYTES:
        max_bytes = min(max_bytes, max(_UNMEASURED, _MOST_SHRINKAGE * len(data)))
    for _ in range(_MOST_LAYERS):
        kind = _packing(data)
        if kind is None:
            break
        try:
            data, name = _unpack(kind, data, name, max_bytes)
        except HocmixError:
            raise
        except EOFError:
            raise InputError(f"the {kind} data is cut short; download or copy it again") from None
        except _DAMAGE as error:
            raise InputError(
                f"the {kind} data is damaged or cut short ({error}); download or copy it again"
            ) from None
    if _packing(data):
        raise InputError(f"it is packed more than {_MOST_LAYERS} times over; unpack it first")
    if data.startswith(b"version https://git-lfs."):
        raise InputError("it is a Git LFS pointer, not the data; fetch that with 'git lfs pull'")
    return Source(data, re.sub(r"(\.(gz|bz2|xz|zst|zip))+$", "", name.lower()), digest)


# zipfile reports encryption and unknown methods as RuntimeError, and bad offsets as ValueError.
_DAMAGE = (
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def _read(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            _check_size(size, max_bytes)
            if size:
                return file.read()
            return b"".join(_limited(_pieces(lambda: file), max_bytes))  # A pipe has no size.
    except HocmixError:
        raise
    except FileNotFoundError:
        remote = re.match(r"(https?|ftp):/", str(path))
        raise InputError("download it first" if remote else "there is no such file") from None
    except IsADirectoryError:
        raise InputError("it is a folder; give the network's file") from None
    except (OSError, ValueError) as error:
        raise InputError(str(getattr(error, "strerror", None) or error)) from None


def _check_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise InputError(
            f"its content is over the limit of {max_bytes:,} bytes; "
            f"if that is right, raise {flag('max_bytes')}"
        )


def _packing(data: bytes) -> str | None:
    for kind, magic in (
        ("gzip", rb"\x1f\x8b"),
        ("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P)"),
        ("xz", rb"\xfd7zXZ\0"),
        ("zstd", rb"\x28\xb5\x2f\xfd"),
        ("zip", rb"PK(\x03\x04|\x05\x06)"),
        ("tar", rb"(?s).{257}ustar(\x0000|  \0)"),
    ):
        if re.match(magic, data):
            return kind
    return None


def _unpack(kind: str, data: bytes, name: str, max_bytes: int) -> tuple[bytes, str]:
    if kind == "zip":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = _choose([n for n in archive.namelist() if not n.endswith("/")])
            _check_size(archive.getinfo(member).file_size, max_bytes)
            data = _collect(lambda: _pieces(partial(archive.open, member)), max_bytes)
        return data, PurePosixPath(member).name
    if kind == "tar":
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
            files = {entry.name: entry for entry in tar if entry.isfile()}
            member = _choose(list(files))
            _check_size(files[member].size, max_bytes)
            data = _collect(lambda: _pieces(partial(tar.extractfile, files[member])), max_bytes)
        return data, PurePosixPath(member).name
    if kind == "gzip":
        return _collect(lambda: _pieces(partial(gzip.open, io.BytesIO(data))), max_bytes), name
    return _collect(partial(_streams, kind, data), max_bytes), name


def _pieces(opener: Callable[[], Any]) -> Iterator[bytes]:
    with opener() as file:
        yield from iter(partial(file.read, _PIECE), b"")


def _streams(kind: str, data: bytes) -> Iterator[bytes]:
    """Every stream in turn. ``bz2.open`` and ``lzma.open`` drop a damaged later one in silence."""
    file, piece = io.BytesIO(data), b""
    while piece := piece or file.read(2**16):
        if not (piece := piece.lstrip(b"\0")):
            continue
        decoder, damage = _decoder(kind)
        while not decoder.eof:
            if decoder.needs_input and not (piece := piece or file.read(2**16)):
                raise EOFError
            try:
                yield decoder.decompress(piece, _PIECE)
            except damage as error:
                raise OSError(error) from None
            piece = b""
        piece = decoder.unused_data


def _decoder(kind: str) -> tuple[Any, type[Exception]]:
    if kind == "bzip2":
        return bz2.BZ2Decompressor(), OSError
    if kind == "xz":
        return lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError
    for name in ("compression.zstd", "backports.zstd"):
        try:
            zstd = importlib.import_module(name)
        except ImportError:
            continue
        return zstd.ZstdDecompressor(), zstd.ZstdError
    raise InputError("it is zstd data; unpack it with unzstd, or run: pip install backports.zstd")


def _limited(pieces: Iterator[bytes], max_bytes: int) -> Iterator[bytes]:
    size = 0
    for piece in pieces:
        size += len(piece)
        _check_size(size, max_bytes)
        yield piece


def _collect(pieces: Callable[[], Iterator[bytes]], max_bytes: int) -> bytes:
    kept = io.BytesIO()
    rest = _limited(pieces(), max_bytes)
    for piece in rest:
        kept.write(piece)
        if kept.tell() > _UNMEASURED:
            kept = io.BytesIO()
            for _ in rest:
                pass
            kept.writelines(pieces())
    return kept.getvalue()


def _choose(members: list[str]) -> str:
    """The one member of an archive that is the network."""
    if "[Content_Types].xml" in members or {"mimetype", "content.xml"} <= set(members):
        raise InputError("it is a spreadsheet or an office document; save the edges as CSV")
    if members and all(name.endswith(".npy") for name in members):
        raise InputError(
            "it is a NumPy .npz archive, such as a saved model, and not a network file; "
            "open a model with load"
        )
    members = [name for name in members if not _CLUTTER.search(name)]
    likely = members if len(members) == 1 else list(filter(_NETWORK.search, members))
    if not members:
        raise InputError("the archive holds no network")
    if len(likely) != 1:
        raise InputError(f"the archive holds {shown(members)}; unpack it and give one file")
    if others := [name for name in members if name != likely[0] and not _NOTES.search(name)]:
        warn(f"read {likely[0]!r} from the archive and left out {shown(others)}", InputWarning)
    return likely[0]
