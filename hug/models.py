"""The models by name. Each is imported only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING

from hug.errors import HugError

if TYPE_CHECKING:
    from hug.runs.model import Model

MODELS = {"full": ("hug.full.model", "FullModel"), "planar": ("hug.planar.model", "PlanarModel")}


def model_class(model: str) -> "type[Model]":
    if model not in MODELS:
        raise HugError(f"This version of Hug has no model called {model!r}, only {' and '.join(MODELS)}. Upgrade Hug.")
    module, name = MODELS[model]
    found: type[Model] = getattr(import_module(module), name)
    return found
