"""Calling a function in a process of its own, from any thread, pool or cluster worker.

One mechanism answers four hazards. A task that is killed takes no other with it. graph-tool never
runs on two threads of one process. No interpreter is forked after an OpenMP call. And a task that
holds the GIL cannot keep a Dask worker from answering its scheduler.
"""

import fcntl
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import Any

from ..errors import HocmixError

IDLE_SECONDS = 20
"""How long a process waits for another task, where the end of its study cannot be announced."""

_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")


class Call:
    """A call that turns into bytes when it is pickled, so that only its last stop unpacks it."""

    def __init__(self, function: Callable[..., Any], *args: Any) -> None:
        self.function = function
        self.args = args

    def __bytes__(self) -> bytes:
        import cloudpickle  # It also carries lambdas, and functions from scripts and notebooks.

        return cloudpickle.dumps((self.function, self.args))

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (bytes(self),)


class _Process:
    """A fresh interpreter that serves one study, and so never holds an older study's code."""

    def __init__(self, study: str) -> None:
        self.study = study
        self.idle: threading.Timer | None = None
        self.connection, far = Pipe()
        watched, self.lifeline = Pipe(duplex=False)
        with far, watched:
            ends = far.fileno(), watched.fileno()
            start = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as m; m.serve{ends}"
            self.child = subprocess.Popen(
                [sys.executable, "-c", start, *map(str, sys.path)],
                env=os.environ | {f"{name}_NUM_THREADS": "1" for name in _THREAD_VARIABLES},
                stdin=subprocess.DEVNULL,
                pass_fds=ends,
                process_group=0,  # Ctrl-C goes to the study alone, which then ends its processes.
            )

    def end(self) -> int:
        with _lock:
            _processes.discard(self)
            if self.idle:
                self.idle.cancel()
        self.child.kill()
        return self.child.wait()

    def end_if_idle(self) -> None:
        with _lock:
            if self.idle is threading.current_thread():
                self.end()


_lock = threading.RLock()
_processes: set[_Process] = set()
_ended: set[str] = set()


def _disown() -> None:
    """A fork must neither use its parent's processes nor keep them alive."""
    global _lock
    _lock = threading.RLock()
    while _processes:
        _processes.pop().lifeline.close()


os.register_at_fork(after_in_child=_disown)


def call_apart(study: str, call: Call | bytes) -> Any:
    """The value of ``call``, from a process that does nothing else meanwhile."""
    message = bytes(call)
    process = _idle_process(study)
    try:
        process.connection.send_bytes(message)
        succeeded, value = process.connection.recv()
    except (EOFError, OSError):
        raise HocmixError(_cause_of_death(process.end())) from None
    except BaseException:
        process.end()
        raise
    with _lock:
        if process in _processes:
            process.idle = threading.Timer(IDLE_SECONDS, process.end_if_idle)
            process.idle.daemon = True
            process.idle.start()
    if not succeeded:
        raise HocmixError(value)
    return value


def end_processes(study: str) -> None:
    """End the processes that this one started for a study, busy or not, and start no more."""
    with _lock:
        _ended.add(study)
        for process in [each for each in _processes if each.study == study]:
            process.end()


def _idle_process(study: str) -> _Process:
    with _lock:
        if study in _ended:
            raise HocmixError("the study has stopped")
        for process in list(_processes):
            if process.study == study and process.idle:
                process.idle.cancel()
                process.idle = None
                if process.child.poll() is None:
                    return process
                process.end()
        _processes.add(process := _Process(study))
        return process


def _cause_of_death(status: int) -> str:
    if status == -signal.SIGKILL:
        return "its process was killed, most likely for memory; allow more, or run fewer at once"
    if status < 0:
        return f"its process died of signal {-status} ({signal.strsignal(-status)})"
    return f"its process ended with status {status}"


def serve(channel: int, lifeline: int) -> None:
    """Answer calls for as long as the process that started this one lives."""

    def die_with_parent() -> None:
        os.read(lifeline, 1)  # Nothing is ever written: this returns when the far end closes.
        os._exit(1)

    # On Linux the closing also raises SIGIO, which ends even code that never releases the GIL.
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    threading.Thread(target=die_with_parent, daemon=True).start()

    # A process that a task starts must not hold the channel open after this one has died.
    connection = Connection(channel)
    os.set_inheritable(channel, False)
    os.register_at_fork(after_in_child=connection.close)
    try:
        while True:
            answer = _answer(connection.recv_bytes())
            sys.stdout.flush()  # This process is ended by a signal, which flushes nothing.
            connection.send(answer)
    except (EOFError, OSError):
        os._exit(1)


def _answer(message: bytes) -> tuple[bool, Any]:
    try:
        function, args = pickle.loads(message)
    except Exception as error:
        return False, (
            f"a worker cannot load the task ({type(error).__name__}: {error}); it must be able to "
            "import the same hocmix_gt, and the module of any cover method"
        )
    return True, function(*args)
