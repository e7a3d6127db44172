"""New samples, unmixed by the sources of a finished run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from hug.afterwards.draws import write_draws
from hug.afterwards.means import answers_to
from hug.errors import HugError
from hug.full.unmixing.saved_runs import unmixed_with_warnings
from hug.inference.censoring import with_half_limits
from hug.inference.proportions import uniqueness_warnings
from hug.inference.scales import sample_scales
from hug.planar.unmixing import findings_for as planar_findings_for
from hug.results.findings import Findings
from hug.results.mean_tables import answers_summary
from hug.results.questions import Answers, Questions
from hug.runs import folder, outputs
from hug.runs.archive import FILE_NAME
from hug.runs.record import Run, Tables
from hug.runs.threads import single_threaded_libraries
from hug.screening.narrowing import narrowed_samples, used_in
from hug.tables.samples import Samples
from hug.tables.samples.context import some_samples

FILES = ("proportions.csv", outputs.SUMMARY)


@dataclass(frozen=True, eq=False, repr=False)
class Applied(Tables):
    """New samples in the tracers and units of a run, with their proportions."""

    run: Run
    samples: Samples
    findings: Findings
    """The run's, but for the warnings and all that is given per sample."""
    answers: Answers | None
    with_draws: bool = False

    def save(self, directory: str | PathLike[str], *, overwrite: bool = False, excel: bool = False) -> None:
        """Write proportions.csv, summary.json, the summaries that were asked for, and with `excel` results.xlsx."""
        directory = Path(directory)
        require_room(directory, overwrite=overwrite)
        with (
            folder.claimed(directory, overwrite=overwrite, names=FILES),
            folder.publishing(directory, _is_answer) as draft,
        ):
            table = outputs.proportions_table(self.samples, self.findings, self.answers)
            is_ascii = outputs.is_ascii(self.samples, self.findings, self.answers)
            outputs.write_table(draft / FILES[0], table, is_ascii=is_ascii)
            self.write_answers(draft)
            if excel:
                self.write_workbook(draft, self.run)
            if self.with_draws:
                write_draws(draft, self.run, self.samples)
            outputs.write_json(draft / FILES[1], self._summary())

    def _summary(self) -> dict[str, object]:
        run, samples = self.run, self.samples
        summary = {
            "fit": {"origin": run.samples.origin, "hug_version": run.version, "model": run.model, "seed": run.seed},
            "counts": {"samples": len(samples.ids), "unexplained_samples": self.findings.unexplained.sum()},
            "sources": self.findings.names,
            "input": {"origin": samples.origin, "left_out": samples.left_out, "notes": samples.notes},
            "warnings": self.warnings,
        }
        return summary | ({"means": answers_summary(self.answers)} if self.answers else {})

    def __repr__(self) -> str:
        return f"<Applied: {len(self.samples.ids)} samples, {self.findings.unexplained.sum()} unexplained>"


def _is_answer(name: str) -> bool:
    return name not in folder.OUTPUTS and not folder.is_of_report(name)


def require_room(directory: Path, *, overwrite: bool, inputs: Sequence[Path] = ()) -> None:
    folder.require_free(directory, overwrite=True, inputs=inputs, names=FILES)
    if (directory / FILE_NAME).exists():
        raise HugError(f"{directory} holds a run, whose own proportions would be lost. Name another folder.")
    folder.require_free(directory, overwrite=overwrite, names=FILES)


def applied(run: Run, samples: Samples, questions: Questions) -> Applied:
    """`samples` must have the run's tracers and units."""
    used = used_in(run)
    values = with_half_limits(samples, run.samples)[:, used]
    is_empty = np.asarray(np.isnan(values).all(axis=1))
    if is_empty.all():
        raise HugError("No sample has a value in any tracer of the fit. Check the table.")
    with single_threaded_libraries():
        findings = planar_findings_for(run, samples) if run.model == "planar" else _by_posterior(run, samples)
    scales = sample_scales(narrowed_samples(run.samples, used))
    warnings = uniqueness_warnings(values[~is_empty], findings.sources[:, used], np.where(scales > 0, scales, 1))
    if is_empty.any():
        warnings += (f"No tracer has a value in {some_samples(samples, is_empty)}, so there are no proportions.",)
    findings = replace(findings, warnings=findings.warnings + warnings)
    answers = answers_to(questions, run, samples, findings) if questions else None
    return Applied(run, samples, findings, answers, questions.draws)


def _by_posterior(run: Run, samples: Samples) -> Findings:
    unmixed, warnings = unmixed_with_warnings(run, samples)
    return replace(
        run.findings,
        proportions=unmixed.mean,
        proportion_intervals=unmixed.interval,
        outlier_probability=unmixed.outlier_probability,
        misfit=unmixed.misfit,
        unexplained=unmixed.unexplained,
        warnings=warnings,
    )
