"""Mean shares of the water and of each solute, and sums of sources.

Every sample's error is partly that of the sources, which no mean averages away. So each quantity is computed in every
joint draw, and its interval is taken from those.
"""

from dataclasses import replace

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug._wording import listed
from hug.afterwards.combining import members_of
from hug.afterwards.context import context_of
from hug.afterwards.draws import blocks_of_draws
from hug.afterwards.weights import weights_of
from hug.full.inputs.scaling import are_concentrations
from hug.full.unmixing.saved_runs import unmixer_of
from hug.results.findings import Findings
from hug.results.questions import WHOLE_TABLE, Answers, Questions
from hug.runs.record import Run
from hug.runs.threads import single_threaded_libraries
from hug.tables.account import Account
from hug.tables.chemistry.tracers import TracerKind
from hug.tables.samples import Samples
from hug.tables.table.vocabulary import meaning_of_name

_QUANTILES = (0.05, 0.95)
_NOTABLE_WEIGHT = 0.1
"""Unexplained samples that carry more of a mean can move it by more than its usual interval."""
_NO_INTERVALS = "The planar model has no uncertainty, so these means and sums have no intervals. --model full has."


def rejected_candidates(findings: Findings) -> list[str]:
    return [row["candidate"] for row in findings.diagnostics.get("candidates", ()) if not row["kept"]]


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
    solutes = _are_solutes(run.samples)

    mean = _group_sums(weights[:, None] * np.nan_to_num(findings.proportions), membership, groups) / totals
    shares, combined = _without_interval(mean @ parts), _without_interval(findings.proportions @ parts[:, len(names) :])
    loads = _without_interval(_load_shares(mean, findings.sources[:, solutes]) @ parts)
    if run.model == "planar":
        account.notes.append(_NO_INTERVALS)
    else:
        sources = unmixer_of(run).source_draws[:, :, solutes]
        drawn = np.zeros((len(sources), *mean.shape))
        with single_threaded_libraries():
            for some, block in blocks_of_draws(run, samples):
                drawn += _group_sums(weights[some, None] * np.nan_to_num(block), membership[some], groups) / totals
                _set_interval(combined[:, some], block @ parts[:, len(names) :])
        _set_interval(shares, drawn @ parts)
        for group in range(groups + 1):
            _set_interval(loads[:, group], _load_shares(drawn[:, group, None], sources)[:, 0] @ parts)
        doubtful = _group_sums((weights * findings.unexplained)[:, None], membership, groups) / totals
        account.warnings += _doubts((*context.groups, WHOLE_TABLE), doubtful[:, 0])
    return Answers(
        replace(context, notes=tuple(account.notes), warnings=tuple(account.warnings)),
        weighting,
        (*names, *questions.combine),
        tuple(label for label, is_solute in zip(samples.labels, solutes, strict=True) if is_solute),
        _group_sums(counts[:, None].astype(float), membership, groups)[:, 0].astype(np.int64),
        shares,
        loads,
        combined,
    )


def _group_sums(values: Floats, membership: Ints, groups: int) -> Floats:
    """From ... x samples x columns, the sums over each group and then over all samples."""
    sums = np.zeros((*values.shape[:-2], groups + 1, values.shape[-1]))
    for group in np.unique(membership[membership >= 0]).tolist():
        sums[..., group, :] = values[..., membership == group, :].sum(axis=-2)
    sums[..., -1, :] = values.sum(axis=-2)
    return sums


def _load_shares(shares: Floats, sources: Floats) -> Floats:
    """... x groups x solutes x sources: t C / Σ t C, from the groups' mean shares t and the concentrations C."""
    loads = shares[..., :, None, :] * sources.clip(0).mT[..., None, :, :]
    totals = loads.sum(axis=-1, keepdims=True)
    return np.asarray(loads / np.where(totals > 0, totals, np.nan))


def _are_solutes(samples: Samples) -> Bools:
    """Concentrations, and tracers of unknown name whose values could be."""
    by_name = [
        tracer.kind is TracerKind.CONCENTRATION or not (tracer.analyte or meaning_of_name(name))
        for name, tracer in zip(samples.tracers, samples.chemistry, strict=True)
    ]
    return np.asarray(are_concentrations(samples) & by_name)


def _without_interval(estimate: Floats) -> Floats:
    return np.array([estimate.clip(0, 1), *np.full((2, *estimate.shape), np.nan)])


def _set_interval(figures: Floats, draws: Floats) -> None:
    if draws.size:
        low, high = np.quantile(draws, _QUANTILES, axis=0).clip(0, 1)
        figures[1:] = np.minimum(low, figures[0]), np.maximum(high, figures[0])


def _doubts(groups: tuple[str, ...], doubtful: Floats) -> list[str]:
    named = [f"{name} ({share:.0%})" for name, share in zip(groups, doubtful, strict=True) if share > _NOTABLE_WEIGHT]
    said = f"Unexplained samples carry much of the weight in the means of {listed(named)}. Their shares are unsure."
    return [said] if named else []
