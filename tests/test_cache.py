"""Compiling: the cache never changes an answer, the user is told, and Ctrl-C arrives."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from numba.core import event

import hocmix_gt as hx
from hocmix_gt._core import first_run
from hocmix_gt._core.compiling import Kernel
from hocmix_gt._core.jit import kernel, random_word
from hocmix_gt.cli._rehearsal import rehearse

HEAD = "from hocmix_gt._core.jit import kernel\n"
PROGRAM = "from mine.outer import f; print(f(), len(f.stats.cache_hits))"


def run(before=""):
    settings = os.environ | {"NUMBA_CACHE_DIR": "", "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        [sys.executable, "-c", before + PROGRAM], capture_output=True, text=True, env=settings
    )
    return done.stdout.split() or done.stderr


@pytest.fixture(autouse=True)
def package(_in_an_empty_folder):
    Path("mine").mkdir()
    Path("mine/constant.py").write_text("STEP = 10\n")
    Path("mine/inner.py").write_text(HEAD + "@kernel\ndef g(): return 1\n")
    Path("mine/outer.py").write_text(
        HEAD + "from . import inner\nfrom .constant import STEP\n"
        "@kernel\ndef f(): return inner.g() + STEP\n"
    )


def test_a_change_in_another_file_compiles_afresh_and_leaves_nothing_old():
    assert [run(), run()] == [["11", "0"], ["11", "1"]]
    Path("mine/inner.py").write_text(HEAD + "@kernel\ndef g(): return 2\n")
    assert run() == ["12", "0"]
    Path("mine/constant.py").write_text("STEP = 20\n")
    assert run() == ["22", "0"]
    assert len(list(Path("mine/__pycache__").glob("*.nbi"))) == 1


def test_a_full_disk_or_a_damaged_cache_gives_the_answer():
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9))\n"
    assert run(full) == run() == ["11", "0"]
    for path in Path("mine/__pycache__").glob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert run() == ["11", "0"]


COMMAND = """
import subprocess, sys
from hocmix_gt._core.first_run import announcing_compiling
with announcing_compiling():
    subprocess.run([sys.executable, "-c", "from mine.inner import g; g()"])
    from mine.outer import f
    f()
"""


def test_compiling_is_announced_once_among_processes_and_never_again():
    def notices():
        done = subprocess.run([sys.executable, "-c", COMMAND], capture_output=True, text=True)
        return done.stderr

    assert [notices(), notices()] == [f"hocmix: {first_run.NOTICE}\n", ""]


@pytest.mark.parametrize("empty", [True, False])
def test_a_rehearsal_starts_when_it_is_needed_and_ends_with_the_command(empty, monkeypatch):
    monkeypatch.setattr(first_run, "_has_second_core", lambda: True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", "absent" if empty else ".")
    Path("other.nbi").touch()
    monkeypatch.syspath_prepend(".")
    os.mkfifo("pipe")
    Path("slow.py").write_text(
        "import time\ndef rehearse():\n with open('pipe', 'w'): time.sleep(600)"
    )
    with first_run.rehearsing("slow"):
        if not empty:
            first_run.note_compiling()
        pipe = open("pipe")  # noqa: SIM115
    with pipe:
        assert pipe.read() == ""  # The far end has closed.


def test_the_rehearsal_of_an_analysis_solves_each_theory(monkeypatch):
    """Its process is silent, so nothing else would show that it had broken."""
    curves = []
    solve = hx.giant_component
    monkeypatch.setattr(hx, "giant_component", lambda *a, **k: curves.append(solve(*a, **k)))
    rehearse()
    assert [(curve[0], curve[-1] > 0.9) for curve in curves] == [(0, True)] * 2


@kernel
def _two_arrays_after_a_while(steps):
    state = np.ones(1, np.uint64)
    for _ in range(steps):
        state[0] ^= random_word(state)
    return state, np.empty(1)


def test_an_interrupt_while_a_kernel_returns_arrays_is_an_interrupt():
    _two_arrays_after_a_while(1)
    threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        while True:
            _two_arrays_after_a_while(10**7)


def test_an_interrupt_while_compiling_arrives_and_leaves_the_kernel_whole():
    class Interrupting(event.Listener):
        def on_start(self, _):
            with suppress(KeyboardInterrupt):  # as in a call from LLVM
                signal.raise_signal(signal.SIGINT)

        def on_end(self, _):
            pass

    double = Kernel(lambda x: 2 * x, {})
    with event.install_listener("numba:compile", Interrupting()), pytest.raises(KeyboardInterrupt):
        double(1)
    assert double(2) == 4
