"""`hug detect`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hug.cli import options
from hug.cli.options import AFTERWARDS, EXECUTION, PATH, READING, SectionedCommand
from hug.cli.settings import SECTIONS, given_settings, model_option, read_input

if TYPE_CHECKING:
    from hug.results.questions import Questions
    from hug.tables import Samples


@click.command(
    cls=SectionedCommand,
    params=options.flags_of(READING, *SECTIONS, AFTERWARDS, EXECUTION),
    short_help="Find the samples' proportions, and any sources that you have not measured.",
)
@click.argument("file")
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder for the results.")
@click.option("--overwrite", is_flag=True, help="Replace a result in that folder. Other files there are kept.")
@model_option
@options.seed_option
@options.reference_option
@options.excel_option
@options.no_report_option
@options.quiet_option
def detect(file: str, out: Path, overwrite: bool, model: str, reference: Path | None, **flags: Any) -> None:
    """Find the proportion of each source in each sample of FILE (- for standard input).

    Give your analyses of the end-members with --known. Sources that you have not measured are sought in the samples.
    """
    from hug.cli import running
    from hug.runs import folder
    from hug.runs.workbook import WORKBOOK
    from hug.tables import read_sources

    settings = given_settings(model, flags)
    files = (file, reference, flags["known"], flags["candidates"], flags["offsets"], flags["prior"])
    inputs = [Path(path) for path in files if path is not None]
    folder.require_free(out, overwrite=overwrite, inputs=inputs)
    if flags["excel"]:
        folder.require_free(out, overwrite=overwrite, inputs=inputs, names=[WORKBOOK])
    samples, settings, questions = read_job(file, model, settings, flags)
    waters = None if reference is None else read_sources(reference, samples)
    running.start(samples, out, model, settings, waters, flags, overwrite=overwrite, questions=questions)


def read_job(
    file: str, model: str, settings: dict[str, Any], flags: dict[str, Any]
) -> tuple["Samples", dict[str, Any], "Questions"]:
    """All that the command reads and checks before it fits. `hug app` shows it."""
    from hug.results.questions import Questions

    questions = Questions()
    if asked := ({"group": settings["by"]} if "by" in settings else {}) | AFTERWARDS.given(flags):
        from hug.afterwards.asking import amended, check_before_fit

        questions = amended(questions, **asked)
    samples, settings = read_input(file, READING.given(flags), settings, model, questions)
    if asked:
        check_before_fit(questions, samples, model, settings)
    return samples, settings, questions
