"""A table and all that is known of its sources, and the prior that these give each hypothesis."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hug._core.mixture import MOST_FACTORS
from hug._typing import Bools, Floats, Ints
from hug.full.inputs.cells import Analyses, Table, table_of
from hug.full.inputs.computed_tracers import Formula
from hug.full.inputs.enclosure import credible, to_enclose
from hug.full.inputs.scaling import FARTHEST, Scaling
from hug.full.inputs.waters import NamedWater
from hug.inference.persistence import table_design_effect
from hug.inference.scales import tamed
from hug.inference.window import Window
from hug.tables.samples import Samples

LEAST_SAMPLES = 5
"""Fewer cannot show an unknown source."""
_SEARCHED_SAMPLES = 600
"""The rule for the count is calibrated on tables of up to about this size."""
_FITTED_SAMPLES = 3000
"""With more samples than this, the sources' sampling error is far below the model's own."""
_STEADY_PULL, _SCATTERING_PULL = 1.5, 15.0
"""How hard unknown sources are drawn toward the samples. Scatter blurs the faces of the hull, and would otherwise be
read as sources that lie far out and mix well. That pull is weaker if rows are alike, or if some sources are given."""
_MOST_LOG_SHAPE = {False: 2.0, True: 0.2}
"""For the same reason, shares that avoid the faces are allowed only where those are sharp, or made of given waters."""
_MOST_LOG_SHAPE_OF_NAMED = 3.0
_FACTORS = 3


class Hypothesis(NamedTuple):
    """Which sources there are. The named ones come first."""

    waters: tuple[int, ...]
    """Places among the problem's waters, in rising order."""
    unknown: int
    scatters: bool
    """Whether the sources scatter in several tracers at once. If not, they are steady."""

    @property
    def n(self) -> int:
        return len(self.waters) + self.unknown

    def grown(self, by: int = 1) -> "Hypothesis":
        return self._replace(unknown=self.unknown + by)

    def adding(self, place: int) -> "Hypothesis":
        return self._replace(waters=tuple(sorted((*self.waters, place))))


CLOUD = Hypothesis((), 1, scatters=True)
"""The rival to mixing: one water that scatters."""


@dataclass(frozen=True, eq=False)
class Prior:
    """What is settled before a chain starts, in standardised units. See csrc/mixture/mixture.h."""

    low: Floats
    high: Floats
    stated_sd: Floats
    stated_dof: Floats
    most_share: Floats
    most_log_shape: Floats
    noise_is_free: Bools
    anchored: int = 0
    has_analyses: bool = False
    pull: float = 0.0
    radius: float = 1.0
    enclosed: NDArray[np.float32] | None = None

    @classmethod
    def of_held(cls, most_share: Floats, tracers: int) -> "Prior":
        """For a chain that holds its parameters, and moves only the shares."""
        none = np.zeros((len(most_share), tracers))
        return cls(none, none, none, none, most_share, none[:, 0], np.zeros(tracers, dtype=bool))


@dataclass(frozen=True, eq=False)
class Problem:
    samples: Samples
    scaling: Scaling
    window: Window
    outer_window: Window
    """How far the intervals may run."""
    errors: Floats
    """The user's analytical errors, as (absolute in the tracer's unit, relative) x tracers; NaN where none is given."""
    waters: tuple[NamedWater, ...]
    """The known sources, and then the candidates."""
    formulas: tuple[Formula, ...]

    @cached_property
    def searched_rows(self) -> Ints:
        """The samples that trials are fitted to."""
        return _chosen_rows(self.table.values, self._is_in_another_unit, _SEARCHED_SAMPLES)

    @cached_property
    def fitted_rows(self) -> Ints:
        """Those of the final fits."""
        return _chosen_rows(self.table.values, self._is_in_another_unit, _FITTED_SAMPLES)

    @cached_property
    def table(self) -> Table:
        return table_of(self.samples, self.scaling)

    @cached_property
    def _is_in_another_unit(self) -> Bools:
        """Rows that are wild in most concentrations, and would be ordinary in all with another prefix to the unit.
        Several of them would pass for a source."""
        values = self.samples.values[:, self.scaling.slope > 0]
        measured, tame = np.isfinite(values).sum(axis=1), tamed(values) if values.size else values
        is_wild = (values > tame).sum(axis=1) > np.maximum(measured / 2, 1)
        if not is_wild.any():
            return np.asarray(is_wild)
        low, high = np.fmin.reduce(values[~is_wild]) / 2, np.fmax.reduce(values[~is_wild]) * 1.5
        fits = [((values / factor >= low) & (values / factor <= high)).sum(axis=1) == measured for factor in (1e3, 1e6)]
        return np.asarray(is_wild & np.any(fits, axis=0))

    @cached_property
    def _credible(self) -> Floats:
        """The searched samples, with gaps at the median."""
        return np.nan_to_num(credible(self.table.values[self.searched_rows]))

    @cached_property
    def _enclosed(self) -> NDArray[np.float32]:
        return to_enclose(self.table.values[self.searched_rows])

    @cached_property
    def design_effect(self) -> float:
        """How many neighbouring rows are so alike that they count as one."""
        return table_design_effect(self._credible)

    def named(self, hypothesis: Hypothesis) -> list[NamedWater]:
        return [self.waters[place] for place in hypothesis.waters]

    def spare(self, hypothesis: Hypothesis) -> int:
        """How many dimensions its hull leaves, in which only noise and scatter show."""
        return max(int(self.scaling.is_weighed.sum()) - hypothesis.n + 1, 0)

    def factors(self, hypothesis: Hypothesis) -> int:
        """One more than a full covariance needs, since each source may have factors of its own. Beyond a few they
        place the sources no better, and only the cloud needs them."""
        most = MOST_FACTORS if hypothesis == CLOUD else _FACTORS
        return min(int(self.scaling.is_weighed.sum()) + 1, most) if hypothesis.scatters else 0

    def analyses(self, hypothesis: Hypothesis) -> list[Analyses]:
        return [
            Analyses(table_of(replace(self.samples, **water.cells), self.scaling, self.samples), water.averaged)
            for water in self.named(hypothesis)
        ]

    def limits(self, hypothesis: Hypothesis, *, outer: bool = False) -> tuple[Floats, Floats]:
        """Sources x tracers, in the user's units. A fit holds a given value where it is. Only the interval of a
        measured one leaves it, and may leave the window too."""
        window = self.outer_window if outer else self.window
        low, high = (np.tile(side, (hypothesis.n, 1)) for side in (window.low, window.high))
        far = FARTHEST * self.scaling.scale
        for i, water in enumerate(self.named(hypothesis)):
            measured, has_zero = ~np.isnan(water.mean), (self.scaling.slope > 0) & (water.mean >= 0)
            least = np.where(has_zero & (low[i] >= 0), 0, water.mean - far)
            is_held = water.is_exact if outer else measured
            low[i] = np.where(is_held, water.mean, np.where(measured, least, low[i]))
            high[i] = np.where(is_held, water.mean, np.where(measured, water.mean + far, high[i]))
        return low, high

    def prior(self, hypothesis: Hypothesis, *, outer: bool = False) -> Prior:
        named, scaling = self.named(hypothesis), self.scaling
        low, high = (
            np.where(scaling.is_weighed, scaling.to_standard(side).clip(-FARTHEST, FARTHEST), 0)
            for side in self.limits(hypothesis, outer=outer)
        )
        stated_sd, stated_dof = np.zeros((2, *low.shape))
        for i, water in enumerate(named):
            stated_sd[i], stated_dof[i] = np.nan_to_num(water.sd) / scaling.scale, water.stated_dof * scaling.is_weighed
        pull = _SCATTERING_PULL / self.design_effect * hypothesis.unknown / hypothesis.n
        shape = _MOST_LOG_SHAPE[hypothesis.scatters and (hypothesis.unknown > 1 or not named)]
        return Prior(
            low=low,
            high=high,
            stated_sd=stated_sd,
            stated_dof=stated_dof,
            most_share=np.array([water.most_share for water in named] + [1.0] * hypothesis.unknown),
            most_log_shape=np.array([_MOST_LOG_SHAPE_OF_NAMED] * len(named) + [shape] * hypothesis.unknown),
            noise_is_free=np.isnan(self.errors[0]),
            anchored=len(named),
            has_analyses=any(water.is_measured for water in named),
            pull=pull if hypothesis.scatters else _STEADY_PULL,
            radius=max(float(np.sqrt((self._credible**2).mean(axis=1).max())), 1.0),
            enclosed=self._enclosed if hypothesis.scatters else None,
        )

    def to_user(self, sources: Floats, hypothesis: Hypothesis) -> Floats:
        """Standardised sources in the user's units. Rounding neither leaves the window nor alters an exact value."""
        low, high = self.limits(hypothesis, outer=True)
        converted = np.where(
            sources <= self.scaling.to_standard(low), low, self.scaling.to_user(sources).clip(low, high)
        )
        for formula in self.formulas:
            k = formula.tracer
            converted[..., k] = np.where(low[:, k] < high[:, k], formula.of(converted), low[:, k])
        return converted


def _chosen_rows(values: Floats, is_barred: Bools, most: int) -> Ints:
    """All samples with a value that are not barred, or a fixed random choice of them."""
    rows = np.flatnonzero(~np.isnan(values).all(axis=1) & ~is_barred)
    if len(rows) <= most:
        return rows
    shuffled = np.random.default_rng(0).permutation(rows)
    # Each tracer brings a few rows in which it was measured, however rarely that is.
    measured = [shuffled[~np.isnan(column[shuffled])][:5] for column in values.T]
    return np.unique(np.concatenate([shuffled[:most], *measured]))
