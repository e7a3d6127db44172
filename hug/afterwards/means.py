"""Mean shares of the water and of each solute, and sums of sources.

Every sample's error is partly that of the sources, which no mean averages away. So each quantity is computed in every
joint draw, and its interval is taken from those.
"""

from dataclasses import replace

import numpy as np

from hug._typing import Floats, Ints
from hug._wording import listed
from hug.afterwards.combining import members_of
from hug.afterwards.context import context_of
from hug.afterwards.draws import blocks_of_draws
from hug.afterwards.effects import LEAST_FOR_CURVE, Smoother, differences_of
from hug.afterwards.intervals import set_interval, without_interval
from hug.afterwards.loads import are_solutes, load_shares, sources_met
from hug.afterwards.weights import weights_of
from hug.full.unmixing.saved_runs import unmixer_of
from hug.results.findings import Findings
from hug.results.questions import WHOLE_TABLE, Answers, Effect, Questions
from hug.runs.record import Run
from hug.runs.threads import single_threaded_libraries
from hug.tables.account import Account
from hug.tables.samples import Samples

_NOTABLE_WEIGHT = 0.1
"""Unexplained samples that carry more of a mean can move it by more than its usual interval."""
_NO_INTERVALS = "The planar model has no uncertainty, so these means and sums have no intervals. --model full has."


def rejected_candidates(findings: Findings) -> list[str]:
    return [row["candidate"] for row in findings.diagnostics.get("candidates", ()) if not row["kept"]]


@single_threaded_libraries()
def answers_to(questions: Questions, run: Run, samples: Samples, findings: Findings) -> Answers:
    """For the run's own samples and findings, or for new ones."""
    context, names, rejected = context_of(samples, questions), findings.names, rejected_candidates(findings)
    account = Account(list(context.notes), list(context.warnings))
    sums = [members_of(name, terms, names, rejected) for name, terms in questions.combine.items()]
    parts = np.column_stack([np.eye(len(names)), *sums])
    weighting, weights = weights_of(context, samples, ~np.isnan(findings.proportions[:, 0]), account)
    membership = np.full(len(weights), -1) if context.membership is None else context.membership
    counts, weights, groups = ~np.isnan(weights), np.nan_to_num(weights), len(context.groups)
    totals = _group_sums(weights[:, None], membership, groups)
    totals[totals == 0] = np.nan
    amounts, sums_only = weights[:, None] * np.nan_to_num(findings.proportions), parts[:, len(names) :]
    mean = _group_sums(amounts, membership, groups) / totals
    shares, combined = without_interval(mean @ parts), without_interval(findings.proportions @ sums_only)
    is_apart = "apart" in findings.diagnostics
    smoother = None if context.covariate is None or is_apart else Smoother.of(context, findings.proportions)
    solver = smoother.weights(len(weights)) if smoother else np.empty((0, len(weights)))

    has_draws = run.model != "planar"
    sources = unmixer_of(run).source_draws if has_draws else np.empty((0, *findings.sources.shape))
    drawn, coefficients = np.zeros((len(sources), *mean.shape)), np.zeros((len(sources), len(solver), len(names)))
    for some, block in blocks_of_draws(run, samples) if has_draws else ():
        drawn += _group_sums(weights[some, None] * np.nan_to_num(block), membership[some], groups) / totals
        coefficients += solver[:, some] @ np.nan_to_num(block)
        set_interval(combined[:, some], block @ sums_only)
    set_interval(shares, drawn @ parts)
    if has_draws:
        doubtful = _group_sums((weights * findings.unexplained)[:, None], membership, groups) / totals
        account.warnings += _doubts((*context.groups, WHOLE_TABLE), doubtful[:, 0])
    else:
        account.notes.append(_NO_INTERVALS)

    solutes, among = are_solutes(run.samples), sources_met(run, samples, amounts, sources)
    loads = np.empty((3, groups + 1, np.count_nonzero(solutes), parts.shape[1]))
    for group in range(groups + 1):
        estimate, draws = among((membership == group) | (group == groups))
        loads[:, group] = without_interval(load_shares(mean[group], estimate[:, solutes]) @ parts)
        set_interval(loads[:, group], load_shares(drawn[:, group], draws[..., solutes]) @ parts)

    effects: dict[str, Effect] = {}
    differences = curve = None
    if is_apart and questions.covariate:
        text = f"Each {run.settings['by']} has sources of its own, so there is no covariate.csv. The report has curves."
        effects["covariate"] = {"p": None, "text": text}
    if groups > 1 and not is_apart:
        differences, effects["group"] = differences_of(
            context, names, findings.proportions @ parts, weights, shares[0], drawn @ parts if has_draws else None
        )
    if smoother:
        label = context.labels["covariate"]
        curve, effects["covariate"] = smoother.curve(label, names, parts, coefficients if has_draws else None)
    elif questions.covariate and not is_apart:
        text = f"There is no curve, which needs {LEAST_FOR_CURVE} samples and two values of {questions.covariate}."
        effects["covariate"] = {"p": None, "text": text}
    return Answers(
        replace(context, notes=tuple(account.notes), warnings=tuple(account.warnings)),
        weighting,
        (*names, *questions.combine),
        tuple(label for label, is_solute in zip(samples.labels, solutes, strict=True) if is_solute),
        _group_sums(counts[:, None].astype(float), membership, groups)[:, 0].astype(np.int64),
        shares,
        loads,
        combined,
        differences,
        curve,
        effects,
    )


def _group_sums(values: Floats, membership: Ints, groups: int) -> Floats:
    """From ... x samples x columns, the sums over each group and then over all samples."""
    sums = np.zeros((*values.shape[:-2], groups + 1, values.shape[-1]))
    for group in np.unique(membership[membership >= 0]).tolist():
        sums[..., group, :] = values[..., membership == group, :].sum(axis=-2)
    sums[..., -1, :] = values.sum(axis=-2)
    return sums


def _doubts(groups: tuple[str, ...], doubtful: Floats) -> list[str]:
    names = (*groups[:-1], "the whole table")
    named = [f"{name} ({share:.0%})" for name, share in zip(names, doubtful, strict=True) if share > _NOTABLE_WEIGHT]
    said = (
        f"Unexplained samples carry a good part of the weight in the mean of {listed(named)}. Check them before you "
        "quote that mean, since their proportions are only the nearest that the sources allow."
    )
    return [said] if named else []
