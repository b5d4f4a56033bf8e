"""Eight floats that a kernel treats as one, so that the processor's vector units do the work.

In a kernel, ``load`` gives a value that takes + − * / with others of its kind. numba would not
vectorise so short a loop by itself. Without compiling, the same functions work on numpy rows.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from .arrays import Floats

WIDTH = 8
_intrinsic: Any = intrinsic
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


def rows(count: int) -> Floats:
    """An empty array for ``load`` and ``store``, with each row on one cache line."""
    memory = np.empty((count + 1) * WIDTH)
    first = -memory.ctypes.data % 64 // 8
    return memory[first : first + count * WIDTH].reshape(count, WIDTH)


def load(array: Floats, row: Any) -> Any:
    """A row of a C-ordered array of ``WIDTH`` columns. No bounds are checked."""
    return array[row].copy()


def store(array: Floats, row: Any, value: Any) -> None:
    """The reverse of ``load``."""
    array[row] = value


def splat(number: float) -> Any:
    """The same number in every lane."""
    return np.full(WIDTH, number)


def larger(a: Any, b: Any) -> Any:
    """The maximum, lane by lane."""
    return np.maximum(a, b)


def smaller(a: Any, b: Any) -> Any:
    """The minimum, lane by lane."""
    return np.minimum(a, b)


def flushed(a: Any, least: Any) -> Any:
    """``a``, with 0 where it is below ``least``."""
    return np.where(a > least, a, 0.0)


def largest(a: Any) -> float:
    """The maximum over the lanes."""
    return float(a.max())


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


_lanes = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    first = builder.gep(data, [builder.mul(args[1], args[1].type(WIDTH))])
    return builder.bitcast(first, _VECTOR.as_pointer())


def _shuffle(builder: Any, a: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(a, a, ir.VectorType(ir.IntType(32), WIDTH)(places))


def _choose(builder: Any, comparison: str, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


@_intrinsic
def _load(typing: Any, array: Any, row: Any) -> Any:
    return _lanes(array, types.int64), lambda *call: call[1].load(_address(*call), align=8)


@_intrinsic
def _store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return types.none(array, types.int64, _lanes), build


@_intrinsic
def _splat(typing: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), args[0], ir.IntType(32)(0))
        return _shuffle(builder, first, [0] * WIDTH)

    return _lanes(types.float64), build


@_intrinsic
def _largest(typing: Any, a: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        best = args[0]
        for step in (4, 2, 1):
            swapped = _shuffle(builder, best, [lane ^ step for lane in range(WIDTH)])
            best = _choose(builder, ">", best, swapped)
        return builder.extract_element(best, ir.IntType(32)(0))

    return types.float64(_lanes), build


def _binary(function: Any, build: Callable[[Any, Any, Any], Any]) -> None:
    @_intrinsic
    def lowered(typing: Any, a: Any, b: Any) -> Any:
        return _lanes(_lanes, _lanes), lambda _, builder, __, args: build(builder, *args)

    @overload(function, strict=False)
    def typed(a: Any, b: Any) -> Any:
        return (lambda a, b: lowered(a, b)) if a == b == _lanes else None


overload(load)(lambda array, row: lambda array, row: _load(array, row))
overload(store)(lambda array, row, value: lambda array, row, value: _store(array, row, value))
overload(splat)(lambda number: lambda number: _splat(number))
overload(largest)(lambda a: lambda a: _largest(a))
_binary(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=["contract"]))
_binary(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=["contract"]))
_binary(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=["contract"]))
_binary(operator.truediv, lambda builder, a, b: builder.fdiv(a, b))
_binary(larger, lambda builder, a, b: _choose(builder, ">", a, b))
_binary(smaller, lambda builder, a, b: _choose(builder, "<", a, b))
_binary(
    flushed,
    lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, _VECTOR([0] * WIDTH)),
)
