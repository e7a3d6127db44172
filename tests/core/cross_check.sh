#!/bin/sh
# Checks the C with four compilers, warnings as errors. Each compiles all of csrc/. The planar kernels then run natively
# (gcc, clang) and under qemu (aarch64), and must give one fingerprint. The Windows build is only linked.
# Needs Debian's clang, gcc-aarch64-linux-gnu, libc6-dev-arm64-cross, qemu-user and gcc-mingw-w64-x86-64.
set -eu
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The flags of setup.py, and the warnings that catch what MSVC refuses.
flags="-O3 -std=c11 -ffp-contract=off -fno-math-errno -fno-trapping-math"
flags="$flags -Wall -Wextra -Wshadow -Wvla -Wpedantic -Werror"

build() {
    echo "building with $1" >&2
    # shellcheck disable=SC2046,SC2086
    "$@" $flags -Icsrc tests/core/kernel_agreement.c $(find csrc -name '*.c') -lm -o "$scratch/$1.exe"
}

build gcc
build clang
build aarch64-linux-gnu-gcc -static
build x86_64-w64-mingw32-gcc

with_gcc=$("$scratch/gcc.exe")
with_clang=$("$scratch/clang.exe")
on_arm=$(qemu-aarch64 "$scratch/aarch64-linux-gnu-gcc.exe")
printf 'gcc      %s\nclang    %s\naarch64  %s\n' "$with_gcc" "$with_clang" "$on_arm"
if [ "$with_clang" != "$with_gcc" ] || [ "$on_arm" != "${with_gcc%% *} portable neon" ]; then
    echo "the builds disagree" >&2
    exit 1
fi
