"""Models as .npz archives of plain arrays."""

import io
import json
import lzma
import tokenize
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
import scipy.sparse as sp

from .._core.arrays import Array, Floats, Ints, unique_rows
from ..errors import InputError
from ..models import (
    MixingModel,
    classes_of,
    clique_sizes,
    count_compositions,
    designed_model,
    excess_shares,
    fitted_model,
)
from ._stamp import MODEL, check_stamp, json_object, stamp

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, tokenize.TokenError, SyntaxError),
    *(EOFError, OSError, ValueError, TypeError, RuntimeError, MemoryError, OverflowError),
)


def write_npz(model: MixingModel, file: IO[bytes]) -> None:
    """Write a model: counts if it is fitted, which makes every derived number exact."""
    classes = classes_of(model)
    header = {**stamp(MODEL), "provenance": model.provenance}
    arrays: dict[str, Any] = {"sizes": np.array(model.sizes, dtype=np.int64)}
    arrays["joint_degrees"] = classes.degrees
    if classes.labels is not None:
        header["labels"] = classes.labels.tolist()
    if classes.compositions is not None:
        arrays["vertex_counts"] = classes.counts
        for size, each in classes.compositions.items():
            arrays[f"compositions_{size}"], arrays[f"composition_counts_{size}"] = each
    else:
        arrays["p"] = classes.shares
        for size, e in classes.tensors.items():
            arrays[f"e_coords_{size}"] = e.explicit.coords.astype(np.int64)
            arrays[f"e_data_{size}"] = e.explicit.data
            if e.profile is not None:
                arrays[f"e_profile_{size}"] = e.profile
    # As np.savez_compressed writes, but its level takes several times as long for little gain.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in {"header": np.array(json.dumps(header)), **arrays}.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
                np.lib.format.write_array(entry, array, allow_pickle=False)


def is_npz(data: bytes) -> bool:
    """Whether these first bytes of a file begin a zip archive of numpy arrays."""
    return data.startswith(b"PK\x03\x04") and b".npy" in data[:100]


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"it is damaged or cut short ({error})") from None


def read_npz(file: IO[bytes], max_bytes: int) -> MixingModel:
    """Read a model, checking everything that the solvers trust."""
    with _damage(), zipfile.ZipFile(file) as archive:
        if "header.npy" not in archive.namelist():
            raise InputError(
                "it is a numpy archive, but not a hocmix_gt model; if it holds a scipy matrix, "
                "pass scipy.sparse.load_npz(path) as the graph"
            )
        if (total := sum(entry.file_size for entry in archive.infolist())) > max_bytes:
            raise InputError(f"it unpacks to {total:,} bytes; raise max_bytes (--max-bytes)")

        def read(name: str) -> Array:
            return np.lib.format.read_array(io.BytesIO(archive.read(name)), allow_pickle=False)

        header = json_object(read("header.npy").item(), "its header")
        check_stamp(header, MODEL)
        arrays = _Arrays({name.removesuffix(".npy"): read(name) for name in archive.namelist()})
    listed = arrays.take("sizes", "i", None).tolist()
    sizes = clique_sizes(listed, capped=False) if listed else ()
    degrees = arrays.take("joint_degrees", "i", None, len(sizes))
    labels, codes = _labels(header.get("labels"), len(degrees))
    order = unique_rows(np.column_stack([degrees, codes]))[1]
    _require(
        len(degrees) and (order == np.arange(len(order))).all(), "its classes are out of order"
    )
    provenance = header.get("provenance")
    _require(isinstance(provenance, dict), "it has no provenance")
    if "vertex_counts" in arrays.found:
        return _fitted(arrays, sizes, degrees, labels, header["provenance"])
    _require(labels is None, "it has labels but no counts")
    return _designed(arrays, sizes, degrees, header["provenance"])


def _require(condition: Any, fault: str) -> None:
    if not condition:
        raise InputError(f"it is damaged: {fault}")


class _Arrays:
    def __init__(self, found: Mapping[str, Array]) -> None:
        self.found = found

    def take(self, name: str, kind: str, *shape: int | None) -> Array:
        """A non-negative array of integers (``"i"``) or floats; None in ``shape`` is any length."""
        _require(name in self.found, f"it lacks the array {name}")
        array = self.found[name]
        fits = array.ndim == len(shape) and all(
            wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
        )
        _require(fits and array.dtype.kind == kind, f"{name} has the wrong shape or type")
        _require(((array >= 0) & (array < 2**40)).all(), f"{name} has a value out of range")
        return array.astype(np.int64 if kind == "i" else np.float64)


def _labels(listed: Any, count: int) -> tuple[Array | None, Ints]:
    if listed is None:
        return None, np.zeros(count, dtype=np.int64)
    _require(isinstance(listed, list) and len(listed) == count, "its labels do not fit its classes")
    kinds = set(map(type, listed))
    _require(len(kinds) == 1 and kinds <= {str, int, float, bool}, "its labels are of mixed types")
    labels = np.array(listed, dtype=object if kinds == {str} else None)
    return labels, np.unique(labels, return_inverse=True)[1]


def _fitted(
    arrays: _Arrays, sizes: tuple[int, ...], degrees: Ints, labels: Array | None, provenance: Any
) -> MixingModel:
    counts = arrays.take("vertex_counts", "i", len(degrees))
    _require(counts.all(), "a class has no vertices")
    compositions = {}
    for size, k in zip(sizes, degrees.T, strict=True):
        classes = arrays.take(f"compositions_{size}", "i", None, size)
        copies = arrays.take(f"composition_counts_{size}", "i", len(classes))
        fault = f"its {size}-cliques do not fit its joint degrees"
        _require(len(copies) and copies.all() and classes.max() < len(degrees), fault)
        corners = np.bincount(classes.ravel(), np.repeat(copies, size), len(degrees))
        _require(np.array_equal(corners, k * counts.astype(float)), fault)
        compositions[size] = count_compositions(classes, copies)
    return fitted_model(degrees, labels, counts, compositions, provenance)


def _designed(
    arrays: _Arrays, sizes: tuple[int, ...], degrees: Ints, provenance: Any
) -> MixingModel:
    shares = arrays.take("p", "f", len(degrees))
    _require(shares.all() and abs(shares.sum() - 1) < 1e-6, "p is not a distribution")
    matrices: dict[int, tuple[Any, Floats | None]] = {}
    for size, k in zip(sizes, degrees.T, strict=True):
        if not (order := np.count_nonzero(k)):
            continue
        coords = arrays.take(f"e_coords_{size}", "i", 2, None)
        data = arrays.take(f"e_data_{size}", "f", coords.shape[1])
        _require((coords < order).all(), f"e_{size} has an entry outside its classes")
        matrix, profile = sp.csr_array((data, tuple(coords)), (order, order)), None
        q = matrix.sum(axis=1)
        if f"e_profile_{size}" in arrays.found:
            profile = arrays.take(f"e_profile_{size}", "f", int(order))
            q = q + profile * (profile.sum() - profile)
        _require(abs(matrix - matrix.T).max() < 1e-12, f"e_{size} is not symmetric")
        _require(np.allclose(q, excess_shares(k, shares), 0, 1e-6), f"e_{size} does not fit p")
        matrices[size] = matrix, profile
    return designed_model(sizes, degrees, shares, matrices, provenance)
