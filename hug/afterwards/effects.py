"""What the groups and the covariate explain: the differences between groups, and a curve.

Both are regressions on the samples' proportions. They are repeated in every joint draw, with the error that comes from
the samples' scatter added. The draws hold the fit's own doubt about the groups, so it does not confirm itself.
"""

import itertools
from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Floats, Ints
from hug._wording import rounded
from hug.afterwards.intervals import set_interval, without_interval
from hug.afterwards.scatter import REPEATS, Series, sampling_errors, spare_samples
from hug.afterwards.visits import errors_of_means
from hug.inference.smoothing import knots_of, smooth_terms
from hug.results.questions import WHOLE_TABLE, Context, Curve, Differences, Effect

MOST_PAIRED = 12
"""More groups are each compared with the whole table."""
LEAST_FOR_CURVE = 6
_LEAST_SPARE = 2
_CLEAR, _LEAST_P = 0.05, 0.005
_NEGLIGIBLE = 0.001
_POINTS = 51
_PENALTIES = np.logspace(-3, 2, 21)


def in_order(context: Context, count: int) -> Ints:
    """The samples by group, and within it by time or as in the table."""
    keys = [key for key in (context.times, context.membership) if key is not None]
    return np.lexsort([np.arange(count), *keys])


def differences_of(
    context: Context, names: tuple[str, ...], shares: Floats, weights: Floats, means: Floats, drawn: Floats | None
) -> tuple[Differences | None, Effect]:
    """From samples x parts, their weights, groups x parts, and draws of those. The sources' `names` come first."""
    label, order, groups = context.labels["group"], in_order(context, len(weights)), (*context.groups, WHOLE_TABLE)
    order = order[weights[order] > 0]
    present, starts = np.unique(np.asarray(context.membership)[order], return_index=True)
    members = [rows for group, rows in zip(present, np.split(order, starts[1:]), strict=True) if group >= 0]
    series = [Series(np.ones((len(at), 1)), shares[at], weights[None, at] / weights[at].sum()) for at in members]
    present = present[present >= 0]
    if len(series) < 2 or spare_samples(series) < _LEAST_SPARE:
        return None, {"p": None, "text": f"There are too few samples to compare groups of {label}."}
    paired = itertools.combinations(present, 2) if len(present) <= MOST_PAIRED else None
    pairs = np.array(list(paired or itertools.product(present, [len(groups) - 1])))
    figures, p = without_interval(means[pairs[:, 0]] - means[pairs[:, 1]], -1), None
    if drawn is not None:
        repeats = np.resize(drawn, (REPEATS, *means.shape))
        errors = errors_of_means(series, None if context.times is None else context.times[np.concatenate(members)])
        repeats[:, present] += errors
        repeats[:, -1] += [weights[at].sum() / weights.sum() for at in members] @ errors
        gaps = repeats[:, pairs[:, 0]] - repeats[:, pairs[:, 1]]
        set_interval(figures, gaps, -1)
        # A group's own scatter is no yardstick: near zero, a low mean goes with a low scatter.
        inverse = np.zeros(len(groups))
        inverse[present] = [(each.solver**2).sum() for each in series]
        relative = np.sqrt(inverse[pairs].sum(axis=1, keepdims=True))
        p = _chance(figures[0, :, : len(names)], gaps[..., : len(names)], relative)
    # Of many groups, the largest difference is often that of a lone sample.
    sizes = np.abs(figures[0]) if p is None else np.maximum(figures[1], -figures[2])
    pair, source = np.unravel_index(sizes[:, : len(names)].argmax(), (len(pairs), len(names)))
    gap, low, high = (100 * figures[:, pair, source]).tolist()
    first, second = (f"{label} {groups[at]}" if groups[at][0].isdigit() else groups[at] for at in pairs[pair])
    ends = sorted(np.sign(gap) * np.array([low, high]))
    most = f"{names[source]} is {abs(gap):.0f} points" + ("" if p is None else f" ({ends[0]:z.0f} to {ends[1]:z.0f})")
    most += f" {'higher' if gap > 0 else 'lower'} in {first} than in {second}"
    return Differences(pairs, figures), _effect(p, f"between the groups of {label}", most)


@dataclass(frozen=True, eq=False)
class Smoother:
    """A ridge regression on the covariate, with one penalty for all sources, so that their curves add up to 1."""

    rows: Ints
    """The samples that count, in order."""
    values: Floats
    """Where the curve is given."""
    at_values: Floats
    """Values x terms."""
    series: Series
    bias: Floats

    @classmethod
    def of(cls, context: Context, shares: Floats) -> Self | None:
        rows, covariate = in_order(context, len(shares)), np.asarray(context.covariate)
        rows = rows[np.isfinite(covariate + shares[:, 0])[rows]]
        if len(rows) < LEAST_FOR_CURVE or not len(knots := knots_of(covariate[rows])):
            return None
        values = np.interp(np.linspace(0, 1, _POINTS), np.linspace(0, 1, len(knots)), knots)
        terms, at_values, shares = _terms(covariate[rows], knots), _terms(values, knots), shares[rows]
        left, sizes, right = np.linalg.svd(terms - terms.mean(axis=0), full_matrices=False)
        centred = shares - shares.mean(axis=0)
        kept = sizes**2 / (sizes**2 + _PENALTIES[:, None])
        squares = (centred**2).sum() - kept @ ((left.T @ centred) ** 2).sum(axis=1)
        best = (np.log1p(-kept).sum(axis=1) - (len(rows) - 1) * np.log(squares.clip(1e-300))).argmax()
        inverse, ones = 1 / (sizes**2 + _PENALTIES[best]), np.ones((len(rows), 1))
        solver = np.vstack([ones.T / len(rows), (left * sizes * inverse).T])
        at_values = np.column_stack([np.ones(_POINTS), (at_values - terms.mean(axis=0)) @ right.T])
        # The scatter is judged about the terms that the penalty leaves nearly whole.
        free = np.hstack([ones, left[:, : min(np.count_nonzero(kept[best] > 0.5), len(rows) - 1 - _LEAST_SPARE)]])
        bias = np.diag([0, *_PENALTIES[best] * inverse**2])
        return cls(rows, values, at_values, Series(free, shares, solver), bias)

    def weights(self, count: int) -> Floats:
        """Terms x all the samples."""
        weights = np.zeros((len(self.bias), count))
        weights[:, self.rows] = self.series.solver
        return weights

    def curve(self, label: str, names: tuple[str, ...], parts: Floats, drawn: Floats | None) -> tuple[Curve, Effect]:
        """`parts` is sources x parts, and `drawn` holds the coefficients in each draw."""
        mean, p = self.at_values @ self.series.solver @ self.series.shares, None
        figures = without_interval(_as_proportions(mean) @ parts)
        if drawn is not None:
            (errors,) = sampling_errors([self.series], np.random.default_rng(0), self.bias)
            repeats = self.at_values @ (np.resize(drawn, errors.shape) + errors)
            set_interval(figures, _as_proportions(repeats) @ parts)
            p = _chance(mean - mean.mean(axis=0), repeats - repeats.mean(axis=1, keepdims=True), np.ones((_POINTS, 1)))
        source = int(np.ptp(figures[0, :, : len(names)], axis=0).argmax())
        course = figures[0, :, source]
        scale, ends = np.ptp(self.values), sorted((course.argmin(), course.argmax()))
        start, end = (f"{course[at]:.0%} at {rounded(self.values[at], scale)}" for at in ends)
        most = f"{names[source]} changes most, from {start} to {end}"
        return Curve(self.values, figures), _effect(p, f"with {label}", most)


def _terms(values: Floats, knots: Floats) -> Floats:
    """With a line on the covariate's own scale, since ranks alone flatten the ends of a skewed one."""
    return np.column_stack([smooth_terms(values, knots), 2 * (values - knots[0]) / np.ptp(knots)])


def _as_proportions(values: Floats) -> Floats:
    return np.asarray(values.clip(0) / values.clip(0).sum(axis=-1, keepdims=True))


def _chance(estimates: Floats, repeats: Floats, relative: Floats) -> float:
    """How often the largest error is as large as the largest of the estimates, which are rows x sources.

    Each is measured against its source's usual error, times the `relative` one of its row.
    """
    errors = np.abs(repeats - repeats.mean(axis=0)) + _NEGLIGIBLE
    scales = relative * (errors / relative).mean(axis=(0, 1))
    as_large = (errors / scales).max(axis=(1, 2)) >= (np.abs(estimates) / scales).max()
    return float((1 + as_large.sum()) / (1 + len(repeats)))


def _effect(p: float | None, where: str, most: str) -> Effect:
    if p is None:
        text = f"The planar model cannot tell whether the proportions differ {where} by more than chance: {most}."
    elif p < _CLEAR:
        text = f"The proportions differ {where} (p {f'< {_LEAST_P}' if p < _LEAST_P else f'= {p:.3f}'}): {most}."
    else:
        text = f"The samples do not show that the proportions differ {where} by more than chance (p = {p:.2f})."
    return {"p": p, "text": text}
