"""The plane of a mixing diagram: two tracers, or two principal components."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from hug._typing import Floats, Ints
from hug.report.derived.mixing_region import mixing_region, outline, traced


class Plane(Protocol):
    def project(self, values: Floats) -> Floats:
        """From rows of all tracers to rows of (x, y)."""

    def region(self, sources: Floats) -> Floats:
        """The boundary of the sources' mixtures."""


@dataclass(frozen=True, eq=False)
class TracerPlane:
    pair: list[int]
    carrier: Ints
    loads: Floats | None = None
    """Sources x tracers: concentrations that carry a tracer and are no tracers themselves, or NaN."""

    def project(self, values: Floats) -> Floats:
        return values[..., self.pair]

    def region(self, sources: Floats) -> Floats:
        if self.loads is None:
            return mixing_region(sources, self.carrier, self.pair)
        count = len(self.carrier)
        carrier = np.where(np.isnan(self.loads[0]), self.carrier, count + np.arange(count))
        return mixing_region(np.hstack([sources, np.nan_to_num(self.loads)]), carrier, self.pair)


@dataclass(frozen=True, eq=False)
class Components:
    """The first two principal components of the standardised samples: the U-space of end-member mixing analysis.

    An isotope ratio enters as its departure from the mean times its carrier, which mixes on straight lines.
    """

    carrier: Ints
    means: Floats
    centre: Floats
    weights: Floats
    """Tracers x 2, per unit of each tracer."""
    shares: Floats
    """Of the variance."""

    @classmethod
    def of(cls, values: Floats, carrier: Ints) -> Self:
        means = values.mean(axis=0)
        straight = _straightened(values, carrier, means)
        centre, sd = straight.mean(axis=0), straight.std(axis=0)
        sd = np.where(sd > 0, sd, np.inf)
        variances, vectors = np.linalg.eigh(np.cov(((straight - centre) / sd).T))
        leading = vectors[:, :-3:-1]
        leading = leading * np.sign(leading[np.abs(leading).argmax(axis=0), [0, 1]])
        return cls(carrier, means, centre, leading / sd[:, None], np.maximum(variances[:-3:-1], 0) / variances.sum())

    def project(self, values: Floats) -> Floats:
        return (_straightened(values, self.carrier, self.means) - self.centre) @ self.weights

    def region(self, sources: Floats) -> Floats:
        return traced(outline(self.project(sources)))


def _straightened(values: Floats, carrier: Ints, means: Floats) -> Floats:
    return np.where(carrier >= 0, (values - means) * values[..., carrier], values)
