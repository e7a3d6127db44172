"""Which tracers are used, and on what ground.

Major ions, isotopes and whatever is not recognised are used unless the table speaks against them. Nutrients and trace
elements are used only if it speaks for them, and they are judged by the former.
"""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from hug._typing import Bools, Floats
from hug.screening.analytes import Analyte, Behaviour
from hug.screening.correlations import following, in_step
from hug.screening.end_members import EndMembers
from hug.screening.mass_balance import MassBalance, Prediction
from hug.screening.table import Table

MOSTLY = 0.5
"""Of the results that are not detected, or of the samples that lie outside the end-members."""
USUAL_MISFIT = 0.67
"""The median residual, in sds, of a tracer that mixes."""
LARGEST_MISFITS = {Behaviour.CONSERVATIVE: 2.0, Behaviour.REACTIVE: 1.0, Behaviour.TRACE: 1.0}
LARGEST_MISFIT = 1.5
"""Beyond these, and for any other analyte beyond this, a tracer disagrees with the others."""
IN_STEP = 0.7
"""The correlation at which two tracers' residuals have one cause: they share half of their variance."""
MOST_REACTING = 1 / 3
"""If more of the trusted tracers disagree, the end-members are the likelier fault."""
LEAST_SEPARATION = 2.0
"""The range of the end-members, in sds of their analyses, at which a tracer parts them."""
FOLLOWS, STRAYS = 0.8, 0.1
"""With no end-members, the R² on the other tracers that admits a suspect, and that sets aside any other."""
FOLLOWS_ROUGHLY = 0.5
WITNESSES, SAMPLES_TO_STRAY = 5, 30
"""A trusted tracer strays only from so many others that follow one another roughly, in so many samples."""
FEWEST_BLIND, FEWEST_FOR_CANDIDATES = 3, 4
"""The tracers that are left while the number of sources is open."""


class Ground(Enum):
    UNTESTED = auto()
    AGREES = auto()
    FOLLOWS = auto()
    NOT_REFUTED = auto()
    SHOWS_SOURCE = auto()
    UNATTRIBUTED = auto()
    ALONE_PARTS = auto()
    NEEDED = auto()
    CARRIES = auto()
    ASKED = auto()
    COMPUTED = auto()
    # The rest set a tracer aside.
    UNDETECTED = auto()
    UNPROVEN = auto()
    OUTSIDE = auto()
    DISAGREES = auto()
    DOES_NOT_PART = auto()
    STRAYS = auto()
    COMPUTED_FROM_UNUSED = auto()

    @property
    def is_used(self) -> bool:
        return self.value < Ground.UNDETECTED.value


@dataclass
class Trial:
    """The tests, in the order of `decide`. Each array has an entry for each tracer."""

    table: Table
    analytes: tuple[Analyte, ...]
    end_members: EndMembers
    keep: Bools
    n_sources: int | None
    grounds: list[Ground] = field(init=False)
    overruled: dict[int, Ground] = field(default_factory=dict)
    """Why a tracer that is used after all would have been set aside."""
    balance: MassBalance | None = None
    prediction: Prediction | None = None
    following: Floats = field(init=False)

    def decide(self) -> None:
        self.grounds = [
            Ground.COMPUTED
            if analyte.behaviour is Behaviour.COMPUTED
            else Ground.UNDETECTED
            if undetected > MOSTLY
            else Ground.UNTESTED
            for analyte, undetected in zip(self.analytes, self.table.undetected, strict=True)
        ]
        usable = self.having(Ground.UNTESTED)
        trusted = usable & ~self._are_suspect
        if len(self.end_members.names) >= max(2, self.n_sources or 0):
            self.balance = MassBalance(self.table, self.end_members)
            measured = usable & self.balance.is_measured
            # Too few trusted tracers cannot judge the suspects, which then stand trial beside them.
            jury = measured & trusted if (measured & trusted).sum() >= self.fewest else measured
            self.prediction = self._find_dissenters(self.balance, jury)
            if not self.having(Ground.SHOWS_SOURCE, Ground.UNATTRIBUTED).any():
                self._admit_suspects(self.balance, self.prediction, measured & ~jury)
        self._ask_the_samples((trusted if trusted.sum() >= FEWEST_BLIND - 1 else usable) & self.used)
        self._restore()

    def having(self, *grounds: Ground) -> Bools:
        return np.array([ground in grounds for ground in self.grounds], dtype=bool)

    @property
    def used(self) -> Bools:
        return np.array([ground.is_used for ground in self.grounds], dtype=bool)

    @property
    def fewest(self) -> int:
        """The tracers that the proportions need."""
        stated = (self.n_sources or 0) - 1
        if self.balance is None:
            return max(stated, FEWEST_BLIND)
        are_optional = self.end_members.are_optional
        return max(stated, int((~are_optional).sum()) - 1, min(len(are_optional) - 1, FEWEST_FOR_CANDIDATES))

    @property
    def _are_suspect(self) -> Bools:
        return np.array([analyte.is_suspect for analyte in self.analytes], dtype=bool)

    @property
    def _largest_misfits(self) -> Floats:
        """The median of a few residuals is large by chance more often."""
        limits = [LARGEST_MISFITS.get(analyte.behaviour, LARGEST_MISFIT) for analyte in self.analytes]
        counts = np.maximum((~np.isnan(self.table.values)).sum(axis=0), 1)
        return np.asarray(limits * (1 + 1 / counts))

    def _rule(self, tracers: Bools, ground: Ground) -> None:
        for tracer in np.flatnonzero(tracers):
            self.grounds[tracer] = ground

    def _find_dissenters(self, balance: MassBalance, jury: Bools) -> Prediction:
        """Set aside the tracer that disagrees most with the rest, and again, until all agree."""
        limits, suspects, agreeing = self._largest_misfits, self._are_suspect, jury.copy()
        first = now = balance.predict(jury)
        while (excess := np.where(agreeing, np.nan_to_num(now.misfit) / limits, 0)).max() > 1:
            worst = excess.argmax()
            agreeing[worst] = False
            # With one tracer to spare, all disagree alike, and only its kind can single one out.
            if agreeing.sum() < self.fewest + (not suspects[worst]):
                self._rule(jury, Ground.UNATTRIBUTED)
                return first
            if (jury & ~agreeing & ~suspects).sum() > max(MOST_REACTING * jury.sum(), 1):
                self._rule(jury & (~agreeing | (first.misfit > limits)), Ground.SHOWS_SOURCE)
                return first
            now = balance.predict(agreeing)
        self._rule(agreeing & ~np.isnan(now.misfit), Ground.AGREES if agreeing.sum() > self.fewest else Ground.NEEDED)
        dissenters = np.flatnonzero(jury & ~agreeing).tolist()
        for tracer in dissenters:
            self.grounds[tracer] = Ground.OUTSIDE if balance.outside[tracer] > MOSTLY else Ground.DISAGREES
        # A missing source moves several tracers in step, and a reaction mostly moves one.
        departures = np.where(jury & (now.misfit > USUAL_MISFIT), now.residuals, np.nan)
        for tracer in dissenters:
            if (partners := in_step(departures, now.proportions, tracer) > IN_STEP).any():
                self._rule(partners | (np.arange(len(jury)) == tracer), Ground.SHOWS_SOURCE)
        return now

    def _admit_suspects(self, balance: MassBalance, prediction: Prediction, suspects: Bools) -> None:
        misfits, limits, is_open = prediction.misfit, self._largest_misfits, prediction.is_open
        for tracer in np.flatnonzero(suspects & ~np.isnan(misfits)):
            if balance.outside[tracer] > MOSTLY:
                self.grounds[tracer] = Ground.OUTSIDE
            elif misfits[tracer] > limits[tracer]:
                self.grounds[tracer] = Ground.DISAGREES
            elif balance.separation[tracer] < LEAST_SEPARATION:
                self.grounds[tracer] = Ground.DOES_NOT_PART
            else:
                self.grounds[tracer] = Ground.ALONE_PARTS if is_open[tracer] else Ground.AGREES

    def _ask_the_samples(self, trusted: Bools) -> None:
        """Judge by the samples alone whatever the end-members could not."""
        self.following = figures = following(self.table.values, trusted)
        counts = (~np.isnan(self.table.values)).sum(axis=0)
        may_stray = ((trusted & (figures > FOLLOWS_ROUGHLY)).sum() >= WITNESSES) & (counts >= SAMPLES_TO_STRAY)
        # End-members that scatter widely agree with nearly anything, so a suspect has to pass both tests.
        self._rule(self.having(Ground.AGREES) & self._are_suspect & (figures < FOLLOWS_ROUGHLY), Ground.STRAYS)
        for tracer in np.flatnonzero(self.having(Ground.UNTESTED)):
            analyte, figure = self.analytes[tracer], figures[tracer]
            if figure >= FOLLOWS:
                self.grounds[tracer] = Ground.FOLLOWS
            elif analyte.is_suspect:
                self.grounds[tracer] = Ground.UNPROVEN if np.isnan(figure) else Ground.STRAYS
            elif not np.isnan(figure):
                # A ratio mixes on a curve, and a conservative solute that strays shows a source.
                is_excused = analyte.behaviour is Behaviour.CONSERVATIVE or self.table.carrier[tracer] >= 0
                strays = may_stray[tracer] and figure < STRAYS and not is_excused
                self.grounds[tracer] = Ground.STRAYS if strays else Ground.NOT_REFUTED

    def _restore(self) -> None:
        """Put back what the user, the proportions and the isotope ratios cannot do without."""
        self._overrule(self.keep, Ground.ASKED)
        is_computed = self.having(Ground.COMPUTED)
        is_unmeasured = np.zeros_like(is_computed) if self.balance is None else ~self.balance.is_measured
        badness = np.nan_to_num(1 - self.following, nan=1)
        if self.prediction is not None:
            badness = np.where(is_unmeasured, badness, np.nan_to_num(self.prediction.misfit))
        for tracer in np.lexsort((badness, is_unmeasured, self.having(Ground.UNDETECTED))):
            if (self.used & ~is_computed & (~is_unmeasured | is_unmeasured[tracer])).sum() < self.fewest:
                self._overrule(np.arange(len(badness)) == tracer, Ground.NEEDED)
        for is_given in ~np.isnan(self.end_members.typical_means):
            if not (is_given & self.used).any():
                self._overrule(is_given, Ground.NEEDED)
        self._overrule(np.isin(np.arange(len(badness)), self.table.carrier[self.used]), Ground.CARRIES)
        are_isotopes = np.array([analyte.process == "evaporation" for analyte in self.analytes], dtype=bool)
        if (are_isotopes & ~self.used).any():
            self._rule(is_computed & ~self.keep, Ground.COMPUTED_FROM_UNUSED)

    def _overrule(self, tracers: Bools, ground: Ground) -> None:
        for tracer in np.flatnonzero(tracers & ~self.used).tolist():
            self.overruled[tracer], self.grounds[tracer] = self.grounds[tracer], ground
