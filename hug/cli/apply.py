"""`hug apply`."""

from pathlib import Path
from typing import Any

import click

from hug.cli import options
from hug.cli.options import AFTERWARDS, PATH, READING, SectionedCommand


@click.command(
    cls=SectionedCommand,
    params=[flag for flag in options.flags_of(READING, AFTERWARDS) if flag.name != "tracers"],
    short_help="Give new samples their proportions, from a finished run.",
)
@click.argument("directory", type=PATH, metavar="DIR")
@click.argument("file")
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder for the new proportions.")
@click.option("--overwrite", is_flag=True, help="Replace an earlier result of `hug apply` in that folder.")
@options.excel_option
@options.quiet_option
def apply(directory: Path, file: str, out: Path, overwrite: bool, excel: bool, quiet: bool, **flags: Any) -> None:
    """Unmix the samples in FILE (- for standard input) by the sources of the run in DIR, which stay as they are."""
    from hug.afterwards.applying import FILES, applied, require_room
    from hug.afterwards.asking import amended, as_fitted
    from hug.afterwards.draws import require_draws
    from hug.cli.printing import describe_samples
    from hug.cli.shares import show_answers, show_proportions
    from hug.cli.terminal import say, warn
    from hug.results.questions import Questions
    from hug.runs.folder import requested_outputs, require_free
    from hug.runs.model import columns_of
    from hug.runs.record import load_run
    from hug.runs.workbook import WORKBOOK
    from hug.tables.samples.matching import read_like

    run = load_run(directory)
    require_room(out, overwrite=overwrite, inputs=[Path(file)])
    if excel:
        require_free(out, overwrite=overwrite, inputs=[Path(file)], names=[WORKBOOK])
    asked = AFTERWARDS.given(flags)
    questions = amended(Questions(combine=run.questions.combine), **asked)
    if questions.draws:
        require_draws(run.model)
    samples = read_like(
        file, run.samples, not_tracers=questions.columns + columns_of(run.settings), **READING.given(flags)
    )
    if not quiet:
        describe_samples(samples)
    warn(samples.warnings)
    result = applied(run, samples, amended(as_fitted(run, samples), **asked))
    result.save(out, overwrite=overwrite, excel=excel)
    show_proportions(samples, result.findings)
    if result.answers:
        show_answers(result.answers)
    warn(result.findings.warnings)
    say(f"Results are in {out}: {', '.join((*FILES, *requested_outputs(out)))}")
