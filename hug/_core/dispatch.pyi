def available_kernels() -> tuple[str, ...]:
    """The kernels that this machine can run, the best last: some of portable, neon, avx2 and avx512."""

def active_kernel() -> str:
    """The kernel that the variable HUG_KERNEL names, or else the best. Raises HugError if it cannot run here."""

def kernel_number(name: str | None = None) -> int:
    """The HugKernel value (csrc/cpu.h) of a kernel, by default the active one. Raises HugError if it cannot run."""
