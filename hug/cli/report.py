"""`hug report`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from hug.cli import options
from hug.cli.options import AFTERWARDS, PATH, SectionedCommand


def _count_or_auto(_: click.Context, __: click.Parameter, text: str | None) -> str | None:
    if text is not None and text != "auto" and not (text.isdecimal() and len(text) < 10):
        raise click.BadParameter(f"{text!r} is neither a whole number nor 'auto'.")
    return text


@click.command(
    cls=SectionedCommand,
    params=options.flags_of(AFTERWARDS),
    short_help="Summarise a saved run, and draw its report again.",
)
@click.argument("directory", type=PATH, metavar="DIR")
@click.option(
    "--sources",
    metavar="N|auto",
    callback=_count_or_auto,
    help="Group a planar run's patterns into N sources. The tables are rewritten to match; the chains are kept.",
)
@options.reference_option
@click.option("--columns-from", metavar="FILE", help="A table of the same samples, with columns that the run lacks.")
@options.excel_option
@options.no_report_option
@click.option("--out", type=PATH, metavar="DIR", help="Write everything to this folder, and leave the first as it is.")
@click.option("--overwrite", is_flag=True, help="Replace a result in the --out folder.")
def report(
    directory: Path,
    sources: str | None,
    reference: Path | None,
    columns_from: str | None,
    excel: bool,
    no_report: bool,
    out: Path | None,
    overwrite: bool,
    **flags: Any,
) -> None:
    """Draw report.html and its figures again from the finished run in DIR. No chain is run."""
    from hug.afterwards.asking import amended, answered, as_fitted
    from hug.afterwards.draws import require_draws
    from hug.cli import running
    from hug.cli.terminal import warn
    from hug.reopening import regroup
    from hug.runs import folder
    from hug.runs.archive import FILE_NAME, write_archive
    from hug.runs.lock import locked
    from hug.runs.record import load_run
    from hug.tables import read_sources
    from hug.tables.samples.joining import with_columns_from

    hold = click.get_current_context().with_resource
    target = out or folder.holding(directory)
    if out is None:
        hold(locked(target))
    run = load_run(directory)
    run = replace(run, with_workbook=True) if excel else run
    asked = AFTERWARDS.given(flags)
    rewrites_tables = bool(asked or columns_from) or out is not None or sources is not None
    if rewrites_tables:
        folder.require_free(target, overwrite=overwrite or out is None, inputs=[reference] if reference else [])
    if reference is not None:
        run = replace(run, reference=read_sources(reference, run.samples))
    if sources is not None:
        run = regroup(run, None if sources == "auto" else int(sources))
        if run.questions.combine:
            warn([f"The sources are numbered anew. Check the sums of --combine: {', '.join(run.questions.combine)}."])
    if asked or columns_from or sources is not None:
        questions = amended(run.questions or as_fitted(run, run.samples), **asked)
        samples = with_columns_from(columns_from, run.samples, questions.columns) if columns_from else run.samples
        earlier = [name for name, terms in questions.combine.items() if run.questions.combine.get(name) == terms]
        if questions.draws:
            require_draws(run.model)
        run = answered(replace(run, samples=samples, questions=questions), may_skip=earlier)
    if rewrites_tables:
        hold(folder.claimed(target, overwrite=overwrite or out is None))
        run.save(target, overwrite=True)
    elif excel:
        with folder.publishing(target) as draft:
            write_archive(draft / FILE_NAME, run, run.findings)
            run.write_workbook(draft, run)
    elif reference is not None:
        write_archive(target / FILE_NAME, run, run.findings)
    warn(run.samples.warnings)
    running.present(target, running.answer(target, run), with_report=not no_report)
