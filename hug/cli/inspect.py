"""`hug inspect`."""

from typing import Any

import click

from hug.cli import options
from hug.cli.options import READING, SectionedCommand


@click.command(cls=SectionedCommand, params=options.flags_of(READING), short_help="Show how a table is understood.")
@click.argument("file")
@click.option("--csv", "as_csv", is_flag=True, help="Print every sample as clean CSV.")
def inspect(file: str, as_csv: bool, **flags: Any) -> None:
    """Show the table in FILE (- for standard input) as `hug detect` would read it."""
    from hug.cli.csv_output import sample_rows, write_table
    from hug.cli.printing import describe_samples, show_tracers
    from hug.cli.terminal import warn
    from hug.tables import read_samples

    samples = read_samples(file, **READING.given(flags))
    describe_samples(samples, stderr=as_csv)
    if as_csv:
        write_table(None, ["sample", *samples.labels], sample_rows(samples))
    else:
        show_tracers(samples)
    warn(samples.warnings)
