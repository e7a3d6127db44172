"""How far one set of sources lies from another."""

import numpy as np

from hug._typing import Floats, Ints


def pairing(costs: Floats) -> tuple[Ints, Ints]:
    """The rows and columns of the cheapest one-to-one match, as SciPy's `linear_sum_assignment` gives them."""
    # If every row prefers another column, no match is cheaper. That is usual, and spares half a second of imports.
    favourites = costs.argmin(axis=1)
    if len(set(favourites.tolist())) == len(costs) and np.isfinite(costs).all():
        return np.arange(len(costs)), favourites
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(costs)
    return rows, columns


def matched(estimate: Floats, reference: Floats, scales: Floats) -> Floats:
    """The row of `estimate` that pairs with each reference source, one to one, by least total scaled distance.

    Reference sources that are left without a partner get NaN.
    """
    rows, partners = pairing(np.linalg.norm((reference[:, None] - estimate) / scales, axis=2))
    paired = np.full(reference.shape, np.nan)
    paired[rows] = estimate[partners]
    return paired


def distances(estimate: Floats, reference: Floats, scales: Floats) -> Floats:
    """Per reference source: the RMS distance over tracers to its partner, in units of `scales`."""
    return np.asarray(np.sqrt((((matched(estimate, reference, scales) - reference) / scales) ** 2).mean(axis=1)))


def distances_to_sources(waters: Floats, sources: Floats, scales: Floats) -> Floats:
    """Waters x sources: the RMS distance over the tracers that a water has, in units of `scales`."""
    squares = ((waters[:, None] - sources) / scales) ** 2
    with np.errstate(invalid="ignore"):
        return np.asarray(np.sqrt(np.nansum(squares, axis=2) / np.isfinite(squares).sum(axis=2)))


def relative_errors(estimate: Floats, reference: Floats) -> Floats:
    """The paper's error table, in %: reference sources x tracers, then a last row and a last column of means."""
    ranges = np.ptp(reference, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = 100 * np.abs(matched(estimate, reference, np.where(ranges > 0, ranges, np.inf)) / reference - 1)
    errors = np.column_stack([errors, errors.mean(axis=1)])
    return np.vstack([errors, errors.mean(axis=0)])
