"""What the samples alone show of how tracers move together. Ranks keep a few wild samples from deciding."""

import numpy as np

from hug._typing import Bools, Floats
from hug.inference.scales import tamed
from hug.screening.table import medians

LEAST_SAMPLES = 10
"""Fewer show no correlation that could be relied on."""
_SAMPLES_PER_COMPONENT = 5
_MOST_COMPONENTS = 4
"""Those of five sources. With more, a tracer could follow the other tracers' noise."""


def following(values: Floats, trusted: Bools) -> Floats:
    """For each tracer, how well it follows the mixing space of the trusted ones other than itself.

    It is regressed on their leading principal components, and each sample is predicted without itself. The figure is
    the squared rank correlation of those predictions with the measurements, or NaN if there is too little to go on.
    """
    figures = np.full(values.shape[1], np.nan)
    is_seen = ~np.isnan(values)
    is_testable = is_seen.sum(axis=0) >= LEAST_SAMPLES
    values = tamed(values[:, is_testable]) if is_testable.any() else values[:, is_testable]
    deviations = values - medians(values)
    scales = np.nanmean(np.abs(deviations), axis=0)
    deviations = np.nan_to_num(deviations) / np.where(scales > 0, scales, 1)
    for place, tracer in enumerate(np.flatnonzero(is_testable)):
        rows, others = is_seen[:, tracer], trusted[is_testable] & (np.arange(values.shape[1]) != place)
        if not others.any():
            continue
        space, own = deviations[rows][:, others], deviations[rows, place]
        # A brine among fresh waters counts as one sample, and not by the square of its salinity.
        weights = 1 / np.sqrt(1 + (space**2).mean(axis=1, keepdims=True))
        space = (space - np.average(space, axis=0, weights=weights[:, 0] ** 2)) * weights
        count = min(_MOST_COMPONENTS, len(own) // _SAMPLES_PER_COMPONENT)
        basis = _basis(np.hstack([weights, _basis(space)[:, :count]]))
        leverage = (basis**2).sum(axis=1).clip(max=1 - 1e-9)
        residuals = (own - basis @ (basis.T @ (own * weights[:, 0])) / weights[:, 0]) / (1 - leverage)
        figures[tracer] = max(_rank_correlation(own, own - residuals), 0) ** 2
    return figures


def in_step(residuals: Floats, proportions: Floats, tracer: int) -> Floats:
    """The size of the rank correlation of one tracer's residuals with each other tracer's.

    What follows the proportions is taken out first, since any error in an end-member's mean does that.
    """
    figures = np.zeros(residuals.shape[1])
    for other in np.delete(np.arange(len(figures)), tracer).tolist():
        pair = residuals[:, [tracer, other]]
        rows = ~np.isnan(pair).any(axis=1)
        if rows.sum() >= LEAST_SAMPLES + proportions.shape[1]:
            basis = _basis(proportions[rows])
            figures[other] = abs(_rank_correlation(*(pair[rows] - basis @ (basis.T @ pair[rows])).T))
    return figures


def _basis(columns: Floats) -> Floats:
    """Orthonormal columns with the same span, the most important first."""
    left, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(left[:, sizes > 1e-9 * sizes[0]])


def _rank_correlation(first: Floats, second: Floats) -> float:
    left, right = (_centred_ranks(each) for each in (first, second))
    size = np.sqrt((left @ left) * (right @ right))
    return float(left @ right / size) if size else 0.0


def _centred_ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    return np.asarray((np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") - len(values)) / 2)
