"""The figures by which a result of the full model is judged: its diagnostics."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from hug._typing import Floats
from hug.full.pooling import Pool
from hug.full.problem import Prior, Problem
from hug.full.search import Search

_CLEAR_SUPPORT = 0.7
_FLAT_NOISE_SHARE = 0.05


@dataclass(frozen=True)
class Mixing:
    """Two signs of mixing, of which one is enough."""

    cloud_support: float
    """The support for one Gaussian cloud against a hull with corners."""
    is_flat: bool
    """Whether the samples lie close to a flat of far fewer dimensions than there are tracers."""

    @property
    def has_corners(self) -> bool:
        return self.cloud_support < 0.5

    @property
    def is_shown(self) -> bool:
        return self.has_corners or self.is_flat


def mixing_evidence(pool: Pool, prior: Prior) -> Mixing:
    n, ladder = pool.draws.n, pool.ladder
    if not prior.free_cells(n).any():
        # Corners are needed only to find sources. Whether the given ones fit shows in the noise.
        return Mixing(0.0, is_flat=False)
    # A hull can turn to suit the samples, which a Gaussian cloud cannot, and so fits a little better by chance.
    chance = 3 + n * (n - 1) / 2
    is_flat = 2 * (n - 1) <= ladder.tracers and ladder.noise_share(n) < _FLAT_NOISE_SHARE
    return Mixing(float(expit((chance - pool.corner_evidence) / 2.5)), bool(is_flat))


def count_evidence(pool: Pool, mixing: Mixing, search: Search) -> dict[str, Any]:
    ladder, n = pool.ladder, pool.draws.n
    none = 0.0 if mixing.is_flat else mixing.cloud_support
    support = dict(zip(ladder.counts.tolist(), [none, *((1 - none) * ladder.support).tolist()], strict=True))
    rival = max((count for count in support if count != n), key=support.__getitem__)
    rival_text = f"{rival} sources" if rival > 1 else "no mixing"
    is_capped = n == search.highest and not search.wanted
    if not mixing.is_shown:
        text = "One Gaussian cloud fits the samples as well as any mixture, so they support no number of sources."
    else:
        text = f"The support for {n} sources is {support[n]:.0%}, and for {rival_text} {support[rival]:.0%}."
        text = ("The number of sources was given. " if search.wanted else "") + text
        text += f" No more than {n} were tried, and there may be more." if is_capped else ""
    return {
        "chosen_by": "user" if search.wanted else "model",
        "text": text,
        "clear": support[n] >= _CLEAR_SUPPORT and not is_capped,
        "counts": list(support),
        "support": list(support.values()),
        "support_label": "Support",
        "log_likelihood": ladder.log_likelihoods.tolist(),
        "judged_on_samples": ladder.samples,
    }


def tracer_table(problem: Problem, noise: Floats, misfits: Floats) -> list[dict[str, Any]]:
    """A tracer stands out if mixing leaves far more of it unexplained than of the others, or than its stated error."""
    prior, rows = problem.prior, []
    levels = np.sqrt(np.nanmean(prior.level(problem.table.values) ** 2, axis=0))
    stated = np.hypot(prior.stated_absolute, prior.stated_relative * levels)
    for k, tracer in enumerate(problem.samples.tracers):
        limit = min(max(0.4, 2.5 * np.median(np.delete(misfits, k))), 0.8)
        rows.append(
            {
                "tracer": tracer,
                "measured": int(np.isfinite(problem.samples.values[:, k]).sum()),
                "noise": noise[k].item(),
                "misfit": misfits[k].item(),
                "conservative": bool(misfits[k] <= np.fmin(limit, 2 * stated[k])),
            }
        )
    return rows


def source_table(problem: Problem, names: tuple[str, ...], spread: Floats, shares: Floats) -> list[dict[str, Any]]:
    ranges, window = problem.scaling.ranges, problem.window
    median, _, _, low, high = spread
    free = problem.prior.free_cells(len(names))
    # A source far beyond the samples is judged by its own distance.
    spans = np.maximum(ranges, np.abs(median - problem.scaling.centre))
    widths = np.sqrt((((high - low) / spans) ** 2).sum(axis=1) / free.sum(axis=1).clip(1))
    # Resting on zero is no sign of a window that is too small.
    near = 0.03 * ranges
    is_pressed = free & ((median > window.high - near) | ((median < window.low + near) & (window.low != 0)))
    return [
        {
            "source": name,
            "known": i < len(problem.known_names),
            "fixed": not free[i].any(),
            "interval_width": widths[i].item(),
            "largest_share": np.nanmax(shares[:, i], initial=0).item(),
            "at_window_edge": [problem.samples.tracers[k] for k in np.flatnonzero(is_pressed[i])],
        }
        for i, name in enumerate(names)
    ]
