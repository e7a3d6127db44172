"""From finished planar chains to Findings. docs/planar-model.md lists the diagnostics and details."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from hug._typing import Floats
from hug.inference.agreement import chain_agreement
from hug.inference.proportions import OUTSIDE_MISFIT, misfit, proportions_of, uniqueness_warnings
from hug.inference.scales import tracer_ranges, tracer_scales
from hug.inference.spread import spread_of
from hug.planar import clustering, verdict
from hug.planar.count import find_clumps
from hug.planar.diagnostics import PlanarDiagnostics
from hug.planar.patterns import Patterns, cumulative_means, level_sets
from hug.planar.prior import prior_of
from hug.planar.problem import Problem
from hug.results.findings import Findings
from hug.runs.sampler import State

_MOST_SEQUENTIAL_PLANES = 15
_FINER_CUTS = 5


def conclude(problem: Problem, states: Sequence[State], seed: int) -> Findings:
    """Pool the chains' kept patterns, cluster them in the unit cube, and take each cluster's median as a source."""
    window, values = problem.window, problem.values
    chains = [Patterns(problem.planes.complete(state["kept_points"]), state["kept_sizes"]) for state in states]
    pooled = Patterns(np.concatenate([c.points for c in chains]), np.concatenate([c.sizes for c in chains]))
    ranges = tracer_ranges(problem.unit)

    clumps = find_clumps(pooled, ranges, problem.hull_misfit)
    counts = [find_clumps(chain, ranges, problem.hull_misfit).count for chain in chains]
    n = int(problem.n_sources or clumps.count)
    labels = clustering.k_means(pooled.points, n, seed, guess=clumps.centres[:n])
    points = window.from_unit(pooled.points)
    spread = spread_of(points, labels, n)
    sources, names = spread[0], tuple(f"S{source + 1}" for source in range(n))
    by_chain = clustering.sources_by_chain(chains, window.to_unit(sources), ranges, seed)

    scales = tracer_scales(values)
    proportions = proportions_of(values, sources, scales)
    misfits = misfit(values, proportions, sources, scales)
    outside = misfits > OUTSIDE_MISFIT

    diagnostics: PlanarDiagnostics = {
        "count": verdict.count_evidence(clumps, problem.n_sources, _finer_cuts(pooled.points, n, seed)),
        "chains": chain_agreement(
            by_chain, names, counts, ranges, counted=problem.n_sources is None, advice=verdict.advice_on_chains(problem)
        ),
        "iterations": problem.settings.iterations,
        "prior": prior_of(problem.settings.prior_mean, problem.settings.prior_variance),
        "mean_pattern_size": float(pooled.sizes.mean()),
    }
    series = {
        key: np.array([state[f"kept_{key}"] for state in states]) for key in ("statistics", "weights", "temperatures")
    }
    tree, leaves = clustering.ward_tree(pooled.points, seed)
    positions, position_shares = _sequential_k_means(problem, pooled, ranges, seed)
    return Findings(
        names=names,
        sources=sources,
        spread=spread,
        points=points,
        point_sources=labels,
        point_chains=np.repeat(np.arange(len(chains)), [len(chain.points) for chain in chains]),
        proportions=proportions,
        misfit=misfits,
        unexplained=outside,
        verdict=verdict.verdict(diagnostics, sources, outside, misfits),
        warnings=problem.warnings
        + verdict.run_warnings(problem, states)
        + uniqueness_warnings(values, sources, scales),
        diagnostics=dict(diagnostics),
        details=series
        | {
            "window_low": window.low,
            "window_high": window.high,
            "planes": problem.planes.pairs,
            "cumulative_means": cumulative_means(series["statistics"], axis=1),
            "level_sets": level_sets(pooled, problem.planes.pairs, problem.n_cells),
            "cluster_centres": spread[1],
            "chain_sources": window.from_unit(by_chain),
            "linkage": tree,
            "linkage_points": leaves,
            "clump_shares": clumps.shares,
            "sequential_sources": window.from_unit(positions),
            "sequential_shares": position_shares,
        },
    )


def _finer_cuts(points: Floats, n: int, seed: int) -> dict[int, float]:
    """The paper's check of a count: the share of points that stay in the `n` largest of more clusters."""
    cuts = range(n + 1, min(n + _FINER_CUTS, clustering.n_distinct(points)) + 1)
    return {cut: clustering.share_in_largest(points, n, cut, seed) for cut in cuts}


def _sequential_k_means(problem: Problem, pooled: Patterns, ranges: Floats, seed: int) -> tuple[Floats, Floats]:
    planes = problem.planes.pairs
    if len(planes) > _MOST_SEQUENTIAL_PLANES:
        return np.empty((0, len(ranges))), np.empty(0)
    counts = []
    for number, pair in enumerate(planes):
        view = Patterns(pooled.points[:, pair], pooled.sizes)
        counts.append(find_clumps(view, ranges[pair], partial(problem.prepared.hull_misfit, number)).count)
    return clustering.sequential_k_means(pooled.points, planes, counts, seed)
