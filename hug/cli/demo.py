"""`hug demo`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from hug.cli import options
from hug.cli.options import PATH
from hug.cli.settings import model_option
from hug.cli.simulate import true_names
from hug.errors import HugError

_DEMO_ORIGIN = "The paper's first synthetic set"


@click.command(short_help="Find the sources of a synthetic mixture, beside the true ones.")
@click.option("--out", type=PATH, default="hug-demo", metavar="DIR", help="The folder for results. Default: hug-demo.")
@click.option("--overwrite", is_flag=True, help="Replace a result there even if it is not an earlier demo's.")
@model_option
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="For data and chains. Default: 0.")
@options.no_report_option
@options.quiet_option
def demo(out: Path, overwrite: bool, model: str, **flags: Any) -> None:
    """Draw the paper's first synthetic set (200 samples of 4 sources in 3 tracers), and find its sources."""
    from hug.cli import running
    from hug.datasets import paper_mixture
    from hug.runs import folder

    overwrite = overwrite or _holds_demo(out)
    folder.require_free(out, overwrite=overwrite)
    mixture = paper_mixture(1, random_state=flags["seed"])
    truth = true_names(len(mixture.sources)), mixture.sources
    running.start(replace(mixture.samples, origin=_DEMO_ORIGIN), out, model, {}, truth, flags, overwrite=overwrite)


def _holds_demo(directory: Path) -> bool:
    from hug.runs.archive import read_archive

    try:
        return read_archive(directory)[0].samples.origin == _DEMO_ORIGIN
    except HugError:
        return False
