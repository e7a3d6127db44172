"""Flags that several commands share."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

PATH = click.Path(path_type=Path, readable=False)
POSITIVE = click.IntRange(min=1)


class Flag(click.Option):
    """An option that the help lists under a heading."""

    def __init__(self, *arguments: Any, section: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section = section


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "section", "Options"), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


class Section:
    """Flags under one heading."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.flags: list[Flag] = []

    def add(self, names: str | Sequence[str], metavar: str | None, help: str, **settings: Any) -> None:
        names = [names] if isinstance(names, str) else names
        self.flags.append(Flag(names, section=self.title, metavar=metavar, help=help, **settings))

    def given(self, flags: dict[str, Any]) -> dict[str, Any]:
        """The values of this section's flags, without those that the user left alone."""
        names = {flag.name for flag in self.flags}
        return {name: value for name, value in flags.items() if name in names and value not in (None, ())}


def flags_of(*sections: Section) -> list[click.Parameter]:
    return list(dict.fromkeys(flag for section in sections for flag in section.flags))


def _refuse_nan(_: click.Context, __: click.Parameter, value: float | None) -> float | None:
    if value is not None and math.isnan(value):
        raise click.BadParameter("nan is not a number of seconds.")
    return value


def _share(_: click.Context, __: click.Parameter, text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a fraction such as 0.02 or 2%.") from None


READING = Section("Reading")
READING.add("--tracers", "A,B,C", "The columns to use as tracers. +A,B adds to those that Hug chooses.")
READING.add("--where", "COLUMN=VALUE", "Keep only these rows. May be repeated.", multiple=True)
READING.add("--sheet", "NAME", "The sheet of a workbook. Repeat it to join sheets of like columns.", multiple=True)
READING.add("--id-column", "NAME", "The column that names the samples.")
READING.add("--header-row", "N", "The row of column names, from 1; 0 if there is none.", type=int)
READING.add("--delimiter", "CHAR", "One character, 'tab' or 'space'.")
READING.add("--decimal", "CHAR", "The decimal mark: '.' or ','.")
READING.add(
    "--date-order",
    "dmy|mdy|ymd",
    "How to read a date such as 03/05/2024.",
    type=click.Choice(["dmy", "mdy", "ymd"], False),
)
READING.add("--encoding", "NAME", "The text's encoding, such as cp1250.")
READING.add("--missing", "TEXT", "A further cell text that means 'not measured'. May be repeated.", multiple=True)
READING.add("--transpose/--no-transpose", None, "Whether the samples are in columns.", default=None)
READING.add("--long/--no-long", None, "Whether each row holds one result.", default=None)
READING.add("--analyte-column", "NAME", "In a long table, the column that says what was measured.")
READING.add("--result-column", "NAME", "In a long table, the column of results.")
READING.add("--unit-column", "NAME", "In a long table, the column of units.")
READING.add("--sample-columns", "A,B", "In a long table, the columns that tell samples apart.")

AFTERWARDS = Section("Groups, flow and time")
AFTERWARDS.add("--group", "COLUMN", "Mean proportions for each value of this column, or of several: Site,Season.")
AFTERWARDS.add("--covariate", "COLUMN", "Proportions as a smooth function of this column, such as a distance.")
AFTERWARDS.add("--flow", "COLUMN", "Weight the mean proportions by this discharge.")
AFTERWARDS.add("--time", "COLUMN", "The samples' dates, or Date,Time. Gives plots through time.")
AFTERWARDS.flags += [flag for flag in READING.flags if flag.name == "date_order"]
AFTERWARDS.add("--combine", "NAME=A+B", "Also report the sum of some sources. May be repeated.", multiple=True)
AFTERWARDS.add(
    "--means",
    None,
    "Write the whole table's mean proportions, even without the flags above.",
    is_flag=True,
    default=None,
)
AFTERWARDS.add(
    "--draws",
    None,
    "Write draws.csv: random draws of the proportions, for your own statistics.",
    is_flag=True,
    default=None,
)

EXECUTION = Section("Long runs (no effect on the result)")
EXECUTION.add(("--jobs", "n_jobs"), "N", "Chains to run at once. Default: one per core.", type=POSITIVE)
EXECUTION.add("--scheduler", "ADDRESS", "Run the chains on this Dask cluster.")
EXECUTION.add(
    ("--checkpoint-every", "checkpoint_seconds"),
    "SECONDS",
    "Time between checkpoints. Default: 30.",
    type=click.FloatRange(min=0, min_open=True),
    callback=_refuse_nan,
)

seed_option = click.option(
    "--seed", type=click.IntRange(min=0), metavar="N", help="Makes the result repeatable. Default: drawn and recorded."
)
synthetic_noise_option = click.option(
    "--noise",
    default="0",
    callback=_share,
    metavar="SHARE",
    help="The sd of the error, as in 2% of the sources' range.",
)
quiet_option = click.option("--quiet", "-q", is_flag=True, help="Print only the result and warnings.")
no_report_option = click.option("--no-report", is_flag=True, help="Write no report.html and no figures.")
excel_option = click.option("--excel", is_flag=True, help="Also write results.xlsx, with your own columns in it.")
reference_option = click.option(
    "--reference", type=PATH, metavar="FILE", help="End-members to compare the result with. They do not affect the fit."
)
