"""Where tasks run: here, on local processes, on a user's executor or on Dask."""

import contextlib
import queue
import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from typing import Any, TypeAlias

from ..._core.checks import whole_number
from ...errors import BackendError, InputError
from .._failures import cause_of
from .._isolation import Call, call_apart, end_processes
from ._arguments import Method
from ._tasks import Record, Task, perform

Runner: TypeAlias = Callable[[Sequence[Task]], Iterator[tuple[Task, dict[str, Record]]]]
"""Gives each task with its records, as soon as it has finished."""


@contextlib.contextmanager
def running(jobs: int | None, executor: Any, methods: Sequence[Method]) -> Iterator[Runner]:
    """A runner whose tasks all stop when the block ends. A user's executor is left open."""
    if jobs is None and executor is None:
        yield lambda tasks: ((task, perform(task)) for task in tasks)
        return
    if jobs is not None and executor is not None:
        raise InputError("give jobs or executor, not both")
    for method in methods:
        check_portable(f"the cover method {method.name!r}", method.given)

    study = secrets.token_hex(8)
    pending: dict[Future[Any], Task] = {}
    with contextlib.ExitStack() as stack:
        if jobs is not None:
            executor = stack.enter_context(ThreadPoolExecutor(whole_number("jobs", jobs, 1)))
        elif isinstance(executor, str):
            executor = stack.enter_context(_connect(executor))
        if hasattr(executor, "get_executor"):  # a Dask client
            stack.callback(_end_on_workers, executor, study)
            _check_scheduler(executor)
            executor = executor.get_executor(pure=False)
        if not isinstance(executor, Executor):
            raise InputError(
                "executor must be a concurrent.futures executor, a Dask client or the address of "
                f"a Dask scheduler, not a {type(executor).__name__}"
            )
        try:
            yield lambda tasks: _as_finished(executor, study, tasks, pending)
        finally:
            for future in pending:
                future.cancel()
            end_processes(study)


def _as_finished(
    executor: Executor, study: str, tasks: Sequence[Task], pending: dict[Future[Any], Task]
) -> Iterator[tuple[Task, dict[str, Record]]]:
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()

    def collect(future: Future[Any]) -> tuple[Task, dict[str, Record]]:
        task = pending.pop(future)
        try:
            return task, future.result()
        except CancelledError:
            cause = "it was cancelled, or the scheduler was lost; run the study again"
        except Exception as error:
            cause = cause_of(error)
        return task, {task.step: {"cause": cause}}

    for task in tasks:
        try:
            future = executor.submit(call_apart, study, Call(perform, task))
        except Exception as error:  # The executor is broken or closed.
            future = Future()
            future.set_exception(error)
        pending[future] = task
        future.add_done_callback(finished.put)
        while not finished.empty():
            yield collect(finished.get())
    while pending:
        # Waking now and then lets Python act on a Ctrl-C that another thread received.
        with contextlib.suppress(queue.Empty):
            yield collect(finished.get(timeout=0.5))


def check_portable(what: str, value: Any) -> None:
    """Refuse a user's function that no other process could be given."""
    try:
        bytes(Call(id, value))
    except Exception as error:
        raise InputError(
            f"{what} cannot be sent to another process ({cause_of(error)}); define it in a module, "
            "or run without jobs or executor"
        ) from None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise BackendError(
            "a Dask scheduler needs the package distributed; run: pip install distributed, or "
            "conda install -c conda-forge distributed"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty; give one such as tcp://HOST:8786")
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _check_scheduler(client: Any) -> None:
    """A scheduler unpickles each task, so it must be able to import this package."""
    try:
        client.run_on_scheduler(end_processes, "no study")
    except ImportError as error:
        raise BackendError(
            f"the Dask scheduler cannot import hocmix_gt ({error}); it needs the package just as "
            "the workers do, so start it in their environment"
        ) from None
    except Exception:  # It may refuse to run functions, and still schedule them.
        return


def _end_on_workers(client: Any, study: str) -> None:
    """Ask Dask's workers to end this study's processes, without waiting long for a lost one."""

    def ask() -> None:
        with contextlib.suppress(Exception):
            client.run(end_processes, study, on_error="ignore")

    asking = threading.Thread(target=ask, daemon=True)
    asking.start()
    asking.join(3)
