"""Synthetic mixtures, whose true sources are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hug._typing import Floats
from hug.errors import HugError
from hug.inference.checks import require_integer, require_number
from hug.tables.samples import Samples

__all__ = ["Mixture", "make_mixture", "paper_mixture"]

_MOST_SAMPLES = 1_000_000
_PAPER_SETS = {
    1: (((0.3, 0.78, 0.8), (0.8, 0.13, 0.8), (0.7, 0.7, 0.1), (0.2, 0.2, 0.2)), 200),
    2: (((0.29, 0.32, 0.33), (0.67, 0.32, 0.33), (0.67, 0.67, 0.33), (0.67, 0.67, 0.76)), 100),
}


@dataclass(frozen=True, eq=False)
class Mixture:
    """Synthetic samples and the truth behind them."""

    samples: Samples
    sources: Floats
    """Sources x tracers."""
    proportions: Floats
    """Samples x sources."""


def make_mixture(
    sources: ArrayLike,
    n_samples: int = 200,
    *,
    noise: float = 0.0,
    evenness: float = 1.0,
    tracers: Sequence[str] | None = None,
    units: Sequence[str] | None = None,
    random_state: int | np.random.Generator | None = None,
) -> Mixture:
    """Mix `sources` (one per row) in random proportions.

    The proportions are Dirichlet with parameter `evenness`: 1 is uniform, as in the paper; less gives purer samples,
    and more gives better mixed ones. `noise` is the sd of a Gaussian error, as a share of each tracer's range over
    the sources. Tracers are named solute1, solute2, ... by default.
    """
    compositions = _compositions(sources)
    n_sources, n_tracers = compositions.shape
    n_samples = require_integer("The number of samples", n_samples, 1, _MOST_SAMPLES)
    noise = require_number("noise", noise, least=0)
    evenness = require_number("evenness", evenness, above=0)
    tracers = tuple(f"solute{k + 1}" for k in range(n_tracers)) if tracers is None else tuple(tracers)
    units = ("",) * n_tracers if units is None else tuple(units)
    if not len(tracers) == len(set(tracers)) == len(units) == n_tracers:
        raise HugError(f"The sources have {n_tracers} tracers: give as many distinct names, and as many units.")
    if random_state is not None and not isinstance(random_state, np.random.Generator):
        require_integer("The seed", random_state, 0, 2**128)

    rng = np.random.default_rng(random_state)
    proportions = rng.dirichlet(np.full(n_sources, evenness), n_samples)
    values = proportions @ compositions
    values += noise * np.ptp(compositions, axis=0) * rng.normal(size=values.shape)
    samples = Samples(
        values=values,
        censored=np.zeros(values.shape, dtype=bool),
        limits=np.full(values.shape, np.nan),
        tracers=tracers,
        units=units,
        ids=tuple(str(row + 1) for row in range(n_samples)),
    )
    return Mixture(samples, compositions, proportions)


def paper_mixture(
    number: int = 1,
    n_samples: int | None = None,
    *,
    noise: float = 0.0,
    random_state: int | np.random.Generator | None = None,
) -> Mixture:
    """A fresh draw of a synthetic set of Reype et al. (2022): four sources in three tracers.

    Set 1 (200 samples) shows all four sources in every plane. Set 2 (100 samples) hides one in each plane.
    """
    if number not in _PAPER_SETS:
        raise HugError(f"The paper has synthetic sets 1 and 2, not {number!r}.")
    sources, size = _PAPER_SETS[number]
    return make_mixture(sources, size if n_samples is None else n_samples, noise=noise, random_state=random_state)


def _compositions(sources: ArrayLike) -> Floats:
    problem = "The sources must be a table of finite numbers with no gaps: two or more rows, and a column per tracer."
    try:
        compositions = np.array(sources, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise HugError(problem) from error
    if compositions.ndim != 2 or len(compositions) < 2 or not compositions.size or not np.isfinite(compositions).all():
        raise HugError(problem)
    return compositions
