"""How the planar model was run."""

from collections.abc import Iterator

from hug._wording import counted
from hug.results.methods.analysis import Analysis


def of_planar(analysis: Analysis) -> Iterator[str]:
    settings, findings = analysis.settings, analysis.findings
    prior = "the published prior" if settings["prior"] is None else "a prior of our own"
    yield (
        f"Patterns of sources were sought in {counted(len(findings.details['planes']), 'plane')} of two tracers by "
        f"simulated annealing, with {prior} for the energy weights, in {counted(analysis.chains, 'chain')} of "
        f"{findings.diagnostics['iterations']:,} iterations with {settings['cooling']} cooling from a temperature of "
        f"{settings['initial_temperature']:g}."
    )
    yield (
        f"The last {counted(findings.details['temperatures'].shape[1], 'saved pattern')} of each chain were clustered "
        "by k-means, and each cluster's median was taken as a source."
    )
    if findings.count_evidence["chosen_by"] == "user":
        yield "The number of sources was fixed beforehand."
    else:
        yield (
            "The number of sources was chosen by Hug's own rule, from how often the patterns visit each position and "
            "how closely their hull encloses the samples."
        )
    yield (
        "Proportions were fitted by least squares on the standardised tracers, constrained to be non-negative and to "
        "sum to one. The method gives no uncertainty."
    )
