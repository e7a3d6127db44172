"""Known sources and candidates, as the model uses them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats
from hug._wording import listed
from hug.errors import HugError
from hug.inference.censoring import with_half_limits
from hug.inference.checks import require_number
from hug.tables.samples import Samples
from hug.tables.waters import Water

MOST_WATERS = 60
"""A saved hypothesis has one bit for each."""
ASSUMED_ANALYSES = 4.0
"""A mean and sd that come without their n are taken to rest on few analyses."""


@dataclass(frozen=True, eq=False)
class NamedWater:
    """Arrays are per tracer and in the user's units, with NaN where the tracer was not measured."""

    name: str
    is_candidate: bool
    most_share: float
    mean: Floats
    sd: Floats
    n: Floats
    is_exact: Bools
    cells: dict[str, Any]
    """The `values`, `censored` and `limits` of its analyses, or else of their mean. An exact water has no rows."""
    averaged: float
    """How many analyses that mean rests on; 0 if the analyses themselves are there."""

    @classmethod
    def of(cls, water: Water, samples: Samples, *, is_candidate: bool, most_share: float) -> Self:
        named = (water.name, is_candidate, most_share)
        if len(water.values):
            cells: dict[str, Any] = {"values": water.values, "censored": water.censored, "limits": water.limits}
            values = np.ma.masked_invalid(with_half_limits(replace(samples, **cells), samples))
            n = values.count(axis=0).astype(float)
            mean, sd = values.mean(axis=0).filled(np.nan), values.std(axis=0, ddof=1).filled(np.nan)
            return cls(*named, mean, sd, n, np.zeros(len(n), dtype=bool), cells, 0)
        has_sd = water.sd > 0
        n = np.where(np.isnan(water.n), ASSUMED_ANALYSES, water.n)
        row = np.where(has_sd, water.mean, np.nan)[None][: int(has_sd.any())]
        cells = {"values": row, "censored": np.zeros(row.shape, dtype=bool), "limits": np.full(row.shape, np.nan)}
        averaged = float(np.median(n[has_sd])) if has_sd.any() else 1.0
        return cls(*named, water.mean, water.sd, n, ~has_sd & ~np.isnan(water.mean), cells, averaged)

    @property
    def is_measured(self) -> bool:
        return len(self.cells["values"]) > 0

    @property
    def is_whole(self) -> bool:
        return not np.isnan(self.mean).any()

    @property
    def stated_dof(self) -> Floats:
        """The weight of each sd that was given in place of the analyses."""
        return np.where((self.sd > 0) & (self.averaged > 0), np.maximum(self.n - 1, ASSUMED_ANALYSES), 0)


def named_waters(
    known: Sequence[Water],
    candidates: Sequence[Water],
    offsets: Sequence[Water] = (),
    *,
    at_most: object,
    samples: Samples,
) -> tuple[NamedWater, ...]:
    """The settings, checked: the known sources and then the candidates, with their offsets added."""
    added = {each.name: NamedWater.of(each, samples, is_candidate=False, most_share=1) for each in offsets}
    given = [(_moved(water, added.get(water.name)), water in candidates) for water in (*known, *candidates)]
    names = [water.name for water, _ in given]
    if twice := [name for name in names if names.count(name) > 1]:
        raise HugError(f"{twice[0]} is given both as known and as a candidate. Keep it as one of the two.")
    if len(names) > MOST_WATERS:
        raise HugError(
            f"{len(names)} end-members are given, and at most {MOST_WATERS} can be weighed. Pool those that are alike."
        )
    limits = _share_limits(at_most, names)
    return tuple(
        NamedWater.of(water, samples, is_candidate=is_candidate, most_share=limits.get(water.name, 1.0))
        for water, is_candidate in given
    )


def water_details(waters: Sequence[NamedWater], samples: Samples) -> dict[str, NDArray[Any]]:
    shape = (-1, len(samples.tracers))
    analyses = [water.cells["values"][: 0 if water.averaged else None] for water in waters]
    return {
        "water_means": np.reshape([water.mean for water in waters], shape),
        "water_sds": np.reshape([water.sd for water in waters], shape),
        "water_analyses": np.vstack([np.empty((0, shape[1])), *analyses]),
        "water_owners": np.repeat(np.arange(len(waters)), [len(rows) for rows in analyses])
        if waters
        else np.empty(0, int),
    }


def _moved(water: Water, offset: NamedWater | None) -> Water:
    if offset is None:
        return water
    mean, sd = np.nan_to_num([offset.mean, offset.sd])
    moved = {name: getattr(water, name) + mean for name in ("values", "limits", "mean")}
    return replace(water, **moved, sd=np.hypot(water.sd, sd))


def _share_limits(at_most: object, names: list[str]) -> dict[str, float]:
    if not isinstance(at_most, Mapping | None):
        raise HugError(f"at_most must map sources to proportions, as in {{'rain': 0.2}}, not {at_most!r}.")
    limits = {}
    for name, share in (at_most or {}).items():
        if name not in names:
            choice = f"Choose from {listed(names)}." if names else "Give it with --known."
            raise HugError(f"The proportion of {name!r} is limited, but no end-member has that name. {choice}")
        limits[name] = require_number(f"The largest proportion of {name}", share, above=0)
        if limits[name] > 1:
            raise HugError(f"The largest proportion of {name} must be a fraction such as 0.2, not {share!r}.")
    if len(limits) == len(names) > 1 and sum(limits.values()) < 1:
        raise HugError("The limits on the proportions add up to less than 100%, so no mixture obeys them. Raise one.")
    return limits
