"""A step of the page, from its template."""

import re
from functools import partial
from typing import Any

from flask import render_template
from markupsafe import Markup

from hug._wording import counted, keys_by_value, listed
from hug.app import offers
from hug.app.choices import ROLES
from hug.app.controls import CONTROLS, FLAG, STEPS, control_of
from hug.app.diagram import MOST_NAMED, diagram_of
from hug.app.preview import Preview
from hug.app.results import card_of, peculiarities
from hug.app.study import Study
from hug.report.text import percent, printable
from hug.runs.folder import REPORT
from hug.tables.limits import MAX_BYTES

_ASIDE = re.compile(r"^--[a-z-]+: (?=[A-Z])| \(--[a-z-]+\)(?=\.$)")
"""A flag that only says what a sentence is about. On the page, the sentence stands beside that control."""


def render_step(step: str, study: Study, preview: Preview, run: str) -> str:
    """`run` is the one whose report is shown, by default the latest."""
    fit, runs, choices = study.fit, study.runs, preview.choices
    failure = study.problem
    if failure and failure.changed_nothing and CONTROLS[failure.control].step != step:
        failure = None
    shown: dict[str, Any] = {"problem": failure, "command": []}
    if step == "results":
        run = run if run in runs else next(iter(runs))
        shown |= {"run": run, "cards": {name: card_of(study.folder / name) for name in runs}}
        shown |= {"peculiarities": peculiarities(runs)}
        shown |= {"command": runs[run].words, "has_report": (study.folder / run / REPORT).exists()}
    elif choices.get("samples"):
        problem = preview.problem(step)
        shown |= {"problem": failure or problem, "is_ready": problem is None, "command": choices.words}
        shown |= {"job": preview.job(step), "columns": offers.Columns(preview)}
    if step == "tracers" and preview.ticked:
        columns = [choices.get("group"), choices.get("time")]
        shown["diagram"] = diagram_of(preview.ticked, choices.get("x"), choices.get("y"), columns)
    html = render_template(
        f"{step}.html",
        **{"step": step, "study": study, "preview": preview, "choices": choices, "runs": runs, "fit": fit},
        **{"STEPS": STEPS, "CONTROLS": CONTROLS, "ROLES": ROLES, "MAX_BYTES": MAX_BYTES, "MOST_NAMED": MOST_NAMED},
        **{"offers": offers, "counted": counted, "listed": listed, "keys_by_value": keys_by_value, "percent": percent},
        worded=partial(_worded, study.names),
        **shown,
    )
    return printable(html)


def _worded(names: dict[str, str], message: str) -> Markup:
    """A message for the command line, with links to controls for its flags, and the user's own name for its file."""
    stored, colon, rest = _ASIDE.sub("", message).partition(": ")
    message = names.get(stored, stored) + colon + _ASIDE.sub("", rest)
    parts = FLAG.split(message)
    return Markup().join(_link(part) if place % 2 else part for place, part in enumerate(parts))


def _link(flag: str) -> Markup:
    if (name := control_of(flag)) is None:
        return Markup("<code>{}</code>").format(flag)
    return Markup('<a href="{0.step}#{1}" data-step>“{0.label}”</a>').format(CONTROLS[name], name)
