"""What the samples alone show of how tracers move together. Ranks keep a few wild samples from deciding."""

import numpy as np

from hug._typing import Bools, Floats

LEAST_SAMPLES = 10
"""Fewer show no correlation that could be relied on."""
_SAMPLES_PER_COMPONENT = 5
_MOST_COMPONENTS = 4
"""Those of five sources. With more, a tracer could follow the other tracers' noise."""


def following(values: Floats, trusted: Bools) -> Floats:
    """For each tracer, how well it follows the mixing space of the trusted ones other than itself.

    Its ranks are regressed on the leading principal components of theirs. The figure is the R² of predicting each
    sample from the rest, or NaN if there is too little to go on.
    """
    figures, is_seen = np.full(values.shape[1], np.nan), ~np.isnan(values)
    is_testable, ranks = is_seen.sum(axis=0) >= LEAST_SAMPLES, np.zeros(values.shape)
    for tracer in np.flatnonzero(is_testable):
        ranks[is_seen[:, tracer], tracer] = _centred_ranks(values[is_seen[:, tracer], tracer])
    for tracer in np.flatnonzero(is_testable):
        rows, others = is_seen[:, tracer], trusted & is_testable & (np.arange(len(figures)) != tracer)
        space, own = ranks[rows][:, others], ranks[rows, tracer]
        if others.any() and own.any():
            count = min(_MOST_COMPONENTS, len(own) // _SAMPLES_PER_COMPONENT)
            basis = _basis(np.column_stack([np.ones(len(own)), _basis(space - space.mean(axis=0))[:, :count]]))
            residuals = (own - basis @ (basis.T @ own)) / (1 - (basis**2).sum(axis=1)).clip(1e-9)
            figures[tracer] = max(1 - (residuals @ residuals) / (own @ own), 0)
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
    """From -1 to 1. Ties share their rank."""
    ordered = np.sort(values)
    return np.asarray((np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / len(values) - 1)
