"""`hug screen`."""

from pathlib import Path
from typing import Any

import click

from hug.cli import options
from hug.cli.options import PATH, READING, SectionedCommand
from hug.cli.settings import BOTH, FULL, MEASURED, given_settings, read_input
from hug.errors import HugError

_SETTINGS = [
    *(flag for flag in options.flags_of(BOTH, FULL) if flag.name in ("n_sources", "carriers")),
    *(flag for flag in options.flags_of(MEASURED) if flag.name not in ("at_most", "expect", "refit", "pool_dates")),
]


@click.command(
    cls=SectionedCommand,
    params=[*options.flags_of(READING), *_SETTINGS],
    short_help="Show which tracers mix conservatively, without a fit.",
)
@click.argument("file")
@click.option("--out", type=PATH, default="hug-screen", metavar="DIR", help="The folder to fill. Default: hug-screen.")
@options.quiet_option
def screen(file: str, out: Path, quiet: bool, **flags: Any) -> None:
    """Test which tracers in FILE (- for standard input) mix, and draw the classical diagnostics."""
    from hug.cli.printing import describe_samples
    from hug.cli.terminal import say, warn
    from hug.full.screening import screen as screened
    from hug.report.page.screening import PAGE, write_screening
    from hug.results.tracer_tables import TRACERS
    from hug.runs import folder
    from hug.runs.archive import FILE_NAME

    names, files = (PAGE, TRACERS), [Path(file), *(each for each in flags.values() if isinstance(each, Path))]
    folder.require_free(out, overwrite=True, inputs=files, names=names)
    if (out / FILE_NAME).exists():
        raise HugError(f"{out} holds a run, whose own {TRACERS} and figures would be lost. Name another folder.")
    samples, settings = read_input(file, READING.given(flags), given_settings("full", flags), "full")
    if not quiet:
        describe_samples(samples)
    warn(samples.warnings)
    screening = screened(samples, **settings)
    with folder.claimed(out, overwrite=True, names=names):
        write_screening(screening, out)
    say(f"Chosen: {', '.join(screening.chosen)}", style="bold")
    say(screening.summary or "No tracer was set aside.")
    warn(screening.warnings)
    say(f"The verdicts are in {out / TRACERS}. Open {out / PAGE} in a browser.")
