"""The full model's choice of tracers, without the fit."""

from typing import Any

from hug.full.model import FullModel
from hug.screening import Screening
from hug.tables import as_samples


def screen(X: Any, **settings: Any) -> Screening:
    """Say which tracers of `X` mix, as ``FullHug(screen=True, **settings).fit(X)`` would find.

    The settings that count are the end-members (`known`, `candidates`), `n_sources`, `carriers` and `keep`.
    """
    settings["screen"] = True
    return FullModel(**settings)._screening(as_samples(X))
