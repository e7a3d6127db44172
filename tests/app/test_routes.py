"""The page's requests, without a browser."""

import html
import os
import re
import shlex
from types import SimpleNamespace

import pytest

from hug.app.choices import LAYOUTS, Choices
from hug.app.controls import CONTROLS, STEPS
from hug.app.fit import Fit
from hug.app.results import peculiarities
from hug.app.routes import application_for
from hug.app.study import Study
from hug.cli import terminal
from hug.cli.app import _Detect
from hug.cli.detect import detect
from hug.errors import HugError


class Visitor:
    def __init__(self, folder):
        self.study = Study(folder)
        self.client = application_for(self.study, _Detect()).test_client()

    def upload(self, content, name="table.csv", slot="samples"):
        return self.client.post(f"/files/{slot}", query_string={"name": name}, data=content).status_code

    def do(self, action, name="", value="", **more):
        return self.client.post(f"/actions/{action}", data={"name": name, "value": value, **more}).status_code

    def see(self, step):
        response = self.client.get(f"/{step}")
        assert response.status_code == 200
        return response.text

    def problem(self, step):
        """The control that an error stands beside, and its words."""
        before, found, after = self.see(step).partition('<p id="problem"')
        if not found:
            return None
        control = [name for name in re.findall(r' id="([\w-]+)"', before) if name in (*CONTROLS, "fit", "main")][-1]
        return control, html.unescape(re.sub("<[^>]*>", "", after[after.index(">") + 1 : after.index("</p>")]))


@pytest.fixture
def visitor(tmp_path):
    (tmp_path / "study").mkdir()
    return Visitor(tmp_path / "study")


def test_every_control_stands_for_flags_that_the_command_has():
    flags = {"FILE", *(flag for each in detect.params for flag in (*each.opts, *each.secondary_opts))}
    assert {flag for name, control in CONTROLS.items() for flag in control.flags or [f"--{name}"]} <= flags
    assert {flag for layout in LAYOUTS.values() for flag in layout} <= flags


@pytest.mark.parametrize("name", ["../../out.csv", "/out.csv", "..\\out.csv", "hug.py", "-x", "a\0.csv", "x" * 900, ""])
def test_the_name_of_an_upload_is_never_a_path(visitor, tmp_path, name):
    assert visitor.upload(b"Cl,Mg\n1,2\n3,5\n", name) == 200
    written = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()}
    assert written - {"study/samples.csv", "study/samples.txt"} == {"study/hug-app.json"}
    assert "2 samples" in visitor.see("data")


@pytest.mark.parametrize("name", ["samples", "end-members", "out", "scheduler"])
def test_no_request_names_a_file_or_a_flag_of_its_own(visitor, name):
    assert visitor.do("set", name, "elsewhere") == 400


@pytest.mark.parametrize("path", ["runs/../hug-app.json", "runs/run-1/report.html", "static/../study.py", "frame"])
def test_only_results_are_given_out(visitor, path):
    visitor.do("example")
    assert visitor.client.get(f"/{path}").status_code == 404


def test_the_reader_s_question_is_asked_beside_its_control(visitor):
    visitor.upload(b"Sample\tCl\tMg\nA\t1,234\t2,345\nB\t3,456\t1,500\n", "mine.tsv")
    control, words = visitor.problem("data")
    assert (control, words[:10]) == ("decimal", "mine.tsv: ")
    assert "--" not in words
    assert 'href="data#decimal"' in visitor.see("fit")
    visitor.do("start")
    assert visitor.study.fit is None
    visitor.do("set", "decimal", ",")
    assert visitor.problem("data") is None
    assert ">1.234<" in visitor.see("data")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("header-row", "third"),
        ("id-column", "Absent"),
        ("sheet", "Absent"),
        ("encoding", "absent"),
        ("flow", "Site"),
        ("time", "Site"),
        ("carrier", "d18O"),
        ("noise", "Absent=5%"),
        ("seed", "-1"),
        ("sources", "several"),
        ("sources", "2"),
        ("covariate", "Site"),
        ("by", "Absent"),
        ("source-column", "Ca"),
        ("at-most", "absent=20%"),
        ("expect", "absent=30+-10%"),
    ],
)
def test_a_bad_choice_is_told_beside_its_control_and_can_be_undone(visitor, name, value):
    visitor.do("example")
    visitor.do("set", name, value)
    assert visitor.problem(CONTROLS[name].step)[0] == name
    assert visitor.problem("fit") is not None
    visitor.do("set", name, "")
    assert visitor.problem("fit") is None


def test_a_bad_table_of_end_members_is_told_beside_it(visitor):
    visitor.do("example")
    visitor.upload(b"Name,Colour\nrain,blue\nsoil,brown\n", "waters.csv", "end-members")
    control, words = visitor.problem("rows")
    assert (control, words[:12]) == ("end-members", "waters.csv: ")
    visitor.do("clear", "end-members")
    assert "No end-members" in visitor.see("rows")


def test_a_damaged_workbook_breaks_no_step(visitor):
    visitor.upload(b"PK\x03\x04 cut short", "cut.xlsx")
    assert visitor.problem("data")[0] == "samples"
    assert all("damaged" in visitor.see(step) for step in STEPS if step != "results")


def test_ticks_overrule_the_screening_until_they_agree_with_it(visitor):
    visitor.do("example")
    visitor.do("tick", "tracers", "pH", on="true")
    visitor.do("tick", "tracers", "Na", on="false")
    assert {"pH", "Ca"} <= set(visitor.study.choices.ticked("tracers")) - {"Na"}
    assert 'value="tracer pH"' in visitor.see("tracers")
    visitor.do("tick", "tracers", "pH", on="false")
    visitor.do("tick", "tracers", "Na", on="true")
    assert "--tracers" not in visitor.study.choices.command


def test_awkward_names_reach_the_command_whole(visitor, hug_command, monkeypatch):
    kinds = ["-it's; $(river)", 'a "spring", deep', ""]
    rows = (f'{k},"{kinds[k % 3].replace(chr(34), chr(34) * 2)}",{k + 1},{k * k + 1}.5\n' for k in range(12))
    visitor.upload(f'Sample,-Kind,Cl,"Iron, total (mg/L)"\n{"".join(rows)}'.encode())
    visitor.do("set", "subset", "-Kind")
    for kind in kinds[::2]:
        visitor.do("tick", "dropped", kind, on="false")
    assert "4 samples" in visitor.see("rows")
    monkeypatch.chdir(visitor.study.folder)
    words = shlex.split(visitor.study.choices.command)
    assert _Detect().job(words[2:])[0].ids == ("1", "4", "7", "10")


def test_a_study_opens_again_and_a_corrected_file_keeps_its_choices(visitor):
    visitor.upload(b"Cl,Mg\n1,2\n3,5\n")
    visitor.do("set", "seed", "7")
    again = Visitor(visitor.study.folder)
    again.upload(b"Cl,Mg\n1,2\n3,5\n4,4\n")
    assert again.study.choices.values == {"samples": "samples-2.csv", "seed": "7"}
    again.upload(b"Cl,Mg\n1,2\n3,5\n", "other.csv")
    assert again.study.choices.values == {"samples": "samples-3.csv"}


@pytest.mark.parametrize("content", ["", "[]", '{"choices": 1}'])
def test_a_damaged_record_is_refused(tmp_path, content):
    (tmp_path / "hug-app.json").write_text(content)
    with pytest.raises(HugError, match="damaged"):
        Study(tmp_path)


@pytest.mark.parametrize("cleared", ["seed", "end-members"])
def test_a_fit_that_fails_says_why(visitor, wait_until, cleared):
    """Without end-members, the remedy is a control of another step."""
    visitor.do("example")
    visitor.do("clear", cleared)
    visitor.do("set", "at-most", "absent=20%")
    visitor.study.start()
    wait_until(lambda: not visitor.client.get("/progress").json["running"])
    assert visitor.client.get("/progress").json["finished"] is False
    assert "end-member" in visitor.study.problem.text
    visitor.study.choices = visitor.study.choices.without("at-most")  # So that only the fit's own message is left.
    assert "end-member" in visitor.problem("fit")[1]
    assert visitor.study.runs == {}


def test_the_bar_follows_what_the_command_prints(visitor, monkeypatch, capsys):
    given, clock = {}, iter(range(100))
    monkeypatch.setattr("subprocess.Popen", lambda *_, **keywords: given.update(keywords) or SimpleNamespace())
    fit = Fit(visitor.study.choices, visitor.study.folder / "run-1")
    assert fit.progress.percent is None
    monkeypatch.setattr("os.environ", given["env"])
    monkeypatch.setattr(terminal, "monotonic", lambda: next(clock))
    with terminal.progress_bar("Sampling", quiet=False) as tell:
        for done in (0, 0.2, 0.4):
            tell(done)
    (visitor.study.folder / "run-1.log").write_text(capsys.readouterr().err)
    assert fit.progress.percent == 40
    os.utime(visitor.study.folder / "run-1.log", (0, 0))
    assert fit.progress == (None, "Working out the proportions")


def test_the_design_of_a_study_reaches_the_command(visitor, monkeypatch):
    visitor.do("example")
    chosen = {"by": "Site", "covariate": "Easting", "pool-dates": "yes", "refit": "yes", "try-water": "dilute"}
    for name, value in chosen.items():
        visitor.do("set", name, value)
    assert visitor.problem("fit") is None
    monkeypatch.chdir(visitor.study.folder)
    _, settings, _ = _Detect().job(visitor.study.choices.arguments("results"))
    assert [settings[name] for name in ("by", "covariate", "time", "refit")] == ["Site", "Easting", "", True]
    assert len(settings["candidates"]) == 1


def test_runs_of_one_table_say_what_sets_them_apart():
    first = Choices({"samples": "a.csv", "group": "Site", "kinds": "Type"}, {"known": ["rain"]})
    runs = {
        "run-1": first,
        "run-2": first.with_value("sources", "3").with_role("rain", "candidates"),
        "run-3": Choices({"samples": "b.csv", "seed": "2"}),
    }
    assert peculiarities(runs) == {
        "run-1": ["“rain” rows: end-member"],
        "run-2": ["Number of sources: 3", "“rain” rows: candidate"],
        "run-3": [],
    }
