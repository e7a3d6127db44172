from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats

LANES: int
"""Rows of samples are padded to a multiple of this."""
MOST_TRACERS: int
REGIMES: int

class _Cells(Protocol):
    """MixtureData in csrc/mixture/mixture.h."""

    count: int
    values: NDArray[np.float32]
    present: NDArray[np.float32]
    gross_density: NDArray[np.float32]
    censored: NDArray[np.intc]

def parameter_shapes(n: int, k: int) -> dict[str, tuple[int, ...]]:
    """The parts of the vector of parameters for `n` sources and `k` tracers, in order."""

def step_count(n: int, k: int) -> int:
    """The length of the vector of step sizes."""

class MixtureChain:
    """Works in place on its whole state: `parameters`, `steps`, `shares` (sources x padded samples) and `random` (the
    four words of SFC64). `prior` is a hug.full.problem.Prior."""

    def __init__(
        self,
        cells: _Cells,
        prior: object,
        parameters: Floats,
        steps: Floats,
        shares: NDArray[np.float32],
        random: NDArray[np.uint64],
        kernel: str | None = None,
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
        """Sweep, and return the parameters at each draw. csrc/mixture/mixture.h explains the options."""

    def cell_weights(self) -> NDArray[np.float32]:
        """Tracers x samples, at the last sweep: 0 if missing or gross, less than 1 in a noisy sample."""

    def has_gross_cell(self) -> Bools:
        """Per sample, at the last sweep."""
