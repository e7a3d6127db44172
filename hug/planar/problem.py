"""A table and the settings, checked and put as the planar model needs them."""

from dataclasses import dataclass

import numpy as np

from hug._core.planes import PreparedPlanes
from hug._core.settings import ChainSettings
from hug._typing import Floats
from hug.inference.window import Window
from hug.planar.planes import Planes


@dataclass(frozen=True, eq=False)
class Problem:
    values: Floats
    """The samples in the user's units, with half the limit in censored cells."""
    unit: Floats
    """The same in the unit cube."""
    window: Window
    planes: Planes
    prepared: PreparedPlanes
    settings: ChainSettings
    n_kept: int
    n_sources: int | None
    n_cells: int
    """Level-set cells along each side of a plane."""
    warnings: tuple[str, ...]

    def hull_misfit(self, sources: Floats) -> Floats:
        """The area mismatch and the unexplained share of sources in the unit cube, as means over the planes."""
        fits = [self.prepared.hull_misfit(number, sources[:, pair]) for number, pair in enumerate(self.planes.pairs)]
        return np.asarray(np.mean(fits, axis=0))
