"""Builds each Cython module in hug/_core. Everything else is declared in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("HUG_BOUNDS_CHECKS") == "1"
# Fused multiply-adds would round differently from kernel to kernel, and one seed must give one chain.
FLAGS = (
    ["/O2", "/fp:precise", "/std:c11"]
    if sys.platform == "win32"
    else ["-O3", "-std=c11", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
)

# A module names the C files that it needs in its own "# distutils: sources" line.
extensions = [
    Extension(
        f"hug._core.{module.stem}",
        [module.as_posix()],
        include_dirs=["csrc"],
        depends=[header.as_posix() for header in sorted(Path("csrc").rglob("*.h"))],
        define_macros=[("Py_LIMITED_API", "0x030B0000")],
        extra_compile_args=FLAGS,
        py_limited_api=True,
    )
    for module in sorted(Path("hug/_core").glob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
