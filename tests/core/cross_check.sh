#!/bin/sh
# Checks the C with four compilers, warnings as errors. Each compiles all of csrc/. Both models' kernels then run
# natively (gcc, clang) and under qemu (aarch64), and must give one fingerprint. Windows is only linked.
# Needs Debian's clang, gcc-aarch64-linux-gnu, libc6-dev-arm64-cross, qemu-user and gcc-mingw-w64-x86-64.
set -eu
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The flags of setup.py, and the warnings that catch what MSVC refuses.
flags="-O3 -std=c11 -ffp-contract=off -fno-math-errno -fno-trapping-math"
flags="$flags -Wall -Wextra -Wshadow -Wvla -Wpedantic -Werror"

build() {
    # shellcheck disable=SC2086
    "$@" $flags -Icsrc "tests/core/${engine}_agreement.c" csrc/cpu.c "csrc/$engine"/*.c -lm -o "$scratch/$1.exe"
}

for engine in planar mixture; do
    build gcc
    build clang
    build aarch64-linux-gnu-gcc -static
    build x86_64-w64-mingw32-gcc

    with_gcc=$("$scratch/gcc.exe")
    with_clang=$("$scratch/clang.exe")
    on_arm=$(qemu-aarch64 "$scratch/aarch64-linux-gnu-gcc.exe")
    printf '%s\n  gcc      %s\n  clang    %s\n  aarch64  %s\n' "$engine" "$with_gcc" "$with_clang" "$on_arm"
    if [ "$with_clang" != "$with_gcc" ] || [ "$on_arm" != "${with_gcc%% *} portable neon" ]; then
        echo "the builds disagree" >&2
        exit 1
    fi
done
