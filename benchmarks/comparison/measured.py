"""Proportions from half of each source's analyses, in blends of the other half."""

import warnings

import numpy as np

from comparison.real import Blend
from hug import FullHug, HugWarning
from hug.inference.proportions import proportions_of

_MOST_GIVEN = 10


def proportion_errors(blend: Blend, seed: int) -> tuple[float, float, float]:
    """The mean miss of Hug and of least squares on the sources' means, in points, and the coverage of Hug."""
    warnings.simplefilter("ignore", HugWarning)
    rng = np.random.default_rng(seed)
    analyses = blend.table.sample(frac=1, random_state=rng).sort_index(kind="stable").rename_axis("source")
    by_source = analyses.groupby(level=0)
    is_given = by_source.cumcount() < np.minimum(by_source.transform("size") // 2, _MOST_GIVEN)
    shares = blend.law(rng, 40, len(blend.truth))
    table, given = blend.mixed(analyses[~is_given], shares, rng), analyses[is_given]
    findings = FullHug(len(blend.truth), known=given, n_jobs=1, random_state=0).fit(table).run_.findings
    plain = proportions_of(table.to_numpy(), given.groupby(level=0).mean().to_numpy(), given.std().to_numpy())
    low, high = findings.proportion_intervals
    misses = (100 * np.abs(found - shares).mean() for found in (findings.proportions, plain))
    return *misses, ((low <= shares) & (shares <= high)).mean()
