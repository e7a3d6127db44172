"""The whole paragraph, in the order of the work: tracers, end-members, model, convergence and means."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from hug._wording import counted, joined
from hug.results.methods.analysis import Analysis
from hug.results.methods.end_members import of_balance, of_given, of_missing_source
from hug.results.methods.planar import of_planar
from hug.results.methods.references import Methods
from hug.results.methods.screening import of_screening
from hug.results.methods.search import of_search


def methods_of(analysis: Analysis) -> Methods:
    return Methods.of(_sentences(analysis), analysis.version)


def _sentences(analysis: Analysis) -> Iterator[str]:
    settings, diagnostics, samples = analysis.settings, analysis.findings.diagnostics, analysis.samples
    yield _opening(analysis)
    if settings.get("screen") and len(kept := settings["keep"] or ()) < len(samples.tracers):
        yield from of_screening(samples.tracers, diagnostics["screening"]["tracers"], kept)
    yield from _of_cells(analysis)
    if analysis.model == "planar":
        yield from of_planar(analysis)
    else:
        yield from of_given(analysis)
        yield from of_missing_source(analysis)
        # The balance keeps the count of a search that came before it.
        if "design" not in diagnostics or "solutions" in diagnostics:
            yield from of_search(analysis)
        if "design" in diagnostics:
            yield from of_balance(analysis)
    yield from _of_convergence(analysis)
    if analysis.model != "planar" and (unexplained := int(analysis.findings.unexplained.sum())):
        yield f"The fit left {counted(unexplained, 'sample')} unexplained; none was removed."
    if analysis.new_samples:
        yield f"This fit was then applied unchanged to {counted(analysis.new_samples, 'further sample')}."
    yield from _of_means(analysis)


def _opening(analysis: Analysis) -> str:
    findings, tracers = analysis.findings, joined([*compress(analysis.samples.tracers, analysis.used)])
    samples = counted(int(np.isfinite(findings.proportions[:, 0]).sum()), "sample")
    what = f"{'compositions and ' * bool(analysis.found)}proportions of {len(findings.names)} sources in {samples}"
    if analysis.model == "planar":
        how = "the Hug point process (Reype et al. 2022)"
    else:
        kind = "mass balance" if "design" in findings.diagnostics else "mixing model"
        how = f"end-member mixing analysis (Christophersen and Hooper 1992), in the form of a Bayesian {kind}"
    return f"The {what} were estimated from {tracers} by {how}, with the software Hug {analysis.version}."


def _of_cells(analysis: Analysis) -> Iterator[str]:
    if analysis.samples.censored[:, analysis.used].any():
        how = "replaced by half the limit" if analysis.model == "planar" else "treated as censored"
        yield f"Results below a detection limit were {how}."
    fit, used = analysis.fits[0], {*compress(analysis.samples.tracers, analysis.used)}
    rows = [row for row in fit.get("tracers", ()) if row["tracer"] in used]
    pairs = [f"{row['tracer']} by {row['carrier']}" for row in rows if row.get("carrier")]
    pairs += [
        f"{name} by its element in the end-members" for name in fit.get("design", {}).get("carried_by_sources", ())
    ]
    if pairs:
        yield f"Isotope ratios were weighted by concentration (Phillips and Koch 2002): {joined(pairs)}."
    if computed := [row["tracer"] for row in rows if row.get("computed_from")]:
        yield f"No weight was given to {joined(computed)}, being computed from other tracers."
    if noise := analysis.settings.get("noise"):
        errors = joined([f"{sd} for {name}" for name, sd in noise.items()])
        errors = f"{sds.pop()} for {joined(noise)}" if len(sds := set(noise.values())) == 1 else errors
        yield f"The analytical standard deviation was set to {errors}."


def _of_convergence(analysis: Analysis) -> Iterator[str]:
    chains, is_balance = [fit["chains"] for fit in analysis.fits], "design" in analysis.findings.diagnostics
    # Widening makes any chains look alike, so a search is judged here by its draws before that.
    r_hat, draws = (
        np.array([figure for each in chains for figure in each.get("posterior_" * (not is_balance) + key, ())], float)
        for key in ("r_hat", "effective_draws")
    )
    if np.isfinite(r_hat).any():
        what = "the mean proportions" if is_balance else "the sources' compositions, before widening,"
        yield (
            f"For {what} the rank-normalised split R-hat (Vehtari et al. 2021) was at most {np.nanmax(r_hat):.2f}, and "
            f"the effective sample size at least {np.nanmin(draws):,.0f}."
        )
    if any(each["agree"] is False for each in chains):
        yield "The chains did not agree, so the result is provisional."
    elif not is_balance and all(each["agree"] and "distances" in each for each in chains):
        gap = max(distance for each in chains for distance in each["distances"])
        yield f"The chains' estimates of a source differed by at most {gap:.1%} of the tracers' range."


def _of_means(analysis: Analysis) -> Iterator[str]:
    if (answers := analysis.answers) is None:
        return
    labels = answers.context.labels
    groups = f" for each {labels['group']}" if "group" in labels else ""
    weights = {
        "samples": "gave every sample the same weight",
        "flow": "were weighted by discharge",
        "volume": "were weighted by discharge and by the time that each sample represents",
    }[answers.weighting]
    intervals = ", and their intervals come from joint draws of the sources and the proportions"
    yield f"Mean proportions{groups} {weights}{intervals * (analysis.model != 'planar')}."
    if answers.differences and analysis.model != "planar":
        yield "Differences between groups also allow for the scatter and the autocorrelation of the samples."
    if answers.curve:
        yield f"The proportions were smoothed against {labels['covariate']} by ridge regression."
