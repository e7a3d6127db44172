"""The Unmixer of a finished run, whichever release saved it."""

from typing import TYPE_CHECKING

import numpy as np

from hug._core.mixture import REGIMES
from hug.full.fitting.parameters import SCATTER, Parameters
from hug.full.inputs.scaling import Scaling, are_concentrations
from hug.full.unmixing.apart import ApartUnmixer, runs_apart
from hug.full.unmixing.shares import Posterior
from hug.full.unmixing.unmixer import Unmixed, Unmixer
from hug.inference.censoring import with_half_limits
from hug.inference.scales import sample_scales, tracer_ranges, tracer_scales
from hug.inference.strays import stray_warnings
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_run, used_in
from hug.screening.unmixer import SOURCE_DRAWS, ScreenedUnmixer, Unmixing
from hug.tables.samples import Samples

if TYPE_CHECKING:
    from hug.full.unmixing.by_balance import BalanceUnmixer

_FIRST_DOF = 20.0
"""A Student law with about the tails that the first chain's noisy samples gave."""


def unmixer_of(run: Run) -> Unmixing:
    if (used := used_in(run)).all():
        return _unscreened_unmixer(run)
    return ScreenedUnmixer(_unscreened_unmixer(narrowed_run(run)), used, run.findings.details[SOURCE_DRAWS])


def unmixed_with_warnings(run: Run, samples: Samples) -> tuple[Unmixed, tuple[str, ...]]:
    """The warnings name the samples that the run's sources cannot make."""
    unmixed, details = unmixer_of(run).unmix(samples), run.findings.details
    scales = details["scaling_scale"] if "scaling_scale" in details else sample_scales(run.samples)
    return unmixed, unmixed.warnings + stray_warnings(samples, unmixed.fitted, unmixed.unexplained, scales)


def balance_of(run: Run) -> "BalanceUnmixer | None":
    """The mass balance of the run's end-members, if it has one. It takes only the tracers that were used."""
    if "design" not in run.findings.diagnostics:
        return None
    from hug.full.unmixing.by_balance import BalanceUnmixer  # SciPy is slow to import

    run = narrowed_run(run)
    return BalanceUnmixer.from_details(run.samples, run.findings.details)


def _unscreened_unmixer(run: Run) -> Unmixing:
    findings = run.findings
    if balance := balance_of(run):
        return balance
    if runs := runs_apart(run):
        unmixers = {
            group: Unmixer.from_details(own.samples, own.findings.sources, own.findings.details)
            for group, own in runs.items()
        }
        return ApartUnmixer(run.settings["by"], unmixers)
    if "factors" in findings.details:
        return Unmixer.from_details(run.samples, findings.sources, findings.details)
    most_share = np.ones(len(findings.names))
    posterior = Posterior(_first_scaling(run), _first_draws(run), findings.details["widened"], most_share)
    return Unmixer(run.samples, findings.sources, posterior, None)


def _first_scaling(run: Run) -> Scaling:
    """The first chain mixed every tracer linearly, and gave δ values a level of 2."""
    values, has_zero = with_half_limits(run.samples), are_concentrations(run.samples)
    centre, scale = np.nanmedian(values, axis=0), tracer_scales(values)
    floor = np.where(has_zero, np.minimum(centre / scale, 5), 2.0)
    linear, weighed = np.full(len(centre), -1), np.ones(len(centre), dtype=bool)
    return Scaling(centre, scale, tracer_ranges(values), has_zero.astype(float), floor, linear, weighed)


def _first_draws(run: Run) -> Parameters:
    """Its parameters are today's without factors, and with all of a source's scatter in its variability."""
    (n, tracers), old = run.findings.sources.shape, run.findings.details["draws"]
    draws = Parameters(n, tracers, 0, np.zeros((len(old), len(Parameters(n, tracers, 0).vector))))
    views = (draws.sources, draws.log_noise[:, :SCATTER], draws.log_variability, draws.log_shape, draws.log_rate)
    parts = np.split(old, np.cumsum([view[0].size for view in views] + [REGIMES]), axis=1)
    for view, part in zip((*views, draws.regime_weights), parts, strict=False):
        view[...] = part.reshape(view.shape)
    draws.log_dof[:] = np.log(_FIRST_DOF)
    return draws
