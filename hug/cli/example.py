"""`hug example`."""

from pathlib import Path

import click

from hug.cli.options import PATH


@click.command(short_help="Write the files of a simulated study to learn on.")
@click.option("--out", type=PATH, default=".", metavar="DIR", help="The folder for the files. Default: this one.")
@click.option("--overwrite", is_flag=True, help="Replace files of the same names.")
def example(out: Path, overwrite: bool) -> None:
    """Write a simulated study: samples of a stream, analyses of its three end-members, and the true proportions."""
    from hug.cli.terminal import say
    from hug.example import write_example

    stream, end_members, truth = write_example(out, overwrite=overwrite)
    say(
        f"Wrote a simulated study of a mountain stream:\n"
        f"  {stream}: samples from four sites, through two seasons of snowmelt\n"
        f"  {end_members}: repeated analyses of snowmelt, soil water and groundwater\n"
        f"  {truth}: the proportions that were mixed, to compare your result with\n"
        f"{'Try' if out == Path() else 'In that folder, try'}:\n"
        f"  hug detect {stream.name} --known {end_members.name} --group Site --time Date --flow Discharge "
        "--excel --out results"
    )
