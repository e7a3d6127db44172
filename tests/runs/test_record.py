import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from hug import HugError, HugWarning, load_run
from hug.runs import folder


def test_every_field_survives_saving(made_up_run, tmp_path):
    made_up_run.save(tmp_path)
    loaded = load_run(tmp_path)
    np.testing.assert_equal(asdict(loaded), asdict(made_up_run))
    assert loaded.findings.details["noise"].dtype == np.float32
    assert load_run(str(tmp_path / "run.npz")).seed == 2**70


def test_tables_hold_every_digit_and_keep_text_as_text(made_up_run, tmp_path):
    made_up_run.save(tmp_path)

    def lines(name):
        return (tmp_path / name).read_text(encoding="utf-8-sig").splitlines()

    assert lines("sources.csv") == [
        "source,source (mg/L),δ18O",
        "S1,0.30000000000000004,-4.0",
        "sea,1000000000000.0,1e-12",
    ]
    assert lines("uncertainty.csv")[::3] == [
        "source,tracer,median,mean,sd,q05,q95",
        "sea,source (mg/L),2.0,6.0,10.0,14.0,18.0",
    ]
    assert lines("proportions.csv") == [
        "sample,S1,sea,misfit,unexplained,outlier_probability,S1_q05,S1_q95,sea_q05,sea_q95",
        "'=1+1,0.25,0.75,0.0,0,0.125,0.0,0.375,0.0625,0.4375",
        "<script>,1.0,0.0,0.5,1,0.875,0.125,0.5,0.1875,0.5625",
        '"a,b",,,,0,0.0,0.25,0.625,0.3125,0.6875',
    ]


def test_only_tables_beyond_ascii_get_a_byte_order_mark(made_up_run, tmp_path):
    made_up_run.save(tmp_path / "greek")
    replace(made_up_run, samples=replace(made_up_run.samples, tracers=("Cl", "d18O"))).save(tmp_path / "plain")
    assert (tmp_path / "greek/sources.csv").read_bytes().startswith(b"\xef\xbb\xbfsource,")
    assert (tmp_path / "plain/sources.csv").read_bytes().startswith(b"source,")


def test_summary_is_strict_json(made_up_run, tmp_path):
    made_up_run.save(tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text(), parse_constant=pytest.fail)
    assert (summary["format_version"], summary["seed"]) == (1, 2**70)
    assert summary["counts"] == {"sources": 2, "samples": 3, "tracers": 2, "chains": 2, "unexplained_samples": 1}
    assert summary["units"] == {"source": "mg/L", "δ18O": ""}
    assert summary["diagnostics"]["count"]["support"] == [0.5, None]
    assert summary["warnings"] == ["From <b>reading</b>.", "From the model."]


def test_frames_are_labelled(made_up_run):
    assert made_up_run.sources.loc["sea", "δ18O"] == 1e-12
    assert made_up_run.uncertainty.loc[("S1", "δ18O"), "q95"] == 17
    assert made_up_run.proportions.loc["=1+1", "sea"] == 0.75


def test_notebook_view_escapes_text(made_up_run):
    page = replace(made_up_run, findings=replace(made_up_run.findings, names=("<i>", "sea")))._repr_html_()
    assert "<table" in page
    assert "&lt;i&gt;" in page
    assert "&lt;b&gt;reading" in page


def test_a_result_is_replaced_only_when_asked(made_up_run, tmp_path, files_in):
    made_up_run.save(tmp_path)
    before = files_in(tmp_path)
    with pytest.raises(HugError, match="overwrite=True"):
        replace(made_up_run, seed=1).save(tmp_path)
    assert files_in(tmp_path) == before
    replace(made_up_run, seed=1).save(tmp_path, overwrite=True)
    assert load_run(tmp_path).seed == 1


def drawing(*names):
    def draw(draft):
        (draft / "figures").mkdir()
        for name in ("report.html", *(f"figures/{name}" for name in names)):
            (draft / name).write_text("drawn")

    return draw


def test_overwriting_removes_the_old_report_and_nothing_of_the_users(made_up_run, tmp_path, files_in):
    (tmp_path / "figures").mkdir()
    own = {"notes.txt": b"mine", "figures/map.svg": b"mine too"}
    for name, content in own.items():
        (tmp_path / name).write_bytes(content)
    made_up_run.save(tmp_path)
    folder.replace_report(tmp_path, drawing("first.svg"))
    folder.replace_report(tmp_path, drawing("second.svg"))
    assert sorted(path.name for path in tmp_path.glob("figures/*.svg")) == ["map.svg", "second.svg"]
    made_up_run.save(tmp_path, overwrite=True)
    assert {name: content for name, content in files_in(tmp_path).items() if name not in folder.OUTPUTS} == own | {
        name: (tmp_path / name).read_bytes() for name in ("run.npz", "methods.txt")
    }


def test_a_users_file_with_the_name_of_a_figure_is_kept(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/first.svg").write_text("mine")
    with pytest.warns(HugWarning, match="renamed first.kept1.svg"):
        folder.replace_report(tmp_path, drawing("first.svg"))
    folder.replace_report(tmp_path, drawing("first.svg"))
    figures = {path.name: path.read_text() for path in tmp_path.glob("figures/*.svg")}
    assert figures == {"first.svg": "drawn", "first.kept1.svg": "mine"}


def test_a_failed_report_spares_the_one_before(tmp_path, files_in):
    folder.replace_report(tmp_path, drawing("first.svg"))
    before = files_in(tmp_path)
    with pytest.raises(ZeroDivisionError):
        folder.replace_report(tmp_path, lambda draft: (drawing("second.svg")(draft), 1 / 0))
    assert files_in(tmp_path) == before
