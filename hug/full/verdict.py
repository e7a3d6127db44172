"""What the full model's diagnostics mean, in plain words."""

from typing import Any

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import listed
from hug.full.evidence import Mixing
from hug.full.pooling import Pool

_MOSTLY_NOISE = 0.35
_WIDE_INTERVAL = 0.5
_LOW_PURITY = 0.5
_ABSENT_SHARE = 0.02
_LEFTOVER_GAIN = 0.15
_MANY_OUTLIERS = 0.1
_LITTLE_SUPPORT = 0.05
_VALUES_PER_SOURCE = 3
_ALIGNED = 0.8


def verdict(diagnostics: dict[str, Any], mixing: Mixing, outlier_probability: Floats, has_warnings: bool) -> str:
    sources, count = diagnostics["sources"], diagnostics["count"]
    if not mixing.is_shown:
        return (
            "The samples show no mixing: one Gaussian cloud describes them as well as any mixture does. The "
            f"{len(sources)} sources listed are the nearest that mixing comes, and should not be interpreted."
        )
    is_sure = count["chosen_by"] == "user" or count["clear"]
    explained = f"{(outlier_probability <= 0.5).sum():,} of the {np.isfinite(outlier_probability).sum():,} samples"
    explained += " that have values" if np.isnan(outlier_probability).any() else ""
    sentences = [f"Mixtures of {len(sources)} sources explain {explained}."]
    sentences += [] if is_sure else [f"That number is uncertain. {count['text']}"]
    sentences += (
        ["The chains disagree, so the result is provisional."] if diagnostics["chains"]["agree"] is False else []
    )
    weak = [
        row["source"]
        for row in sources
        if _is_vague(row) or _is_far(row) or row["at_window_edge"] or not (mixing.has_corners or row["fixed"])
    ]
    if weak:
        sentences.append(f"The samples constrain {listed(weak, 10)} poorly; see the warnings.")
    elif has_warnings:
        sentences.append("Read the warnings before relying on the result.")
    elif len(sentences) == 1:
        sentences.append("Every source is well constrained, provided that the tracers mix conservatively.")
    return " ".join(sentences)


def warnings(diagnostics: dict[str, Any], pool: Pool, mixing: Mixing) -> tuple[str, ...]:
    if not mixing.is_shown:
        return ("The samples show no mixing, so the sources and proportions are not supported by them.",)
    n, texts = pool.draws.n, []
    if diagnostics["chains"]["agree"] is False:
        texts.append(diagnostics["chains"]["text"])
    count = diagnostics["count"]
    if count["chosen_by"] == "user" and count["support"][count["counts"].index(n)] < _LITTLE_SUPPORT:
        texts.append(f"The samples speak against {n} sources. {count['text']}")
    if sparse := [row["tracer"] for row in diagnostics["tracers"] if row["measured"] < _VALUES_PER_SOURCE * n]:
        texts.append(
            f"Too few values were measured to place {n} sources in {listed(sparse, 20)}. Do not rely on the "
            "compositions or intervals there."
        )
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
    return tuple(texts)


def outlier_warnings(residuals: Floats, unexplained: Bools) -> tuple[str, ...]:
    """`residuals` are samples x tracers, in units of each tracer's sd."""
    strays = np.nan_to_num(residuals[unexplained][:1000])
    directions = strays / np.linalg.norm(strays, axis=1, keepdims=True).clip(1e-12)
    aligned = int((directions @ directions.T > _ALIGNED).sum(axis=1).max(initial=0))
    if aligned >= max(3, len(strays) / 2):
        return (
            f"{aligned} outliers lie off in one direction. They may share a mistake, such as a unit, or hold a further "
            "source that is too rare to be found; if you know it, give it with --known.",
        )
    if unexplained.mean() > _MANY_OUTLIERS:
        return (f"{unexplained.mean():.0%} of the samples are outliers. They may belong to another system.",)
    return ()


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
