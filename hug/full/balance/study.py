"""The samples that the model learns from, with the end-members that they meet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from hug._typing import Floats, Ints
from hug.full.balance.design import Placing
from hug.full.balance.end_members import Compositions, EndMembers
from hug.full.balance.likelihood import Balance
from hug.full.balance.points import Peak, turns_of
from hug.full.balance.scatter import Meeting, Scatter
from hug.full.balance.tracers import Cells

_NEAREST = 0.02
"""Dirichlet shapes so small that the peak is the nearest mixture."""
_GENEROUS_NOISE = 1.5
_FAINT = 0.05


@dataclass(frozen=True, eq=False)
class Study:
    cells: Cells
    placing: Placing
    members: EndMembers
    most: Floats
    """The largest proportion that each source may have."""

    @cached_property
    def met(self) -> Compositions:
        return self.members.met_by(self.placing.by, self.placing.times)

    @cached_property
    def meeting(self) -> Meeting:
        return Meeting.of(self.cells, self.met, self.members)

    @cached_property
    def turns(self) -> Floats:
        return turns_of(self.cells.values)

    @cached_property
    def by_analyses(self) -> Balance:
        """With nothing learnt from the samples: each source as uncertain as one more analysis of it."""
        return self.balance(Scatter.of_analyses(self.members), self.met.error)

    @cached_property
    def misses(self) -> tuple[Floats, Floats]:
        """Samples x tracers: how far each lies from the nearest mixture, in its unit and in sds."""
        is_lone = self.members.count[self.met.sets] == 1  # The doubt about it must not excuse every sample.
        balance = self.balance(Scatter.of_analyses(self.members), self.met.error * ~is_lone)
        balance = replace(balance, noise=balance.noise * _GENEROUS_NOISE**2)
        return residuals_of(balance, Peak.of(balance, self.most, _NEAREST).shares)

    def balance(self, scatter: Scatter, errors: Floats) -> Balance:
        """With these errors of the means added to the scatter."""
        met = self.met._replace(sd=np.hypot(self.met.sd, errors / scatter.factors))
        return Meeting.of(self.cells, met, self.members).balance(scatter)

    def rows(self, which: slice | Ints) -> Self:
        some = replace(self, cells=self.cells.rows(which), placing=self.placing.rows(which))
        vars(some)["met"] = self.met.rows(which)  # Kriging is slow.
        return some

    def thinned(self, count: int) -> Self:
        """At most so many samples that have values, evenly from each group, and in order of group and time."""
        rows = np.flatnonzero(~np.isnan(self.cells.values).all(axis=1))
        rows = rows[np.lexsort((self.placing.times[rows], self.placing.group[rows]))]
        if len(rows) > count:
            _, starts, sizes = np.unique(self.placing.group[rows], return_index=True, return_counts=True)
            quota = max(size for size in range(count + 1) if np.minimum(sizes, size).sum() <= count)
            spans = zip(starts, starts + sizes - 1, np.minimum(sizes, quota), strict=True)
            places = [np.linspace(*span) for span in spans] if quota else [np.linspace(0, len(rows) - 1, count)]
            rows = rows[np.concatenate(places).round().astype(int)]
        return self.rows(rows)

    def only(self, sources: Sequence[int]) -> Self:
        if len(sources) == len(self.most):
            return self
        return replace(self, members=self.members.only(sources), most=self.most[list(sources)])

    def with_found(self, mean: Floats, sd: Floats, error: Floats) -> Self:
        most = np.append(self.most, np.ones(len(mean)))
        return replace(self, members=self.members.with_found(mean, sd, error), most=most)


def residuals_of(balance: Balance, shares: Floats) -> tuple[Floats, Floats]:
    """Samples x tracers, in their units and in sds."""
    t = shares[:, :, None]
    gaps, loads = balance.gaps @ t, balance.loads @ t
    variances = (balance.own + balance.common**2) @ t**2 + balance.noise * loads**2
    return (gaps / loads)[..., 0], (gaps / np.sqrt(variances))[..., 0]


def persistence_of(scores: Floats) -> float:
    """How many neighbouring samples count as one: the sum of their residuals' autocorrelations, until those fade."""
    tame, effect = scores.clip(-4, 4), 1.0
    total = (tame**2).sum() + 1e-9
    for lag in range(1, len(tame) // 2):
        if (correlation := (tame[lag:] * tame[:-lag]).sum() / total) < _FAINT:
            break
        effect += 2 * correlation
    return float(effect)


def without_pattern(scores: Floats, terms: Floats) -> Floats:
    """Residuals less their mean, and less what the groups and the covariate account for."""
    design, tame = np.column_stack([np.ones(len(scores)), terms]), scores.clip(-4, 4)
    return np.asarray(tame - design @ np.linalg.lstsq(design, tame)[0])
