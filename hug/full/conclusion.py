"""From finished chains of the full model to Findings.

Findings.details holds these arrays, in the user's units unless they say otherwise.

window_low, window_high   tracers
noise                     tracers: the sd of an ordinary cell (RMS over the samples)
tracer_misfit             tracers: the RMS residual of the explained samples, over the tracer's sd
source_variability        sources: the relative sd of each from sample to sample
chain_sources             chains x sources x tracers: each chain's medians; NaN if it settled on another count
draws, widened            the standardised parameters and sources that proportions are computed from
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from hug._typing import Bools, Floats
from hug.full import evidence, verdict
from hug.full.intervals import widened_sources
from hug.full.parameters import Parameters
from hug.full.pooling import pool_chains
from hug.full.problem import Problem
from hug.full.search import Search
from hug.full.shares import shares_of
from hug.inference.agreement import chain_agreement
from hug.inference.censoring import with_half_limits
from hug.inference.proportions import misfit, uniqueness_warnings
from hug.inference.spread import spread_of
from hug.runs.findings import Findings
from hug.runs.sampler import State

_DRAWS_FOR_SHARES = 160


def conclude(problem: Problem, search: Search, states: Sequence[State], rng: np.random.Generator) -> Findings:
    samples, prior, known = problem.samples, problem.prior, len(problem.known_names)
    scales, ranges = problem.scaling.scale, problem.scaling.ranges
    pool = pool_chains(search, states, known, ranges / scales)
    n = pool.draws.n
    mixing = evidence.mixing_evidence(pool, prior)

    widened = widened_sources(pool.draws, search.table, prior, pool.ladder.leftover_gain(n), mixing.has_corners, rng)
    estimate = np.median(widened, axis=0)
    # The sources are numbered by their first tracer, as nothing about the order of rows or the seed changes that.
    order = np.append(np.arange(known), known + np.argsort(estimate[known:, 0]))
    kept = np.unique(np.linspace(0, len(pool.draws.vector) - 1, _DRAWS_FOR_SHARES).astype(int))
    draws = pool.draws.like(pool.draws.vector[kept]).reordered(order)
    shares = shares_of(problem.table, prior, draws, widened[kept][:, order])

    positions = problem.to_user(np.concatenate([widened, pool.rivals.sources])[:, order])
    points, labels = positions.reshape(-1, len(ranges)), np.tile(np.arange(n), len(positions))
    spread = spread_of(points, labels, n)
    # A median between two optima would be neither, so rival chains count in the intervals alone.
    spread[0] = np.median(positions[: len(widened)], axis=0)
    spread[3], spread[4] = np.minimum(spread[3], spread[0]), np.maximum(spread[4], spread[0])
    sources, names = spread[0], _names(problem.known_names, n)
    unexplained = shares.outlier_probability > 0.5
    # A censored cell is fitted exactly by any mixture below its limit.
    fitted, limits = shares.mean @ sources, problem.scaling.to_user(problem.table.values)
    observed = np.where(samples.censored, np.minimum(limits, fitted), samples.values)
    noise = _noise(draws, shares.mean, problem)
    residuals = samples.values - fitted
    tracer_misfit = _rms(residuals, ~unexplained) / scales
    by_chain = problem.to_user(pool.by_chain[:, order])

    diagnostics: dict[str, Any] = {
        "count": evidence.count_evidence(pool, mixing, search),
        "chains": chain_agreement(
            np.where(np.isnan(by_chain), sources, by_chain), names, pool.counts, ranges, counted=True
        ),
        "mixing": mixing.is_shown,
        "corner_evidence": pool.corner_evidence,
        "tracers": evidence.tracer_table(problem, noise, tracer_misfit),
        "sources": evidence.source_table(problem, names, spread, shares.mean[~unexplained]),
    }
    warnings = verdict.warnings(diagnostics, pool, mixing) + verdict.outlier_warnings(residuals / scales, unexplained)
    return Findings(
        names=names,
        sources=sources,
        spread=spread,
        points=points,
        point_sources=labels,
        point_chains=np.repeat(pool.chains, n),
        proportions=shares.mean,
        misfit=misfit(observed, shares.mean, sources, scales),
        unexplained=unexplained,
        verdict=verdict.verdict(diagnostics, mixing, shares.outlier_probability, bool(warnings)),
        warnings=warnings
        + uniqueness_warnings(with_half_limits(samples)[~np.isnan(shares.mean[:, 0])], sources, scales),
        diagnostics=diagnostics,
        proportion_intervals=shares.interval,
        outlier_probability=shares.outlier_probability,
        details={
            "window_low": problem.window.low,
            "window_high": problem.window.high,
            "noise": noise,
            "tracer_misfit": tracer_misfit,
            "source_variability": np.exp(np.median(draws.log_variability, axis=0)),
            "chain_sources": by_chain,
            "draws": draws.vector,
            "widened": widened[kept][:, order],
        },
    )


def _names(known: tuple[str, ...], n: int) -> tuple[str, ...]:
    numbered = (name for number in itertools.count(1) if (name := f"S{number}") not in known)
    return (*known, *itertools.islice(numbered, n - len(known)))


def _noise(draws: Parameters, shares: Floats, problem: Problem) -> Floats:
    shares = shares[~np.isnan(shares[:, 0])]
    variances = [draws.like(draw).cell_moments(shares, problem.prior)[1].mean(axis=0) for draw in draws.vector[::8]]
    return np.asarray(np.sqrt(np.mean(variances, axis=0)) * problem.scaling.scale)


def _rms(residuals: Floats, rows: Bools) -> Floats:
    seen = ~np.isnan(residuals) & rows[:, None]
    return np.asarray(np.sqrt((np.where(seen, residuals, 0) ** 2).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)))
