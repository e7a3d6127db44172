"""What a run with measured end-members keeps in order to unmix any samples, its own or later ones."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from hug._typing import Floats
from hug._wording import listed
from hug.errors import HugError
from hug.full.balance.design import Columns, Placing
from hug.full.balance.end_members import Compositions, EndMembers, Names
from hug.full.balance.posterior import DRAWS, Posterior
from hug.full.balance.scatter import loads_of
from hug.full.balance.study import Study
from hug.full.balance.tracers import Cells
from hug.full.unmixing.shares import Singles
from hug.full.unmixing.unmixer import Details, Unmixed
from hug.tables.account import Account
from hug.tables.samples import Samples
from hug.tables.samples.context import column_of, some_samples, spelled_like, times_of

PREFIX = "balance/"
"""Of its arrays among a run's details."""
_BLOCK_CELLS = 2_000_000
_GROSS_ODDS, _GROSS_SDS = 0.002, 10.0
"""One result in 500 is taken to be a gross error, ten times as wide. So one that misses by 4.2 sds is as likely one."""


@dataclass(frozen=True, eq=False)
class Saved:
    members: EndMembers
    """Their offsets include the corrections that were learnt."""
    most: Floats
    posterior: Posterior
    columns: Names
    """The fields of Columns."""
    sources: Floats
    """Sources x tracers: each end-member's mean over the run's samples."""
    source_errors: Floats
    """Draws x sources x tracers."""
    scales: Floats


@dataclass(frozen=True, eq=False)
class BalanceUnmixer:
    guide: Samples
    """The samples of the run, whose tracers all others must have."""
    saved: Saved

    def unmix(self, samples: Samples) -> Unmixed:
        study = self.study_of(samples)
        mean, interval, fitted, misses, scores = (
            np.concatenate(parts, axis=-2) for parts in zip(*map(self._summary, self._blocks(study)), strict=True)
        )
        odds = np.log(_GROSS_ODDS / _GROSS_SDS) + scores**2 * (1 - _GROSS_SDS**-2) / 2
        outlier_probability, is_empty = 1 - expit(-odds).prod(axis=1), np.isnan(study.cells.values).all(axis=1)
        mean[is_empty] = interval[:, is_empty] = fitted[is_empty] = outlier_probability[is_empty] = np.nan
        # A result below a limit is fitted exactly by any mixture below that limit.
        observed = np.where(samples.censored, np.fmin(samples.limits, fitted), samples.values)
        squares = np.ma.masked_invalid(((observed - fitted) / self.saved.scales) ** 2)
        is_outside = outlier_probability > 0.5
        return Unmixed(
            mean=mean,
            interval=interval,
            outlier_probability=outlier_probability,
            fitted=fitted,
            misfit=np.sqrt(squares.mean(axis=1).filled(np.nan)),
            unexplained=is_outside,
            is_outside=is_outside,
            excess=misses * is_outside[:, None] * (np.abs(scores) == np.abs(scores).max(axis=1, keepdims=True)),
            warnings=self._placing_warnings(samples, study.placing),
        )

    def share_draws(self, samples: Samples) -> Iterator[Singles]:
        """Draws x samples x sources, for one block of samples after another. A draw is joint over all samples, and
        goes with the same one of `source_draws`."""
        for block in self._blocks(self.study_of(samples)):
            draws = self.saved.posterior.shares(block)[1].astype(np.float32)
            draws[:, np.isnan(block.cells.values).all(axis=1)] = np.nan
            yield draws

    @property
    def source_draws(self) -> Floats:
        """Draws x sources x tracers, in the user's units."""
        saved = self.saved
        floor = np.where(saved.members.tracers.has_zero, np.minimum(saved.sources, 0), -np.inf)
        return np.asarray((saved.sources + saved.source_errors).clip(floor))

    def compositions(self, samples: Samples) -> Compositions:
        """The end-members at each sample's place and time."""
        return self.study_of(samples).met

    def mixtures(self, samples: Samples, shares: Floats) -> Floats:
        """Samples x tracers: each sample's own end-members in these proportions."""
        return _mixtures(self.study_of(samples), shares)

    def study_of(self, samples: Samples) -> Study:
        saved, columns = self.saved, Columns(*self.saved.columns.tolist())
        for wanted in (columns.by, columns.time):
            if wanted and not _has(samples, wanted):
                raise HugError(f"This run's end-members differ by {wanted}, so the new samples need that column too.")
        if columns.time:
            are_dates = times_of(samples, columns.time, columns.date_order, Account()).dtype.kind == "M"
            if are_dates != bool(saved.members.year[0]):
                raise HugError(f"{columns.time} holds dates in one table and numbers in the other. Write both alike.")
        optional = {name: "" for name in ("group", "covariate") if not _has(samples, getattr(columns, name))}
        placing = columns._replace(**optional).placing(samples)
        placing = placing._replace(
            by=np.array(spelled_like(placing.by.tolist(), saved.members.group.tolist())),
            group=np.array(spelled_like(placing.group.tolist(), saved.posterior.terms.groups.tolist())),
        )
        return Study(Cells.of(samples, saved.members.tracers, self.guide), placing, saved.members, saved.most)

    def details(self) -> dict[str, NDArray[Any]]:
        return _flattened(self.saved, PREFIX)

    @classmethod
    def from_details(cls, guide: Samples, details: Details) -> Self:
        return cls(guide, _rebuilt(Saved, details, PREFIX))

    def _blocks(self, study: Study) -> Iterator[Study]:
        n, k = self.saved.sources.shape
        size = max(_BLOCK_CELLS // (100 * n * max(len(self.saved.posterior.laws), k, n * n) + DRAWS * k), 1)
        return (study.rows(slice(at, at + size)) for at in range(0, len(study.cells.values), size))

    def _summary(self, block: Study) -> tuple[Floats, ...]:
        mean, draws = self.saved.posterior.shares(block)
        low, high = np.quantile(draws, (0.05, 0.95), axis=0)
        fitted = _mixtures(block, mean)
        return mean, np.array([np.minimum(low, mean), np.maximum(high, mean)]), fitted, *block.misses

    def _placing_warnings(self, samples: Samples, placing: Placing) -> tuple[str, ...]:
        members, columns, texts = self.saved.members, Columns(*self.saved.columns.tolist()), []
        if columns.time and np.isnan(placing.times).any():
            texts.append(
                f"{columns.time} is empty in {some_samples(samples, np.isnan(placing.times))}, so the end-members' "
                "overall means were used there."
            )
        pooled = np.flatnonzero(members.is_pooled).tolist()
        is_lacking = np.any([~np.isin(placing.by, members.group[members.source == at][1:]) for at in pooled], axis=0)
        if np.any(is_lacking):
            groups = listed([name or "(empty)" for name in dict.fromkeys(placing.by[is_lacking].tolist())])
            texts.append(
                f"An end-member has no analyses for the {columns.by} {groups}, so those of all groups were pooled "
                f"there. An analysis with an empty {columns.by} would serve every group that has none."
            )
        return tuple(texts)


def _mixtures(study: Study, shares: Floats) -> Floats:
    loads = shares[:, :, None] * loads_of(study.met, study.members)[0]
    return np.asarray((loads * study.met.mean).sum(axis=1) / loads.sum(axis=1))


def _has(samples: Samples, wanted: str) -> bool:
    try:
        return bool(wanted and column_of(samples, wanted, "--by"))
    except HugError:
        return False


def _flattened(record: Any, prefix: str) -> dict[str, NDArray[Any]]:
    arrays: dict[str, NDArray[Any]] = {}
    for field in fields(record):
        value = getattr(record, field.name)
        arrays |= _flattened(value, f"{prefix}{field.name}/") if is_dataclass(value) else {prefix + field.name: value}
    return arrays


def _rebuilt(kind: Any, details: Details, prefix: str) -> Any:
    return kind(
        *(
            _rebuilt(each.type, details, f"{prefix}{each.name}/")
            if is_dataclass(each.type)
            else details[prefix + each.name]
            for each in fields(kind)
        )
    )
