"""Which of the candidates contribute: a probability for each subset of them.

A subset's evidence is the samples' likelihood, integrated over their proportions and over the law of those. The samples
of one study meet the same few waters, so together they count as a few independent ones. All subsets are equally likely
beforehand.
"""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hug._typing import Floats
from hug.full.balance.law import ANYWHERE, Evidence, Law, shapes_of
from hug.full.balance.likelihood import Likelihood
from hug.full.balance.points import Peak, Points
from hug.full.balance.study import Study

Subset = tuple[int, ...]

INDEPENDENT_SAMPLES = 8.0
_SAMPLES, _POINTS_PER_SOURCE, _LAWS = 24, 16, 48
_BUDGET = 6000
"""Subsets of one size, times samples. If there are more, only the best of the size before are grown."""
_TRUST = 0.5
"""Real waters scatter less regularly than the model says. With half the log evidence, its odds are about right."""
_HOPELESS = 5.0
_BATCH = 500


def subset_probabilities(study: Study, known: Subset, sizes: range) -> dict[Subset, float]:
    """Of the subsets of these sizes that hold the `known` sources and can obey the limits, as far as they matter."""
    study, logs = study.thinned(_SAMPLES), dict[Subset, float]()
    spare, most = sorted(set(range(len(study.most))) - set(known)), _BUDGET // len(study.turns)
    smallest = max(len(known), 2)
    level = [tuple(sorted(known + added)) for added in itertools.combinations(spare, smallest - len(known))]
    for size in range(smallest, sizes.stop):
        feasible = [subset for subset in level if study.most[list(subset)].sum() >= 1]
        found = dict(zip(feasible, _log_evidence(study, feasible).tolist(), strict=True)) if feasible else {}
        if size in sizes:
            logs |= found
            if found and max(found.values()) < max(logs.values()) - _HOPELESS:
                break
        level = _grown(sorted(level, key=lambda subset: -found.get(subset, -np.inf)), spare, most)
    total = np.logaddexp.reduce(list(logs.values())) if logs else 0
    return {subset: float(np.exp(log - total)) for subset, log in logs.items()}


def _grown(best_first: Iterable[Subset], spare: Sequence[int], most: int) -> list[Subset]:
    grown: dict[Subset, None] = {}
    for subset in best_first:
        if len(grown) >= most:
            break
        grown |= dict.fromkeys(tuple(sorted((*subset, other))) for other in spare if other not in subset)
    return list(grown)


def _log_evidence(study: Study, subsets: Sequence[Subset]) -> Floats:
    """For subsets of one size."""
    balance, m, law, found = study.by_analyses, len(study.turns), Law.plain(len(subsets[0])).favouring_even(), []
    shapes = shapes_of(law.coefficients(np.random.default_rng(0).normal(size=(_LAWS, law.size))), law.terms)[:, 0]
    for some in np.array_split(np.array(subsets), -(-len(subsets) * m // _BATCH)):
        arrays = {
            name: np.concatenate([array[..., columns] if array.shape[2] > 1 else array for columns in some])
            for name, array in vars(balance).items()
            if name != "family"
        }
        stacked, most = replace(balance, **arrays), np.repeat(study.most[some], m, axis=0)
        turns = np.tile(study.turns, len(some))
        points = Points.around(Peak.of(stacked, most), most, _POINTS_PER_SOURCE * some.shape[1], turns)
        evidence = Evidence.of(points, Likelihood(stacked, points.shares).log)
        logs = np.log(evidence.under(shapes[None]).sum(axis=2) + ANYWHERE) + evidence.log_total[:, None]
        totals = min(INDEPENDENT_SAMPLES / m, 1) * logs.reshape(len(some), m, -1).sum(axis=1)
        found.append(np.logaddexp.reduce(totals, axis=1))
    return np.asarray(_TRUST * np.concatenate(found))
