"""`hug detect` and `hug demo`: the commands that start a run."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hug.cli import options
from hug.cli.options import EXECUTION, PATH, READING, SectionedCommand
from hug.cli.settings import SECTIONS, given_settings, model_option, parse_settings
from hug.cli.tables import true_names
from hug.errors import HugError
from hug.models import model_class

if TYPE_CHECKING:
    from hug._typing import Floats
    from hug.tables import Samples

_DEMO_ORIGIN = "The paper's first synthetic set"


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
    from hug.runs import folder
    from hug.tables import read_samples, read_sources

    settings = given_settings(model, flags)
    inputs = [Path(path) for path in (file, reference, flags["known"], flags["prior"]) if path is not None]
    folder.require_free(out, overwrite=overwrite, inputs=inputs)
    samples = read_samples(file, **READING.given(flags))
    waters = None if reference is None else read_sources(reference, samples)
    _run(samples, out, model, parse_settings(settings, samples), waters, flags)


@click.command(short_help="Find the sources of a synthetic mixture, beside the true ones.")
@click.option("--out", type=PATH, default="hug-demo", metavar="DIR", help="The folder for results. Default: hug-demo.")
@click.option("--overwrite", is_flag=True, help="Replace a result there even if it is not an earlier demo's.")
@model_option
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="For data and chains. Default: 0.")
@options.no_report_option
@options.quiet_option
def demo(out: Path, overwrite: bool, model: str, **flags: Any) -> None:
    """Draw the paper's first synthetic set (200 samples of 4 sources in 3 tracers), and find its sources."""
    from hug.datasets import paper_mixture
    from hug.runs import folder

    folder.require_free(out, overwrite=overwrite or _holds_demo(out))
    mixture = paper_mixture(1, random_state=flags["seed"])
    truth = true_names(len(mixture.sources)), mixture.sources
    _run(replace(mixture.samples, origin=_DEMO_ORIGIN), out, model, {}, truth, flags)


def _holds_demo(directory: Path) -> bool:
    from hug.runs.archive import read_archive

    try:
        return read_archive(directory)[0].samples.origin == _DEMO_ORIGIN
    except HugError:
        return False


def _run(
    samples: "Samples",
    directory: Path,
    model: str,
    settings: dict[str, Any],
    reference: "tuple[tuple[str, ...], Floats] | None",
    flags: dict[str, Any],
) -> None:
    from hug.cli import running
    from hug.cli.printing import describe_samples
    from hug.cli.terminal import warn
    from hug.runs import job
    from hug.runs.model import begin

    if not flags["quiet"]:
        describe_samples(samples)
    warn(samples.warnings)
    sampler, start = begin(model_class(model)(**settings | {"random_state": flags["seed"]}), samples)
    start = replace(start, reference=reference, with_report=not flags["no_report"])
    job.settle_in(directory, start)
    run = running.finish(directory, sampler, start, job.Execution(**EXECUTION.given(flags)), quiet=flags["quiet"])
    running.present(directory, run, with_report=start.with_report)
