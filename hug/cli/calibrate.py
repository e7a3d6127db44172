"""`hug calibrate`."""

from pathlib import Path
from typing import Any

import click

from hug.cli import options
from hug.cli.options import PATH, POSITIVE


@click.command(short_help="Fit the planar model's prior to tables of your size.")
@click.option("--out", type=PATH, required=True, metavar="FILE", help="The prior, for `hug detect --prior FILE`.")
@click.option("--overwrite", is_flag=True, help="Replace that file.")
@click.option("--samples", "n_samples", type=int, metavar="N", help="Samples in each mixture. Default: 200.")
@click.option("--tracers", "n_tracers", type=int, metavar="N", help="The number of tracers. Default: 3.")
@click.option("--sources", "n_sources", type=int, metavar="N", help="The number of sources. Default: 4.")
@options.synthetic_noise_option
@click.option("--candidates", "n_candidates", type=int, metavar="N", help="Sets of weights to try. Default: 100.")
@click.option("--sets", "n_sets", type=int, metavar="N", help="Mixtures to try each on. Default: 4.")
@click.option("--iterations", type=int, metavar="N", help="The length of each trial. Default: 3500.")
@click.option("--jobs", "n_jobs", type=POSITIVE, metavar="N", help="Trials to run at once. Default: one per core.")
@options.seed_option
@options.quiet_option
def calibrate(out: Path, overwrite: bool, seed: int | None, quiet: bool, **flags: Any) -> None:
    """Try fixed energy weights on synthetic mixtures, and fit a Gaussian prior to those that find the sources."""
    from hug.cli.terminal import progress_bar, say, show_table
    from hug.planar.calibration import calibrate_prior
    from hug.planar.prior import complete_prior, write_prior
    from hug.runs.atomic import require_new_files

    require_new_files([out], overwrite=overwrite)
    given = {name: value for name, value in flags.items() if value is not None}
    with progress_bar("Calibrating", quiet=quiet) as on_progress:
        found = calibrate_prior(**given, random_state=seed, on_progress=on_progress)
    write_prior(found.prior, out)
    priors = (found.prior, complete_prior())
    show_table(
        ["", "mean", "variance", "paper's mean", "paper's variance"],
        (
            [weight, *(f"{prior[weight][moment]:.4g}" for prior in priors for moment in ("mean", "variance"))]
            for weight in found.prior
        ),
    )
    say(
        f"On fresh mixtures, the sources were missed by {found.error:.1f}% of their range with this prior, and by "
        f"{found.paper_error:.1f}% with the paper's (seed {found.seed})."
    )
    say(f"The prior is in {out}. Give it to `hug detect --model planar` with --prior.")
