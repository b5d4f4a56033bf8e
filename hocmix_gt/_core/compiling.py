"""What stands between a kernel and numba: less to compile, and a Ctrl-C that always arrives."""

import copy
import functools
import gc
import operator
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class Kernel(CPUDispatcher):
    """A compiled function, as Python calls it.

    For a small function, the wrapper that unpacks Python's arguments takes longer to compile than
    the function itself. So other kernels call a copy that has none.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        options = {"nopython": True, "no_cfunc_wrapper": True, **options}
        super().__init__(function, {}, options, pipeline_class=_Compiler)

    def __call__(self, *args: Any, **named: Any) -> Any:
        try:
            return super().__call__(*args, **named)
        except SystemError as error:
            # To return an array numba runs a little Python, and ignores what a signal raises there.
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None

    def compile(self, sig: Any) -> Any:
        with _interrupt_held_back():
            return super().compile(sig)

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self if self.is_compiling else self._unwrapped)

    @functools.cached_property
    def _unwrapped(self) -> CPUDispatcher:
        options = {**self.targetoptions, "no_cpython_wrapper": True}
        return _Unwrapped(self.py_func, {}, options, pipeline_class=_Compiler)


class _Unwrapped(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Take a constant for any number of its type, or each would be compiled for."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _Compiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        self.state.typingctx = _remembering_operators(self.state.typingctx)
        if self.state.flags.no_cpython_wrapper and _OnlyLinked.is_possible():
            self.state.library = _OnlyLinked(self.state.targetctx.codegen(), func.__qualname__)
        # Compiling makes millions of objects, and searching them for garbage takes a tenth of it.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(func)
        finally:
            if collecting:
                gc.enable()


def _remembering_operators(context: Any) -> Any:
    """A copy of numba's typing context that looks up each operator once for the same operands.

    numba otherwise tries every known meaning of each ``a[i]``, in each of its passes over a loop.
    """
    found: dict[Any, Any] = {}

    def resolve(function: Any, args: Any, kws: Any) -> Any:
        plain = getattr(function, "typing_key", function)
        if kws or getattr(plain, "__module__", None) != operator.getitem.__module__:
            return context.resolve_function_type(function, args, kws)
        if (key := (plain, *args)) not in found:
            found[key] = context.resolve_function_type(function, args, kws)
        return found[key]

    remembering = copy.copy(context)
    remembering.resolve_function_type = resolve
    return remembering


class _OnlyLinked(JITCodeLibrary):
    """Code that is never run by itself, and so needs no machine code of its own.

    Each caller takes a copy and optimises it with its own code. numba would do that work again at
    every level of a chain of calls.
    """

    @staticmethod
    def is_possible() -> bool:
        """The two methods are private to numba. Without them, compiling only takes longer."""
        return all(
            hasattr(JITCodeLibrary, name)
            for name in ("_optimize_final_module", "_get_module_for_linking")
        )

    def _optimize_final_module(self) -> None:
        self._for_callers = self._final_module.clone()
        for function in self._for_callers.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"  # LLVM's word for "keep one copy, if it is used"
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # and for "emit nothing"

    def _get_module_for_linking(self) -> Any:
        self._ensure_finalized()
        return self._for_callers


@contextmanager
def _interrupt_held_back() -> Iterator[None]:
    """Deliver a Ctrl-C after the block, or a second one at once.

    LLVM calls back into Python, where an interrupt would be lost or would leave half a kernel.
    """
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return
    held = []

    def hold(*arguments: Any) -> None:
        held.append(arguments)
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if held:
            usual(*held[0])
