"""results.xlsx, read back by openpyxl."""

import shutil
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hug import load_run
from hug.runs import xlsx

FIXTURES = Path(__file__).parent / "fixtures"
REMARKS = ["=1+1", "{=A1}", "http://example.org", "<r><t>x</t></r>", "03/05/2024", "TRUE"] * 2
QUICK = ["--model", "planar", "--sources", 3, "--iterations", 100, "--seed", 1, "--no-report"]


def sheets_in(folder):
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"n", "s", "d"}
    return {sheet.title: {heading: cells for heading, *cells in sheet.iter_cols(values_only=True)} for sheet in book}


@pytest.fixture
def table(tmp_path):
    values = np.random.default_rng(0).dirichlet([1] * 3, 12) @ [[10, 5], [200, 20], [60, 90]]
    columns = {"Sample": [f"1.{row}0" for row in range(12)], "Plot no": ["007", "7"] * 6, "Date": "2024-05-03"}
    columns |= {"Cl (mg/L)": values[:, 0].round(2), "Mg (mg/L)": values[:, 1].round(2), "Pb": ["<0,1"] * 11 + ["0,25"]}
    frame = pd.DataFrame(columns | {"Remark": REMARKS, "S1": "mine", "Latitude": 46.5})
    frame.to_csv(tmp_path / "in.csv", index=False, sep=";", decimal=",")
    return frame


def test_own_cells_come_back_beside_the_proportions(table, hug_command, tmp_path):
    hug_command("detect", tmp_path / "in.csv", "--out", tmp_path, "--group", "Plot no", "--excel", *QUICK)
    sheets = sheets_in(tmp_path)
    assert list(sheets) == [
        "Proportions",
        "Sources",
        "Uncertainty",
        "Tracers",
        "Groups",
        "Loads",
        "Differences",
        "Settings",
        "Notes",
        "Methods",
    ]
    first = sheets["Proportions"]
    assert list(first) == ["Sample", "S1 (Hug)", "S2", "S3", "misfit", "unexplained", *table.columns[1:]]
    for name in table.columns.drop(["Date", "Pb"]):
        assert first[name] == table[name].tolist()
    assert first["Date"] == [datetime(2024, 5, 3)] * 12
    assert first["Pb"] == ["<0,1"] * 11 + [0.25]
    assert first["S2"] == pytest.approx(pd.read_csv(tmp_path / "proportions.csv")["S2"].tolist(), abs=1e-14)
    assert sheets["Groups"]["group"][::3] == ["007", "7", "all"]
    for name in ("Sources", "Uncertainty", "Groups", "Loads"):
        written = pd.read_csv(tmp_path / f"{name.lower()}.csv", dtype={"group": str}).dropna(axis=1)
        pd.testing.assert_frame_equal(pd.DataFrame(sheets[name]).dropna(axis=1), written, check_dtype=False)


def test_a_saved_run_gets_the_same_workbook_and_keeps_it_current(table, hug_command, tmp_path):
    hug_command("detect", tmp_path / "in.csv", "--out", tmp_path / "at once", "--excel", *QUICK)
    hug_command("detect", tmp_path / "in.csv", "--out", tmp_path / "later", *QUICK)
    assert not (tmp_path / "later/results.xlsx").exists()
    load_run(tmp_path / "later").save(tmp_path / "python", excel=True)
    hug_command("report", tmp_path / "later", "--excel", "--no-report")
    assert len({(tmp_path / name / "results.xlsx").read_bytes() for name in ("at once", "later", "python")}) == 1
    hug_command("report", tmp_path / "later", "--means", "--no-report")
    assert "Groups" in sheets_in(tmp_path / "later")

    table[:2].to_csv(tmp_path / "new.csv", index=False, sep=";", decimal=",")
    hug_command("apply", tmp_path / "later", tmp_path / "new.csv", "--out", tmp_path / "new", "--excel")
    new = sheets_in(tmp_path / "new")
    assert new["Proportions"]["Remark"] == REMARKS[:2]
    assert "applied unchanged to 2 further samples" in str(new["Methods"])
    assert new["Sources"] == sheets_in(tmp_path / "later")["Sources"]


@pytest.mark.parametrize("release", ["full-0.1.0", "planar-0.2.0", "full-measured-0.2.0"])
def test_a_run_of_an_earlier_release_gives_its_tracers(release, hug_command, tmp_path):
    folder = shutil.copytree(FIXTURES / release, tmp_path / "run")
    hug_command("report", folder, "--excel", "--no-report")
    first, samples = sheets_in(folder)["Proportions"], load_run(folder).samples
    assert next(iter(first.values())) == list(samples.ids)
    shown = [cell if isinstance(cell, int | float) else np.nan for cell in first[samples.labels[0]]]
    np.testing.assert_allclose(shown, samples.values[:, 0])


def test_an_input_called_results_is_not_replaced(table, hug_command, tmp_path):
    table.to_excel(path := tmp_path / "results.xlsx", index=False)
    refusal = hug_command("detect", path, "--out", tmp_path, "--excel", "--overwrite", *QUICK, status=2)
    assert "is an input" in refusal.stderr


def test_a_long_table_goes_on_in_the_next_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "_MOST_ROWS", 2)
    with (tmp_path / "results.xlsx").open("wb") as file:
        xlsx.write_xlsx(file, [xlsx.Sheet("Loads", ["n"], [[1], [2], [3], [4]])])
    assert sheets_in(tmp_path) == {"Loads": {"n": [1, 2]}, "Loads 2": {"n": [3, 4]}}
