"""The requests of the page: a step to show, a choice to keep, a fit to start or stop, a file to take or give."""

from dataclasses import replace
from typing import Any

from flask import Flask, abort, redirect, request, send_file, url_for
from werkzeug.wrappers import Response

from hug.app.choices import ROLES, SLOTS, Choices
from hug.app.controls import CONTROLS, STEPS, Problem
from hug.app.page import render_step
from hug.app.preview import Detect, Preview, Reader
from hug.app.results import packed
from hug.app.study import Study
from hug.errors import HugError
from hug.runs.folder import REPORT
from hug.runs.workbook import WORKBOOK
from hug.tables.limits import require_bytes

# The browser enforces these: no request to any other place, and no script but the page's own file.
_OF_THE_PAGE = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_OF_THE_REPORT = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"
_HEADERS = {"Referrer-Policy": "no-referrer", "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
_SET_BY_VALUE = (CONTROLS.keys() - {*SLOTS, "joined", "tracers"}) | {"x", "y"}


def application_for(study: Study, detect: Detect) -> Flask:
    application, reader = Flask(__name__), Reader(detect, study.folder)
    application.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}

    @application.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Content-Security-Policy", _OF_THE_PAGE)
        return response

    @application.errorhandler(HugError)
    def explain(error: HugError) -> tuple[str, int]:
        slot = (request.view_args or {}).get("slot")
        study.problem = Problem(slot or "fit", str(error), changed_nothing=slot is not None)
        return str(error), 422

    @application.get("/")
    def begin() -> Response:
        return redirect(url_for("show", step="results" if study.runs else "data"))

    @application.get("/<step>")
    def show(step: str) -> str | Response:
        if step not in STEPS:
            abort(404)
        if step != "data" and not (study.runs if step == "results" else study.choices.get("samples")):
            return redirect(url_for("show", step="fit" if study.choices.get("samples") else "data"))
        return render_step(step, study, Preview(reader, study.choices), request.args.get("run", ""))

    @application.get("/progress")
    def progress() -> dict[str, Any]:
        if fit := study.fit:
            return {"running": True, **fit.progress._asdict()}
        return {"running": False, "finished": not (study.problem or study.was_stopped)}

    @application.post("/files/<slot>")
    def upload(slot: str) -> str:
        if slot not in SLOTS:
            abort(404)
        # Of a file that is too large, the page sends only the size.
        require_bytes(request.args.get("size", 0, int), "The file")
        study.add_file(slot, request.args.get("name", ""), request.get_data())
        return ""

    @application.post("/actions/<action>")
    def act(action: str) -> str:
        # No process can be given a null character in an argument.
        name, value = (request.form.get(field, "").replace("\0", "") for field in ("name", "value"))
        is_on = request.form.get("on") == "true"
        match action:
            case "set" if name in _SET_BY_VALUE:
                study.change(lambda choices: choices.with_value(name, value))
            case "tick" if name in ("joined", "dropped"):
                study.change(lambda choices: choices.with_tick(name, value, is_on != (name == "dropped")))
            case "tick" if name == "tracers":
                study.change(lambda choices: _with_tracer(Preview(reader, choices), value, is_on))
            case "role" if value in ROLES:
                column = request.form.get("column", "")
                study.change(lambda choices: _by_kinds(choices, column).with_role(name, value))
            case "clear" if name != "samples":
                follower = ["end-member-sheet"] if name == "end-members" else []
                study.change(lambda choices: choices.without(name, *follower))
            case "reuse" if name in study.runs:
                study.change(lambda _: study.runs[name])
            case "example":
                study.take_example()
            case "start" if study.choices.get("samples"):
                if not Preview(reader, study.choices).problem("fit"):
                    study.start()
            case "stop":
                study.stop()
            case _:
                abort(400)
        return ""

    @application.get("/runs/<name>/<file>")
    def download(name: str, file: str) -> Response:
        if (choices := study.runs.get(name)) is None:
            abort(404)
        if file == "folder.zip":
            return send_file(packed(study.folder / name, choices), download_name=f"hug-{name}.zip", as_attachment=True)
        if file not in (REPORT, WORKBOOK) or not (path := study.folder / name / file).is_file():
            abort(404)
        response = send_file(path, download_name=f"hug-{name}{path.suffix}", as_attachment=file == WORKBOOK)
        response.headers["Content-Security-Policy"] = _OF_THE_REPORT
        return response

    return application


def _by_kinds(choices: Choices, column: str) -> Choices:
    """The page may show a column that was only suggested."""
    return choices if choices.get("kinds") == column else choices.with_value("kinds", column)


def _with_tracer(preview: Preview, tracer: str, is_ticked: bool) -> Choices:
    """The choice goes back to screening whenever the ticks are those that it gave."""
    choices, screening = preview.choices, preview.screening
    ticked = [name for name in preview.tracers if name != tracer] + [tracer] * is_ticked
    if screening and set(ticked) == set(screening.chosen):
        return choices.without("tracers")
    return replace(choices, lists=choices.lists | {"tracers": ticked})
