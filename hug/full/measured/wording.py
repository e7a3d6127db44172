"""What to say of a study with measured end-members."""

import numpy as np

from hug._wording import joined, listed, rounded
from hug.full.balance.design import MOST_GROUPS
from hug.full.diagnostics import MANY_OUTSIDE, CandidateRow, Design, Diagnostics
from hug.full.measured.fitting import Fitted
from hug.full.measured.given import Given
from hug.full.unmixing.unmixer import Unmixed
from hug.full.wording.cautions import computed_warnings

_MOST_NAMED = 4
_SURE = 0.75
_ABSENT = 0.02
_UNTOLD = 0.5
"""A typical interval so wide leaves a proportion open."""


def verdict(diagnostics: Diagnostics, unmixed: Unmixed, *, has_warnings: bool) -> str:
    sources, count = diagnostics["sources"], diagnostics["count"]
    usable, outside = int(np.isfinite(unmixed.outlier_probability).sum()), int(unmixed.unexplained.sum())
    explained = f"{f'{usable - outside:,} of the' if outside else 'all'} {usable:,} samples"
    explained += " that have values" * (usable < len(unmixed.mean))
    if outside == usable or usable == 1:
        explained = "none of the samples" if outside else "the sample"
    findings, is_lacking = [f"Mixtures of {len(sources)} sources explain {explained}."], outside > MANY_OUTSIDE * usable
    if is_lacking:
        findings.append(_of_outside(unmixed, [row["tracer"] for row in diagnostics["tracers"]], usable))
    findings += [*of_candidates(diagnostics["candidates"]), *_of_design(diagnostics["design"])]
    doubts, wrong = [], [row["source"] for row in sources if row["contradicted_in"]]
    if found := [row["source"] for row in sources if not row["known"]]:
        doubts.append(f"The end-members are not enough, so {joined(found)} had to be found from the samples.")
    if wrong:
        doubts.append(f"The samples disagree with the analyses of {joined(wrong)}.")
    if count["chosen_by"] != "user" and not count["clear"]:
        doubts.append(f"The number of sources is uncertain. {count['text']}")
    elif count["chosen_by"] != "user" and max(count["counts"]) > len(sources) and not (doubts or is_lacking):
        findings.append("The end-members are enough: the samples show no further source.")
    if diagnostics["chains"]["agree"] is False:
        doubts.append("The chains disagree, so the result is provisional.")
    widths = np.nanmedian(np.diff(unmixed.interval, axis=0)[0], axis=0)
    if untold := [row["source"] for row, width in zip(sources, widths, strict=True) if width > _UNTOLD]:
        doubts.append(f"The tracers tell little of {joined(untold)} in a single sample, as the intervals show.")
    if not doubts and (has_warnings or is_lacking):
        doubts.append("Read the warnings before relying on the result.")
    return " ".join(findings + (doubts or ["The proportions hold provided that the tracers mix conservatively."]))


def _of_outside(unmixed: Unmixed, tracers: list[str], usable: int) -> str:
    worst, outside = (unmixed.excess != 0).sum(axis=0), unmixed.is_outside.sum()
    text = f"{'They' if outside == usable else 'The others'} lie outside what these sources can make"
    if len(tracers) > 2 and worst.max() > outside / 2:
        return f"{text}, mostly in {tracers[worst.argmax()]}. Either that reacts, or a source is missing or wrong."
    return f"{text}, so a source is missing or wrong."


def of_missing(probability: float) -> str:
    return f"The probability that a source is missing from the end-members is {min(probability, 0.99):.0%}."


def of_candidates(candidates: list[CandidateRow]) -> list[str]:
    if not candidates:
        return []
    kept, dropped = ([row["candidate"] for row in candidates if row["kept"] == flag] for flag in (True, False))
    if all(row["support"] > _SURE if row["kept"] else row["support"] < 1 - _SURE for row in candidates):
        needed = f"Of the candidates, the samples need {listed(kept, 10) or 'none'}"
        return [needed + (f", and not {listed(dropped, 5)}." if dropped and kept else ".")]
    return [f"The likeliest choice among the candidates is {joined(kept) or 'none'}, but other choices fit too."]


def _of_design(design: Design) -> list[str]:
    texts = []
    if design["grouped"]:
        texts.append(f"Each {design['by']} has its own analyses of {joined(design['grouped'])}.")
    if design["dated"]:
        texts.append(
            f"The composition of {joined(design['dated'])} follows the dates of the analyses (--pool-dates turns "
            "that off)."
        )
    if design["with_offsets"]:
        texts.append(f"The compositions include the offsets of {joined(design['with_offsets'])}.")
    if design["carried_by_sources"]:
        texts.append(f"The end-members' concentrations weight {joined(design['carried_by_sources'])}.")
    if design["is_refitted"]:
        texts.append("The end-members were refitted to the samples, and may lie far from their analyses.")
    return texts


def warnings_of(given: Given, fitted: Fitted, diagnostics: Diagnostics) -> list[str]:
    tracers, sources = diagnostics["tracers"], diagnostics["sources"]
    texts = _disagreements(given, fitted, [row["source"] for row in sources])
    if diagnostics["chains"]["agree"] is False:
        texts.append(diagnostics["chains"]["text"])
    texts += [
        f"No sample holds more than {row['largest_share']:.2%} of the end-member {row['source']}."
        for row in sources
        if row["largest_share"] < _ABSENT
    ]
    texts += computed_warnings(tracers)
    if odd := [row["tracer"] for row in tracers if not row["conservative"]]:
        texts.append(
            f"No mixture of the end-members matches {listed(odd, 20)} together with the other tracers. If it reacts, "
            "leave it out, as it may bias the proportions."
        )
    texts += [
        f"{given.expectations[name][0]:.0%} was expected of {name}, but the tracers alone give {share:.0%}. The result "
        "lies between the two and may suit neither. Check the expectation and the end-members."
        for name, share in fitted.surprising.items()
    ]
    if len(np.unique(given.study.placing.group)) > MOST_GROUPS + 1:
        texts.append(f"There are over {MOST_GROUPS} groups, so the samples of a group were not fitted together.")
    return texts


def twin_warnings(candidates: list[CandidateRow]) -> list[str]:
    return [
        f"The samples fit nearly as well with {' or '.join(row['alike'])} in place of {row['candidate']}. Choose by "
        "what you know of the site and give your choice with --known, or add a tracer that settles it."
        for row in candidates
        if row["kept"] and row["alike"]
    ]


def _disagreements(given: Given, fitted: Fitted, names: list[str]) -> list[str]:
    members, tracers, texts = fitted.study.members, given.problem.samples.tracers, []
    for at in np.flatnonzero(np.isfinite(fitted.suggested).any(axis=1)).tolist():
        mean, sd, suggested = members.mean[at] + members.offset[at], members.sd[at], fitted.suggested[at]
        suggested = np.where(members.tracers.has_zero, suggested.clip(0), suggested)
        moves = [
            f"{tracers[k]} was measured as {rounded(mean[k], sd[k])}"
            + f" ± {rounded(sd[k], digits=2)}" * bool(members.count[at, k] > 1)
            + f", but the samples suggest {rounded(suggested[k], sd[k])}"
            for k in np.flatnonzero(np.isfinite(suggested)).tolist()
        ]
        where = f" in {members.group[at]}" * bool(members.group[at])
        texts.append(f"End-member {names[members.source[at]]!r}{where}: {'; '.join(moves[:_MOST_NAMED])}.")
    if not texts:
        return []
    remedy = "The proportions rest on the analyses. If you trust the samples more, run again with --refit."
    cause = "Either the analyses do not stand for the water that mixes, or a source is missing, or a tracer reacts."
    return [" ".join([*texts[:_MOST_NAMED], cause, "The refit follows the samples." if given.refit else remedy])]
