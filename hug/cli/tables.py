"""`hug inspect` and `hug simulate`: the commands whose product is a table of samples."""

import io
import math
import secrets
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hug.cli import options
from hug.cli.options import PATH, POSITIVE, READING, SectionedCommand
from hug.errors import HugError

if TYPE_CHECKING:
    from hug.tables import Samples


@click.command(cls=SectionedCommand, params=options.flags_of(READING), short_help="Show how a table is understood.")
@click.argument("file")
@click.option("--csv", "as_csv", is_flag=True, help="Print every sample as clean CSV.")
def inspect(file: str, as_csv: bool, **flags: Any) -> None:
    """Show the table in FILE (- for standard input) as `hug detect` would read it."""
    from hug.cli.printing import describe_samples, show_tracers
    from hug.cli.terminal import warn
    from hug.tables import read_samples

    samples = read_samples(file, **READING.given(flags))
    describe_samples(samples, stderr=as_csv)
    if as_csv:
        _write_table(None, ["sample", *samples.labels], _sample_rows(samples))
    else:
        show_tracers(samples)
    warn(samples.warnings)


@click.command(short_help="Write a synthetic mixture.")
@click.argument("sources_file", required=False, metavar="[SOURCES]")
@click.option("--paper-set", type=click.IntRange(1, 2), metavar="1|2", help="A synthetic set of the paper. Default: 1.")
@click.option("--samples", "n_samples", type=POSITIVE, metavar="N", help="Default: 200, or 100 for the second set.")
@options.synthetic_noise_option
@click.option(
    "--evenness", default=1.0, metavar="X", help="Below 1, samples are purer; above, better mixed. Default: 1."
)
@options.seed_option
@click.option("--out", type=PATH, metavar="FILE", help="Default: standard output.")
@click.option("--truth", type=PATH, metavar="FILE", help="Also write the true sources, as --reference takes them.")
@click.option("--overwrite", is_flag=True, help="Replace existing files.")
def simulate(
    sources_file: str | None,
    paper_set: int | None,
    n_samples: int | None,
    seed: int | None,
    out: Path | None,
    truth: Path | None,
    overwrite: bool,
    **mixing: float,
) -> None:
    """Mix sources in random proportions, and write the samples as CSV.

    SOURCES is a table with a row per source, such as a sources.csv. Without it, the sources are the paper's.
    """
    from hug.cli.terminal import say, warn
    from hug.datasets import make_mixture, paper_mixture
    from hug.runs.atomic import require_new_files
    from hug.tables import read_samples

    if sources_file is not None and paper_set is not None:
        raise HugError("Give either a file of sources or --paper-set, not both.")
    require_new_files([path for path in (out, truth) if path], overwrite=overwrite)
    drawn = secrets.randbits(32) if seed is None else seed
    if sources_file is None:
        paper = paper_mixture(paper_set or 1)
        layout, sources, size = paper.samples, paper.sources, len(paper.samples.ids)
        names = true_names(len(sources))
    else:
        layout = read_samples(sources_file)
        warn([*layout.warnings, *(f"{column} is left out: {reason}." for column, reason in layout.left_out.items())])
        sources, names, size = layout.values, layout.ids, 200
    samples = make_mixture(
        sources, n_samples or size, tracers=layout.tracers, units=layout.units, random_state=drawn, **mixing
    ).samples
    if truth is not None:
        _write_table(truth, ["source", *samples.labels], zip(names, *sources.T, strict=True))
    _write_table(out, ["sample", *samples.labels], _sample_rows(samples))
    if seed is None:
        say(f"Repeat this draw with --seed {drawn}", stderr=True)


def true_names(count: int) -> tuple[str, ...]:
    return tuple(f"true {number + 1}" for number in range(count))


def _sample_rows(samples: "Samples") -> Iterator[list[object]]:
    for row, name in enumerate(samples.ids):
        cells: list[object] = samples.values[row].tolist()
        for tracer in samples.censored[row].nonzero()[0]:
            limit = float(samples.limits[row, tracer])
            cells[tracer] = "<" if math.isnan(limit) else f"<{limit!r}"
        yield [name, *cells]


def _write_table(path: Path | None, header: list[str], rows: Iterable[Iterable[object]]) -> None:
    from hug.cli.terminal import writing_to
    from hug.runs.atomic import replacing
    from hug.tables.writing import write_csv

    if path is not None:
        with replacing(path) as file:
            write_csv(file, header, rows)
    elif sys.stdout is not None:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            # Data for a file or a program must not lose characters to the console's code page.
            sys.stdout.reconfigure(encoding="utf-8", errors="replace", write_through=False)
        with writing_to(sys.stdout):
            write_csv(sys.stdout, header, rows)
            sys.stdout.flush()
