"""From the finished fits of the full model to Findings.

Findings.details holds these arrays, in the user's units, and those of `Unmixer.details`.

window_low, window_high   tracers
noise                     tracers: the sd of a cell about its mixture (RMS over the samples)
tracer_misfit             tracers: the RMS residual of the explained samples, over the tracer's sd
source_variability        sources: the relative sd of each from sample to sample
source_scatter            sources x tracers: the same as an sd
chain_sources             chains x sources x tracers: each chain's medians
ray_base                  sources x tracers: the mixture of the others, from which the samples point at each source
rival_sources             (median, q05, q95) x sources x tracers of the rival solution, if there is one
solution_sources          the same of all likely solutions, one after another along the sources
water_means, water_sds    given waters x tracers; NaN where not measured
water_analyses            their analyses x tracers, and in water_owners the water that each is of
"""

from collections.abc import Mapping

import numpy as np

from hug._typing import Bools, Floats
from hug.full.counting.outcome import Outcome
from hug.full.counting.residuals import Residuals
from hug.full.diagnostics import Diagnostics, Rival, Solution
from hug.full.fitting.fits import Effort, Fit, Order
from hug.full.inputs.carriers import uncarried_warnings
from hug.full.inputs.problem import Hypothesis, Problem
from hug.full.inputs.waters import water_details
from hug.full.sources.directions import Ray
from hug.full.sources.intervals import widened_sources
from hug.full.sources.pooled_chains import Pool
from hug.full.sources.solutions import likely_solutions, source_names
from hug.full.unmixing.shares import Posterior
from hug.full.unmixing.tolerance import Tolerance
from hug.full.unmixing.unmixer import Unmixer
from hug.full.wording import cautions, diagnostic_rows
from hug.full.wording.chains import chain_evidence
from hug.full.wording.verdict import verdict
from hug.inference.censoring import with_half_limits
from hug.inference.proportions import uniqueness_warnings
from hug.inference.spread import spread_of
from hug.results.findings import Findings

_DRAWS_FOR_SHARES = 200


def conclude(
    problem: Problem, outcome: Outcome, fits: Mapping[Order, Fit], chains: int, rng: np.random.Generator
) -> Findings:
    samples, scaling, chosen = problem.samples, problem.scaling, outcome.chosen
    finals = [fits[order] for order in sorted(fits) if order.effort is Effort.FINAL]
    pool, names = Pool.of(problem, finals), source_names(problem, chosen)
    left = Residuals.of(problem, problem.fitted_rows, pool.best)
    mixing = diagnostic_rows.Mixing.of(problem, outcome, left)
    sources = problem.to_user(pool.centres, chosen)
    rays = [Ray.of(problem, sources, pool.shares.mean(axis=0), i) for i in range(chosen.n)]
    is_pinned = diagnostic_rows.are_pinned(pool.shares, left) & mixing.has_corners

    widened_by_fit = np.array([widened_sources(problem, pool, draws, left.design_effect, rng) for draws in pool.by_fit])
    widened = np.concatenate(widened_by_fit[pool.pooled])
    points, labels = (
        problem.to_user(widened, chosen).reshape(-1, sources.shape[1]),
        np.tile(np.arange(chosen.n), len(widened)),
    )
    spread = spread_of(points, labels, chosen.n)
    spread[0], spread[3], spread[4] = sources, np.minimum(spread[3], sources), np.maximum(spread[4], sources)

    unmixer = _unmixer(problem, chosen, pool, sources, widened)
    unmixed = unmixer.unmix(samples)
    explained = unmixed.mean if unmixed.unexplained.all() else unmixed.mean[~unmixed.unexplained]
    noise = np.sqrt(pool.draws.noise_variance(explained[~np.isnan(explained[:, 0])], scaling)) * scaling.scale
    tracer_misfit = rms_of(samples.values - unmixed.fitted, ~unmixed.unexplained) / scaling.scale
    noise = np.where(scaling.is_weighed, noise, tracer_misfit * scaling.scale)
    agreement, by_chain = chain_evidence(problem, pool, widened_by_fit, chains, names)
    count = diagnostic_rows.count_evidence(problem, outcome, mixing, pool.best.log_likelihood)
    support = dict(zip(count["counts"], count["support"], strict=True))
    solutions = likely_solutions(problem, outcome, support, spread[[0, 3, 4]], left.design_effect, rng)
    rival, rival_details = _other_counts(solutions, chosen.n)
    is_heeded = unmixer.tolerance.is_heeded if unmixer.tolerance else scaling.is_weighed
    is_sharp = mixing.has_corners and not chosen.scatters and not left.is_lasting
    diagnostics: Diagnostics = {
        "count": count,
        "chains": agreement,
        "mixing": mixing.is_shown,
        "corner_evidence": outcome.corners.total if outcome.corners else np.nan,
        "tracers": diagnostic_rows.tracer_table(problem, noise, tracer_misfit, is_heeded),
        "sources": diagnostic_rows.source_table(
            problem, chosen, names, spread, explained, is_pinned, rays, is_sharp=is_sharp
        ),
        "scatter": {
            "is_correlated": chosen.scatters,
            "noise_share": left.noise_share,
            "design_effect": left.design_effect,
        },
        "waters": [water.name for water in problem.waters],
        "candidates": diagnostic_rows.candidate_table(problem, outcome),
        "rival": rival,
        "outside": int(unmixed.is_outside.sum()),
        "solutions": [row for row, _ in solutions],
    }
    warnings = cautions.fit_warnings(diagnostics, has_corners=mixing.has_corners)
    warnings += cautions.sample_warnings(samples, unmixed, scaling.scale) + uncarried_warnings(samples, scaling.carrier)
    used, has_values = scaling.is_weighed, ~np.isnan(unmixed.mean[:, 0])
    ambiguities = uniqueness_warnings(
        with_half_limits(samples)[has_values][:, used], sources[:, used], scaling.scale[used]
    )
    scatter = np.sqrt(pool.draws.scatter_variance(scaling).mean(axis=0))
    return Findings(
        names=names,
        sources=sources,
        spread=spread,
        points=points,
        point_sources=labels,
        point_chains=np.repeat(np.array(pool.pooled) % chains, len(labels) // len(pool.pooled)),
        proportions=unmixed.mean,
        misfit=unmixed.misfit,
        unexplained=unmixed.unexplained,
        verdict=verdict(diagnostics, unmixed.unexplained, unmixed.outlier_probability, has_warnings=bool(warnings)),
        warnings=(*warnings, *ambiguities),
        diagnostics=dict(diagnostics),
        proportion_intervals=unmixed.interval,
        outlier_probability=unmixed.outlier_probability,
        details={
            "window_low": problem.window.low,
            "window_high": problem.window.high,
            "noise": noise,
            "tracer_misfit": tracer_misfit,
            "source_variability": np.median(
                scatter / np.abs(scaling.level(scaling.to_standard(sources))).clip(0.05), axis=1
            ),
            "source_scatter": np.where(used, scatter * scaling.scale, np.nan),
            "chain_sources": by_chain,
            "ray_base": np.array([ray.base for ray in rays]),
            **rival_details,
            **water_details(problem.waters, samples),
            **unmixer.details(),
        },
    )


def _unmixer(problem: Problem, chosen: Hypothesis, pool: Pool, sources: Floats, widened: Floats) -> Unmixer:
    kept = np.unique(np.linspace(0, len(widened) - 1, _DRAWS_FOR_SHARES).astype(int))
    scaling, draws = problem.scaling, pool.draws.like(pool.draws.vector[kept])
    posterior = Posterior(scaling, draws, widened[kept], problem.prior(chosen).most_share)
    named, tolerance = problem.named(chosen), None
    if not chosen.unknown and all(water.is_measured or water.is_whole for water in named):
        variance = draws.scatter_variance(scaling).mean(axis=0)
        tolerance = Tolerance.of(problem, named, scaling.to_standard(sources), variance)
    return Unmixer(problem.samples, sources, posterior, tolerance)


def _other_counts(solutions: list[tuple[Solution, Floats]], n: int) -> tuple[Rival | None, dict[str, Floats]]:
    details = {"solution_sources": np.concatenate([sources for _, sources in solutions], axis=1)}
    if not (others := [(row, sources) for row, sources in solutions if len(row["sources"]) != n]):
        return None, details
    row, sources = max(others, key=lambda other: other[0]["support"])
    return {"sources": row["sources"], "support": row["support"]}, details | {"rival_sources": sources}


def rms_of(residuals: Floats, rows: Bools) -> Floats:
    seen = ~np.isnan(residuals) & rows[:, None]
    return np.asarray(np.sqrt((np.where(seen, residuals, 0) ** 2).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)))
