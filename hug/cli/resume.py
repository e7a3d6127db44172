"""`hug resume`."""

from pathlib import Path
from typing import Any

import click

from hug.cli import options
from hug.cli.options import EXECUTION, PATH, SectionedCommand

_STARTS_AGAIN = (
    "The {model} model's chain has changed since Hug {version} began this run, so it starts again from the saved "
    "samples, settings and seed."
)


@click.command(cls=SectionedCommand, params=options.flags_of(EXECUTION), short_help="Continue an interrupted run.")
@click.argument("directory", type=PATH, metavar="DIR")
@options.no_report_option
@options.quiet_option
def resume(directory: Path, no_report: bool, quiet: bool, **flags: Any) -> None:
    """Continue the run in DIR from its last checkpoint, to exactly the result of an uninterrupted run."""
    from hug.cli import running
    from hug.cli.terminal import say, warn
    from hug.reopening import is_outdated, sampler_of, start_again
    from hug.runs import folder, job
    from hug.runs.archive import read_archive
    from hug.runs.lock import locked
    from hug.runs.record import Run

    directory = folder.holding(directory)
    click.get_current_context().with_resource(locked(directory))
    saved, findings = read_archive(job.checkpoint_in(directory))
    warn(saved.samples.warnings)
    folder.remove_drafts(directory)
    with_report = saved.with_report and not no_report
    if findings is None:
        if is_outdated(saved):
            warn([_STARTS_AGAIN.format(model=saved.model, version=saved.version)])
            sampler, saved = start_again(saved)
        else:
            sampler = sampler_of(saved)
        run = running.finish(directory, sampler, saved, flags, quiet=quiet)
    else:
        if not quiet:
            say(f"The chains in {directory} have already finished.", stderr=True)
        run = Run.of(saved, findings)
        job.restore_outputs(directory, run)
        run = running.answer(directory, run)
        with_report = with_report and not (directory / folder.REPORT).exists()
    running.present(directory, run, with_report=with_report)
