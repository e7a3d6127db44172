"""Whether groups and a covariate lower the error, keep the coverage, and raise no false alarms.

The proportions are logistic-normal, and so do not follow the fit's own law.
"""

import argparse
import itertools
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import softmax

import hug

SOURCES, SAMPLES, GROUPS, ANALYSES = 3, 60, 4, 10
TRACERS = {"strong": (4, 0.05), "weak": (2, 0.2)}
"""Their number, and the relative sd of each end-member."""
NEIGHBOURS = {"independent": 0.0, "alike": 0.7}
_SCATTER = 0.4


class Study(NamedTuple):
    samples: pd.DataFrame
    analyses: pd.DataFrame
    shares: np.ndarray
    expected: np.ndarray
    """For each sample, the mean proportions of all that could have been taken there."""


def study_of(role: str, tracers: str, neighbours: str, rng: np.random.Generator) -> Study:
    """The table is in order of group and covariate, which is the hard case. Only the column of `role` has an effect."""
    (count, spread), correlation = TRACERS[tracers], NEIGHBOURS[neighbours]
    sources = np.column_stack([rng.permutation([1, 2, 4]) for _ in range(count)]) * rng.lognormal(2, 0.3, (3, count))
    group, covariate = np.arange(SAMPLES) * GROUPS // SAMPLES, np.sort(rng.uniform(size=SAMPLES))
    logs = np.tile(rng.normal(0, 0.4, SOURCES), (SAMPLES, 1))
    if role == "group":
        logs += rng.normal(0, 0.7, (GROUPS, SOURCES))[group]
    elif role == "covariate":
        logs += np.sin(covariate[:, None] * rng.uniform(2, 6, SOURCES) + rng.uniform(0, 2 * np.pi, SOURCES))
    steps = rng.normal(0, _SCATTER * np.sqrt(1 - correlation**2), (2 * SAMPLES, SOURCES))
    shares = softmax(logs + lfilter([1], [1, -correlation], steps, axis=0)[SAMPLES:], axis=1)
    expected = softmax(logs + rng.normal(0, _SCATTER, (2000, 1, SOURCES)), axis=2).mean(axis=0)

    def waters(size: int) -> np.ndarray:
        return sources * rng.lognormal(0, spread, (size, *sources.shape))

    columns = ["Cl", "Na", "Mg", "Ca"][:count]
    values = (shares[:, None] @ waters(SAMPLES))[:, 0] * rng.lognormal(0, 0.02, (SAMPLES, count))
    samples = pd.DataFrame(values, columns=columns).assign(group=[f"G{at}" for at in group], covariate=covariate)
    names = pd.Index(["A", "B", "C"] * ANALYSES, name="source")
    return Study(samples, pd.DataFrame(waters(ANALYSES).reshape(-1, count), names, columns), shares, expected)


def fitted(study: Study, *roles: str) -> hug.Run:
    samples = study.samples.drop(columns=list({"group", "covariate"} - {*roles}))
    model = hug.FullHug(SOURCES, known=study.analyses, n_jobs=1, random_state=0, **{role: role for role in roles})
    return model.fit(samples).run_


def covered(truth: np.ndarray, low: np.ndarray, high: np.ndarray) -> float:
    return float(((low <= truth) & (truth <= high)).mean())


def with_effect(study: Study, role: str) -> list[float]:
    runs, figures = (fitted(study), hug.summarise(fitted(study, role))), []
    figures += [np.abs(run.findings.proportions - study.shares).mean() for run in runs]
    figures += [covered(study.shares, *run.findings.proportion_intervals) for run in runs]
    answers = runs[1].answers
    if role == "group":
        pairs, means = answers.differences.pairs, study.expected[:: SAMPLES // GROUPS]
        figures.append(covered(means[pairs[:, 0]] - means[pairs[:, 1]], *answers.differences.shares[1:]))
    else:
        truth = [np.interp(answers.curve.values, study.samples[role], each) for each in study.expected.T]
        figures.append(covered(np.transpose(truth), *answers.curve.shares[1:]))
    return [*figures, answers.effects[role]["p"] < 0.05]


def without_effect(study: Study) -> list[bool]:
    effects = hug.summarise(fitted(study, "group", "covariate")).answers.effects
    return [effect["p"] < 0.05 for effect in effects.values()]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=20, help="for each row of effects")
    parser.add_argument("--null-studies", type=int, default=50, help="for each row of false alarms")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", hug.HugWarning)
    rng = np.random.default_rng(arguments.seed)

    print_row("Effect", "Tracers", "Error without, with", "Coverage without, with", "Effect covered", "Effect found")
    print_row(*["---"] * 6)
    for role, tracers in itertools.product(("group", "covariate"), TRACERS):
        kinds = itertools.islice(itertools.cycle(NEIGHBOURS), arguments.studies)
        row = np.mean([with_effect(study_of(role, tracers, kind, rng), role) for kind in kinds], axis=0)
        errors, (without, within, *rest) = f"{100 * row[0]:.1f}, {100 * row[1]:.1f}", map("{:.0%}".format, row[2:])
        print_row(role, tracers, errors, f"{without}, {within}", *rest)
    print()
    print_row("Tracers", "Neighbours", "False alarms: groups", "covariate")
    print_row(*["---"] * 4)
    for kind in itertools.product(TRACERS, NEIGHBOURS):
        alarms = np.mean([without_effect(study_of("", *kind, rng)) for _ in range(arguments.null_studies)], axis=0)
        print_row(*kind, *map("{:.0%}".format, alarms))


if __name__ == "__main__":
    main()
