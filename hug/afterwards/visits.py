"""The sampling error of groups' means. Sites that were visited together share their seasons, which then cancel."""

import numpy as np

from hug._typing import Floats, Ints
from hug.afterwards.scatter import Series, sampling_errors
from hug.results.questions import Times

_SAME_VISIT = 0.25
"""Samples belong to one visit if they are closer than this part of a group's usual step."""
_LEAST_VISITS = 4
_MOST_JOINT = 100
"""With more groups and more visits than this, their joint errors would fill the memory."""
_SWEEPS = 30


def errors_of_means(series: list[Series], times: Times | None) -> Floats:
    """REPEATS x groups x parts. `times` are those of the groups' samples, one series after another."""
    rng, group = np.random.default_rng(0), np.repeat(np.arange(len(series)), [len(each.terms) for each in series])
    if times is None or (visit := _visits(times, group)) is None:
        return np.hstack(list(sampling_errors(series, rng)))
    shares, visits = np.vstack([each.shares for each in series]), int(visit.max()) + 1
    common = np.zeros((visits, shares.shape[1]))
    for _ in range(_SWEEPS):  # A two-way analysis of variance, by alternating means.
        common = _means(shares - _means(shares - common[visit], group)[group], visit)
    own = [each._replace(shares=each.shares - common[visit[group == at]]) for at, each in enumerate(series)]
    errors = np.hstack(list(sampling_errors(own, rng, unspent=1 - (visits - 1) / (len(group) - len(series)))))
    weights = np.zeros((visits, len(series)))
    np.add.at(weights, (visit, group), np.concatenate([each.solver[0] for each in series]))
    basis, back = np.linalg.qr(weights)
    (shared,) = sampling_errors([Series(np.ones((visits, 1)), common, basis.T)], rng)
    return np.asarray(errors + back.T @ shared)


def _visits(times: Times, group: Ints) -> Ints | None:
    """Each sample's visit, if most samples share theirs with another group."""
    moments = np.where(np.isnan(times), np.nan, times.astype(np.float64))
    steps = np.diff(moments)[np.diff(group) == 0]
    if not (steps > 0).any():
        return None
    order, visit = np.argsort(moments), np.empty(len(group), int)
    visit[order] = np.append(0, np.cumsum(~(np.diff(moments[order]) < _SAME_VISIT * np.median(steps[steps > 0]))))
    groups_met, groups = np.bincount(np.unique([visit, group], axis=1)[0]), group[-1] + 1
    has_room = _LEAST_VISITS <= len(groups_met) < len(group) - groups and min(len(groups_met), groups) <= _MOST_JOINT
    return visit if has_room and (groups_met[visit] > 1).mean() > 0.5 else None


def _means(values: Floats, labels: Ints) -> Floats:
    return np.column_stack([np.bincount(labels, column) / np.bincount(labels) for column in values.T])
