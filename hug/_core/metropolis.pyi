from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random import SeedSequence
from numpy.typing import NDArray

from hug._core.planes import PreparedPlanes
from hug._core.settings import ChainSettings
from hug._typing import Floats

class Walker:
    """A pattern and the moves on it. A Chain drives it through the C methods in metropolis.pxd."""

    def __init__(
        self, prepared: PreparedPlanes, settings: ChainSettings, seed: SeedSequence | int, kernel: str | None
    ) -> None: ...
    @property
    def pattern(self) -> Floats: ...
    def get_state(self) -> dict[str, NDArray[Any]]: ...
    def set_state(self, state: Mapping[str, NDArray[Any]]) -> None: ...
    def skip_proposals(self, count: int) -> NDArray[np.float32]:
        """Take the next proposals without judging them, so that another sampler can replay the chain.

        The columns are growth, pick (scaled to [0, 1)), x, y and allowance: see csrc/planar/proposals.h.
        """
