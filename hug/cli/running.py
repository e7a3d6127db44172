"""Carry a run through in its folder, and tell the user how it went."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from hug._typing import Floats
from hug.cli.failures import Failed, Interrupted, Refused, command_on
from hug.cli.options import EXECUTION
from hug.cli.printing import describe_samples, show_beside_reference, show_result
from hug.cli.shares import show_answers
from hug.cli.terminal import progress_bar, say, warn
from hug.errors import HugError
from hug.models import model_class
from hug.results.mean_tables import DRAWS
from hug.results.questions import Questions
from hug.runs import folder, job
from hug.runs.archive import FILE_NAME
from hug.runs.checkpoint import Checkpoint
from hug.runs.cluster import cluster_at
from hug.runs.model import begin
from hug.runs.record import Run
from hug.runs.sampler import Sampler
from hug.runs.setback import Setback
from hug.screening.narrowing import narrowed_run
from hug.tables import Samples


def start(
    samples: Samples,
    directory: Path,
    model: str,
    settings: dict[str, Any],
    reference: tuple[tuple[str, ...], Floats] | None,
    flags: dict[str, Any],
    *,
    overwrite: bool,
    questions: Questions | None = None,
) -> None:
    """Run a model on the samples, from the first checkpoint to the report."""
    if not flags["quiet"]:
        describe_samples(samples)
    warn(samples.warnings)
    sampler, first = begin(model_class(model)(**settings | {"random_state": flags["seed"]}), samples)
    first = replace(first, reference=reference, with_report=not flags["no_report"], questions=questions or Questions())
    first = replace(first, with_workbook=flags.get("excel", False))
    with folder.claimed(directory, overwrite=overwrite):
        job.settle_in(directory, first)
        run = finish(directory, sampler, first, flags, quiet=flags["quiet"])
        present(directory, run, with_report=first.with_report)


@contextmanager
def resumable(directory: Path) -> Iterator[None]:
    """Say how to go on if the work inside is stopped."""
    resume = command_on("resume", directory)
    try:
        yield
    except KeyboardInterrupt:
        raise Interrupted(f"Stopped. The run is saved; continue it with: {resume}") from None
    except Setback as error:
        raise Refused(f"{error} The last checkpoint is intact; continue with: {resume}") from error


def finish(directory: Path, sampler: Sampler, saved: Checkpoint, flags: dict[str, Any], *, quiet: bool) -> Run:
    given = EXECUTION.given(flags)
    execution = job.Execution(cluster=cluster_at(given.pop("scheduler", None), model_class(saved.model)), **given)
    # Dask logs tracebacks about a lost scheduler, which Hug reports in one message.
    logging.getLogger("distributed.client").disabled = True
    with resumable(directory), progress_bar("Sampling", quiet=quiet) as on_progress:
        run = job.finish(directory, sampler, saved, execution, on_progress)
    return answer(directory, run)


def answer(directory: Path, run: Run) -> Run:
    """Add to a saved run whatever it was asked for and still lacks."""
    if not run.questions:
        return run
    from hug.afterwards.asking import answered
    from hug.afterwards.draws import write_draws

    with resumable(directory):
        if run.answers is None:
            run = answered(run, may_skip=list(run.questions.combine))
            run.save(directory, overwrite=True)
        if run.questions.draws and DRAWS not in folder.requested_outputs(directory):
            with folder.publishing(directory) as draft:
                write_draws(draft, run, run.samples)
    return run


def present(directory: Path, run: Run, *, with_report: bool) -> None:
    """Print a saved result, and draw its report."""
    with resumable(directory):
        show_result(run)
        narrow = narrowed_run(run)
        if narrow.reference is not None:
            show_beside_reference(narrow, *narrow.reference)
        if narrow.answers is not None:
            show_answers(narrow.answers)
    if with_report:
        draw_report(directory, run)
    say(f"Results are in {directory}: {', '.join((*folder.OUTPUTS, *folder.requested_outputs(directory), FILE_NAME))}")
    if with_report:
        say(f"Open {directory / folder.REPORT} in a browser.")


def draw_report(directory: Path, run: Run) -> None:
    again = f"The results are safe in {directory}. Draw the report with: {command_on('report', directory)}"
    try:
        from hug.report import write_report

        write_report(run, directory, run.reference)
    except KeyboardInterrupt:
        raise Interrupted(f"Stopped. {again}") from None
    except HugError as error:
        raise Refused(f"{error} {again}") from error
    except Exception as error:
        raise Failed(f"The report could not be drawn ({type(error).__name__}: {error}). {again}") from error
