"""Whether one fit is better than another by more than chance, when neither model is exactly right."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from hug.full.fitting.fits import WITNESSES, Fit
from hug.inference.persistence import design_effect

_LEAST_ERROR = 2.5
"""The Monte Carlo error of a gain."""


@dataclass(frozen=True)
class Gain:
    """The samples' gain in log-likelihood."""

    total: float
    third: float
    """The third largest gain of one sample, as a part of what chance does not give. A rare source shows in it, and a
    typing error or two do not."""
    z: float
    """The total over its standard error, from the spread of the samples' parts in it (Vuong 1989). What one storm
    contributes counts for little, however large it is."""

    @classmethod
    def of(cls, before: Fit, after: Fit) -> Self:
        gains = (after.scores[: len(after.shares)] - before.scores[: len(after.shares)]).astype(float)
        error = max(np.sqrt(len(gains) * gains.var() * design_effect(gains)), _LEAST_ERROR)
        third = np.sort(gains)[-WITNESSES:][0] / after.striking
        return cls(float(gains.sum()), float(third), float(gains.sum() / error))

    @property
    def terms(self) -> dict[str, float]:
        return {"z": math.asinh(self.z), "gain": math.asinh(self.total / 10), "third": min(max(self.third, 0), 2)}
