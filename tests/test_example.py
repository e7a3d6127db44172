import numpy as np
import pandas as pd

from hug import load_run

NAMES = ["snowmelt", "soil water", "groundwater"]


def test_the_example_study_gives_back_the_proportions_that_were_mixed(hug_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hug_command("example")
    assert all(path.read_text().startswith("# Simulated") for path in tmp_path.iterdir())
    flags = "--known end-members.csv --sources 3 --seed 1 --no-report --excel --out fit"
    hug_command("detect", "stream.csv", *flags.split())
    found, truth = load_run("fit").proportions, pd.read_csv("true-proportions.csv", comment="#", index_col=0)
    sheets = pd.read_excel("fit/results.xlsx", sheet_name=None, engine="openpyxl")
    assert sheets["Tracers"].query("used == 0")["tracer"].tolist() == ["NO3 (mg/L)"]
    assert sheets["Reactions"]["gain"].mean() < 0
    low, high = (found[[name + end for name in NAMES]].to_numpy() for end in ("_q05", "_q95"))
    assert np.abs(found[NAMES] - truth).mean(axis=None) < 0.04
    assert ((low <= truth) & (truth <= high)).mean(axis=None) > 0.75


def test_the_example_replaces_no_file_unasked(hug_command, tmp_path, files_in):
    (tmp_path / "end-members.csv").write_text("mine")
    assert "--overwrite" in hug_command("example", "--out", tmp_path, status=2).stderr
    assert files_in(tmp_path) == {"end-members.csv": b"mine"}
    hug_command("example", "--out", tmp_path, "--overwrite")
    hug_command("example", "--out", tmp_path / "again")
    assert (tmp_path / "stream.csv").read_bytes() == (tmp_path / "again/stream.csv").read_bytes()
