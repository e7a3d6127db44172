"""Each source's part of each solute: t C / Σ t C, from the proportions t and the concentrations C."""

from collections.abc import Callable

import numpy as np

from hug._typing import Bools, Floats
from hug.full.inputs.scaling import are_concentrations
from hug.full.unmixing.saved_runs import balance_of
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_samples, used_in
from hug.tables.chemistry.tracers import TracerKind
from hug.tables.samples import Samples
from hug.tables.table.vocabulary import meaning_of_name


def are_solutes(samples: Samples) -> Bools:
    """Concentrations, and tracers of unknown name whose values could be."""
    by_name = [
        tracer.kind is TracerKind.CONCENTRATION or not (tracer.analyte or meaning_of_name(name))
        for name, tracer in zip(samples.tracers, samples.chemistry, strict=True)
    ]
    return np.asarray(are_concentrations(samples) & by_name)


def load_shares(shares: Floats, sources: Floats) -> Floats:
    """... x solutes x sources, from ... x sources and ... x sources x solutes."""
    loads = shares[..., None, :] * sources.clip(0).mT
    totals = loads.sum(axis=-1, keepdims=True)
    return np.asarray(loads / np.where(totals > 0, totals, np.nan))


def sources_met(run: Run, samples: Samples, amounts: Floats, draws: Floats) -> Callable[[Bools], tuple[Floats, Floats]]:
    """A function that gives the sources' mean compositions in some of the samples, and draws of them.

    `amounts` is samples x sources. Where end-members differ by group or date, each sample's own count by those amounts.
    """
    sources, design, used = run.findings.sources, run.findings.diagnostics.get("design", {}), used_in(run)
    if not (design.get("grouped") or design.get("dated")) or (unmixer := balance_of(run)) is None:
        return lambda _: (sources, draws)
    met, set_errors = unmixer.compositions(narrowed_samples(samples, used)), unmixer.saved.posterior.set_errors
    is_of_source = unmixer.saved.members.source == np.arange(len(sources))[:, None]

    def among(rows: Bools) -> tuple[Floats, Floats]:
        weights = (amounts[rows] / amounts[rows].sum(axis=0).clip(1e-300))[..., None]
        mean, drawn, errors = sources.copy(), draws.copy(), np.zeros(set_errors.shape[1:])
        np.add.at(errors, met.sets[rows], weights * met.error[rows])
        mean[:, used] = (weights * met.mean[rows]).sum(axis=0)
        drawn[..., used] = mean[:, used] + is_of_source @ (errors * set_errors)
        return mean, drawn

    return among
