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
from numba.extending import lower_builtin, models, register_model, type_callable

from .arrays import Floats

WIDTH = 8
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


def _shuffle(builder: Any, a: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(a, a, ir.VectorType(ir.IntType(32), WIDTH)(places))


def _choose(builder: Any, comparison: str, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    first = builder.gep(data, [builder.mul(row, row.type(WIDTH))])
    return builder.bitcast(first, _VECTOR.as_pointer())


# Each operation is written straight into its caller. An overload would be compiled by itself first.


@type_callable(load)
def _type_load(context: Any) -> Any:
    return lambda array, row: _lanes(array, types.int64)


@lower_builtin(load, types.Array, types.int64)
def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(_address(context, builder, signature.args[0], *args), align=8)


@type_callable(store)
def _type_store(context: Any) -> Any:
    return lambda array, row, value: types.none(array, types.int64, _lanes)


@lower_builtin(store, types.Array, types.int64, _Lanes)
def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array, row, value = args
    builder.store(value, _address(context, builder, signature.args[0], array, row), align=8)
    return context.get_dummy_value()


@type_callable(splat)
def _type_splat(context: Any) -> Any:
    return lambda number: _lanes(types.float64)


@lower_builtin(splat, types.float64)
def _splat(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), args[0], ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * WIDTH)


@type_callable(largest)
def _type_largest(context: Any) -> Any:
    return lambda a: types.float64(_lanes)


@lower_builtin(largest, _Lanes)
def _largest(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    best = args[0]
    for step in (4, 2, 1):
        swapped = _shuffle(builder, best, [lane ^ step for lane in range(WIDTH)])
        best = _choose(builder, ">", best, swapped)
    return builder.extract_element(best, ir.IntType(32)(0))


def _binary(function: Any, build: Callable[[Any, Any, Any], Any]) -> None:
    def typed(a: Any, b: Any) -> Any:
        return _lanes if a == b == _lanes else None

    def lowered(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return build(builder, *args)

    type_callable(function)(lambda context: typed)
    lower_builtin(function, _Lanes, _Lanes)(lowered)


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
