"""Immutable containers that still pickle, print and compare like the plain ones."""

from typing import Any, NoReturn, TypeVar

import numpy as np

K = TypeVar("K")
V = TypeVar("V")


class FrozenDict(dict[K, V]):
    """A dict that cannot be changed. Arrays among its values are made read-only."""

    def __init__(self, *items: Any) -> None:
        super().__init__(*items)
        for value in self.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def _refuse(self, *args: Any, **options: Any) -> NoReturn:
        raise TypeError("this mapping is read-only; dict(mapping) gives a copy that you can change")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse


def deep_frozen(record: Any) -> Any:
    """A read-only copy of nested dicts and lists."""
    if isinstance(record, dict):
        return FrozenDict({key: deep_frozen(value) for key, value in record.items()})
    if isinstance(record, list | tuple):
        return tuple(map(deep_frozen, record))
    return record


class Immutable:
    """A base for results: attributes are set once, by ``_make``, and cached properties work."""

    def __init__(self, *args: Any, **options: Any) -> None:
        name = type(self).__name__
        raise TypeError(f"a {name} is not built directly; help({name}) lists what returns one")

    @classmethod
    def _make(cls, **fields: Any) -> Any:
        self = object.__new__(cls)
        self.__setstate__(fields)
        return self

    def __getstate__(self) -> dict[str, Any]:
        """The fields without the cached properties, which are rebuilt on demand."""
        return {name: value for name, value in vars(self).items() if not hasattr(type(self), name)}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(FrozenDict(fields))

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")
