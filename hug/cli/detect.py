"""`hug detect`."""

from pathlib import Path
from typing import Any

import click

from hug.cli import options
from hug.cli.options import EXECUTION, PATH, READING, SectionedCommand
from hug.cli.settings import SECTIONS, given_settings, model_option, parse_settings


@click.command(
    cls=SectionedCommand,
    params=options.flags_of(READING, *SECTIONS, EXECUTION),
    short_help="Find the sources in a table.",
)
@click.argument("file")
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder for the results.")
@click.option("--overwrite", is_flag=True, help="Replace a result in that folder. Other files there are kept.")
@model_option
@options.seed_option
@options.reference_option
@options.no_report_option
@options.quiet_option
def detect(file: str, out: Path, overwrite: bool, model: str, reference: Path | None, **flags: Any) -> None:
    """Find the number, compositions and proportions of the sources mixed in FILE (- for standard input)."""
    from hug.cli import running
    from hug.runs import folder
    from hug.tables import read_samples, read_sources

    settings = given_settings(model, flags)
    inputs = [Path(path) for path in (file, reference, flags["known"], flags["prior"]) if path is not None]
    folder.require_free(out, overwrite=overwrite, inputs=inputs)
    samples = read_samples(file, **READING.given(flags))
    waters = None if reference is None else read_sources(reference, samples)
    running.start(samples, out, model, parse_settings(settings, samples), waters, flags, overwrite=overwrite)
