#!/usr/bin/env bash
# Installs a wheel of the work tree, and the last commit from a git URL, each into a fresh
# environment, and runs them from another folder. The environments borrow .venv's dependencies,
# so only the build tools are downloaded.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
python=$root/.venv/bin/python
[ -x "$python" ] || { echo "There is no .venv; run 'make env' first." >&2; exit 1; }
unset PYTHONPATH

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

site_packages() {
    "$1" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'
}

# check NAME REQUIREMENT [OPTIONS OF hocmix analyze]
check() {
    local env=$scratch/$1 file
    "$python" -m venv --system-site-packages --without-pip "$env"
    install "$env" "$2"
    # A folder named in a .pth file is searched, but its own .pth files, and with them the
    # editable install, are not loaded.
    site_packages "$python" >"$(site_packages "$env/bin/python")/borrowed.pth"

    mkdir "$env-work"
    cd "$env-work"
    "$env/bin/python" - <<'PYTHON'
import sys
from pathlib import Path

import hocmix_gt

package = Path(hocmix_gt.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve()), f"imported the copy in {package}"
assert not [name for name in sys.modules if "__editable__" in name and "hocmix" in name]
for name in "py.typed", "__init__.pyi":
    assert (package / name).is_file(), f"{name} was not installed"
for name in hocmix_gt.__all__:
    getattr(hocmix_gt, name)
PYTHON
    "$env/bin/hocmix" analyze collection:karate -o results --seed 0 --quiet "${@:3}" >/dev/null
    for file in summary.json {percolation,assortativity}.{csv,png} model.npz cover.gt.gz; do
        [ -s "results/$file" ] || { echo "$1: analyze wrote no $file" >&2; exit 1; }
    done
    echo "$1: the installed copy ran hocmix analyze, and ships py.typed and __init__.pyi"
}

install() {
    "$python" -m pip --python "$1/bin/python" install --quiet --disable-pip-version-check \
        --no-deps --ignore-installed "$2"
}

# Building from a copy leaves nothing in the checkout, and takes no stale build folder from it.
mkdir "$scratch/source"
git ls-files -z --cached --others --exclude-standard | while IFS= read -rd '' file; do
    [ ! -e "$file" ] || printf '%s\0' "$file"
done | tar --null -T - -cf - | tar -xf - -C "$scratch/source"
"$python" -m build --outdir "$scratch/dist" "$scratch/source" >"$scratch/build.log" 2>&1 ||
    { cat "$scratch/build.log" >&2; exit 1; }

check wheel "$scratch"/dist/*.whl

install "$scratch/wheel" "$scratch/source/examples/custom_cover"
"$scratch/wheel/bin/hocmix" study collection:karate -o study --method greedy --jobs 1 --quiet >/dev/null
echo "wheel: a study's worker ran the installed example of a cover method"

# The cap spares compiling the clique search a second time.
check git "git+$("$python" -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$root")" --max-size 2
