"""Whether a source is missing from the end-members.

A trial source is put just beyond the samples that fit worst, and the model is learnt with it and without it. The gain
in log posterior counts for less where neighbouring samples are alike.
"""

import math

import numpy as np

from hug.full.balance.law import Law
from hug.full.balance.learning import Learning
from hug.full.balance.study import Study, persistence_of, without_pattern
from hug.full.balance.subsets import INDEPENDENT_SAMPLES

_SAMPLES, _FITTED_SAMPLES = 100, 36
_WORST, _FEWEST = 0.1, 3
_BEYOND, _ROOM = 0.3, 0.3
"""Of those samples' misses, and of each tracer's range."""
_EVEN_GAIN = 4.0
"""The gain at which a missing source is as likely as not, in blends of real waters."""


def with_trial_source(study: Study) -> Study:
    """The study with one more source."""
    some, members, tracers = study.thinned(_SAMPLES), study.members, study.members.tracers
    (misses, scores), values = some.misses, some.cells.values
    worst = np.argsort((scores**2).sum(axis=1))[-max(round(_WORST * len(values)), _FEWEST) :]
    place = np.median(np.where(np.isnan(values), tracers.typical, values + _BEYOND * misses)[worst], axis=0)
    place = np.where(tracers.has_zero, place.clip(0), place)
    relative = np.median(members.sd / tracers.level(members.mean), axis=0)
    ranges = np.nan_to_num(np.fmax.reduce(values) - np.fmin.reduce(values))
    return study.with_found(place[None], (relative * tracers.level(place))[None], _ROOM * ranges[None])


def missing_probability(study: Study) -> float:
    some, logs = study.thinned(_SAMPLES), []
    for trial in (some, with_trial_source(some)):
        few = trial.thinned(_FITTED_SAMPLES)
        m = len(few.turns)
        logs.append(
            Learning(few, Law.plain(len(few.most), m).favouring_even())
            .run(min(INDEPENDENT_SAMPLES / m, 1))
            .log_posterior
        )
    alike = persistence_of(without_pattern(some.misses[1], np.empty((len(some.turns), 0))))
    return 0.5 + math.tanh(((logs[1] - logs[0]) / math.sqrt(alike) - _EVEN_GAIN) / 2) / 2
