"""How the full model found sources from the samples, in this release or an earlier one."""

from collections.abc import Iterator

from hug._wording import chance, counted, joined
from hug.results.methods.analysis import Analysis


def of_search(analysis: Analysis) -> Iterator[str]:
    findings, is_alone = analysis.findings, "design" not in analysis.findings.diagnostics
    if "apart" in findings.diagnostics:
        yield f"The samples of each {analysis.settings['by']} were fitted separately."
    if analysis.found and len(analysis.found) < len(findings.names):
        where = " by a second model" * (not is_alone)
        yield f"The composition of {joined(analysis.found)} was estimated from the samples{where}."
    if is_alone or analysis.found:
        idea = ", which builds on the idea of the Hug process (Reype et al. 2022)," * bool(analysis.found)
        errors = "Student t" if analysis.is_calibrated else "outlier-tolerant"
        how = ", whose size was calibrated on simulated studies" * analysis.is_calibrated
        yield (
            f"{'The' if is_alone else 'That'} model{idea} treats the sources' compositions and the proportions "
            f"jointly, with {errors} errors and a mixture of Dirichlet and scaled Dirichlet distributions for the "
            f"proportions. It was sampled by Metropolis-within-Gibbs in {counted(analysis.chains, 'chain')}. Its 90% "
            f"intervals are those of the posterior, widened by an allowance for model error{how}."
        )
        yield from _of_count(analysis)
    if not is_alone:
        yield "The proportions were then estimated by the mass balance."
    if not all(fit.get("mixing", True) for fit in analysis.fits):
        whose = "some of the groups" if len(analysis.fits) > 1 else "the samples"
        yield f"The model found no evidence of mixing in {whose}."


def _of_count(analysis: Analysis) -> Iterator[str]:
    count, n = analysis.findings.count_evidence, len(analysis.findings.names)
    if count["chosen_by"] == "user":
        yield "The number of sources was fixed beforehand."
    elif not analysis.is_calibrated:
        yield "The number of sources was chosen by comparing the likelihoods of fits with successive numbers."
    else:
        support = dict(zip(count["counts"], count["support"], strict=True))
        yield (
            "The number of sources was chosen from the gain in likelihood between successive numbers (Vuong 1989), "
            "through a logistic regression calibrated on simulated studies"
            + (f"; the probability of {n} sources was {chance(support[n])}." if n in support else ".")
        )
