"""Each sample's mixing proportions, given the sources: least squares on the simplex."""

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.inference.mixtures import mixtures_of

OUTSIDE_MISFIT = 1e-4
"""A sample with a larger misfit lies outside the hull of the sources; a smaller one is rounding."""

# Among equally good mixtures this ridge picks the most even one. It is too small to move a unique answer.
_RIDGE = 1e-10
_TOLERANCE = 1e-14
_BLOCK_CELLS = 500_000


def proportions_of(values: Floats, sources: Floats, scales: Floats, weights: Floats | None = None) -> Floats:
    """Samples x sources: the non-negative shares, summing to one, whose mixture lies nearest to each sample.

    Distance counts each tracer in units of `scales` and skips missing (NaN) cells. A sample with no value gets NaN.
    `weights`, samples x tracers, multiply the squares.
    """
    centre = sources.mean(axis=0)
    corners = (sources - centre) / scales
    n = len(sources)
    products = np.einsum("ik,jk->kij", corners, corners).reshape(-1, n * n)
    size = float((corners**2).sum()) / n or 1.0
    shares = np.empty((len(values), n))
    rows = max(1, _BLOCK_CELLS // (n + 1) ** 2)
    for start in range(0, len(values), rows):
        block = (values[start : start + rows] - centre) / scales
        seen = ~np.isnan(block) * (1.0 if weights is None else weights[start : start + rows])
        gram = _product(seen, products).reshape(-1, n, n) / size + _RIDGE * np.eye(n)
        shares[start : start + rows] = _minimise_on_simplex(
            gram, _product(seen * np.nan_to_num(block), corners.T) / size
        )
    shares[np.isnan(values).all(axis=1)] = np.nan
    return shares


def misfit(values: Floats, proportions: Floats, sources: Floats, scales: Floats, carrier: Ints | None = None) -> Floats:
    """Per sample: the RMS distance from its fitted mixture over the tracers that it has, in units of `scales`."""
    centre = sources.mean(axis=0)
    if carrier is not None:
        centre[carrier[carrier >= 0]] = 0
    squares = ((values - centre - mixtures_of(proportions, sources - centre, carrier)) / scales) ** 2
    with np.errstate(invalid="ignore"):
        return np.asarray(np.sqrt(np.nansum(squares, axis=1) / (~np.isnan(squares)).sum(axis=1)))


def uniqueness_warnings(values: Floats, sources: Floats, scales: Floats) -> tuple[str, ...]:
    """Say when several sets of proportions fit equally well."""
    n, n_tracers = sources.shape
    if n > n_tracers + 1:
        return (
            f"The proportions are not unique: {n} sources need at least {n - 1} tracers, and there are {n_tracers}. "
            "Other proportions fit the samples equally well.",
        )
    if np.linalg.matrix_rank((sources - sources.mean(axis=0)) / scales, rtol=1e-6) < n - 1:
        return ("The proportions are not unique: one source is a linear blend of the others.",)
    if short := int(((~np.isnan(values)).sum(axis=1) < n - 1).sum()):
        return (
            f"The proportions of {short} of the {len(values)} samples are not unique: {n} sources need at least "
            f"{n - 1} tracers, and these samples have fewer.",
        )
    return ()


def _product(left: Floats | Bools, right: Floats) -> Floats:
    """`left @ right` in a fixed order. BLAS rounds a row by its neighbours, and the ridge magnifies that to 1e-6."""
    total = np.zeros((len(left), right.shape[1]))
    for column, row in zip(left.T, right, strict=True):
        total += column[:, None] * row
    return total


def _minimise_on_simplex(gram: Floats, pull: Floats) -> Floats:
    """Minimise x'Gx / 2 - x'pull for many rows at once, by the primal active-set method."""
    m, n = pull.shape
    shares = np.full((m, n), 1 / n)
    free = np.ones((m, n), dtype=bool)
    unsettled = np.arange(m)
    # The method ends within a few rounds per source; the cap only stops rounding from making it cycle.
    for _ in range(10 * n):
        if not unsettled.size:
            break
        own_gram, own_pull, own_free, now = gram[unsettled], pull[unsettled], free[unsettled], shares[unsettled]
        goal, level = _minimise_on_face(own_gram, own_pull, own_free)
        reach = np.divide(now, now - goal, out=np.ones_like(now), where=goal < 0)
        blocked = (goal < 0).any(axis=1)
        now = np.maximum(now + reach.min(axis=1, keepdims=True) * (goal - now), 0)
        free[unsettled[blocked], np.where(goal < 0, reach, np.inf).argmin(axis=1)[blocked]] = False

        slopes = np.where(own_free, 0, np.einsum("mij,mj->mi", own_gram, now) - own_pull + level[:, None])
        released = ~blocked & (slopes.min(axis=1) < -_TOLERANCE * (1 + np.abs(level)))
        free[unsettled[released], slopes.argmin(axis=1)[released]] = True
        shares[unsettled] = now
        unsettled = unsettled[blocked | released]
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def _minimise_on_face(gram: Floats, pull: Floats, free: Bools) -> tuple[Floats, Floats]:
    """The minimum with the free shares summing to one and the others at zero, and the multiplier of that sum."""
    m, n = pull.shape
    system = np.zeros((m, n + 1, n + 1))
    system[:, :n, :n] = np.where(free[:, :, None] & free[:, None, :], gram, np.eye(n))
    system[:, :n, n] = system[:, n, :n] = free
    right = np.column_stack([np.where(free, pull, 0), np.ones(m)])
    solution = np.linalg.solve(system, right[:, :, None])[:, :, 0]
    return solution[:, :n], solution[:, n]
