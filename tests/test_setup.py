"""What setup.py asks of setuptools."""

import runpy
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("is_free_threaded", [False, True])
def test_the_stable_abi_is_used_unless_python_is_free_threaded(is_free_threaded, monkeypatch):
    asked, variable = {}, sysconfig.get_config_var
    monkeypatch.setattr("setuptools.setup", asked.update)
    monkeypatch.setattr("Cython.Build.cythonize", lambda extensions, **_: extensions)
    monkeypatch.setattr(
        sysconfig, "get_config_var", lambda name: {"Py_GIL_DISABLED": is_free_threaded}.get(name, variable(name))
    )
    monkeypatch.chdir(ROOT)
    runpy.run_path("setup.py")
    uses = {bool(asked["options"])}
    for extension in asked["ext_modules"]:
        uses |= {extension.py_limited_api, "Py_LIMITED_API" in dict(extension.define_macros)}
    assert asked["ext_modules"]
    assert uses == {not is_free_threaded}
