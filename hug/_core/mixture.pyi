from collections.abc import Mapping
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from hug._typing import Floats
from hug.full.inputs.cells import Cells
from hug.full.inputs.problem import Prior

LANES: Final[int]
"""Rows of samples are padded to a multiple of this."""
MOST_TRACERS: Final[int]
MOST_FACTORS: Final[int]
REGIMES: Final[int]
ENCLOSED: Final[int]
"""So many samples stand for all in `Prior.enclosed`."""

def parameter_shapes(n: int, k: int, factors: int) -> dict[str, tuple[int, ...]]:
    """The parts of the vector of parameters, in order, for n sources and k tracers."""

def step_count(n: int, k: int, factors: int) -> int:
    """The length of the vector of step sizes."""

class MixtureChain:
    """Moves the arrays of `state` in place: `parameters`, `steps`, `shares`, `cells`, `sound` and `random`. They are
    all of the chain, so a new one on the same arrays goes on as this one would."""

    def __init__(
        self, cells: Cells, prior: Prior, state: Mapping[str, NDArray[Any]], factors: int, kernel: str | None = None
    ) -> None: ...
    def run(
        self,
        draws: int,
        sweeps_per_draw: int,
        *,
        adaptation: float = 0,
        trust_cells: bool = False,
        shares_only: bool = False,
    ) -> Floats:
        """Sweep, and return the parameters of each draw. csrc/mixture/mixture.h explains the keywords."""

    def distances(self) -> NDArray[np.float32]:
        """Each row's squared Mahalanobis distance from its mixture."""

    def log_weights(self, mean: Floats, precision: Floats) -> NDArray[np.float32]:
        """LANES x rows: importance weights whose mean is each row's likelihood with its shares integrated out.
        `mean` and `precision` describe the shares over all samples, and only say where to look."""
