"""What each sample counts for in a mean: one, its flow, or its flow times the time that it stands for."""

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug._wording import counted
from hug.errors import HugError
from hug.results.questions import Context
from hug.tables.account import Account
from hug.tables.samples import Samples
from hug.tables.samples.context import some_samples

_BREAK = 5.0
"""A step this many times the usual one, and those on both sides, is a break in the record, as between two storms."""
_HEAVY = 0.25


def weights_of(context: Context, samples: Samples, has_shares: Bools, account: Account) -> tuple[str, Floats]:
    """The name of the weighting, as in `Answers`, and the weights. NaN for a sample that does not count."""
    if context.flows is None:
        return "samples", np.where(has_shares, 1.0, np.nan)
    flow, counts = context.labels["flow"], has_shares.copy()
    flaws = {f"{flow} is missing": np.isnan(context.flows), f"{flow} is negative": context.flows < 0}
    if context.times is not None:
        flaws[f"{context.labels['time']} is missing"] = np.isnan(context.times)
    for flaw, which in flaws.items():
        if (which & counts).any():
            account.warnings.append(f"{flaw} in {some_samples(samples, which & counts)}, which the means leave out.")
        counts &= ~which
    if not (context.flows[counts] > 0).any():
        raise HugError(f"No sample with proportions can be weighted by {flow}. Fill in its gaps, or drop --flow.")
    weights = np.where(counts, context.flows, np.nan)
    if context.times is None:
        account.notes.append(
            f"Means are weighted by {flow}, as if samples were evenly spaced. If they are not, give --time too."
        )
        return "flow", weights
    series = np.zeros(len(weights), int) if context.membership is None else context.membership
    times, spans, breaks = context.times.astype(np.float64), np.full(len(weights), np.nan), 0
    for each in np.unique(series[counts]).tolist():
        rows = counts & (series == each)
        spans[rows], is_break = spans_of(times[rows])
        breaks += int(is_break.sum())
    usual = np.nanmedian(spans) if np.isfinite(spans).any() else 1.0
    account.notes.append(
        f"Means are weighted by {flow} and by the time that each sample stands for"
        + (f", leaving out {counted(breaks, 'long break')} in the record." if breaks else ".")
    )
    volumes = weights * np.where(np.isnan(spans), usual, spans)
    by_flow, by_volume = (_shares_within(series, each) for each in (weights, volumes))
    if (is_heavy := (by_volume > _HEAVY) & (by_volume > 2 * by_flow)).any():
        account.warnings.append(
            f"The time steps are uneven, and leave over {_HEAVY:.0%} of a mean to each of "
            f"{some_samples(samples, is_heavy)}. Check that such a sample can stand for the long step beside it."
        )
    return "volume", volumes


def _shares_within(series: Ints, weights: Floats) -> Floats:
    totals = np.bincount(series + 1, np.nan_to_num(weights))[series + 1]
    return np.asarray(weights / np.where(totals > 0, totals, np.nan))


def spans_of(times: Floats) -> tuple[Floats, Bools]:
    """The time that each sample of one series stands for, and which steps between distinct times are breaks.

    A sample stands for half the step on each side. At an end or a break its other step serves twice, so that evenly
    spaced samples weigh alike. Samples of one moment share its span, which is NaN if there is no other moment.
    """
    moments, which, repeats = np.unique(times, return_inverse=True, return_counts=True)
    steps = np.diff(moments)
    if not len(steps):
        return np.full(len(times), np.nan), np.zeros(0, np.bool_)
    padded = np.pad(steps, 1)
    is_break = steps > _BREAK * np.maximum(np.maximum(padded[:-2], padded[2:]), np.median(steps))
    sides = np.pad(np.where(is_break, np.nan, steps), 1, constant_values=np.nan)
    spans = (np.fmin(sides[:-1], sides[1:]) + np.fmax(sides[:-1], sides[1:])) / 2
    return (np.where(np.isnan(spans), np.median(steps), spans) / repeats)[which], is_break
