"""Find the sources mixed in a table of water analyses."""

from importlib import import_module
from typing import TYPE_CHECKING

from hug._version import __version__
from hug.errors import HugError, HugWarning

__all__ = [
    "FullHug",
    "HugError",
    "HugWarning",
    "PlanarHug",
    "Run",
    "Samples",
    "__version__",
    "apply",
    "load_run",
    "read_samples",
    "read_waters",
    "screen",
    "share_draws",
    "standard_water",
    "summarise",
]

if TYPE_CHECKING:
    from hug.afterwards.python_interface import apply, share_draws, summarise
    from hug.full.estimator import FullHug
    from hug.full.inputs.standard_waters import standard_water
    from hug.full.screening import screen
    from hug.planar.estimator import PlanarHug
    from hug.runs.record import Run, load_run
    from hug.tables import read_samples, read_waters
    from hug.tables.samples import Samples
else:
    # Imported on first use, so that `hug --help` does not wait for NumPy and scikit-learn.
    _HOMES = {
        "FullHug": "hug.full.estimator",
        "PlanarHug": "hug.planar.estimator",
        "Run": "hug.runs.record",
        "Samples": "hug.tables.samples",
        "apply": "hug.afterwards.python_interface",
        "load_run": "hug.runs.record",
        "read_samples": "hug.tables",
        "read_waters": "hug.tables",
        "screen": "hug.full.screening",
        "share_draws": "hug.afterwards.python_interface",
        "standard_water": "hug.full.inputs.standard_waters",
        "summarise": "hug.afterwards.python_interface",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'hug' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return __all__
