"""What was given of the sources, and the mass balance that rests on it."""

from collections.abc import Iterator
from typing import Any

from hug._wording import chance, counted, joined
from hug.results.methods.analysis import Analysis


def of_given(analysis: Analysis) -> Iterator[str]:
    settings, diagnostics = analysis.settings, analysis.findings.diagnostics
    if known := settings.get("known"):
        yield f"The measured end-member{'s were' if len(known) > 1 else ' was'} {_described(known)}."
    if candidates := settings.get("candidates"):
        kept = [row["candidate"] for fit in analysis.fits for row in fit.get("candidates", ()) if row["kept"]]
        how = " by the tempered marginal likelihood of their subsets" * ("missing" in diagnostics)
        yield (
            f"The candidate end-member{'s were' if len(candidates) > 1 else ' was'} {_described(candidates)}. "
            + (f"Selection{how} retained {joined(dict.fromkeys(kept))}." if kept else "No candidate was retained.")
        )
    if limits := settings.get("at_most"):
        each = [f"{100 * most:g}% for {name}" for name, most in limits.items()]
        yield f"The proportions were limited to {joined(each)}."


def of_balance(analysis: Analysis) -> Iterator[str]:
    diagnostics = analysis.findings.diagnostics
    design = diagnostics["design"]
    if design["grouped"]:
        yield f"Analyses of {joined(design['grouped'])} were taken separately for each {design['by']} that had its own."
    if design["dated"]:
        yield f"Analyses of {joined(design['dated'])} were interpolated in time by kriging (Cressie 1993)."
    if design["with_offsets"]:
        yield f"Stated offsets, with any uncertainty, were added to {joined(design['with_offsets'])}."
    if design["is_refitted"]:
        yield "The end-members' means were re-estimated from the samples."
    elif not all(row["fixed"] for row in diagnostics["sources"] if row["known"]):
        yield "Corrections to the end-members' means were limited to two standard errors."
    yield (
        "Each sample followed a Student t distribution about its mixture, with a covariance made of the end-members' "
        "variability and the analytical error."
    )
    terms = [design["law_group"], design["law_covariate"] and f"a smooth function of {design['law_covariate']}"]
    regression = f", as a regression (Maier 2014) on {joined([*filter(None, terms)])}" * any(terms)
    yield f"The proportions followed a Dirichlet distribution that was estimated from the samples{regression}."
    expected = [f"{100 * mean:g} ± {100 * sd:g}% for {name}" for name, (mean, sd) in design["expected"].items()]
    yield f"The prior of the mean proportions was {joined(expected) + ' (mean ± sd)' if expected else 'uniform'}."
    yield (
        f"The Dirichlet parameters were sampled by Hamiltonian Monte Carlo in {counted(analysis.chains, 'chain')}, and "
        "each sample's posterior was integrated by importance sampling."
    )
    yield "The 90% credible intervals include the uncertainty of the end-members' means."


def of_missing_source(analysis: Analysis) -> Iterator[str]:
    if (missing := analysis.findings.diagnostics.get("missing")) is not None:
        yield (
            "Fits with and without a further trial source gave a probability of "
            f"{chance(missing)} that a source was missing from the end-members."
        )


def _described(end_members: dict[str, Any]) -> str:
    sizes = {name: _size(given) for name, given in end_members.items()}
    if len(sizes) > 1 and len(set(sizes.values())) == 1:
        return f"{joined(sizes)} ({next(iter(sizes.values()))} each)"
    return joined([f"{name} ({size})" for name, size in sizes.items()])


def _size(given: dict[str, Any] | list[dict[str, Any]]) -> str:
    rows = given if isinstance(given, list) else [given]
    if any(isinstance(cell, dict) and cell.get("sd") for row in rows for cell in row.values()):
        return "means and standard deviations"
    return f"{len(rows):,} analyses" if len(rows) > 1 else "one composition"
