"""The full model's warnings: what the user should check, and what to do about it."""

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import counted, listed, rounded
from hug.full.diagnostics import Diagnostics, SourceRow, TracerRow
from hug.full.inputs.standard_waters import SEAWATER
from hug.full.unmixing.unmixer import Unmixed
from hug.full.wording.diagnostic_rows import NARROW_INTERVAL, WIDE_INTERVAL
from hug.tables.samples import Samples

_MOSTLY_NOISE = 0.35
_LOW_PURITY = 0.5
_ABSENT_SHARE = 0.02
_MANY_OUTLIERS = 0.1
_LITTLE_SUPPORT = 0.05
_VALUES_PER_SOURCE = 3
_ALIGNED = 0.8
_MOST_NAMED = 8
_MANY_TRACERS = 20
_RAIN = "dilute water, such as rain or snowmelt"


def fit_warnings(diagnostics: Diagnostics, *, has_corners: bool) -> list[str]:
    if not diagnostics["mixing"]:
        return ["The samples show no mixing, so the sources and proportions are not supported by them."]
    sources, count, texts = diagnostics["sources"], diagnostics["count"], []
    n, must_find = len(sources), any(row["standing"] in ("pinned", "pointed") for row in sources)
    if diagnostics["chains"]["agree"] is False:
        texts.append(diagnostics["chains"]["text"])
    if count["chosen_by"] == "user" and count["support"][count["counts"].index(n)] < _LITTLE_SUPPORT:
        texts.append(f"The samples speak against {n} sources. {count['text']}")
    sparse = [row["tracer"] for row in diagnostics["tracers"] if row["measured"] < _VALUES_PER_SOURCE * n]
    if sparse and must_find:
        texts.append(
            f"Too few values were measured to place {n} sources in {listed(sparse, 20)}. Do not rely on the "
            "compositions or intervals there."
        )
    if not has_corners:
        texts.append("The samples lie on a mixing trend but show no corners, so the sources may lie well beyond them.")
    if vague := [row for row in sources if row["standing"] == "pointed" and row["interval_width"] > WIDE_INTERVAL]:
        spans = listed([f"{row['source']} ({row['interval_width']:.0%})" for row in vague], 10)
        texts.append(
            f"Poorly constrained, with intervals that span much of the mixing range: {spans}. Quote such a source only "
            "with its intervals, or measure it and give it with --known."
        )
    for row in sources:
        texts += _source_warnings(row)
        may_lie_farther = row["standing"] == "pointed" or row["interval_width"] > NARROW_INTERVAL
        if may_lie_farther and row["points_at"] and row["points_at"] not in diagnostics["waters"]:
            water, word = (SEAWATER, SEAWATER) if row["points_at"] == SEAWATER else (_RAIN, "dilute")
            texts.append(
                f"{row['source']} points at {water}. To test whether that is what it is, add --try-water {word}. If "
                "you have an analysis of it, give that with --known."
            )
    return texts + _tracer_warnings(diagnostics, must_find=must_find)


def computed_warnings(tracers: list[TracerRow]) -> list[str]:
    return [
        f"{row['tracer']} is computed from {' and '.join(row['computed_from'])}, so it was given no weight."
        for row in tracers
        if row["computed_from"]
    ]


def _tracer_warnings(diagnostics: Diagnostics, *, must_find: bool) -> list[str]:
    tracers, noise_share = diagnostics["tracers"], diagnostics["scatter"]["noise_share"]
    texts = computed_warnings(tracers)
    if odd := [row["tracer"] for row in tracers if not row["conservative"]]:
        texts.append(
            f"Poorly explained by mixing: {listed(odd, 20)}. A tracer that reacts, that varies much within the "
            "sources, or whose error is understated, counts for less but may bias the result. Try leaving it out."
        )
    if noise_share > _MOSTLY_NOISE and must_find:
        text = f"{noise_share:.0%} of the tracers' variance was taken as noise and scatter of the sources."
        remedy = " Analyses of the sources, given with --known, would tell that from mixing."
        texts.append(text + remedy * (not diagnostics["waters"]))
    if noise_share > _MOSTLY_NOISE and len(tracers) > _MANY_TRACERS:
        best = [row["tracer"] for row in sorted(tracers, key=lambda row: row["misfit"])[:_MOST_NAMED]]
        texts.append(
            f"Few of the {len(tracers)} tracers mix cleanly, and the rest outweigh them. Choose those that you expect "
            f"to be conservative with --tracers. Mixing explains these best: {listed(best, _MOST_NAMED)}."
        )
    return texts


def _source_warnings(row: SourceRow) -> list[str]:
    name, texts = row["source"], []
    if row["known"] and row["largest_share"] < _ABSENT_SHARE:
        texts.append(f"No sample holds more than {row['largest_share']:.2%} of the end-member {name}.")
    if row["largest_share"] < _LOW_PURITY and not row["known"]:
        texts.append(
            f"{name} lies far beyond the samples: none holds more than {row['largest_share']:.0%} of it, so its "
            "composition is an extrapolation."
        )
    if row["at_window_edge"]:
        texts.append(
            f"{name} lies at the edge of the range that was searched in {listed(row['at_window_edge'])}, and may lie "
            "beyond it. Widen --margin or --bounds if that is possible."
        )
    return texts


def sample_warnings(samples: Samples, unmixed: Unmixed, scales: Floats) -> list[str]:
    """Names the samples that the given sources cannot make, and looks for a pattern in the other outliers."""
    outside = np.flatnonzero(unmixed.is_outside)
    if not outside.size:
        return _outlier_warnings((samples.values - unmixed.fitted) / scales, unmixed.unexplained)
    distances = np.abs(unmixed.excess / scales)
    named = []
    for row in outside[np.argsort(-distances[outside].max(axis=1))].tolist():
        k = int(distances[row].argmax())
        excess = unmixed.excess[row, k]
        amount = f"{rounded(abs(excess), digits=2)} {samples.units[k]}".strip()
        named.append(f"{samples.ids[row]} ({samples.tracers[k]} too {'high' if excess > 0 else 'low'} by {amount})")
    return [
        f"The sources cannot make {counted(len(outside), 'sample')}: {listed(named, _MOST_NAMED)}. Check those "
        "analyses. If they are right, a tracer reacts or a source is missing, and their proportions are only the "
        "nearest that the sources allow."
    ]


def _outlier_warnings(residuals: Floats, unexplained: Bools) -> list[str]:
    """`residuals` are samples x tracers, in units of each tracer's sd."""
    strays = np.nan_to_num(residuals[unexplained][:1000])
    directions = strays / np.linalg.norm(strays, axis=1, keepdims=True).clip(1e-12)
    aligned = int((directions @ directions.T > _ALIGNED).sum(axis=1).max(initial=0))
    if aligned >= max(3, len(strays) / 2):
        return [
            f"{aligned} outliers lie off in one direction. They may share a mistake, such as a unit, or hold a further "
            "source that is too rare to be found; if you know it, give it with --known."
        ]
    if unexplained.mean() > _MANY_OUTLIERS:
        return [f"{unexplained.mean():.0%} of the samples are outliers. They may belong to another system."]
    return []
