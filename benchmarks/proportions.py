"""Proportions from analyses of the end-members, in four kinds of stream, beside a least-squares mass balance.

Hug gets half of each end-member's analyses, up to ten. The other half are blended into the samples.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy import print_header, print_row
from comparison.real import Blend, systems_in
from comparison.systems import STORM_SAMPLES, ShareLaw, even, storm_record
from joblib import Parallel, delayed
from numpy.random import Generator

from hug import FullHug, HugWarning
from hug._typing import Floats
from hug.inference.proportions import proportions_of

_SAMPLES, _MOST_GIVEN = 60, 10
_DAYS_PER_TURN, _DAYS_PER_ANALYSIS = 20, 7

Study = tuple[pd.DataFrame, pd.DataFrame, Floats]
"""The samples, the analyses that the user has, and the true proportions."""


def quiet(rng: Generator, m: int, n: int) -> Floats:
    """One season of a stream that stays in a small part of the end-members' hull."""
    flows = rng.gamma(2, size=n) * np.exp(0.06 * rng.normal(size=(m, n)).cumsum(axis=0))
    return np.asarray(flows / flows.sum(axis=1, keepdims=True))


def steady(law: ShareLaw, lasting: int, analyses: pd.DataFrame, rng: Generator) -> Study:
    by_source = analyses.groupby(level=0)
    is_given = by_source.cumcount() < np.minimum(by_source.transform("size") // 2, _MOST_GIVEN)
    shares, blend = law(rng, _SAMPLES, by_source.ngroups), Blend(analyses, by_source.mean().to_numpy(), law, lasting)
    return blend.mixed(analyses[~is_given], shares, rng), analyses[is_given], shares


def dated(analyses: pd.DataFrame, rng: Generator) -> Study:
    """Each end-member drifts from one of its analyses to another. It is analysed weekly, and the stream daily."""
    by_source, days = analyses.groupby(level=0), np.arange(_SAMPLES)
    turns = _DAYS_PER_TURN * (np.arange(_SAMPLES // _DAYS_PER_TURN + 2) - rng.random())
    courses = np.array(
        [[np.interp(days, turns, each) for each in own.to_numpy()[: len(turns)].T] for _, own in by_source]
    )
    shares, ranges = even(rng, _SAMPLES, len(courses)), np.ptp(by_source.mean(), axis=0)

    def measured(values: Floats, on: Floats) -> pd.DataFrame:
        errors = 0.02 * np.where((analyses < 0).any(), ranges, values)
        return pd.DataFrame(rng.normal(values, errors), columns=analyses.columns).assign(day=on)

    seen = days[::_DAYS_PER_ANALYSIS]
    given = {name: measured(course.T[seen], seen) for name, course in zip(by_source.groups, courses, strict=True)}
    table = measured(np.einsum("mn,nkm->mk", shares, courses), days)
    return table, pd.concat(given, names=["source"]).droplevel(1), shares


KINDS: dict[str, Callable[[pd.DataFrame, Generator], Study]] = {
    "Survey": partial(steady, even, 1),
    "Storms": partial(steady, storm_record, STORM_SAMPLES),
    "Quiet stream": partial(steady, quiet, _SAMPLES // 3),
    "Dated end-members": dated,
}


def least_squares(table: pd.DataFrame, given: pd.DataFrame) -> Floats:
    """On the end-members' means, or on straight lines between their dated analyses."""
    tracers, by_source = table.columns.drop("day", errors="ignore"), given.groupby(level=0)
    values, scales = table[tracers].to_numpy(), given[tracers].std().to_numpy()
    if "day" not in table:
        return proportions_of(values, by_source.mean().to_numpy(), scales)
    lines = np.array([[np.interp(table["day"], own["day"], own[name]) for name in tracers] for _, own in by_source])
    return np.vstack([proportions_of(values[[at]], lines[..., at], scales) for at in range(len(values))])


def attempt(kind: str, analyses: pd.DataFrame, seed: int) -> tuple[float, float, float]:
    """The mean miss of Hug and of least squares, in points, and the coverage of Hug's intervals."""
    warnings.simplefilter("ignore", HugWarning)
    rng = np.random.default_rng(seed)
    shuffled = analyses.sample(frac=1, random_state=rng).sort_index(kind="stable").rename_axis("source")
    table, given, shares = KINDS[kind](shuffled, rng)
    model = FullHug(shares.shape[1], known=given, time="day" * ("day" in table), n_jobs=1, random_state=0)
    findings = model.fit(table).run_.findings
    low, high = findings.proportion_intervals
    misses = (100 * np.abs(found - shares).mean() for found in (findings.proportions, least_squares(table, given)))
    return *misses, ((low <= shares) & (shares <= high)).mean()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of real systems, as for accuracy.py --real")
    parser.add_argument("--draws", type=int, default=8, help="per system and kind")
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    pools = [blend.table for blend in systems_in(arguments.folder)[1].values() if blend.lasting == 1]
    print_header("Kind", "Error: Hug", "least squares", "Coverage")
    for kind in KINDS:
        jobs = (delayed(attempt)(kind, pool, seed) for pool in pools for seed in range(arguments.draws))
        own, plain, coverage = np.mean(Parallel(arguments.jobs)(jobs), axis=0)
        print_row(kind, f"{own:.1f}", f"{plain:.1f}", f"{coverage:.0%}")


if __name__ == "__main__":
    main()
