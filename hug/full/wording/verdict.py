"""The full model's answer, and how far to trust it, in a few plain sentences."""

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import joined, listed
from hug.full.diagnostics import LASTING, MANY_OUTSIDE, Diagnostics, Solution


def verdict(diagnostics: Diagnostics, unexplained: Bools, outlier_probability: Floats, *, has_warnings: bool) -> str:
    sources, count = diagnostics["sources"], diagnostics["count"]
    if not diagnostics["mixing"]:
        return (
            "The samples show no mixing: one water with random scatter describes them as well as any mixture does. "
            f"The {len(sources)} sources listed are the nearest that mixing comes, and should not be interpreted."
        )
    usable = int(np.isfinite(outlier_probability).sum())
    explained = f"{usable - unexplained.sum():,} of the {usable:,} samples"
    explained += " that have values" if usable < len(unexplained) else ""
    if unexplained.sum() == usable:
        explained = "none of the samples"
    elif usable == 1:
        explained = "the sample"
    findings = [f"Mixtures of {len(sources)} sources explain {explained}.", *_waters(diagnostics)]
    doubts = []
    if diagnostics["outside"] > MANY_OUTSIDE * usable:
        which = "They" if unexplained.sum() == usable else "The others"
        doubts.append(f"{which} lie outside what these sources can make, so a source is missing or wrong.")
    elif unexplained.sum() > MANY_OUTSIDE * usable:
        doubts.append("So many are unexplained that a source may be missing, or a tracer may not be conservative.")
    if count["chosen_by"] != "user" and not count["clear"]:
        doubts.append(f"The number of sources is uncertain. {count['text']}")
        doubts += _common_sources(diagnostics.get("solutions", []))
    if diagnostics["chains"]["agree"] is False:
        doubts.append("The chains disagree, so the result is provisional.")
    doubts += _placing(diagnostics)
    if not doubts and has_warnings:
        doubts.append("Read the warnings before relying on the result.")
    return " ".join(findings + (doubts or [_assurance(diagnostics)]))


def _common_sources(solutions: list[Solution]) -> list[str]:
    if len(solutions) < 2:
        return []
    common = [name for name in solutions[0]["same_as"] if name and all(name in each["same_as"] for each in solutions)]
    return [f"The likely solutions have {listed(common, 10) or 'no source'} in common."]


def _waters(diagnostics: Diagnostics) -> list[str]:
    """What became of the waters that the user gave."""
    sources, candidates, texts = diagnostics["sources"], diagnostics["candidates"], []
    if candidates:
        kept = [row["candidate"] for row in candidates if row["kept"]]
        dropped = [row["candidate"] for row in candidates if not row["kept"]]
        needed = f"Of the candidates, the samples need {listed(kept, 10) or 'none'}"
        texts.append(needed + (f", and not {listed(dropped, 5)}." if dropped and kept else "."))
    found = [row["source"] for row in sources if not row["known"]]
    if len(diagnostics["waters"]) < 2 or diagnostics["outside"]:
        return texts
    if found:
        verb = "is" if len(found) == 1 else "are"
        if diagnostics["count"]["chosen_by"] == "user":
            return [*texts, f"{listed(found)} {verb} found from the samples."]
        return [*texts, f"The end-members are not enough: {listed(found)} {verb} missing from them."]
    was_sought = max(diagnostics["count"]["counts"]) > len(sources) and diagnostics["count"]["chosen_by"] != "user"
    return [*texts, "The end-members are enough: the samples show no further source."] if was_sought else texts


def _placing(diagnostics: Diagnostics) -> list[str]:
    sources, texts = diagnostics["sources"], []
    if pointed := [row["source"] for row in sources if row["standing"] == "pointed"]:
        it = "it" if len(pointed) == 1 else "they"
        texts.append(
            f"The samples only point toward {joined(pointed)}: they give the direction, not how far out {it} may lie."
        )
    if pressed := [row["source"] for row in sources if row["at_window_edge"]]:
        texts.append(f"The search could not go as far out as {listed(pressed, 10)} may lie; see the warnings.")
    scatter = diagnostics["scatter"]
    if any(row["standing"] in ("pinned", "pointed") for row in sources) and (
        scatter["is_correlated"] or scatter["design_effect"] > LASTING
    ):
        texts.append(
            "The sources vary from sample to sample, so their number and compositions are uncertain from this table "
            "alone."
        )
    return texts


def _assurance(diagnostics: Diagnostics) -> str:
    if all(row["known"] for row in diagnostics["sources"]):
        return "The proportions hold provided that the tracers mix conservatively."
    return "Every source is well constrained, provided that the tracers mix conservatively."
