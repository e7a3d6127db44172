"""From the search's outcome and the final fits to the rows of the diagnostics."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import chance, listed
from hug.full.counting.outcome import Outcome
from hug.full.counting.residuals import Residuals
from hug.full.diagnostics import CLEAR_SUPPORT, LIKELY, CandidateRow, Count, SourceRow, Standing, TracerRow
from hug.full.inputs.problem import Hypothesis, Problem
from hug.full.inputs.waters import NamedWater
from hug.full.sources.directions import Ray

WIDE_INTERVAL = 0.5
"""A source whose intervals span this share of the mixing range is not pinned down."""
_FLAT_NOISE_SHARE = 0.05
_NEARLY_PURE = 0.75
_PINNING_SAMPLES = 3
"""So many independent samples that are nearly pure pin a source down."""
_MOSTLY, NARROW_INTERVAL = 0.6, 0.15
"""So do sharp faces that meet not far beyond the samples."""


@dataclass(frozen=True)
class Mixing:
    """Two signs of mixing, of which one is enough."""

    cloud_support: float
    """The support for one Gaussian cloud against a hull with corners."""
    is_flat: bool
    """Whether the samples lie close to a flat of far fewer dimensions than there are tracers."""

    @classmethod
    def of(cls, problem: Problem, outcome: Outcome, left: Residuals) -> Self:
        is_flat = outcome.chosen.n - 1 <= problem.spare(outcome.chosen) and left.noise_share < _FLAT_NOISE_SHARE
        return cls(outcome.cloud_support, is_flat)

    @property
    def has_corners(self) -> bool:
        return self.cloud_support < 0.5

    @property
    def is_shown(self) -> bool:
        return self.has_corners or self.is_flat


def count_evidence(problem: Problem, outcome: Outcome, mixing: Mixing, final_log_likelihood: float) -> Count:
    n, none = outcome.chosen.n, 0.0 if mixing.is_flat else mixing.cloud_support
    support = {1: none} | {count: (1 - none) * share for count, share in sorted(outcome.support.items())}
    fits = {count: fit.log_likelihood for count, fit in outcome.rungs.items()} or {n: final_log_likelihood}
    cloud = outcome.cloud.log_likelihood if outcome.cloud else np.nan
    rival = max((count for count in support if count != n), key=support.__getitem__)
    if not mixing.is_shown:
        text = "One water with random scatter fits the samples as well as any mixture, so no number is supported."
    elif not outcome.rungs:
        text = "Every source was given, and no other was sought."
    else:
        text = "The number of sources was given. " if outcome.is_given else ""
        others = [count for count in support if count != n and (count == rival or support[count] >= LIKELY)]
        chances = [
            f"of {f'{count} sources' if count > 1 else 'no mixing'} {chance(support[count])}" for count in others
        ]
        text += f"The probability {listed([f'of {n} sources is {chance(support[n])}', *chances], 10)}."
        text += f" No more than {n} were tried, and there may be more." if outcome.is_capped else ""
    return {
        "chosen_by": "user" if outcome.is_given else "model",
        "text": text,
        "clear": support[n] >= CLEAR_SUPPORT and not outcome.is_capped,
        "counts": list(support),
        "support": list(support.values()),
        "support_label": "Probability",
        "log_likelihood": [fits.get(count, cloud) for count in support],
        "judged_on_samples": len(problem.searched_rows),
    }


def tracer_table(problem: Problem, noise: Floats, misfits: Floats, is_heeded: Bools) -> list[TracerRow]:
    """A tracer stands out if mixing leaves far more of it unexplained than of the others, or than its stated error."""
    samples, scaling, rows = problem.samples, problem.scaling, list[TracerRow]()
    levels = np.sqrt(np.nansum(samples.values**2, axis=0) / np.isfinite(samples.values).sum(axis=0).clip(1))
    stated = np.hypot(problem.errors[0], problem.errors[1] * levels) / scaling.scale
    terms = {formula.tracer: formula.terms for formula in problem.formulas}
    for k, tracer in enumerate(samples.tracers):
        others = np.delete(misfits, k)
        limit = min(max(0.4, 2.5 * np.median(others)), 0.8) if others.size else np.inf
        is_fitting = is_heeded[k] and misfits[k] <= np.fmin(limit, 2 * np.maximum(stated[k], 0.01))
        rows.append(
            {
                "tracer": tracer,
                "measured": int(np.isfinite(samples.values[:, k]).sum()),
                "noise": noise[k].item(),
                "misfit": misfits[k].item(),
                "conservative": bool(is_fitting or k in terms),
                "carrier": samples.tracers[scaling.carrier[k]] if scaling.carrier[k] >= 0 else None,
                "computed_from": [samples.tracers[term] for term in terms.get(k, ())],
            }
        )
    return rows


def are_pinned(shares: Floats, left: Residuals) -> Bools:
    """Per source: whether enough samples come close to it."""
    return np.asarray((shares > _NEARLY_PURE).sum(axis=0) >= _PINNING_SAMPLES * left.design_effect)


def source_table(
    problem: Problem,
    chosen: Hypothesis,
    names: tuple[str, ...],
    spread: Floats,
    shares: Floats,
    is_pinned: Bools,
    rays: list[Ray],
    *,
    is_sharp: bool,
) -> list[SourceRow]:
    ranges, tracers, (median, _, _, low, high) = problem.scaling.ranges, problem.samples.tracers, spread
    least, most = problem.limits(chosen)
    free, is_uncertain = least < most, np.less(*problem.limits(chosen, outer=True))
    spans = problem.scaling.spans(median)
    widths = np.sqrt((((high - low) / spans) ** 2).sum(axis=1) / is_uncertain.sum(axis=1).clip(1))
    largest = np.nanmax(shares, axis=0, initial=0)
    is_cornered = is_sharp & (widths < NARROW_INTERVAL) & (largest > _MOSTLY)
    is_pinned = is_cornered | (is_pinned & (widths <= WIDE_INTERVAL))
    # Resting on zero is no sign of a window that is too small.
    near = 0.03 * ranges
    is_pressed = free & problem.scaling.is_weighed & ((median > most - near) | ((median < least + near) & (least != 0)))
    waters: list[NamedWater | None] = [*problem.named(chosen), *[None] * chosen.unknown]
    return [
        {
            "source": name,
            "known": water is not None,
            "fixed": not is_uncertain[i].any(),
            "standing": _standing(water, is_pinned=is_pinned[i]),
            "points_at": None if water else rays[i].heads_for,
            "interval_width": widths[i].item(),
            "largest_share": largest[i].item(),
            "at_window_edge": [tracers[k] for k in np.flatnonzero(is_pressed[i])],
            "contradicted_in": [],
        }
        for i, (name, water) in enumerate(zip(names, waters, strict=True))
    ]


def _standing(water: NamedWater | None, *, is_pinned: bool) -> Standing:
    if water and water.is_measured:
        return "measured"
    if water and water.is_whole:
        return "exact"
    return "pinned" if is_pinned else "pointed"


def candidate_table(problem: Problem, outcome: Outcome) -> list[CandidateRow]:
    return [
        {"candidate": problem.waters[place].name, "kept": place in outcome.chosen.waters, "support": share, "alike": []}
        for place, share in outcome.candidates.items()
    ]
