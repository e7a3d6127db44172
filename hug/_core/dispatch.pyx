# distutils: sources = csrc/cpu.c
"""Chooses the vector kernel at run time."""

import os

from hug.errors import HugError


cdef extern from "cpu.h":
    ctypedef enum HugKernel:
        pass
    bint hug_kernel_supported(HugKernel kernel)


# In the order of HugKernel.
_NAMES = ("portable", "neon", "avx2", "avx512")


def available_kernels():
    return tuple([name for number, name in enumerate(_NAMES) if hug_kernel_supported(<HugKernel><int>number)])


def active_kernel():
    wanted = os.environ.get("HUG_KERNEL", "").strip()
    if not wanted:
        return available_kernels()[len(available_kernels()) - 1]
    return _require_available(wanted, f"HUG_KERNEL={wanted}")


def kernel_number(name=None):
    return _NAMES.index(active_kernel() if name is None else _require_available(name, repr(name)))


def _require_available(name, origin):
    kernel = name.lower()
    if kernel in available_kernels():
        return kernel
    cause = "names a kernel that this machine cannot run" if kernel in _NAMES else "is not the name of a kernel"
    choices = ", ".join(available_kernels())
    raise HugError(f"{origin} {cause}. Choose one of {choices}, or leave it unset to get the fastest.")
