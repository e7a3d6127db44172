"""The scatter of the end-members as they mix, which the samples teach."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hug._typing import Floats
from hug.full.balance.end_members import Compositions, EndMembers
from hug.full.balance.likelihood import Balance, Slopes
from hug.full.balance.tracers import Cells


@dataclass(frozen=True, eq=False)
class Scatter:
    factors: Floats
    """Sources x tracers: the sd with which a source reaches the samples, over that of its analyses."""
    noise_factors: Floats
    """For each tracer, its noise over the laboratory's."""
    correlations: Floats
    """Sources x tracers: the part of the variance that a tracer shares with its family."""

    @classmethod
    def of_analyses(cls, members: EndMembers) -> Self:
        correlations = np.array([members.correlation[members.source == at].mean(axis=0) for at in range(members.n)])
        return cls(np.ones(correlations.shape), np.ones(correlations.shape[1]), correlations)


@dataclass(frozen=True, eq=False)
class Meeting:
    """Samples and the end-members that they meet. Arrays are samples x tracers x sources, or x 1."""

    plain: Balance
    """With no scatter but for what a carrier's and a detection limit bring."""
    sd: Floats
    """Times the loads."""
    noise: Floats
    """The laboratory's variance."""

    @classmethod
    def of(cls, cells: Cells, met: Compositions, members: EndMembers) -> Self:
        is_present = ~np.isnan(cells.values)
        gaps = np.where(is_present[:, None], cells.values[:, None] - met.mean, 0)
        loads, sds_of_loads = loads_of(met, members)
        plain = Balance(
            gaps=(gaps * loads).mT.copy(),
            own=((gaps * sds_of_loads) ** 2).mT.copy(),
            common=np.zeros(gaps.mT.shape),
            loads=loads.mT.copy(),
            noise=cells.spread[..., None] ** 2,
            is_present=is_present[..., None] * 1.0,
            family=members.tracers.family,
        )
        noise = np.where(is_present, members.tracers.noise(cells.values), 1)
        return cls(plain, (met.sd * loads).mT.copy(), noise[..., None] ** 2)

    def balance(self, scatter: Scatter) -> Balance:
        sd, correlations = self.sd * scatter.factors.T, scatter.correlations.T
        return replace(
            self.plain,
            own=self.plain.own + (1 - correlations) * sd**2,
            common=np.sqrt(correlations) * sd,
            noise=self.plain.noise + self.noise * scatter.noise_factors[:, None] ** 2,
        )

    def slopes(self, scatter: Scatter, slopes: Slopes) -> Scatter:
        """By the logs of the factors, and by the log odds of the correlations."""
        sd, correlations = self.sd * scatter.factors.T, scatter.correlations.T
        by_own = (slopes.own * (1 - correlations) * sd**2).sum(axis=0)
        by_common = (slopes.common * np.sqrt(correlations) * sd).sum(axis=0)
        return Scatter(
            (2 * by_own + by_common).T,
            2 * (slopes.noise * self.noise).sum(axis=(0, 2)) * scatter.noise_factors**2,
            (by_common * (1 - correlations) / 2 - by_own * correlations).T,
        )


def loads_of(met: Compositions, members: EndMembers) -> tuple[Floats, Floats]:
    """Samples x sources x tracers: what weighs each tracer in a mixture, and its sd. 1 and 0 if it mixes linearly."""
    tracers, given = members.tracers, members.concentrations[met.sets]
    loads, sds = np.where(members.has_own_carrier, given, 1.0), np.zeros(given.shape)
    for ratio in np.flatnonzero(tracers.carrier >= 0).tolist():
        loads[..., ratio], sds[..., ratio] = met.mean[..., tracers.carrier[ratio]], met.sd[..., tracers.carrier[ratio]]
    largest = loads.max(axis=1, keepdims=True).clip(1e-150)
    return (loads / largest).clip(1e-9), sds / largest
