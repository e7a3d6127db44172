"""What the full model's result means, in figures and in plain words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from hug._typing import Bools, Floats
from hug._wording import listed
from hug.full.pooling import Pool
from hug.full.problem import Problem
from hug.full.search import Search
from hug.inference.censoring import with_half_limits

_CLEAR_SUPPORT = 0.7
_FLAT_NOISE_SHARE = 0.05
_MOSTLY_NOISE = 0.35
_WIDE_INTERVAL = 0.5
_LOW_PURITY = 0.5
_ABSENT_SHARE = 0.02
_LEFTOVER_GAIN = 0.15
_MANY_OUTLIERS = 0.1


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


def mixing_evidence(pool: Pool) -> Mixing:
    n, ladder = pool.draws.n, pool.ladder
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
        text += f" No more than {n} were tried." if is_capped else ""
    return {
        "chosen_by": "user" if search.wanted else "model",
        "text": text,
        "clear": support[n] >= _CLEAR_SUPPORT,
        "counts": list(support),
        "support": list(support.values()),
        "support_label": "Support",
        "log_likelihood": ladder.log_likelihoods.tolist(),
        "judged_on_samples": ladder.samples,
    }


def tracer_table(problem: Problem, noise: Floats, residuals: Floats, scales: Floats) -> list[dict[str, Any]]:
    """A tracer stands out if mixing leaves far more of it unexplained than of the others, or than its stated error."""
    misfits, rows = residuals / scales, []
    for k, tracer in enumerate(problem.samples.tracers):
        stands_out = misfits[k] > max(0.4, 2.5 * np.median(np.delete(misfits, k))) or misfits[k] > 0.8
        exceeds_error = not problem.prior.noise_is_free[k] and residuals[k] > 2 * noise[k]
        conservative = not (stands_out or exceeds_error)
        rows.append(
            {"tracer": tracer, "noise": noise[k].item(), "misfit": misfits[k].item(), "conservative": conservative}
        )
    return rows


def source_table(problem: Problem, names: tuple[str, ...], spread: Floats, shares: Floats) -> list[dict[str, Any]]:
    values, window = with_half_limits(problem.samples), problem.window
    ranges = np.nanmax(values, axis=0) - np.nanmin(values, axis=0)
    median, _, _, low, high = spread
    free = problem.prior.free_cells(len(names))
    # A source far beyond the samples is judged by its own distance.
    spans = np.maximum(ranges, np.abs(median - np.nanmedian(values, axis=0)))
    widths = np.sqrt((((high - low) / spans) ** 2).sum(axis=1) / free.sum(axis=1).clip(1))
    # Resting on zero is no sign of a window that is too small.
    near = 0.03 * ranges
    is_pressed = free & ((median > window.high - near) | ((median < window.low + near) & (window.low != 0)))
    return [
        {
            "source": name,
            "known": i < len(problem.known_names),
            "interval_width": widths[i].item(),
            "largest_share": np.nanmax(shares[:, i], initial=0).item(),
            "at_window_edge": [problem.samples.tracers[k] for k in np.flatnonzero(is_pressed[i])],
        }
        for i, name in enumerate(names)
    ]


def verdict(diagnostics: dict[str, Any], mixing: Mixing, unexplained: Bools, has_warnings: bool) -> str:
    sources, count = diagnostics["sources"], diagnostics["count"]
    if not mixing.is_shown:
        return (
            "The samples show no mixing: one Gaussian cloud describes them as well as any mixture does. The "
            f"{len(sources)} sources listed are the nearest that mixing comes, and should not be interpreted."
        )
    is_sure = count["chosen_by"] == "user" or count["clear"]
    explained = f"{np.count_nonzero(~unexplained):,} of the {len(unexplained):,} samples"
    sentences = [f"Mixtures of {len(sources)} sources explain {explained}."]
    sentences += [] if is_sure else [f"That number is uncertain. {count['text']}"]
    sentences += (
        ["The chains disagree, so the result is provisional."] if diagnostics["chains"]["agree"] is False else []
    )
    weak = [
        row["source"]
        for row in sources
        if _is_vague(row) or _is_far(row) or row["at_window_edge"] or not mixing.has_corners
    ]
    if weak:
        sentences.append(f"The samples constrain {listed(weak, 10)} poorly; see the warnings.")
    elif has_warnings:
        sentences.append("Read the warnings before relying on the result.")
    elif len(sentences) == 1:
        sentences.append("Every source is well constrained, provided that the tracers mix conservatively.")
    return " ".join(sentences)


def warnings(diagnostics: dict[str, Any], pool: Pool, mixing: Mixing, unexplained: Bools) -> tuple[str, ...]:
    if not mixing.is_shown:
        return ("The samples show no mixing, so the sources and proportions are not supported by them.",)
    n, texts = pool.draws.n, []
    if diagnostics["chains"]["agree"] is False:
        texts.append(diagnostics["chains"]["text"])
    if not mixing.has_corners:
        texts.append("The samples lie on a mixing trend but show no corners, so the sources may lie well beyond them.")
    for row in diagnostics["sources"]:
        texts += _source_warnings(row)
    if odd := [row["tracer"] for row in diagnostics["tracers"] if not row["conservative"]]:
        texts.append(
            f"Poorly explained by mixing: {listed(odd, 20)}. A tracer that reacts, or whose error is understated, "
            "bends the result: try leaving it out."
        )
    if pool.ladder.noise_share(n) > _MOSTLY_NOISE:
        texts.append(
            f"{pool.ladder.noise_share(n):.0%} of the tracers' variance was taken as noise. If the analyses are more "
            "precise than that, state their errors with --noise."
        )
    if pool.ladder.leftover_gain(n) > _LEFTOVER_GAIN:
        texts.append(
            f"Structure remains that {n} sources do not explain: a further source, a reaction, or sources that drift. "
            f"Compare with --sources {n + 1}."
        )
    if unexplained.mean() > _MANY_OUTLIERS:
        texts.append(f"{unexplained.mean():.0%} of the samples are outliers. They may belong to another system.")
    return tuple(texts)


def _source_warnings(row: dict[str, Any]) -> list[str]:
    name, texts = row["source"], []
    if row["known"] and row["largest_share"] < _ABSENT_SHARE:
        texts.append(f"No sample holds more than {row['largest_share']:.2%} of the known source {name}.")
    if _is_far(row):
        texts.append(
            f"{name} lies far beyond the samples: none holds more than {row['largest_share']:.0%} of it, so its "
            "composition is an extrapolation."
        )
    if _is_vague(row):
        texts.append(
            f"{name} is poorly constrained: its intervals span {row['interval_width']:.0%} of the mixing range."
        )
    if row["at_window_edge"]:
        texts.append(
            f"{name} presses against the window in {listed(row['at_window_edge'])}, and may lie beyond it. Widen "
            "--margin or --bounds if that is possible."
        )
    return texts


def _is_vague(row: dict[str, Any]) -> bool:
    return bool(row["interval_width"] > _WIDE_INTERVAL)


def _is_far(row: dict[str, Any]) -> bool:
    return bool(row["largest_share"] < _LOW_PURITY and not row["known"])
