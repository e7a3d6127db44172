#!/usr/bin/env bash
# Builds Hug for Windows with MinGW, and gives its arguments to pytest under Wine. `make test-windows` calls it.
set -euo pipefail
cd "$(dirname "$0")/../.."

for program in wine x86_64-w64-mingw32-gcc micromamba; do
    command -v $program >/dev/null || { echo "$program is missing. docs/install.md says what to install." >&2; exit 1; }
done

mkdir -p "${WINDOWS_DIR:=build/windows}"
home=$(realpath "$WINDOWS_DIR")
python=$home/python tools=$home/tools/bin
export WINEPREFIX=$home/wine WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree,mshtml=" LC_ALL=C.UTF-8

# Each step is done again only when what it is made from has changed.
step() {
    local name=$1 stamp
    shift
    stamp=$( (declare -f "$name"; cat "$@" /dev/null) | sha256sum)
    if [[ $(cat "$home/$name.done" 2>/dev/null) != "$stamp" ]]; then
        echo "Windows: $name"
        $name
        echo "$stamp" >"$home/$name.done"
    fi
}

# Python 3.12 calls functions that Wine 8 lacks.
install_python() {
    wine winecfg -v win10
    micromamba create --quiet --yes --prefix "$python" --platform win-64 --override-channels -c conda-forge python=3.11
    x86_64-w64-mingw32-gcc -shared -o "$python/bcryptprimitives.dll" scripts/windows/bcryptprimitives.c -ladvapi32
    "${PYTHON:-python3}" -m venv "$home/tools"
    "$tools/pip" install --quiet Cython
}

# pip reads "only on Windows" by the system that it runs on, so colorama and tzdata are named here.
list_packages() {
    "$tools/python" - >"$home/requirements.txt" <<'END'
import tomllib
project = tomllib.load(open("pyproject.toml", "rb"))["project"]
extras = project["optional-dependencies"]
wanted = {*project["dependencies"], *extras["app"], *extras["dask"], *extras["test"], "colorama", "tzdata"}
print(*sorted(name for name in wanted if not name.startswith("hug-sources")), sep="\n")
END
}

install_packages() {
    "$tools/pip" wheel --quiet --no-deps --wheel-dir "$home/wheels" odfpy
    "$tools/pip" install --quiet --no-compile --upgrade --target "$python/Lib/site-packages" --platform win_amd64 \
        --python-version 3.11 --only-binary :all: --find-links "$home/wheels" --requirement "$home/requirements.txt"
}

# The flags are those of setup.py. MinGW does not align the stack for AVX, so vectors are moved as unaligned.
compile_engine() {
    rm -rf "$home/engine"
    mkdir "$home/engine"
    for module in hug/_core/*.pyx; do
        local built=$home/engine/$(basename "$module" .pyx)
        "$tools/cython" -3 -X boundscheck=False,initializedcheck=False,wraparound=False,cdivision=True "$module" -o "$built.c"
        x86_64-w64-mingw32-gcc -shared -static-libgcc -O3 -std=c11 -ffp-contract=off -fno-math-errno -fno-trapping-math \
            -Wa,-muse-unaligned-vector-move -DMS_WIN64 -DPy_LIMITED_API=0x030B0000 -Icsrc -I"$python/include" \
            "$built.c" $(grep -m1 '^# distutils' "$module" | grep -oE 'csrc/[a-z0-9_/]+\.c') "$python/python3.dll" -o "$built.pyd"
    done
}

step install_python scripts/windows/bcryptprimitives.c
list_packages
step install_packages "$home/requirements.txt"
step compile_engine hug/_core/*.p{yx,xd} $(find csrc -type f | sort)

# The tests run in a copy, so that the checkout can be edited meanwhile. Its name has what users' folders have.
copy="$home/Hug données"
rm -rf "$copy"
mkdir "$copy"
git ls-files -z --cached --others --exclude-standard | tar --create --null --ignore-failed-read --files-from - | tar --extract -C "$copy"
cp scripts/windows/sitecustomize.py "$python/Lib/site-packages"
cp "$home"/engine/*.pyd "$copy/hug/_core"
echo "Windows: testing $(git describe --always --dirty)"
cd "$copy"
unset PYTHONDONTWRITEBYTECODE
# Wine's Python cannot start on every kind of standard stream, but it can on pipes.
true | PYTHONPATH=$(winepath --windows "$copy") wine "$python/python.exe" -m pytest -rfEs "$@" 2>&1 | cat
