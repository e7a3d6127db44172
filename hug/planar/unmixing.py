"""New samples as mixtures of a planar run's sources."""

from dataclasses import replace

from hug.inference.censoring import with_half_limits
from hug.inference.proportions import OUTSIDE_MISFIT, misfit, proportions_of
from hug.inference.scales import sample_scales
from hug.inference.strays import stray_warnings
from hug.results.findings import Findings
from hug.runs.record import Run
from hug.tables.samples import Samples

_FAR_OUTSIDE = 0.1
"""A misfit, in sds. The hull hugs its samples, so noise alone puts many a little outside it."""


def findings_for(run: Run, samples: Samples) -> Findings:
    """The run's findings, but for the warnings and all that is given per sample."""
    values, sources, scales = with_half_limits(samples, run.samples), run.findings.sources, sample_scales(run.samples)
    proportions = proportions_of(values, sources, scales)
    misfits = misfit(values, proportions, sources, scales)
    return replace(
        run.findings,
        proportions=proportions,
        misfit=misfits,
        unexplained=misfits > OUTSIDE_MISFIT,
        warnings=stray_warnings(samples, proportions @ sources, misfits > _FAR_OUTSIDE, scales),
    )
