"""Whether one fit is better than another by more than chance, when neither model is exactly right."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Floats
from hug.full.fitting.fits import WITNESSES, Fit

_LONGEST_LAG = 15
_LEAST_ERROR = 2.5
"""The Monte Carlo error of a gain."""


def design_effect(series: Floats) -> float:
    """How many neighbouring rows count as one: the sum of the autocorrelations, as far as it rises beyond chance."""
    centred = series - series.mean(axis=0)
    lags = np.arange(1, min(_LONGEST_LAG, len(series) // 5) + 1)
    correlations = np.array([(centred[lag:] * centred[:-lag]).sum() for lag in lags]) / max((centred**2).sum(), 1e-300)
    sums = correlations.cumsum()
    return float(1 + 2 * sums.max(where=sums > 2 * np.sqrt(lags / series.size), initial=0))


@dataclass(frozen=True)
class Gain:
    """The test of Vuong (1989): a gain in log-likelihood against the spread of the samples' parts in it.

    What a few samples, or one storm, contribute counts for little, however large it is.
    """

    total: float
    error: float
    of_analyses: float
    """The part of the total that the analyses of measured sources bring."""
    is_witnessed: bool
    """Whether several samples each gain so much that the poorer fit holds them all but impossible."""

    @classmethod
    def of(cls, before: Fit, after: Fit) -> Self:
        samples = len(after.shares)
        gains = after.scores[:samples] - before.scores[:samples]
        # A fit that drags a measured source away from its analyses pays for it in them.
        kept = [
            fit.scores[samples:][np.isin(fit.owners, other.owners)] for fit, other in ((after, before), (before, after))
        ]
        strains = kept[0] - kept[1]
        variance = samples * gains.var() * design_effect(gains) + (strains**2).sum()
        witnesses = int((gains > after.striking).sum())
        total = float(gains.sum() + strains.sum())
        error = max(float(np.sqrt(variance)), _LEAST_ERROR)
        return cls(total, error, float(strains.sum()), witnesses >= WITNESSES and total > 0)

    @property
    def z(self) -> float:
        return self.total / self.error
