"""Each tracer against the mixture of the end-members that the other tracers point to.

A sample is taken to be Gaussian about the even mixture, with one term for its unknown proportions and one for the
scatter of the sources and the laboratory. What some tracers predict of another is then a conditional mean, and the
prediction's sd allows for proportions that those tracers leave open.
"""

from dataclasses import dataclass

import numpy as np

from hug._typing import Bools, Floats
from hug.screening.end_members import EndMembers
from hug.screening.table import Table, medians

SCATTER_THAT_ARRIVES = 0.45
"""The part of the variance of a source's analyses that reaches a mixture, which averages over the source."""
_CORRELATION = 0.5
"""Between the concentrations of one source, which rise and fall together as it is diluted."""
ANALYTICAL_ERROR = 0.05
"""Of a concentration, or of the end-members' range in a tracer that has no zero."""
_ERROR_NEAR_ZERO = 0.12
"""Of the samples' median deviation, which makes it about 2% of their range."""
_LEFT_OPEN = 2
"""If the open proportions make a prediction this many times less sure, the other tracers do not test the tracer."""
_REWEIGHTINGS = 3


@dataclass(frozen=True, eq=False)
class Prediction:
    """Arrays are samples x tracers, with NaN in gaps and in tracers that an end-member lacks."""

    proportions: Floats
    """Samples x sources."""
    residuals: Floats
    """Measured less predicted. No tracer takes part in its own prediction."""
    sds: Floats
    """What the residuals should be."""
    scatter: Floats
    """What they should be if the proportions were known."""

    @property
    def misfit(self) -> Floats:
        """Each tracer's median residual, in sds. It is about 0.7 for one that mixes."""
        return medians(np.abs(self.residuals) / self.sds)

    @property
    def is_open(self) -> Bools:
        """The tracers that part end-members which the others cannot tell apart."""
        return medians(np.where(np.isnan(self.residuals), np.nan, self.sds / self.scatter)) > _LEFT_OPEN


class MassBalance:
    def __init__(self, table: Table, end_members: EndMembers) -> None:
        given, sds = (
            each[table.rows] if len(each) > 1 else np.repeat(each, len(table.rows), axis=0)
            for each in (end_members.means, end_members.scatter(table.is_concentration))
        )
        is_given = ~np.isnan(given).any(axis=1)
        values = np.where(is_given, table.values, np.nan)
        means = np.nan_to_num(given)
        spans = np.ptp(means, axis=1, keepdims=True)
        levels = np.where(table.is_concentration, np.abs(means), spans)
        sds = np.nan_to_num(sds)
        noise = np.sqrt((sds**2 + (ANALYTICAL_ERROR * levels) ** 2).mean(axis=1))
        self.separation: Floats = medians(np.where(is_given, spans[:, 0] / np.where(noise > 0, noise, 1), np.nan))
        """The range of the end-members' means, in sds of their analyses."""
        reach = 2 * np.hypot(sds, ANALYTICAL_ERROR * levels)
        is_outside = (values > (means + reach).max(axis=1)) | (values < (means - reach).min(axis=1))
        counts = (~np.isnan(values)).sum(axis=0)
        self.outside: Floats = (is_outside & ~table.censored).sum(axis=0) / np.where(counts > 0, counts, np.nan)
        """The fraction of the samples that lie over two sds beyond every end-member."""

        sds = sds * np.sqrt(SCATTER_THAT_ARRIVES + 1 / end_members.analyses)
        # Weighted by its carrier, each source's distance from a sample's isotope ratio mixes on a straight line.
        weights, own = _carrier_weights(table, given, end_members), np.nan_to_num(values)[:, None]
        values[np.isnan(weights).any(axis=1)] = np.nan
        means, sds = own + np.nan_to_num(weights) * (means - own), np.nan_to_num(weights) * sds
        self.is_measured: Bools = np.asarray(~np.isnan(values).all(axis=0))
        """The tracers that every end-member has."""

        spread = np.nan_to_num(medians(np.abs(values - medians(values))))
        self._unit = np.maximum(spans.mean(axis=(0, 1)), spread)
        self._unit[self._unit == 0] = 1
        self._values, self._means, self._sds = values / self._unit, means / self._unit, sds / self._unit
        self._levels = levels / self._unit
        self._floor = (_ERROR_NEAR_ZERO * spread / self._unit) ** 2 + 1e-8
        self._floor = self._floor + np.where(table.censored, np.nan_to_num(self._values) ** 2 / 3, 0)
        self._is_concentration = table.is_concentration

    def predict(self, trusted: Bools) -> Prediction:
        """Every tracer from the trusted ones."""
        m, n, _ = self._means.shape
        centre = self._means.mean(axis=1)
        arms = (self._means - centre[:, None]) / np.sqrt(n)
        is_seen = trusted & ~np.isnan(self._values)
        offsets = self._values - centre
        proportions = np.full((m, n), 1 / n)
        for _ in range(_REWEIGHTINGS):
            scatter = proportions[:, :, None] * self._sds
            shared = np.sqrt(_CORRELATION) * scatter * self._is_concentration
            analytical = ANALYTICAL_ERROR * np.einsum("mn,mnk->mk", proportions, self._levels)
            own = (scatter**2 - shared**2).sum(axis=1) + analytical**2 + self._floor
            factors = np.concatenate([arms, shared], axis=1)
            weighted = factors * (is_seen / own)[:, None]
            covariance = np.linalg.inv(np.eye(2 * n) + weighted @ factors.swapaxes(1, 2))
            scores = (covariance @ (weighted @ np.nan_to_num(offsets)[:, :, None]))[:, :, 0]
            proportions = (1 / n + scores[:, :n] / np.sqrt(n)).clip(0)
            proportions /= proportions.sum(axis=1, keepdims=True)
        residuals = offsets - np.einsum("mf,mfk->mk", scores, factors)
        uncertainty = (factors * (covariance @ factors)).sum(axis=1)
        # For a trusted tracer, the usual leave-one-out identities of least squares.
        rest = np.where(is_seen, (1 - uncertainty / own).clip(1e-12), 1)
        sds = np.sqrt(np.where(is_seen, own / rest, own + uncertainty))
        known = np.sqrt(own + (shared**2).sum(axis=1))
        return Prediction(proportions, residuals / rest * self._unit, sds * self._unit, known * self._unit)


def _carrier_weights(table: Table, means: Floats, end_members: EndMembers) -> Floats:
    """Samples x sources x tracers: a source's carrier over the mixture's. 1 for a tracer that has none."""
    weights = np.ones_like(means)
    if (stated := end_members.concentrations) is not None:
        is_stated = (stated > 0).all(axis=0)
        weights[:, :, is_stated] = stated[:, is_stated] / stated[:, is_stated].mean(axis=0)
    carriers = table.carrier[table.carrier >= 0]
    mixed = np.where(table.values > 0, table.values, np.nan)
    weights[:, :, table.carrier >= 0] = means[:, :, carriers] / mixed[:, None, carriers]
    return weights
