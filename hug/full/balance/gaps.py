"""Tracers that an end-member lacks."""

from dataclasses import replace

import numpy as np

from hug._typing import Floats
from hug.full.balance.points import Peak
from hug.full.balance.scatter import loads_of
from hug.full.balance.study import Study, persistence_of

_PRIOR_SPANS = 3.0


def with_vague_gaps(study: Study) -> Study:
    """Each may be anything within the tracer's span. So a gap costs likelihood, and buys no better fit."""
    members, tracers = study.members, study.members.tracers
    if members.count.all():
        return study
    return replace(study, members=members.with_gaps(tracers.typical, tracers.span, np.zeros(1)))


def with_gaps_filled(study: Study, low: Floats, high: Floats) -> Study:
    """By a regression of each tracer on the proportions that the others give, between `low` and `high`."""
    members, tracers, values = study.members, study.members.tracers, study.cells.values
    vague = with_vague_gaps(study)
    shares, met = Peak.of(vague.by_analyses, study.most).shares, vague.met._replace(mean=vague.met.mean.copy())
    (mean, error), is_open = np.zeros((2, members.n, len(tracers.span))), members.count[met.sets] == 0
    for k in sorted(np.flatnonzero(is_open.any(axis=(0, 1))).tolist(), key=lambda k: tracers.carrier[k] >= 0):
        weights, rows = shares * loads_of(met, members)[0][..., k], ~np.isnan(values[:, k])
        weights /= weights.sum(axis=1, keepdims=True)
        rest = (values[:, k] - (weights * met.mean[..., k]).sum(axis=1))[rows]
        least = ((weights * met.sd[..., k] * ~is_open[..., k]) ** 2).sum(axis=1) + tracers.noise(values)[:, k] ** 2
        moves, error[:, k] = _regression((weights * is_open[..., k])[rows], rest, least[rows], tracers.span[k])
        mean[:, k] = np.clip(tracers.typical[k] + moves, low[k], high[k])
        met.mean[..., k] = np.where(is_open[..., k], mean[:, k] + members.offset[met.sets, k], met.mean[..., k])
    mean, error = mean[members.source], error[members.source]
    sd = members.sd / tracers.level(tracers.typical) * tracers.level(mean)
    return replace(study, members=members.with_gaps(mean, np.hypot(sd, error), error))


def _regression(design: Floats, values: Floats, least: Floats, span: float) -> tuple[Floats, Floats]:
    """Ridge coefficients and their standard errors. Variances are at least `least`, and outliers count less."""
    variances, prior = least, np.eye(design.shape[1]) / (_PRIOR_SPANS * span) ** 2
    for _ in range(4):
        covariance = np.linalg.inv(design.T / variances @ design + prior)
        found = covariance @ (design.T @ (values / variances))
        squares = (values - design @ found) ** 2
        usual = least * max(np.median(squares / least) / 0.45, 1) if len(values) else least
        variances = (4 * usual + squares) / 5
    alike = persistence_of((values - design @ found) / np.sqrt(variances))
    return found, np.sqrt(np.diag(covariance) * alike).clip(max=_PRIOR_SPANS * span)
