"""Builds each Cython module in hug/_core. Everything else is declared in pyproject.toml."""

import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("HUG_BOUNDS_CHECKS") == "1"
# Free-threaded Python lacks this stable ABI, so it gets a build of its own.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")
# A checked build is for finding faults. Otherwise debugging symbols would only slow the compiler and swell the wheel.
OPTIMISATION = ["-O2", "-g1"] if CHECKED else ["-O3", "-g0"]
# Fused multiply-adds would round differently from kernel to kernel, and one seed must give one chain.
ROUNDING = ["-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
# The last flag undoes one of Python's own: integers that may wrap slow the loops over samples.
FLAGS = (
    ["/O2", "/fp:precise", "/std:c11"]
    if sys.platform == "win32"
    else [*OPTIMISATION, "-std=c11", *ROUNDING, "-fno-wrapv"]
)


class BuildAlsoInPlace(build_ext):
    """Python started in the checkout imports the checkout's hug/, not the installed one, so both get the engine."""

    def run(self) -> None:
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()


# A module names the C files that it needs in its own "# distutils: sources" line.
extensions = [
    Extension(
        f"hug._core.{module.stem}",
        [module.as_posix()],
        include_dirs=["csrc"],
        depends=[header.as_posix() for header in sorted(Path("csrc").rglob("*.h"))],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        extra_compile_args=FLAGS,
        py_limited_api=STABLE_ABI,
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
    cmdclass={"build_ext": BuildAlsoInPlace},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
