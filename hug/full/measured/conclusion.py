"""From the end-members, and from a search for further sources if there was one, to Findings.

The details have the same arrays as those of a search, and those of `BalanceUnmixer.details`.
"""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from hug.full.balance.study import Study
from hug.full.conclusion import rms_of
from hug.full.diagnostics import Diagnostics
from hug.full.inputs.carriers import uncarried_warnings
from hug.full.inputs.waters import water_details
from hug.full.measured import diagnostic_rows, wording
from hug.full.measured.choice import Choice
from hug.full.measured.fitting import Fitted
from hug.full.measured.given import Given
from hug.full.wording.cautions import sample_warnings
from hug.inference.proportions import uniqueness_warnings
from hug.inference.spread import spread_of
from hug.results.findings import Findings


def conclude(
    given: Given,
    choice: Choice,
    searched: Findings | None,
    rngs: list[np.random.Generator],
    *,
    is_counted_by_user: bool,
) -> Findings:
    waters = given.problem.waters
    names = searched.names if searched else tuple(waters[at].name for at in choice.sources)
    candidates = diagnostic_rows.candidate_table(
        given, choice, names, searched.diagnostics["candidates"] if searched else []
    )
    shared: dict[str, Any] = {
        "waters": [water.name for water in waters],
        "candidates": candidates,
        "missing": choice.missing,
    }
    if searched is None:
        count = diagnostic_rows.count_evidence(choice, len(given.study.turns), is_counted_by_user=is_counted_by_user)
        findings = _by_balance(
            given, given.filled(given.study.only(choice.sources)), names, shared | {"count": count}, rngs
        )
    elif given.needs_balance and names[0] in shared["waters"]:
        findings = _with_searched(given, choice, searched, shared, rngs)
    else:
        verdict = " ".join([searched.verdict, *wording.of_candidates(candidates) * (len(choice.sources) > 1)])
        findings = replace(searched, verdict=verdict, diagnostics=searched.diagnostics | shared)
    if choice.is_lacking:
        findings = replace(findings, verdict=f"{findings.verdict} {wording.of_missing(choice.missing or 0)}")
    warnings = (*given.warnings, *findings.warnings, *wording.twin_warnings(candidates))
    return replace(findings, warnings=warnings, details=findings.details | water_details(waters, given.problem.samples))


def _with_searched(
    given: Given, choice: Choice, searched: Findings, shared: dict[str, Any], rngs: list[np.random.Generator]
) -> Findings:
    """What the search found joins the end-members, with its uncertainty."""
    study, n = given.study.only(choice.sources), len(choice.sources)
    found = searched.sources, np.nan_to_num(searched.details["source_scatter"]), searched.spread[2]
    mean, sd, error = (array[study.members.source] for array in found)
    study = replace(study, members=study.members.with_gaps(mean - study.members.offset, sd, error))
    kept = {name: entry for name, entry in searched.diagnostics.items() if name in ("count", "rival", "solutions")}
    kept |= {"found": searched.diagnostics["sources"][n:]}
    if searched.chain_agreement["agree"] is False:
        kept |= {"chains": searched.chain_agreement}
    findings = _by_balance(
        given, study.with_found(*(array[n:] for array in found)), searched.names, shared | kept, rngs
    )
    is_own = findings.point_sources < n
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(findings, name)[is_own], getattr(searched, name)[searched.point_sources >= n]])
        for name in ("points", "point_sources", "point_chains")
    }
    spread = np.concatenate([findings.spread[:, :n], searched.spread[:, n:]], axis=1)
    sources = np.vstack([findings.sources[:n], searched.sources[n:]])
    details = findings.details | {
        name: array for name, array in searched.details.items() if name.endswith(("_sources", "_base"))
    }
    return replace(findings, **arrays, sources=sources, spread=spread, details=details)


def _by_balance(
    given: Given, study: Study, names: tuple[str, ...], entries: dict[str, Any], rngs: list[np.random.Generator]
) -> Findings:
    problem, fitted, n = given.problem, Fitted.of(given, study, names, rngs, is_searched="found" in entries), len(names)
    samples, scaling, unmixer, scatter = problem.samples, problem.scaling, fitted.unmixer, fitted.learnt.scatter
    sources, draws, unmixed = unmixer.saved.sources, unmixer.source_draws, unmixer.unmix(samples)
    points, labels = draws.reshape(-1, sources.shape[1]), np.tile(np.arange(n), len(draws))
    spread = spread_of(points, labels, n)
    spread[0], spread[3], spread[4] = sources, np.minimum(spread[3], sources), np.maximum(spread[4], sources)

    has_values, used = ~np.isnan(unmixed.mean[:, 0]), scaling.is_weighed
    misfits = rms_of(samples.values - unmixed.fitted, ~unmixed.unexplained | unmixed.unexplained[has_values].all())
    sds = fitted.study.met.sd.mean(axis=0) * scatter.factors
    laboratory = study.members.tracers.noise(study.members.tracers.typical) * scatter.noise_factors
    noise = np.where(used, np.sqrt((unmixed.mean[has_values] ** 2).mean(axis=0) @ sds**2 + laboratory**2), misfits)
    rows = diagnostic_rows.source_table(given, fitted, names, spread, unmixed.mean)
    found = entries.pop("found", [])
    diagnostics = cast(
        Diagnostics,
        {
            "chains": diagnostic_rows.chain_evidence(fitted.law_means),
            "mixing": True,
            "corner_evidence": np.nan,
            "tracers": diagnostic_rows.tracer_table(given, fitted, noise, misfits / scaling.scale),
            "sources": rows[: n - len(found)] + found,
            "scatter": {
                "is_correlated": True,
                "noise_share": float(np.mean((misfits / scaling.scale)[used].clip(max=1) ** 2)),
                "design_effect": 1 / fitted.learnt.weight,
            },
            "rival": None,
            "outside": int(unmixed.is_outside.sum()),
            "design": diagnostic_rows.design_of(given, fitted, names),
        }
        | entries,
    )
    is_carried = np.isin(samples.tracers, diagnostics["design"]["carried_by_sources"])
    warnings = [*unmixed.warnings, *wording.warnings_of(given, fitted, diagnostics)]
    warnings += sample_warnings(samples, unmixed, scaling.scale)
    warnings += uncarried_warnings(samples, np.where(is_carried, 0, scaling.carrier))
    ambiguities = uniqueness_warnings(study.cells.values[has_values][:, used], sources[:, used], scaling.scale[used])
    return Findings(
        names=names,
        sources=sources,
        spread=spread,
        points=points,
        point_sources=labels,
        point_chains=np.repeat(np.arange(len(draws)) % len(rngs), n),
        proportions=unmixed.mean,
        misfit=unmixed.misfit,
        unexplained=unmixed.unexplained,
        verdict=wording.verdict(diagnostics, unmixed, has_warnings=bool(warnings)),
        warnings=(*warnings, *ambiguities),
        diagnostics=dict(diagnostics),
        proportion_intervals=unmixed.interval,
        outlier_probability=unmixed.outlier_probability,
        details={
            "window_low": problem.window.low,
            "window_high": problem.window.high,
            "noise": noise,
            "tracer_misfit": misfits / scaling.scale,
            "source_variability": np.median(sds / study.members.tracers.level(sources), axis=1),
            "source_scatter": np.where(used, sds, np.nan),
            "chain_sources": np.tile(sources, (len(rngs), 1, 1)),
            "ray_base": (sources.sum(axis=0) - sources) / (n - 1),
            **{f"scaling_{name}": array for name, array in vars(scaling).items()},
            **unmixer.details(),
        },
    )
