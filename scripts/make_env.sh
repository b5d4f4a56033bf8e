#!/usr/bin/env bash
# Builds .venv on top of an interpreter that has graph-tool. PYTHON=... names one to try first.
set -euo pipefail
cd "$(dirname "$0")/.."

has_graph_tool() {
    # The subshell keeps quiet about an import that dies on a mismatched numpy.
    ("$1" -c 'import sys, graph_tool; sys.exit(sys.version_info < (3, 11))'; exit $?) >/dev/null 2>&1
}

find_python() {
    local name path
    for name in "${PYTHON:-}" "${CONDA_PREFIX:+$CONDA_PREFIX/bin/python}" python3 python /usr/bin/python3; do
        path=$(command -v "$name") || continue
        if [[ $path != "$PWD/.venv/"* ]] && has_graph_tool "$path"; then
            echo "$path"
            return
        fi
    done
    return 1
}

stop_with_conda_advice() {
    cat >&2 <<ADVICE
$1
Get graph-tool from conda-forge (for Linux on x86-64, or macOS on Apple silicon), then run make again:

    conda env create -f environment.yml && conda activate hocmix
ADVICE
    exit 1
}

apt_install() {
    local sudo=""
    if ! { command -v apt-get && grep -qiE '^ID(_LIKE)?=.*(debian|ubuntu)' /etc/os-release; } >/dev/null 2>&1; then
        stop_with_conda_advice "$1"
    fi
    if [ "$(id -u)" -ne 0 ]; then
        sudo=$(command -v sudo) || stop_with_conda_advice "$1 apt needs root, and there is no sudo."
    fi
    echo "$1 Installing with apt: ${*:2}" >&2
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${@:2}"
}

if ! python=$(find_python); then
    apt_install "No Python 3.11 or later with graph-tool was found." \
        python3-graph-tool python3-venv ca-certificates
    python=$(find_python) || stop_with_conda_advice "apt's graph-tool does not import on Python 3.11 or later."
fi
if ! "$python" -c 'import ensurepip' 2>/dev/null; then
    apt_install "$python cannot make virtual environments." python3-venv ca-certificates
fi

echo "Building .venv on $python" >&2
"$python" -m venv --system-site-packages .venv

# graph-tool is compiled against its interpreter's numpy, so pip must never replace that one.
"$python" - >.venv/constraints.txt <<'PINS'
import numpy, scipy
print(f"numpy=={numpy.__version__}\nscipy=={scipy.__version__}")
PINS
.venv/bin/python -m pip install --quiet --constraint .venv/constraints.txt --editable '.[dev]'
.venv/bin/python -c 'import graph_tool; print("Ready, with graph-tool", graph_tool.__version__)'
