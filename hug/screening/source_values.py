"""The sources' values in the tracers that were set aside. These follow from the fit, and have no say in it.

Where a source was analysed, its value is the mean of the analyses. Otherwise it comes from a regression of the tracer
on the samples' proportions.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.inference.censoring import with_half_limits
from hug.inference.scales import tamed
from hug.results.findings import Findings
from hug.screening.end_members import EndMembers
from hug.screening.table import Table
from hug.tables.samples import Samples

_FEWEST_DEGREES = 3
_THINNEST = 0.02
"""A direction in which the sources differ by less than this part of their widest difference is noise."""


@dataclass(frozen=True, eq=False)
class SourceValues:
    """The last axis of each array runs over the tracers that were set aside."""

    estimate: Floats
    """Sources x tracers."""
    errors: Floats
    """Draws x sources x tracers: what each estimate may be off by, for given proportions."""
    local: Floats
    """(1 or samples) x sources x tracers: the estimate at each sample's place and date."""
    scatter: Floats
    """Sources x tracers: the sd of single analyses, or 0 where there are none."""
    loads: Floats
    """Sources x tracers: what carries an isotope ratio, and 1 for any other tracer."""
    is_measured: Bools
    """Sources x tracers."""
    floor: Floats
    """Zero for a concentration."""
    slopes: Floats
    """Used tracers x tracers: how these change along with those, in the space that the sources span."""

    @classmethod
    def of(
        cls,
        samples: Samples,
        table: Table,
        used: Bools,
        end_members: EndMembers,
        findings: Findings,
        draws: int,
        rng: np.random.Generator,
    ) -> Self:
        """`findings` are in the tracers that were used, and all else is in every tracer."""
        given = end_members.named(findings.names)
        values, estimate = with_half_limits(samples), given.typical_means
        is_measured = ~np.isnan(estimate)
        scatter = np.nan_to_num(given.scatter(table.is_concentration).mean(axis=0)) * is_measured
        errors = rng.standard_t(np.maximum(given.analyses - 1, _FEWEST_DEGREES), (draws, *estimate.shape))
        errors *= scatter / np.sqrt(given.analyses)
        estimate[:, used], loads = findings.sources, np.ones_like(estimate)
        for k in _carriers_first(used, table.carrier):
            loads[:, k] = _loads(estimate, given, table.carrier, k)
            if (is_open := ~is_measured[:, k]).any():
                weights = findings.proportions * loads[:, k]
                weights /= weights.sum(axis=1, keepdims=True)
                rest = values[:, k] - weights[:, ~is_open] @ estimate[~is_open, k]
                estimate[is_open, k], root = _regression(weights[:, is_open], rest, table.is_concentration[k])
                errors[:, is_open, k] = rng.normal(size=(draws, len(root))) @ root
        local = np.where(np.isnan(given.means), estimate, given.means)
        floor = np.where(table.is_concentration, np.minimum(estimate.min(axis=0), 0), -np.inf)
        arrays = (array[..., ~used] for array in (estimate, errors, local, scatter, loads, is_measured, floor))
        return cls(*arrays, _slopes(findings.sources, estimate[:, ~used]))  # type: ignore[call-arg, arg-type]

    def moved(self, sources: Ints, moves: Floats, draws: Ints) -> Floats:
        """A draw for each of `sources`, which lies `moves` from its estimate in the tracers that were used."""
        along = np.where(self.is_measured[sources], 0, np.nan_to_num(moves) @ self.slopes)
        return np.asarray((self.estimate[sources] + self.errors[draws, sources] + along).clip(self.floor))


def _carriers_first(used: Bools, carrier: Ints) -> list[int]:
    return sorted(np.flatnonzero(~used).tolist(), key=lambda tracer: carrier[tracer] >= 0)


def _loads(estimate: Floats, given: EndMembers, carrier: Ints, tracer: int) -> Floats:
    loads = np.ones(len(estimate))
    if carrier[tracer] >= 0:
        loads = estimate[:, carrier[tracer]]
    elif given.concentrations is not None:
        loads = given.concentrations[:, tracer]
    return np.asarray(loads.clip(1e-9 * loads.max()) if loads.max() > 0 else np.ones(len(estimate)))


def _regression(weights: Floats, values: Floats, is_concentration: bool) -> tuple[Floats, Floats]:
    """The coefficients, and a square root of their covariance, which allows for errors of unequal size."""
    from scipy.optimize import nnls  # slow to import, and seldom needed

    rows, n = ~np.isnan(values + weights.sum(axis=1)), weights.shape[1]
    if not rows.any():
        return np.zeros(n), np.zeros((1, n))
    weights, values = weights[rows], tamed(values[rows, None])[:, 0]
    inverse, spare = np.linalg.pinv(weights), len(values) - n
    found = nnls(weights, values)[0] if is_concentration else inverse @ values
    residuals = (values - weights @ found) * np.sqrt(len(values) / spare) if spare > 0 else values
    return found, np.asarray(np.linalg.qr((inverse * residuals).T).R)


def _slopes(sources: Floats, values: Floats) -> Floats:
    spans = np.ptp(sources, axis=0)
    spans = np.where(spans > 0, spans, np.inf)
    inverse = np.linalg.pinv((sources - sources.mean(axis=0)) / spans, rcond=_THINNEST)
    return np.asarray(inverse @ (values - values.mean(axis=0)) / spans[:, None])
