"""`hug simulate`."""

import secrets
from pathlib import Path

import click

from hug.cli import options
from hug.cli.options import PATH, POSITIVE
from hug.errors import HugError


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

    SOURCES is laid out as for --known, and its means are used. Without it, the sources are the paper's.
    """
    from hug.cli.csv_output import sample_rows, write_table
    from hug.cli.terminal import say, warn
    from hug.datasets import make_mixture, paper_mixture
    from hug.runs.atomic import require_new_files
    from hug.tables.waters.sources import read_means

    if sources_file is not None and paper_set is not None:
        raise HugError("Give either a file of sources or --paper-set, not both.")
    inputs = [Path(sources_file)] if sources_file else []
    require_new_files([path for path in (out, truth) if path], overwrite=overwrite, inputs=inputs)
    drawn = secrets.randbits(32) if seed is None else seed
    if sources_file is None:
        paper = paper_mixture(paper_set or 1)
        layout, sources, size = paper.samples, paper.sources, len(paper.samples.ids)
        names = true_names(len(sources))
    else:
        layout = read_means(sources_file)
        warn([*layout.warnings, *(f"{column} is left out: {reason}." for column, reason in layout.left_out.items())])
        sources, names, size = layout.values, layout.ids, 200
    samples = make_mixture(
        sources, n_samples or size, tracers=layout.tracers, units=layout.units, random_state=drawn, **mixing
    ).samples
    if truth is not None:
        write_table(truth, ["source", *samples.labels], zip(names, *sources.T, strict=True))
    write_table(out, ["sample", *samples.labels], sample_rows(samples))
    if seed is None:
        say(f"Repeat this draw with --seed {drawn}", stderr=True)


def true_names(count: int) -> tuple[str, ...]:
    return tuple(f"true {number + 1}" for number in range(count))
