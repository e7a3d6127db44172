"""The page of a run whose groups were fitted each alone. One diagram of all their sources would be no mixture."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from hug.afterwards.asking import answered
from hug.errors import HugError
from hug.report.derived.confidence import standing_of
from hug.report.page.frame import Panel
from hug.report.page.panels import panels_of
from hug.results.questions import Questions
from hug.runs.record import Run

SECTIONS = {
    "apart": "Result",
    "each-group": "The groups",
    "input": "What was read",
    "methods": "Methods",
    "repeat": "Settings",
}
_SHOWN = ("lead", "proportions", "timeline", "covariate")


def parts_of(whole: Run, runs: dict[str, Run]) -> tuple[dict[str, Any], list[Panel]]:
    """Names for the templates, and the figures."""
    columns = {name: getattr(whole.questions, name) for name in ("flow", "time", "date_order", "covariate")}
    fits, panels = [], []
    for number, (group, run) in enumerate(runs.items(), 1):
        # A group may lack a column that the others have.
        with suppress(HugError):
            run = answered(replace(run, questions=Questions(**columns)))
        fits.append({"group": group, "run": run, "standing": standing_of(run)})
        panels += [
            replace(panel, group=f"{panel.group}{number}", name=f"{panel.name}-group-{number}")
            for panel in panels_of(run)
            if panel.group in _SHOWN
        ]
    return {"fits": fits, "set_aside": whole.findings.diagnostics["screening"]["text"]}, panels
