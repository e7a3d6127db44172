"""The measured end-members: what their analyses say of their means and scatter, in each group and at each time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats, Ints
from hug.full.balance.dates import YEAR, Record
from hug.full.balance.tracers import ALONE, SOLUTES, WATER_ISOTOPES, Tracers
from hug.full.inputs.waters import ASSUMED_ANALYSES
from hug.inference.censoring import with_half_limits
from hug.tables.samples import Samples
from hug.tables.waters import Water

_PRIOR_ANALYSES = 3.0
"""The weight of the sd that the other end-members and tracers suggest."""
_LIKE_OWN_TRACERS = 0.7
_USUAL_SCATTER = 0.05
"""The relative sd if no end-member has one."""
_LONE_ERROR = 0.1
"""One analysis is at least this far, as a relative sd, from the mean of a water that varies."""
_USUAL_CORRELATION = {ALONE: 0.0, SOLUTES: 0.3, WATER_ISOTOPES: 0.8}
_PRIOR_DATES = 10.0

Names = NDArray[np.str_]


class Summary(NamedTuple):
    """One value per tracer. Analyses and their statistics give the same."""

    mean: Floats
    sd: Floats
    n: Floats

    @classmethod
    def of(cls, water: Water, samples: Samples) -> Self:
        if not np.isnan(water.mean).all():
            n = np.where(np.isnan(water.sd), 1, np.nan_to_num(water.n, nan=ASSUMED_ANALYSES))
            return cls(water.mean, water.sd, np.where(np.isnan(water.mean), 0, n))
        values = np.ma.masked_invalid(analyses_of(water, samples))
        sd = values.std(axis=0, ddof=1).filled(np.nan)
        # Analyses that agree to their last digit, or are all below one limit, are not exact.
        return cls(
            values.mean(axis=0).filled(np.nan), np.where(sd == 0, np.nan, sd), values.count(axis=0).astype(np.float64)
        )


def analyses_of(water: Water, samples: Samples) -> Floats:
    return with_half_limits(
        replace(samples, values=water.values, censored=water.censored, limits=water.limits), samples
    )


class Compositions(NamedTuple):
    """The end-members as each sample meets them: samples x sources x tracers."""

    mean: Floats
    sd: Floats
    error: Floats
    sets: Ints
    """Samples x sources: which set of analyses that is."""

    def rows(self, which: slice | Ints) -> "Compositions":
        return Compositions(self.mean[which], self.sd[which], self.error[which], self.sets[which])


@dataclass(frozen=True, eq=False)
class EndMembers:
    """A set holds the analyses of one source in one group, or its common ones. Arrays are sets x tracers, and the
    common sets come first, in the order of the sources."""

    tracers: Tracers
    source: Ints
    group: Names
    mean: Floats
    """NaN in a tracer that was not measured."""
    sd: Floats
    error: Floats
    """The standard error of the mean."""
    correlation: Floats
    offset: Floats
    offset_sd: Floats
    concentrations: Floats
    count: Floats
    """The analyses behind each mean: 0 for one that the samples gave."""
    is_pooled: Bools
    """Whether a set stands in for a source that was analysed only in groups."""
    dated_sets: Ints
    """The set of each dated analysis."""
    dated_times: Floats
    dated_values: Floats
    """Dated analyses x tracers, in sds from their set's mean."""
    kernel_weights: Floats
    """For each set with dates, as `Record.weights` gives them."""
    year: Floats

    @classmethod
    def of(cls, waters: Sequence[Water], offsets: Mapping[str, Water], samples: Samples, tracers: Tracers) -> Self:
        places = [(at, "") for at in range(len(waters))]
        for at, water in enumerate(waters):
            names = {*water.groups, *(offsets[water.name].groups if water.name in offsets else ())}
            places += [(at, name) for name in sorted(names)]
        source, own = np.array([at for at, _ in places]), [waters[at].in_group(name) for at, name in places]
        mean, sd, n = np.array([Summary.of(water, samples) for water in own]).swapaxes(0, 1)
        is_new = np.array([name in waters[at].groups if name else waters[at].has_common for at, name in places])
        dof = np.where((sd > 0) & is_new[:, None], (n - 1).clip(1), 0)
        mean, sd, n = (np.where(n > 0, array, array[source]) for array in (mean, sd, n))
        level = tracers.level(np.where(n > 0, mean, tracers.typical))
        shrunk = _shrunk(sd / level, n, dof, source) * level
        error = np.where(np.isnan(sd), np.maximum(shrunk, _LONE_ERROR * level), shrunk) / np.sqrt(n.clip(1))
        added = np.zeros((3, *mean.shape))
        for row, (at, name) in enumerate(places):
            if waters[at].name in offsets:
                added[:, row] = np.nan_to_num(Summary.of(offsets[waters[at].name].in_group(name), samples))
        dated = _dated(own, samples, tracers, mean, shrunk / level)
        members = cls(
            tracers,
            source,
            np.array([name for _, name in places]),
            mean,
            shrunk,
            np.hypot(error, added[1] / np.sqrt(added[2].clip(1))),
            np.tile([_USUAL_CORRELATION[each] for each in tracers.family.tolist()], (len(mean), 1)),
            added[0],
            added[1],
            np.array([water.concentrations for water in own]),
            n,
            np.array([not (name or waters[at].has_common) for at, name in places]),
            *dated,
            np.empty((0, 0, mean.shape[1])),
            np.array([YEAR * any(water.times is not None and water.times.dtype.kind == "M" for water in own)]),
        )
        weights = []
        for at in np.unique(members.dated_sets).tolist():
            weights.append(members.record(at).weights())
            surprises = members.record(at).surprises(weights[-1])
            members.correlation[at] = _correlation(surprises, tracers.family, members.correlation[at])
        return replace(members, kernel_weights=np.array(weights)) if weights else members

    @property
    def n(self) -> int:
        return int(self.source.max()) + 1

    @property
    def has_own_carrier(self) -> Bools:
        """The tracers that are weighted by concentrations which only the end-members have."""
        return np.asarray(~np.isnan(self.concentrations).any(axis=0) & (self.tracers.carrier < 0))

    def record(self, at: int) -> Record:
        rows = self.dated_sets == at
        return Record(self.dated_times[rows], self.dated_values[rows], float(self.year[0]))

    def met_by(self, groups: Names, times: Floats) -> Compositions:
        """For samples of these groups ("" for none) and times (NaN for none)."""
        sets = np.tile(np.arange(self.n), (len(groups), 1))
        for at in range(self.n, len(self.source)):
            sets[groups == self.group[at], self.source[at]] = at
        tracers, mean, sd = self.tracers, self.mean[sets], self.sd[sets]
        for at, weights in zip(np.unique(self.dated_sets).tolist(), self.kernel_weights, strict=True):
            rows = np.flatnonzero((sets[:, self.source[at]] == at) & ~np.isnan(times))
            for some in np.array_split(rows, len(rows) // 5000 + 1):
                course, variance = self.record(at).at(times[some], weights)
                relative = self.sd[at] / tracers.level(self.mean[at])
                values = tracers.from_relative(tracers.to_relative(self.mean[at]) + relative * course)
                mean[some, self.source[at]] = values
                sd[some, self.source[at]] = relative * np.sqrt(variance) * tracers.level(values)
        sd, undated = np.hypot(sd, self.offset_sd[sets]), np.hypot(self.sd, self.offset_sd)[sets]
        error = self.error[sets] * np.divide(sd, undated, out=np.ones(sd.shape), where=undated > 0)
        return Compositions(mean + self.offset[sets], sd, error, sets)

    def with_gaps(self, mean: Floats, sd: Floats, error: Floats) -> Self:
        """With these values wherever a tracer was not measured."""
        mean, sd, error = np.where(
            self.count > 0, [self.mean, self.sd, self.error], np.broadcast_arrays(mean, sd, error, self.mean)[:3]
        )
        return replace(self, mean=mean, sd=sd, error=error)

    def only(self, sources: Sequence[int]) -> Self:
        """Those sources, which must be in rising order."""
        is_kept = np.isin(self.source, sources)
        by_set = {name: getattr(self, name)[is_kept] for name in _BY_SET}
        rows = is_kept[self.dated_sets]
        return replace(
            self,
            **by_set,
            source=np.searchsorted(sources, self.source[is_kept]),
            dated_sets=np.cumsum(is_kept)[self.dated_sets[rows]] - 1,
            dated_times=self.dated_times[rows],
            dated_values=self.dated_values[rows],
            kernel_weights=self.kernel_weights[is_kept[np.unique(self.dated_sets)]],
        )

    def with_found(self, mean: Floats, sd: Floats, error: Floats) -> Self:
        """With further sources, which were found from the samples."""
        n, count, zeros = self.n, len(mean), np.zeros(mean.shape)
        new = {"source": n + np.arange(count), "group": np.full(count, ""), "mean": mean, "sd": sd, "error": error}
        new |= {"offset": zeros, "offset_sd": zeros, "concentrations": zeros + np.nan, "count": zeros}
        new |= {"correlation": zeros + self.correlation.mean(axis=0), "is_pooled": np.zeros(count, dtype=bool)}
        by_set = {name: np.insert(getattr(self, name), n, rows, axis=0) for name, rows in new.items()}
        return replace(self, **by_set, dated_sets=self.dated_sets + count * (self.dated_sets >= n))


_BY_SET = ("group", "mean", "sd", "error", "correlation", "offset", "offset_sd", "concentrations", "count", "is_pooled")


def _shrunk(relative: Floats, n: Floats, dof: Floats, source: Ints) -> Floats:
    """An sd from a few analyses is often far off, so each is drawn toward what its tracer and its source suggest."""
    logs, weights = np.log(np.where(dof > 0, relative, 1)), dof / (dof + _PRIOR_ANALYSES)
    usual = (weights * logs).sum() / weights.sum() if weights.any() else np.log(_USUAL_SCATTER)
    by_tracer = ((weights * logs).sum(axis=0) + 1e-3 * usual) / (weights.sum(axis=0) + 1e-3)
    excess, total = (np.bincount(source, each.sum(axis=1)) for each in (weights * (logs - by_tracer), weights))
    expected = np.exp(by_tracer + _LIKE_OWN_TRACERS * (excess / total.clip(1e-9))[source, None])
    own = np.where(relative > 0, (n - 1).clip(1), 0)
    variance = (own * np.nan_to_num(relative) ** 2 + _PRIOR_ANALYSES * expected**2) / (own + _PRIOR_ANALYSES)
    return np.where(relative == 0, 0, np.sqrt(variance))


def _correlation(surprises: Floats, family: Ints, usual: Floats) -> Floats:
    """The part of each tracer's surprises that one factor of its family accounts for, by the centroid method."""
    tame, are_kin = surprises.clip(-3, 3), (family[:, None] == family) & ~np.eye(len(family), dtype=bool)
    unit, are_kin = tame / np.linalg.norm(tame, axis=0).clip(1e-9), are_kin / are_kin.sum(axis=1, keepdims=True).clip(1)
    with_kin = (unit.T @ unit * are_kin).sum(axis=1).clip(0)
    seen = with_kin**2 / (are_kin @ with_kin).clip(0.05) * (family != ALONE)
    return np.asarray((len(tame) * seen + _PRIOR_DATES * usual) / (len(tame) + _PRIOR_DATES)).clip(max=0.95)


def seconds_of(times: NDArray[np.datetime64] | Floats) -> Floats:
    """Dates as seconds. Plain numbers stay as they are."""
    if times.dtype.kind == "f":
        return times.astype(np.float64)
    return np.where(np.isnan(times), np.nan, times.astype("datetime64[s]").astype(np.float64))


def _dated(
    waters: Sequence[Water], samples: Samples, tracers: Tracers, mean: Floats, sd: Floats
) -> tuple[Ints, Floats, Floats]:
    sets, times, values = [np.empty(0, int)], [np.empty(0)], [np.empty((0, mean.shape[1]))]
    for at, water in enumerate(waters):
        seconds = np.empty(0) if water.times is None else seconds_of(water.times)
        rows = np.argsort(seconds)[: np.isfinite(seconds).sum()]
        if len(np.unique(seconds[rows])) > 1:
            sets.append(np.full(len(rows), at))
            times.append(seconds[rows])
            steps = tracers.to_relative(analyses_of(water, samples)[rows]) - tracers.to_relative(mean[at])
            values.append(steps / np.where(sd[at] > 0, sd[at], np.nan))
    return np.concatenate(sets), np.concatenate(times), np.concatenate(values)
