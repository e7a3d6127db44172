import pytest

from hug._core.dispatch import active_kernel, available_kernels, kernel_number
from hug.errors import HugError


def test_the_default_is_the_best_kernel(monkeypatch):
    monkeypatch.delenv("HUG_KERNEL", raising=False)
    assert available_kernels()[0] == "portable"
    assert active_kernel() == available_kernels()[-1]


def test_the_environment_overrides_it(monkeypatch, kernel):
    monkeypatch.setenv("HUG_KERNEL", f" {kernel.upper()} ")
    assert active_kernel() == kernel
    assert kernel_number() == kernel_number(kernel)


def test_an_unknown_name_lists_the_choices(monkeypatch):
    monkeypatch.setenv("HUG_KERNEL", "sse9")
    with pytest.raises(HugError, match=r"HUG_KERNEL=sse9 is not the name of a kernel.*portable"):
        active_kernel()


def test_a_kernel_of_another_processor_is_refused(monkeypatch):
    monkeypatch.setenv("HUG_KERNEL", "avx2" if "neon" in available_kernels() else "neon")
    with pytest.raises(HugError, match="cannot run"):
        active_kernel()
