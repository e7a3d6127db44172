"""The steps of the page, and the flag that each control stands for."""

import re
from typing import NamedTuple

STEPS = {
    "data": "Data",
    "rows": "Samples and end-members",
    "tracers": "Tracers",
    "fit": "Fit",
    "results": "Results",
}


class Control(NamedTuple):
    step: str
    label: str
    hint: str = ""
    flags: tuple[str, ...] = ()
    """Those that it helps to spell. If there are none, its name is a flag, and its value is that flag's."""
    is_switch: bool = False
    """Its flag takes no value."""


CONTROLS = {
    "samples": Control("data", "Table of analyses", flags=("FILE",)),
    "sheet": Control("data", "Sheet"),
    "joined": Control("data", "Join these sheets to it", flags=("--sheet",)),
    "decimal": Control("data", "Decimal mark"),
    "date-order": Control("data", "Order of dates"),
    "id-column": Control("data", "Samples' names"),
    "header-row": Control("data", "Row of column names", "Counted from 1, or 0 if there is none."),
    "delimiter": Control("data", "Separator"),
    "encoding": Control("data", "Encoding", "Such as cp1250."),
    "missing": Control("data", "Text for “not measured”", "Such as ND or -3."),
    "layout": Control("data", "Layout", flags=("--transpose", "--no-transpose", "--long", "--no-long")),
    "analyte-column": Control("data", "Column of analytes"),
    "result-column": Control("data", "Column of results"),
    "unit-column": Control("data", "Column of units"),
    "sample-columns": Control("data", "Columns that tell samples apart", "Such as Site,Date."),
    "kinds": Control("rows", "Kinds of rows", flags=("--where", "--known-where", "--candidates-where")),
    "subset": Control("rows", "Leave out rows by", flags=("--where",)),
    "end-members": Control("rows", "Table of end-members", flags=("--known", "--candidates")),
    "end-member-sheet": Control("rows", "End-members' sheet", flags=("--known-sheet", "--candidates-sheet")),
    "standing": Control("rows", "Take them as", flags=("--known", "--candidates")),
    "source-column": Control("rows", "End-members' names"),
    "group": Control("rows", "Site", "Gives means by site."),
    "time": Control("rows", "Date", "Gives plots through time."),
    "flow": Control("rows", "Flow", "Weights the means."),
    "covariate": Control("rows", "Covariate", "Gives proportions against a distance or depth."),
    "by": Control("rows", "Own end-members for each", "Site, season or event."),
    "pool-dates": Control("rows", "Average over dates", "Otherwise dated end-members follow the date.", is_switch=True),
    "tracers": Control("tracers", "Tracers", flags=("--tracers",)),
    "carrier": Control("tracers", "Carrier of an isotope ratio", "Such as d15N=NO3, or d15N=none."),
    "sources": Control("fit", "Number of sources"),
    "noise": Control("fit", "Analytical error", "One sd, such as 5%, or Cl=3%,d18O=0.1."),
    "at-most": Control("fit", "Largest proportion", "Of an end-member, such as rain=20%."),
    "expect": Control("fit", "Expected proportion", "A mean and its sd, such as rain=30+-10%."),
    "try-water": Control("fit", "Further candidate", "One that needs no analysis."),
    "combine": Control("fit", "Sum of sources", "Such as old=soil+groundwater."),
    "seed": Control("fit", "Seed", "The same seed gives the same numbers."),
    "refit": Control("fit", "Refit the end-members", "Lets the samples move them from their analyses.", is_switch=True),
}
FLAG = re.compile(r"(?<![^\s(])'?(--[a-z]+(?:-[a-z]+)*)'?")
_BY_FLAG = {flag: name for name, control in reversed(CONTROLS.items()) for flag in control.flags or [f"--{name}"]}


def control_of(flag: str) -> str | None:
    return _BY_FLAG.get(flag)


class Problem(NamedTuple):
    """An error, and the control that mends it."""

    control: str
    text: str
    changed_nothing: bool = False
    """A file was refused, so the study can go on."""

    @classmethod
    def of(cls, text: str, otherwise: str) -> "Problem":
        """Hug's messages name the flag that is the remedy."""
        return cls(next(filter(None, map(control_of, FLAG.findall(text))), otherwise), text)
