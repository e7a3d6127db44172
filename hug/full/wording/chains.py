"""Whether the chains agree: by the split R-hat of the sources' values, or else by how little they differ."""

import numpy as np

from hug._typing import Floats
from hug.full.inputs.problem import Problem
from hug.full.sources.pooled_chains import Pool
from hug.inference.agreement import chain_agreement
from hug.inference.convergence import effective_sample_size, split_r_hat
from hug.inference.diagnostics import ChainAgreement

_MOST_R_HAT = 1.1


def chain_evidence(
    problem: Problem, pool: Pool, widened: Floats, chains: int, names: tuple[str, ...]
) -> tuple[ChainAgreement, Floats]:
    """And each chain's sources, in the user's units. `widened` has the draws of each final fit, which the chains made
    in turn. A chain is judged by its pooled fits, if it has any."""
    places = range(len(widened))
    owned = [[at for at in places[chain::chains] if at in pool.pooled] or [chain] for chain in range(chains)]
    posterior, heeded = np.array([draws.sources for draws in pool.by_fit]), np.concatenate(owned)
    medians = np.median(posterior, axis=1)
    by_chain = problem.to_user(np.array([medians[own].mean(axis=0) for own in owned]), pool.best.hypothesis)
    spans = problem.scaling.spans(by_chain.mean(axis=0))
    evidence = chain_agreement(by_chain, names, [len(names)] * chains, spans, counted=False)
    r_hat, draws = evidence["r_hat"], evidence["effective_draws"] = _worst(widened[heeded])
    evidence["posterior_r_hat"], evidence["posterior_effective_draws"] = _worst(posterior[heeded])
    if "distances" not in evidence or np.isnan(r_hat).all():
        return evidence, by_chain
    gaps, has_converged = evidence["distances"], np.nanmax(r_hat) <= _MOST_R_HAT
    figures = f"R-hat is at most {np.nanmax(r_hat):.2f}, and the effective sample size at least {np.nanmin(draws):,.0f}"
    gap = f"{max(gaps):.1%} of the range"
    evidence["agree"] = bool(has_converged or evidence["agree"])
    if has_converged:
        evidence["text"] = f"The {chains} chains agree: {figures}."
    elif evidence["agree"]:
        evidence["text"] = f"The {chains} chains differ, but by only {gap}. {figures}."
    else:
        analyses = "More analyses of the sources" if problem.waters else "Analyses of a source (--known)"
        evidence["text"] = (
            f"The {chains} chains disagree: their positions of {names[int(np.argmax(gaps))]} differ by {gap}, and "
            f"R-hat reaches {np.nanmax(r_hat):.2f}. The table allows several sets of sources, and another seed may "
            f"give another. {analyses} or a better choice of tracers would settle it; longer chains seldom do."
        )
    return evidence, by_chain


def _worst(draws: Floats) -> tuple[list[float], list[float]]:
    """For each source, over its tracers."""
    r_hat, size = split_r_hat(draws), effective_sample_size(draws)
    return np.fmax.reduce(r_hat, axis=1).tolist(), np.fmin.reduce(size, axis=1).tolist()
