"""Screening's result, in figures and words."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug._wording import listed
from hug.screening.analytes import Behaviour, analytes_of
from hug.screening.end_members import EndMembers
from hug.screening.mixing_space import MixingSpace
from hug.screening.rule import Ground, Trial
from hug.screening.table import Table, medians
from hug.tables import find_tracer
from hug.tables.samples import Samples

if TYPE_CHECKING:
    from pandas import DataFrame

_NAMED_IN_SUMMARY = 12


class TracerRow(TypedDict):
    """A row of `tracers.csv`. A figure is None where it does not apply."""

    tracer: str
    used: int
    reason: str
    behaviour: str
    """What is known of the analyte in water; empty if nothing is."""
    undetected: float
    """The fraction of its results that are below a limit, zero or negative."""
    outside: float | None
    """The fraction of the samples that lie over two sds beyond every end-member."""
    separation: float | None
    """The range of the end-members' means, in sds of their analyses."""
    disagreement: float | None
    """Its median distance from the mixture that the other tracers give, in sds."""
    r_squared: float | None
    """How well it follows the other tracers in the samples, by ranks."""


@dataclass(frozen=True, eq=False, repr=False)
class Screening:
    samples: Samples
    table: Table
    end_members: EndMembers
    used: Bools
    rows: list[TracerRow]
    summary: str
    """One line on what was set aside, and how to put it back. Empty if nothing was."""
    warnings: tuple[str, ...]

    @property
    def chosen(self) -> list[str]:
        """The names of the tracers that are used."""
        return _names(self.samples, self.used)

    @property
    def tracers(self) -> "DataFrame":
        """As in tracers.csv, indexed by tracer."""
        from pandas import DataFrame

        return DataFrame(self.rows).set_index("tracer")

    @cached_property
    def space(self) -> MixingSpace | None:
        """The principal components of the tracers that are used, but for the ratios that mix on curves."""
        return MixingSpace.of(self.samples, self.used & (self.table.carrier < 0))

    def __repr__(self) -> str:
        return f"<Screening: {self.used.sum()} of {len(self.used)} tracers chosen>"


def screen_tracers(
    samples: Samples,
    end_members: EndMembers | None = None,
    *,
    keep: Collection[str] = (),
    n_sources: int | None = None,
    carrier: Ints | None = None,
) -> Screening:
    """Choose the tracers that mix.

    Those in `keep` are used whatever they show. `n_sources`, if it is fixed, bounds how many may go. `carrier` is as in
    `mixtures_of`, and is by default found from the names. The end-members judge the tracers if they are two or
    more, and not fewer than `n_sources`.
    """
    is_kept = np.isin(np.arange(len(samples.tracers)), [find_tracer(samples, name) for name in keep])
    given = end_members or EndMembers.of((), samples)
    # Values that no model takes reach this point too, and it is the model that refuses them.
    with np.errstate(all="ignore"):
        trial = Trial(Table.of(samples, carrier), analytes_of(samples), given, is_kept, n_sources)
        trial.decide()
        rows = [_row(samples, trial, tracer) for tracer in range(len(samples.tracers))]
    warnings = () if is_kept.all() else tuple(_warnings(samples, trial))
    return Screening(samples, trial.table, given, trial.used, rows, _summary(samples, trial), warnings)


def _row(samples: Samples, trial: Trial, tracer: int) -> TracerRow:
    def figure(figures: Floats | None) -> float | None:
        return None if figures is None or not math.isfinite(figures[tracer]) else round(float(figures[tracer]), 3)

    balance, prediction = trial.balance, trial.prediction
    reason = _reason(samples, trial, tracer, trial.grounds[tracer])
    if tracer in trial.overruled:
        reason += f" Otherwise it would be set aside. {_reason(samples, trial, tracer, trial.overruled[tracer])}"
    return TracerRow(
        tracer=samples.labels[tracer],
        used=int(trial.grounds[tracer].is_used),
        reason=reason,
        behaviour=trial.analytes[tracer].behaviour.value,
        undetected=round(float(trial.table.undetected[tracer]), 3),
        outside=figure(balance.outside if balance else None),
        separation=figure(balance.separation if balance else None),
        disagreement=figure(prediction.misfit if prediction else None),
        r_squared=figure(trial.following),
    )


def _reason(samples: Samples, trial: Trial, tracer: int, ground: Ground) -> str:
    analyte, figure = trial.analytes[tracer], round(float(trial.following[tracer]), 3)
    side, outside = "", math.nan
    if trial.balance and trial.prediction:
        side = "higher" if medians(trial.prediction.residuals[:, [tracer]])[0] > 0 else "lower"
        outside = trial.balance.outside[tracer]
    ratios = [samples.tracers[ratio] for ratio in np.flatnonzero(trial.used & (trial.table.carrier == tracer))]
    cause = f" It can be changed by {analyte.process}." if analyte.process else ""
    kind = {Behaviour.REACTIVE: "often reacts", Behaviour.TRACE: "is a trace element"}.get(analyte.behaviour)
    opening = f"It {kind}, and" if kind else "It"
    return {
        Ground.UNTESTED: "There are too few samples or tracers to test it.",
        Ground.AGREES: "It agrees with the proportions that the other tracers give.",
        Ground.FOLLOWS: f"It follows the other tracers closely (R² {figure:.2f}).",
        Ground.NOT_REFUTED: f"Nothing shows that it reacts. It follows the other tracers with an R² of {figure:.2f}.",
        Ground.SHOWS_SOURCE: "It departs from the end-members' mixtures together with other tracers, as it would if a "
        "source were missing.",
        Ground.UNATTRIBUTED: "The tracers disagree, and are too few to show which is at fault.",
        Ground.ALONE_PARTS: "It separates end-members that the other tracers do not, so they cannot test it.",
        Ground.NEEDED: "The proportions need it, as there is no tracer to spare.",
        Ground.CARRIES: f"It carries {listed(ratios)}.",
        Ground.ASKED: "It was asked for.",
        Ground.COMPUTED: "It is computed from the water's isotopes, and is used with them.",
        Ground.UNDETECTED: f"It is zero, negative or below its limit in {trial.table.undetected[tracer]:.0%} of the "
        "samples.",
        Ground.UNPROVEN: f"{opening} there are too few samples or tracers to show that it mixes here.",
        Ground.OUTSIDE: f"It lies outside the end-members' range in {outside:.0%} of the samples, and is {side} than "
        f"mixing predicts.{cause}",
        Ground.DISAGREES: f"{opening} is mostly {side} than the other tracers predict.{cause}",
        Ground.DOES_NOT_PART: f"{opening} differs too little between the end-members, for their scatter, to be of use.",
        Ground.STRAYS: f"{opening} does not follow the other tracers closely (R² {figure:.2f}).{cause}",
        Ground.COMPUTED_FROM_UNUSED: "It is computed from an isotope that was set aside.",
    }[ground]


def _names(samples: Samples, tracers: Bools) -> list[str]:
    return [samples.tracers[tracer] for tracer in np.flatnonzero(tracers)]


def _summary(samples: Samples, trial: Trial) -> str:
    if not (names := _names(samples, ~trial.used)):
        return ""
    flag = f"+{names[0]}" if names[0].isalnum() else f'"+{names[0]}"'
    return (
        f"Screening set aside {len(names)} of the {len(samples.tracers)} tracers: {listed(names, _NAMED_IN_SUMMARY)}. "
        f"tracers.csv says why, and --tracers {flag} puts {'it' if len(names) == 1 else 'one'} back."
    )


def _warnings(samples: Samples, trial: Trial) -> list[str]:
    def having(*behaviours: Behaviour) -> Bools:
        return np.array([analyte.behaviour in behaviours for analyte in trial.analytes], dtype=bool)

    said = []
    is_conservative, shows_source = having(Behaviour.CONSERVATIVE), trial.having(Ground.SHOWS_SOURCE)
    if names := _names(samples, shows_source):
        if (shows_source & is_conservative).any():
            cause = "A source is probably missing, unless the water has evaporated."
        else:
            cause = "That may be a missing source or one reaction, and the table cannot tell which."
        said.append(f"{listed(names)} depart together from the end-members' mixtures, and were kept. {cause}")
    if names := _names(samples, trial.having(Ground.UNATTRIBUTED)):
        said.append(
            f"No mixture of the end-members fits {listed(names)} at once. With so few tracers, a missing source cannot "
            "be told from a reaction, so all were kept."
        )
    is_suspect = having(Behaviour.REACTIVE, Behaviour.TRACE)
    is_refuted = trial.having(Ground.OUTSIDE, Ground.DISAGREES) & ~is_suspect
    # Among few tracers, even a nutrient may be the one sign of a source, such as farmland.
    strays = trial.having(Ground.STRAYS) & (~is_suspect | (trial.used.sum() <= trial.fewest + 1))
    if names := _names(samples, is_refuted | strays):
        said.append(
            f"Screening set aside {listed(names)} as not conservative, but a source that you have not measured would "
            "look the same. If you know of one that shows only there, put the tracer back with --tracers."
        )
    if trial.prediction and (names := _names(samples, is_refuted & trial.prediction.is_open)):
        said.append(f"Without {listed(names)}, the tracers tell some of the end-members apart less well.")
    is_doubtful = trial.having(Ground.ALONE_PARTS)
    is_doubtful[[tracer for tracer in trial.overruled if trial.grounds[tracer] is not Ground.ASKED]] = True
    if names := _names(samples, is_doubtful):
        said.append(
            f"The proportions rest on {listed(names)}, which may not mix conservatively, and cannot be spared. "
            "tracers.csv says why."
        )
    return said
