"""What the user knows of a study with measured end-members, checked and bound to its samples."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hug._typing import Floats, Ints
from hug._wording import listed
from hug.errors import HugError
from hug.full.balance.design import Columns
from hug.full.balance.end_members import EndMembers, Summary
from hug.full.balance.gaps import with_gaps_filled
from hug.full.balance.study import Study
from hug.full.balance.tracers import Cells, Tracers
from hug.full.inputs.problem import Problem
from hug.inference.checks import require_number
from hug.tables.samples import Samples
from hug.tables.waters import Water

LEARNT_SAMPLES = 320
"""A larger table tells little more of the scatter and the law."""
_EXPECTATION = re.compile(r"\s*([\d.]+)\s*(%?)\s*(?:±|\+/?-)\s*([\d.]+)\s*(%?)\s*")

Expectations = dict[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Given:
    problem: Problem
    study: Study
    """All the samples, with every known source and candidate."""
    columns: Columns
    expectations: Expectations
    with_offsets: tuple[str, ...]
    refit: bool
    iterations: int
    warnings: tuple[str, ...]

    @classmethod
    def of(
        cls,
        problem: Problem,
        waters: Sequence[Water],
        offsets: Sequence[Water],
        asked: Columns,
        expect: object,
        iterations: int,
        *,
        refit: bool,
    ) -> Self:
        samples, scaling = problem.samples, problem.scaling
        members = _end_members(samples, waters, offsets, asked, scaling.carrier)
        members = replace(
            members, tracers=replace(members.tracers, is_weighed=scaling.is_weighed, stated_errors=problem.errors)
        )
        _require_whole_concentrations(members, [water.name for water in waters], samples)
        columns, most = _heeded(asked, members), np.array([water.most_share for water in problem.waters])
        study = Study(Cells.of(samples, members.tracers), columns.placing(samples), members, most)
        unheeded = f"No end-member has analyses of its own for a {asked.by}, so all the groups share the same ones."
        expectations, with_offsets = (
            expectations_of(expect, [water.name for water in waters]),
            tuple(water.name for at, water in enumerate(waters) if members.offset[members.source == at].any()),
        )
        return cls(
            problem,
            study,
            columns,
            expectations,
            with_offsets,
            refit,
            iterations,
            (unheeded,) * (asked.by != columns.by),
        )

    @property
    def needs_balance(self) -> bool:
        """Whether it holds something that the search for a missing source does not heed."""
        has_loads = not np.isnan(self.study.members.concentrations).all()
        return bool(any(self.columns._replace(date_order="")) or self.expectations or has_loads or self.refit)

    def expected(self, names: Sequence[str]) -> Floats:
        return np.array([self.expectations.get(name, (0, np.inf)) for name in names]).T

    def filled(self, study: Study) -> Study:
        """With values for the tracers that its end-members lack."""
        if study.members.count.all():
            return study
        window = self.problem.outer_window
        members = with_gaps_filled(study.thinned(LEARNT_SAMPLES), window.low, window.high).members
        mean, sd, error = members.mean.copy(), members.sd.copy(), members.error.copy()
        for formula in self.problem.formulas:
            mean[:, formula.tracer], sd[:, formula.tracer], error[:, formula.tracer] = formula.of(mean), 0, 0
        return replace(study, members=members.with_gaps(mean, sd, error))


def local_values(
    samples: Samples, waters: Sequence[Water], offsets: Sequence[Water], columns: Columns, carrier: Ints
) -> tuple[Floats, Floats]:
    """Samples x end-members x tracers: their means, and the sds of those that have several analyses."""
    members = _end_members(samples, waters, offsets, columns, carrier)
    placing = _heeded(columns, members).placing(samples)
    met = members.met_by(placing.by, placing.times)
    return met.mean, np.where(members.count[met.sets] > 1, met.sd, np.nan)


def _end_members(
    samples: Samples, waters: Sequence[Water], offsets: Sequence[Water], columns: Columns, carrier: Ints
) -> EndMembers:
    if not columns.time:
        waters = [_undated(water) for water in waters]
    for water in (water for water in (*waters, *offsets) if water.groups and not columns.by):
        raise HugError(f"{water.name} has analyses for each group. Name the samples' column of groups with `by`.")
    means = np.array([Summary.of(each, samples).mean for water in waters for each in (water, *water.groups.values())])
    return EndMembers.of(waters, {each.name: each for each in offsets}, samples, Tracers.of(samples, means, carrier))


def _heeded(columns: Columns, members: EndMembers) -> Columns:
    """Those that the fit depends on."""
    return columns._replace(
        group=columns.group or columns.by,
        by=columns.by * (len(members.source) > members.n),
        time=columns.time * bool(len(members.dated_sets)),
    )


def _undated(water: Water) -> Water:
    return replace(water, times=None, groups={name: _undated(own) for name, own in water.groups.items()})


def _require_whole_concentrations(members: EndMembers, names: list[str], samples: Samples) -> None:
    is_lacking = np.isnan(members.concentrations)
    for k in np.flatnonzero(is_lacking.any(axis=0) & ~is_lacking.all(axis=0) & (members.tracers.carrier < 0)).tolist():
        lacking = dict.fromkeys(names[at] for at in members.source[is_lacking[:, k]].tolist())
        raise HugError(
            f"The concentration that carries {samples.tracers[k]} is missing for {listed(lacking)}. Give it for "
            "every end-member, or for none."
        )


def expectations_of(expect: object, names: Sequence[str]) -> Expectations:
    """The setting `expect`, checked: a mean proportion and its sd for some of the end-members."""
    if not isinstance(expect, Mapping | None):
        raise HugError(f"expect must map sources to proportions, as in {{'rain': '30±10%'}}, not {expect!r}.")
    found = {}
    for name, given in (expect or {}).items():
        if name not in names:
            raise HugError(f"A proportion is expected of {name!r}, but the end-members are {listed(names, 25)}.")
        if isinstance(given, str) and (match := _EXPECTATION.fullmatch(given)):
            whole = 100 if match[2] or match[4] else 1
            try:
                given = float(match[1]) / whole, float(match[3]) / whole
            except ValueError:
                given = match[0]
        if not isinstance(given, list | tuple) or len(given) != 2:
            raise HugError(f"The expected proportion of {name} needs a mean and an sd, as in 30±10%, not {given!r}.")
        mean = require_number(f"The expected proportion of {name}", given[0], least=0)
        found[name] = mean, require_number(f"The sd of the expected proportion of {name}", given[1], above=0)
        if max(found[name]) > 1:
            raise HugError(f"The expected proportion of {name} or its sd is over 100%. Write it as 30±10% or 0.3±0.1.")
    means, sds = np.reshape(list(found.values()), (-1, 2)).T
    excess = means.sum() - 1
    if (abs(excess) if len(found) == len(names) else excess) > 2 * np.linalg.norm(sds):
        raise HugError(
            f"The expected proportions add up to {means.sum():.0%}, which no mixture can have. Correct them."
        )
    return found
