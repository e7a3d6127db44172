"""From a choice and its fitted mass balance to the rows of the diagnostics."""

import numpy as np

from hug._typing import Floats
from hug.full.diagnostics import CLEAR_SUPPORT, MANY_OUTSIDE, CandidateRow, Count, Design, SourceRow, TracerRow
from hug.full.measured.choice import Choice
from hug.full.measured.fitting import FAR, Fitted, astray_tracers
from hug.full.measured.given import Given
from hug.full.measured.wording import of_missing
from hug.inference.convergence import effective_sample_size, split_r_hat
from hug.inference.diagnostics import ChainAgreement

_MOST_R_HAT = 1.2


def count_evidence(choice: Choice, samples: int, *, is_counted_by_user: bool) -> Count:
    n, missing, support = len(choice.sources), choice.missing or 0, {1: 0.0}
    for subset, probability in choice.probabilities.items():
        support[len(subset)] = support.get(len(subset), 0) + probability * (1 - missing)
    if choice.missing is not None:
        support[n + 1] = support.get(n + 1, 0) + missing
    support = {count: share for count, share in sorted(support.items()) if count <= n + 1 or share >= 0.005}
    texts = (
        [f"The probability of {n} sources is {support[n]:.0%}."] if len(set(map(len, choice.probabilities))) > 1 else []
    )
    if choice.missing is not None:
        texts.append(of_missing(missing))
    return {
        "chosen_by": "user" if is_counted_by_user else "model",
        "text": " ".join(texts) or "Every source was given, and no other was sought.",
        "clear": support[n] >= CLEAR_SUPPORT,
        "counts": list(support),
        "support": list(support.values()),
        "support_label": "Probability",
        "log_likelihood": [np.nan] * len(support),
        "judged_on_samples": samples,
    }


def chain_evidence(law_means: Floats) -> ChainAgreement:
    """The end-members are not sampled, so the chains are judged by the mean proportions."""
    (chains, _, n), r_hat, size = law_means.shape, split_r_hat(law_means), effective_sample_size(law_means)
    worst, least = np.fmax.reduce(r_hat, initial=1), np.fmin.reduce(size, initial=law_means[..., 0].size)
    figures = (
        f"R-hat of the mean proportions is at most {worst:.2f}, and their effective sample size at least {least:.0f}."
    )
    agree = None if chains == 1 else bool(worst <= _MOST_R_HAT)
    texts = {
        None: f"There is one chain. The split {figures}",
        True: f"The {chains} chains agree: {figures}",
        False: f"The {chains} chains disagree: {figures} Raise --iterations.",
    }
    return {
        "agree": agree,
        "text": texts[agree],
        "counts": [n] * chains,
        "r_hat": r_hat.tolist(),
        "effective_draws": size.tolist(),
    }


def tracer_table(given: Given, fitted: Fitted, noise: Floats, misfits: Floats) -> list[TracerRow]:
    """A tracer is not conservative if its typical miss is large, or if it is the worst in many samples outside."""
    samples, carrier, misses = given.problem.samples, given.problem.scaling.carrier, np.abs(fitted.study.misses[1])
    is_worst = (misses > FAR) & (misses == misses.max(axis=1, keepdims=True))
    is_odd = astray_tracers(fitted.study) | (is_worst.sum(axis=0) > max(MANY_OUTSIDE * len(misses), 2))
    terms = {formula.tracer: formula.terms for formula in given.problem.formulas}
    return [
        {
            "tracer": tracer,
            "measured": int(np.isfinite(samples.values[:, k]).sum()),
            "noise": noise[k].item(),
            "misfit": misfits[k].item(),
            "conservative": not is_odd[k],
            "carrier": samples.tracers[carrier[k]] if carrier[k] >= 0 else None,
            "computed_from": [samples.tracers[term] for term in terms.get(k, ())],
        }
        for k, tracer in enumerate(samples.tracers)
    ]


def source_table(
    given: Given, fitted: Fitted, names: tuple[str, ...], spread: Floats, shares: Floats
) -> list[SourceRow]:
    members, tracers = fitted.study.members, np.array(given.problem.samples.tracers)
    widths = np.sqrt((((spread[4] - spread[3]) / members.tracers.span) ** 2).mean(axis=1))
    is_contradicted = np.isfinite(fitted.suggested) & (not given.refit)
    return [
        {
            "source": name,
            "known": True,
            "fixed": not widths[at],
            "standing": "measured" if widths[at] else "exact",
            "points_at": None,
            "interval_width": widths[at].item(),
            "largest_share": float(np.nanmax(shares[:, at])),
            "at_window_edge": [],
            "contradicted_in": tracers[is_contradicted[members.source == at].any(axis=0)].tolist(),
        }
        for at, name in enumerate(names)
    ]


def candidate_table(
    given: Given, choice: Choice, names: tuple[str, ...], weighed_again: list[CandidateRow]
) -> list[CandidateRow]:
    waters, again = given.problem.waters, {row["candidate"]: row["support"] for row in weighed_again}
    return [
        {
            "candidate": water.name,
            "kept": water.name in names,
            "support": choice.support(at) * again.get(water.name, 1),
            "alike": [waters[other].name for other in choice.alike(at)],
        }
        for at, water in enumerate(waters)
        if water.is_candidate
    ]


def design_of(given: Given, fitted: Fitted, names: tuple[str, ...]) -> Design:
    members, posterior, columns = fitted.study.members, fitted.unmixer.saved.posterior, given.columns

    def named(sets: np.ndarray) -> list[str]:
        return [names[at] for at in np.unique(members.source[sets]).tolist()]

    return {
        "by": columns.by,
        "grouped": named(members.group != ""),
        "time": columns.time,
        "dated": named(members.dated_sets),
        "with_offsets": [name for name in names if name in given.with_offsets],
        "carried_by_sources": np.array(given.problem.samples.tracers)[members.has_own_carrier].tolist(),
        "law_group": columns.group * bool(len(posterior.terms.groups)),
        "law_covariate": columns.covariate * bool(len(posterior.terms.knots)),
        "expected": {name: list(given.expectations[name]) for name in names if name in given.expectations},
        "is_refitted": given.refit,
        "independent_samples": float(posterior.sharing[0]),
    }
