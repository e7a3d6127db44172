"""How far neighbouring rows of a table are alike, as the samples of one storm or one site are."""

import numpy as np

from hug._typing import Floats

_LONGEST_LAG = 15
_LEAST_VARIANCE = 0.02
"""Added to each principal component's, as a part of their mean, so that rounding does not count as a pattern."""


def design_effect(series: Floats) -> float:
    """How many neighbouring rows count as one: the sum of the autocorrelations, as far as it rises beyond chance."""
    centred = series - series.mean(axis=0)
    lags = np.arange(1, min(_LONGEST_LAG, len(series) // 5) + 1)
    correlations = np.array([(centred[lag:] * centred[:-lag]).sum() for lag in lags]) / max((centred**2).sum(), 1e-300)
    sums = correlations.cumsum()
    return float(1 + 2 * sums.max(where=sums > 2 * np.sqrt(lags / series.size), initial=0))


def table_design_effect(values: Floats) -> float:
    """The same of rows x tracers, in which every principal component has the same say."""
    centred = values - values.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred)
    return design_effect(centred @ axes / np.sqrt(variances.clip(0) + _LEAST_VARIANCE * variances.mean() + 1e-300))
