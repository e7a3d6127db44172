"""The measured sources, as screening sees them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hug._typing import Bools, Floats
from hug.inference.censoring import with_half_limits
from hug.tables.samples import Samples
from hug.tables.waters import Water

_UNKNOWN_SCATTER = 0.2
"""Stands in for the sd of a source that was analysed once: a part of its concentration, or else of the range."""
_UNSTATED_ANALYSES = 4


@dataclass(frozen=True)
class EndMembers:
    names: tuple[str, ...]
    means: Floats
    """(1 or samples) x sources x tracers, since sources may differ by site and date. NaN where a source lacks one."""
    sds: Floats
    """Of single analyses, shaped as `means`. NaN if unknown, and 0 if the mean is exact."""
    counts: Floats
    """Sources x tracers: the analyses behind each mean, or NaN if that is not stated."""
    are_optional: Bools
    """True for a candidate."""
    concentrations: Floats | None = None
    """Sources x tracers: what carries an isotope, where that is given for the sources only. Otherwise NaN."""

    @classmethod
    def of(cls, waters: Sequence[Water], samples: Samples, optional: Collection[str] = ()) -> Self:
        """`optional` names the candidates among the waters."""
        summaries = np.array([_summary(water, samples) for water in waters]).reshape(-1, 3, len(samples.tracers))
        means, sds, counts = summaries.swapaxes(0, 1)
        names = tuple(water.name for water in waters)
        are_optional = np.array([name in optional for name in names], dtype=bool)
        concentrations = np.reshape([water.concentrations for water in waters], means.shape)
        return cls(names, means[None], sds[None], counts, are_optional, concentrations)

    def named(self, names: Sequence[str]) -> "EndMembers":
        """These sources, in this order. One that is not among the end-members has NaN throughout."""
        places = [self.names.index(name) if name in self.names else -1 for name in names]

        def chosen(array: Floats) -> Floats:
            blank = np.full((*array.shape[:-2], 1, array.shape[-1]), np.nan)
            return np.concatenate([array, blank], axis=-2).take(np.array(places, dtype=int), axis=-2)

        loads = None if self.concentrations is None else chosen(self.concentrations)
        are_optional = np.append(self.are_optional, False)[places]
        return EndMembers(tuple(names), chosen(self.means), chosen(self.sds), chosen(self.counts), are_optional, loads)

    def scatter(self, is_concentration: Bools) -> Floats:
        """`sds`, with a stand-in where there is a mean and no sd."""
        spans = np.fmax.reduce(self.means, axis=1, keepdims=True) - np.fmin.reduce(self.means, axis=1, keepdims=True)
        levels = np.where(is_concentration, np.abs(self.means), spans)
        return np.where(np.isnan(self.sds), _UNKNOWN_SCATTER * levels, self.sds)

    @property
    def analyses(self) -> Floats:
        """`counts`, with a stand-in where there is none."""
        return np.asarray(np.nan_to_num(self.counts, nan=_UNSTATED_ANALYSES).clip(1))

    @property
    def typical_means(self) -> Floats:
        """Sources x tracers, averaged over the samples."""
        return np.asarray(np.ma.masked_invalid(self.means).mean(axis=0).filled(np.nan))

    @property
    def typical_sds(self) -> Floats:
        return np.asarray(np.ma.masked_invalid(self.sds).mean(axis=0).filled(np.nan))


def _summary(water: Water, samples: Samples) -> tuple[Floats, Floats, Floats]:
    if not np.isnan(water.mean).all():
        return water.mean, water.sd, np.where(np.isnan(water.sd) & np.isnan(water.n), 1, water.n)
    cells: dict[str, Any] = {"values": water.values, "censored": water.censored, "limits": water.limits}
    values = np.ma.masked_invalid(with_half_limits(replace(samples, **cells), samples))
    counts = values.count(axis=0).astype(float)
    return values.mean(axis=0).filled(np.nan), values.std(axis=0, ddof=1).filled(np.nan), counts
