"""Which end-members are sources, and whether another must be found from the samples."""

from dataclasses import dataclass, replace

import numpy as np

from hug.errors import HugError
from hug.full.balance.gaps import with_vague_gaps
from hug.full.balance.missing import missing_probability, with_trial_source
from hug.full.balance.study import Study
from hug.full.balance.subsets import Subset, subset_probabilities
from hug.full.inputs.problem import LEAST_SAMPLES
from hug.full.measured.given import LEARNT_SAMPLES, Given

_CLOSE_ODDS = 0.1
_WORTH_ASKING = 0.2


@dataclass(frozen=True, eq=False)
class Choice:
    probabilities: dict[Subset, float]
    """Of subsets of the end-members."""
    missing: float | None = None
    """The probability that a source is missing; None if that was not asked."""
    least: int = 0
    """If the samples must be searched, the fewest sources that they have."""

    @property
    def sources(self) -> Subset:
        return max(self.probabilities, key=self.probabilities.__getitem__)

    @property
    def is_lacking(self) -> bool:
        return (self.missing or 0) > 0.5

    def support(self, place: int) -> float:
        return min(sum(probability for subset, probability in self.probabilities.items() if place in subset), 1.0)

    def alike(self, place: int) -> list[int]:
        """Those that can take its place, or whose place it can take, with much the same probability."""
        best, least = set(self.sources), _CLOSE_ODDS * self.probabilities[self.sources]
        swaps = [
            best ^ set(subset) for subset, p in self.probabilities.items() if p > least and len(subset) == len(best)
        ]
        return sorted(other for pair in swaps if len(pair) == 2 and place in pair for other in pair - {place})


def choose(given: Given, highest: int, wanted: int | None) -> Choice:
    study, waters = given.study.thinned(LEARNT_SAMPLES), given.problem.waters
    known, total = tuple(at for at, water in enumerate(waters) if not water.is_candidate), len(waters)
    sizes = range(wanted, wanted + 1) if wanted and wanted <= total else range(2, min(highest, total) + 1)
    choice = Choice(_weighed(study, known, sizes))
    n, may_search = len(choice.sources), len(study.turns) >= LEAST_SAMPLES
    if (wanted or 0) <= n:
        if may_search and not _tells_proportions(study.only(choice.sources)):
            return replace(choice, least=n)
        if wanted or n == highest or not may_search:
            return choice
        choice = _tested(given, study, choice)
        if not choice.is_lacking:
            return choice
    if len(known) < total:
        # A candidate may have been chosen only because it makes up a little for the missing source.
        trial = with_trial_source(given.filled(study.only(choice.sources))).members
        aided = study.with_found(trial.mean[[n]], trial.sd[[n]], np.zeros((1, trial.mean.shape[1])))
        probabilities = _weighed(aided, (*known, total), range(2, (wanted or highest) + 1))
        choice = replace(choice, probabilities={subset[:-1]: odds for subset, odds in probabilities.items()})
    return replace(choice, least=len(choice.sources) + 1)


def _tells_proportions(study: Study) -> bool:
    """Whether enough tracers were measured in every end-member to fill the gaps in the others."""
    is_weighed = study.members.tracers.is_weighed
    return bool((study.members.count.all(axis=0) & is_weighed).sum() >= min(len(study.most) - 1, is_weighed.sum()))


def _tested(given: Given, study: Study, choice: Choice) -> Choice:
    """If the likeliest subset may need one more source, that is either a further candidate or a missing one."""
    needed = missing_probability(given.filled(study.only(choice.sources)))
    larger = {subset: odds for subset, odds in choice.probabilities.items() if len(subset) > len(choice.sources)}
    if needed < _WORTH_ASKING or not (total := sum(larger.values())):
        return replace(choice, missing=needed)
    missing = needed * missing_probability(given.filled(study.only(Choice(larger).sources)))
    moved = (needed - missing) / max(1 - missing, 1e-12)
    odds = {
        subset: (1 - moved) * p + moved * larger.get(subset, 0) / total for subset, p in choice.probabilities.items()
    }
    return Choice(odds, missing)


def _weighed(study: Study, known: Subset, sizes: range) -> dict[Subset, float]:
    if len(known) == len(study.most):
        return {known: 1.0}
    if not (probabilities := subset_probabilities(with_vague_gaps(study), known, sizes)):
        raise HugError(f"No {sizes[-1]} of the end-members can add up to 100% within their limits. Raise a limit.")
    return probabilities
