"""End-members that differ by group or by date, as figures and tables need them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hug._typing import Bools, Floats
from hug.full.balance.design import Columns
from hug.full.balance.end_members import Summary
from hug.full.diagnostics import Design
from hug.full.inputs.waters import NamedWater, named_waters, water_details
from hug.full.unmixing.saved_runs import balance_of
from hug.report.derived.stretches import Stretch, rows_of, stretches_of
from hug.runs.record import Run
from hug.tables.account import Account
from hug.tables.samples.context import groups_of
from hug.tables.waters import Water, as_waters, offsets_of

_DAY = 86400.0
_MOMENTS = 400
NINETY = 1.645
"""Half of a normal law's 90% interval, in sds."""


def design_of(run: Run) -> Design | None:
    return run.findings.diagnostics.get("design")


def has_own_end_members(run: Run) -> bool:
    """Whether the samples have their own, by group or date. The run's sources are then averages."""
    design = design_of(run)
    return bool(design and (design["grouped"] or design["dated"]))


def groups_with_own(run: Run) -> list[str]:
    """The groups of `by`, if some end-member differs between them."""
    design = design_of(run)
    return list(groups_of(run.samples, design["by"], "--by", Account())[0]) if design and design["grouped"] else []


def given_waters(run: Run, setting: str) -> tuple[Water, ...]:
    columns = {name: run.settings.get(name, "") for name in Columns._fields[:3]}
    return as_waters(run.settings.get(setting), run.samples, setting, **columns)


def offsets_by_source(run: Run) -> dict[str, Water]:
    named = {each.name: each for each in given_waters(run, "offsets")}
    return offsets_of(named, run.findings.diagnostics["waters"])


def waters_by_group(run: Run, groups: list[str]) -> dict[str, tuple[NamedWater, ...]]:
    """The analyses that serve each group, with their offsets added, for the end-members that are sources."""
    given = [water for setting in ("known", "candidates") for water in given_waters(run, setting)]
    kept, offsets = [water for water in given if water.name in run.findings.names], offsets_by_source(run)
    return {
        group: named_waters(
            [water.in_group(group) for water in kept],
            (),
            [replace(offset.in_group(group), name=name) for name, offset in offsets.items()],
            at_most=None,
            samples=run.samples,
        )
        for group in groups
    }


def run_of_group(run: Run, group: str) -> Run:
    """One group's samples with its own end-members: enough of a run for a mixing diagram."""
    findings, balance = run.findings, balance_of(run)
    assert balance is not None
    groups, membership = groups_of(run.samples, findings.diagnostics["design"]["by"], "--by", Account())
    rows, waters = np.flatnonzero(membership == groups.index(group)), waters_by_group(run, [group])[group]
    samples = run.samples.rows(rows)
    met = balance.compositions(samples)
    sources, error = met.mean.mean(axis=0), met.error.mean(axis=0)
    own = replace(
        findings,
        sources=sources,
        spread=np.array([sources, sources, error, sources - NINETY * error, sources + NINETY * error]),
        **{name: getattr(findings, name)[rows] for name in ("proportions", "misfit", "unexplained")},
        diagnostics=findings.diagnostics
        | {"design": findings.diagnostics["design"] | {"grouped": []}}
        | {"waters": [water.name for water in waters], "outside": int(findings.unexplained[rows].sum())},
        details=findings.details | water_details(waters, samples),
    )
    return replace(run, samples=samples, findings=own, answers=None)


def source_loads(run: Run) -> Floats | None:
    """Sources x tracers: the concentrations that only the end-members have, and NaN for the other tracers."""
    design, balance = design_of(run), balance_of(run)
    if not (design and balance and design["carried_by_sources"]):
        return None
    members, by = balance.saved.members, balance.study_of(run.samples).placing.by
    given = members.concentrations[members.met_by(by, np.full(len(by), np.nan)).sets].mean(axis=0)
    return np.where(np.isin(run.samples.tracers, design["carried_by_sources"]), given, np.nan)


class Courses(NamedTuple):
    """The end-members of one group through time. Times are days since 1970, or the user's own numbers."""

    are_dates: bool
    stretches: list[Stretch]
    times: Floats
    figures: Floats
    """(mean, q05, q95) x times x sources x tracers."""
    analyses: dict[int, tuple[Floats, Floats]]
    """For each source that has dates: their times, and analyses x tracers."""
    sample_times: Floats
    """NaN for a sample of another group."""


def courses_of(run: Run, group: str) -> Iterator[Courses]:
    """For each part of a group's record; "" stands for all the samples. A short one reaches the nearest analyses."""
    balance = balance_of(run)
    assert balance is not None
    members, placing = balance.saved.members, balance.study_of(run.samples).placing
    unit, tracers, analyses = _DAY if members.year[0] else 1.0, members.tracers, {}
    sampled = np.where((placing.by == group) | (not group), placing.times / unit, np.nan)
    offsets = offsets_by_source(run)
    for source, at in enumerate(members.met_by(np.array([group]), np.array([np.nan])).sets[0].tolist()):
        if (rows := members.dated_sets == at).any():
            steps = members.sd[at] / tracers.level(members.mean[at]) * members.dated_values[rows]
            values = tracers.from_relative(tracers.to_relative(members.mean[at]) + steps)
            if offset := offsets.get(run.findings.names[source]):
                values += np.nan_to_num(Summary.of(offset.in_group(group), run.samples).mean)
            analyses[source] = members.dated_times[rows] / unit, values
    parts = rows_of(stretches_of(sampled[np.isfinite(sampled)])) if analyses else []
    if len(parts) == 1:
        first, last = parts[0][0].first, parts[0][-1].last
        ends = [first, last]
        for dated, _ in analyses.values():
            ends += [*dated[dated <= first][-1:], *dated[dated >= last][:1]]
        parts = [[Stretch(min(ends), max(ends), 1, -1)]]
    for part in parts:
        dated = members.dated_times[_are_within(members.dated_times / unit, part)] / unit
        even = [np.linspace(each.first, each.last, _MOMENTS // len(part)) for each in part]
        times = np.union1d(even, dated[:: 1 + len(dated) // _MOMENTS])
        met = members.met_by(np.full(len(times), group), times * unit)
        low = (met.mean - NINETY * met.sd).clip(np.where(tracers.has_zero, 0, -np.inf))
        shown = {source: (x[_are_within(x, part)], y[_are_within(x, part)]) for source, (x, y) in analyses.items()}
        figures = np.array([met.mean, low, met.mean + NINETY * met.sd])
        yield Courses(unit == _DAY, part, times, figures, shown, np.where(_are_within(sampled, part), sampled, np.nan))


def _are_within(times: Floats, stretches: list[Stretch]) -> Bools:
    return np.asarray(np.any([(each.first <= times) & (times <= each.last) for each in stretches], axis=0))
