import csv
import inspect
import json
from unittest.mock import Mock

import numpy as np
import pytest

import hug
from hug import load_run, read_samples
from hug.cli.settings import SECTIONS, parse_settings
from hug.models import MODELS, model_class

PLANAR = ("--model", "planar", "--iterations", 350, "--no-report")
FULL = ("--iterations", 100, "--max-sources", 4, "--no-report")
RESULTS = {"sources.csv", "uncertainty.csv", "proportions.csv", "summary.json", "methods.txt", "run.npz"}


@pytest.fixture
def detect(hug_command, wells_file, tmp_path):
    return lambda *flags, **options: hug_command("detect", wells_file, "--out", tmp_path / "out", *flags, **options)


@pytest.mark.filterwarnings("ignore::hug.HugWarning")
@pytest.mark.parametrize(("flags", "estimator"), [(PLANAR, "PlanarHug"), (FULL, "FullHug")])
def test_the_command_gives_what_python_gives(detect, flags, estimator, wells_file, tmp_path, files_in):
    printed = detect(*flags).stdout
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    fitted = getattr(hug, estimator)(**summary["settings"], random_state=summary["seed"]).fit(read_samples(wells_file))
    with (tmp_path / "out/sources.csv").open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header == ["source", "Cl (mg/L)", "Mg (mg/L)", "δ18O (‰)"]
    np.testing.assert_array_equal(np.array(rows)[:, 1:].astype(float), fitted.sources_)
    assert set(files_in(tmp_path / "out")) == RESULTS | ({"tracers.csv"} if estimator == "FullHug" else set())
    assert f"seed {summary['seed']}" in printed
    assert summary["verdict"] in printed
    assert ("90% interval" in printed) == (estimator == "FullHug")
    chloride = next(line for line in printed.splitlines() if line.startswith("Cl (mg/L)")).split()[2:]
    np.testing.assert_allclose(np.array(chloride, dtype=float), fitted.sources_[:, 0], rtol=0.006)


def test_every_setting_has_a_flag_and_every_flag_a_setting():
    parameters = {name for model in MODELS for name in inspect.signature(model_class(model)).parameters}
    flags = {flag.name.removesuffix("_where").removesuffix("_sheet") for section in SECTIONS for flag in section.flags}
    shared = {"n_jobs", "scheduler", "random_state", "group", "covariate", "time", "date_order"}
    of_reading = {"source_column", "pool_dates", "try_water"}
    assert flags - of_reading == parameters - shared - {"keep"}  # --tracers +NAME sets keep


@pytest.mark.parametrize(
    ("typed", "parsed"),
    [
        ({"noise": ("cl=5%, δ18O (‰)=0.1",)}, {"noise": {"Cl": "5%", "δ18O": 0.1}}),
        ({"noise": ("Mg=1", "2.5 %")}, {"noise": {"Cl": "2.5%", "Mg": 1.0, "δ18O": "2.5%"}}),
        ({"bounds": ("Cl=0:500,δ18O=:−2", "Mg=1:")}, {"bounds": {"Cl": [0, 500], "δ18O": [None, -2], "Mg": [1, None]}}),
        ({"margin": "0.5"}, {"margin": 0.5}),
        ({"margin": "1,2-DCE=2,Cl=3"}, {"margin": {"1,2-DCE": 2, "Cl": 3}}),
        ({"plane_weights": "1,2"}, {"plane_weights": [1, 2]}),
        (
            {"at_most": ("rain=20%,sea water=0.05", "soil=100%")},
            {"at_most": {"rain": 0.2, "sea water": 0.05, "soil": 1}},
        ),
        ({"carriers": ("d18o=cl", "Mg=none")}, {"carriers": {"δ18O": "Cl", "Mg": None}}),
    ],
)
def test_flags_become_settings(wells_file, typed, parsed):
    assert parse_settings(typed, read_samples(wells_file)) == parsed


def test_a_standard_water_is_tried_as_a_candidate(detect, tmp_path):
    assert "the samples need none" in detect("--try-water", "seawater", "--no-report", "--seed", 1).stdout
    assert load_run(tmp_path / "out").settings["candidates"].keys() == {"seawater"}


def test_known_sources_keep_their_names_and_values_in_the_full_model(detect, tmp_path):
    (tmp_path / "known.csv").write_text("source,Cl,Mg\nbrine,200,20\n")
    detect(*FULL, "--known", tmp_path / "known.csv", "--noise", "Cl=1%", "--sources", 3, "--seed", 1)
    run = load_run(tmp_path / "out")
    assert run.settings["known"] == {"brine": {"Cl": 200, "Mg": 20}}
    np.testing.assert_allclose(run.sources.loc["brine"], [200, 20, -4], rtol=0.1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ((*PLANAR, "--noise", "Cl=5%"), "planar model does not take --noise. Leave it out, or use --model full"),
        (("--planes", "Cl:Mg", "--kept", 5), "full model does not take --planes, --kept"),
        ((*PLANAR, "--tracers", "Cll,Mg"), "Cl"),
        ((*PLANAR, "--planes", "Cl"), "A plane is two tracers"),
        ((*PLANAR, "--sources", 0), "number of sources"),
        ((*PLANAR, "--bounds", "Cl=5"), "LOW:HIGH"),
        ((*PLANAR, "--bounds", "Cl=0:1,5"), "--bounds takes"),
        ((*PLANAR, "--bounds", "Cl=0:,cl=1:"), "twice"),
        ((*PLANAR, "--margin", "wide"), "--margin needs a number"),
        ((*PLANAR, "--margin", "nan"), "finite"),
        ((*PLANAR, "--prior", "absent.json"), "absent.json"),
        ((*PLANAR, "--reference", "absent.csv"), "absent.csv"),
        ((*PLANAR, "--checkpoint-every", "nan"), "seconds"),
        ((*PLANAR, "--known-where", "Cl=1"), "planar model does not take --known-where"),
        ((*FULL, "--noise", "0.1"), "--noise takes"),
        ((*FULL, "--noise", "Cl=0,5"), "--noise takes"),
    ],
)
def test_bad_flags_get_one_message_and_leave_no_folder(detect, flags, cause, tmp_path):
    message = detect(*flags, status=2).stderr
    assert message.count("Error:") == 1
    assert cause in message
    assert not (tmp_path / "out").exists()


def test_a_result_is_replaced_only_when_asked_and_only_by_a_valid_run(detect, tmp_path, files_in):
    detect(*PLANAR, "--seed", 1)
    (tmp_path / "out/notes.txt").write_text("mine")
    before = files_in(tmp_path)
    assert "--overwrite" in detect(*PLANAR, status=2).stderr
    detect(*PLANAR, "--overwrite", "--sources", 0, status=2)
    assert files_in(tmp_path) == before
    detect(*PLANAR, "--seed", 2, "--overwrite")
    assert load_run(tmp_path / "out").seed == 2
    assert (tmp_path / "out/notes.txt").read_text() == "mine"


def test_a_result_outlasts_a_stopped_run_that_was_to_replace_it(detect, hug_command, tmp_path, monkeypatch, files_in):
    detect(*PLANAR, "--seed", 1)
    before = files_in(tmp_path / "out")
    with monkeypatch.context() as patch:
        patch.setattr("hug.runs.job.conclude", Mock(side_effect=KeyboardInterrupt))
        detect(*PLANAR, "--seed", 2, "--overwrite", status=130)
    assert before.items() < files_in(tmp_path / "out").items()
    hug_command("resume", tmp_path / "out")
    assert load_run(tmp_path / "out").seed == 2
    assert set(files_in(tmp_path / "out")) == set(before)


@pytest.mark.parametrize("out", ["file", "file/out", "clash", "x" * 300])
def test_a_bad_folder_is_found_before_the_run(hug_command, wells_file, tmp_path, out):
    (tmp_path / "file").touch()
    (tmp_path / "clash/sources.csv").mkdir(parents=True)
    endless = ("--model", "planar", "--iterations", 10**12, "--overwrite")
    assert out in hug_command("detect", wells_file, *endless, "--out", tmp_path / out, status=2).stderr.replace(
        "\\", "/"
    )


def test_the_input_is_never_overwritten(hug_command, wells_file, tmp_path):
    table = tmp_path / "sources.csv"
    table.write_bytes(wells_file.read_bytes())
    assert "is an input" in hug_command("detect", table, *PLANAR, "--out", tmp_path, "--overwrite", status=2).stderr
    assert table.read_bytes() == wells_file.read_bytes()


def test_a_failed_report_loses_nothing(detect, tmp_path, monkeypatch, files_in):
    monkeypatch.setattr("hug.report.write_report", lambda *_: 1 / 0)
    result = detect(*PLANAR[:-1], status=1)
    assert "Cl (mg/L)" in result.stdout
    assert "ZeroDivisionError" in result.stderr
    assert "hug report" in result.stderr
    assert set(files_in(tmp_path / "out")) == RESULTS


def test_the_demo_of_the_full_model_finds_its_sources_and_runs_twice(hug_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = hug_command("demo").stdout
    rows = [line.split() for line in printed.splitlines()]
    true = np.array([row[2:] for row in rows if row[:1] == ["true"]], dtype=float)
    found = np.array([row[2:] for row in rows if row[:1] == ["nearest:"]], dtype=float)
    np.testing.assert_array_equal(true, [[0.3, 0.78, 0.8], [0.8, 0.13, 0.8], [0.7, 0.7, 0.1], [0.2, 0.2, 0.2]])
    np.testing.assert_allclose(found, true, atol=0.08)
    assert (tmp_path / "hug-demo/report.html").exists()
    monkeypatch.setattr("hug.cli.running.start", lambda *_, **__: print("runs again"))
    assert hug_command("demo").stdout == "runs again\n"


def test_the_demo_spares_a_real_result(hug_command, detect, tmp_path):
    detect(*PLANAR)
    assert "--overwrite" in hug_command("demo", "--out", tmp_path / "out", status=2).stderr
