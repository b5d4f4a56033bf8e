#!/usr/bin/env bash
# Runs the tests with each dependency at the lower bound that pyproject.toml declares. Arguments go
# to pytest. numpy and scipy stay graph-tool's own, which on Debian 12 are the oldest series allowed.
set -euo pipefail
cd "$(dirname "$0")/.."
python=$PWD/.venv/bin/python
lowest=$PWD/.venv/lowest

if ! "$python" -c 'import sys, numpy; sys.exit(sys.version_info >= (3, 12) or numpy.__version__ >= "2")'; then
    echo "Skipped: the lowest versions need Python 3.11 and numpy 1, as on Debian 12." >&2
    exit
fi

pins=$("$python" - <<'PYTHON'
import pathlib, tomllib

project = tomllib.loads(pathlib.Path("pyproject.toml").read_text())["project"]
for needed in project["dependencies"] + project["optional-dependencies"]["xlsx"]:
    if not needed.startswith(("numpy", "scipy")):
        print(needed.replace(">=", "=="))
PYTHON
)
if [ "$pins" != "$(cat "$lowest/pins" 2>/dev/null)" ]; then
    rm -rf "$lowest"
    # The folder goes before .venv's own packages, which supply all the rest. numba brings llvmlite.
    "$python" -m pip install --quiet --target "$lowest" --constraint .venv/constraints.txt $pins
    rm -rf "$lowest"/{numpy,scipy}{,.libs,-*}
    echo "$pins" >"$lowest/pins"
fi
echo "Testing with" $pins >&2

# This numba's compiled code is kept apart from the newest one's.
export PYTHONPATH=$lowest${PYTHONPATH:+:$PYTHONPATH} NUMBA_CACHE_DIR=$lowest/compiled
exec "$python" -m pytest -q "$@"
