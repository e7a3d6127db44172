"""Smooth functions of a covariate: a straight line and a few cosines, on the scale of its ranks.

On that scale a skewed covariate, such as discharge, needs no transformation.
"""

import numpy as np

from hug._typing import Floats

_KNOTS, _WAVES = 11, 5


def knots_of(values: Floats) -> Floats:
    """Its distinct deciles; none if it does not vary."""
    seen = values[~np.isnan(values)]
    return np.unique(np.quantile(seen, np.linspace(0, 1, _KNOTS))) if len(np.unique(seen)) > 1 else np.empty(0)


def smooth_terms(values: Floats, knots: Floats) -> Floats:
    """Values x terms, so scaled that coefficients of like size give a smooth curve. Zero for a missing value.

    Beyond the knots the curve stays level.
    """
    if not len(knots):
        return np.empty((len(values), 0))
    ranks, waves = np.interp(values, knots, np.linspace(0, 1, len(knots)))[:, None], np.arange(1, _WAVES + 1)
    return np.nan_to_num(np.hstack([2 * ranks - 1, np.cos(np.pi * waves * ranks) / waves**1.5]))
