"""A study's design: where and when each sample was taken, and the terms that this gives the law of proportions."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.full.balance.end_members import Names, seconds_of
from hug.inference.smoothing import knots_of, smooth_terms
from hug.tables.account import Account
from hug.tables.samples import Samples
from hug.tables.samples.context import groups_of, numbers_of, times_of

MOST_GROUPS = 60
"""More would leave few of the samples that the law is learnt from to each."""


class Placing(NamedTuple):
    """One entry for each sample: "" or NaN where it has none."""

    by: Names
    times: Floats
    group: Names
    covariate: Floats

    def rows(self, which: slice | Ints) -> "Placing":
        return Placing(self.by[which], self.times[which], self.group[which], self.covariate[which])


class Columns(NamedTuple):
    """The settings of the same names."""

    by: str = ""
    time: str = ""
    date_order: str = ""
    group: str = ""
    covariate: str = ""

    def placing(self, samples: Samples) -> Placing:
        def names(wanted: str, flag: str) -> Names:
            groups, membership = groups_of(samples, wanted, flag, Account()) if wanted else ((), np.full(m, -1))
            return np.array([*groups, ""])[membership]

        m, none = len(samples.ids), np.full(len(samples.ids), np.nan)
        times = seconds_of(times_of(samples, self.time, self.date_order, Account())) if self.time else none
        covariate = numbers_of(samples, self.covariate, "--covariate", Account()) if self.covariate else none
        return Placing(names(self.by, "--by"), times, names(self.group, "--group"), covariate)


@dataclass(frozen=True, eq=False)
class Terms:
    groups: Names
    knots: Floats
    sds: Floats
    """The prior sds of the groups' effects and of the covariate's."""

    @classmethod
    def of(cls, placing: Placing) -> Self:
        groups = np.unique(placing.group[placing.group != ""])
        return cls(
            groups[: len(groups) * (1 < len(groups) <= MOST_GROUPS)], knots_of(placing.covariate), np.ones(2) / 2
        )

    def matrix(self, placing: Placing) -> Floats:
        by_group, smooth = placing.group[:, None] == self.groups, smooth_terms(placing.covariate, self.knots)
        return np.hstack([self.sds[0] * by_group, self.sds[1] * smooth])

    def covers(self, placing: Placing) -> Bools:
        """A sample of another group, or without its covariate, is not held to the law."""
        has_group = np.isin(placing.group, self.groups) | (len(self.groups) == 0)
        return np.asarray(has_group & (~np.isnan(placing.covariate) | (len(self.knots) == 0)))
