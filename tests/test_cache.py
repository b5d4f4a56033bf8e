"""The cache of compiled kernels never changes an answer."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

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
    assert len(list(Path("mine/__pycache__").glob("*.nbi"))) == 2


def test_a_full_disk_or_a_damaged_cache_gives_the_answer():
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9))\n"
    assert run(full) == run() == ["11", "0"]
    for path in Path("mine/__pycache__").glob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert run() == ["11", "0"]
