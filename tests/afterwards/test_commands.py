from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from hug import load_run, share_draws

ASKED = ("--group", "Site", "--flow", "Q", "--time", "When", "--combine", "old=deep+soil", "--draws")


@pytest.fixture
def detect(stream, hug_command):
    def run(out, *flags, **options):
        given = ("--known", stream.folder / "waters.csv", "--sources", 3, "--iterations", 200, "--seed", 0, "--jobs", 1)
        return hug_command(
            "detect", stream.folder / "stream.csv", *given, "--no-report", "--out", out, *flags, **options
        )

    return run


def test_asking_first_later_or_across_an_interruption_gives_the_same(
    stream, detect, hug_command, tmp_path, monkeypatch
):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    assert "Flow-weighted proportions" in detect(tmp_path / "first", *ASKED).stdout
    detect(tmp_path / "grouped", *ASKED[:2])  # The groups take part in the fit.
    hug_command("report", tmp_path / "grouped", *ASKED, "--no-report", "--out", tmp_path / "later")
    with monkeypatch.context() as patch:
        patch.setattr("hug.runs.job.run_chains", interrupt)
        detect(tmp_path / "resumed", *ASKED, status=130)
    hug_command("resume", tmp_path / "resumed", "--jobs", 1)
    for name in ("proportions.csv", "groups.csv", "loads.csv", "draws.csv"):
        assert len({(tmp_path / run / name).read_bytes() for run in ("first", "later", "resumed")}) == 1

    before, after = (pd.read_csv(folder / "proportions.csv") for folder in (stream.folder / "fit", tmp_path / "first"))
    assert list(after) == [*before, "old", "old_q05", "old_q95", "Site", "When", "Q (L/s)"]
    draws = pd.read_csv(tmp_path / "first/draws.csv").query("sample == 'M5'")[["rain", "deep", "soil"]]
    np.testing.assert_allclose(draws, share_draws(load_run(tmp_path / "grouped"))[:, 5], atol=1e-5)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--combine", "x=rain+S1"), "no source 'S1'"),
        (("--time", "Site"), "not a date"),
        (("--flow", "Q", "--tracers", "+Q"), "both a tracer and"),
    ],
)
def test_a_bad_question_is_refused_before_the_fit(detect, tmp_path, flags, message):
    assert message in detect(tmp_path / "out", *flags, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_a_saved_run_takes_a_column_from_another_table(stream, hug_command, tmp_path):
    (tmp_path / "seasons.csv").write_text(
        "id,Season\n" + "".join(f"M{n},{'wet' if n < 5 else 'dry'}\n" for n in range(30, -1, -1))
    )
    flags = ("--group", "Season", "--columns-from", tmp_path / "seasons.csv", "--no-report", "--out", tmp_path / "out")
    hug_command("report", stream.folder / "fit", *flags)
    assert list(load_run(tmp_path / "out").proportions["Season"]) == ["wet"] * 5 + ["dry"] * 19
    hug_command("report", tmp_path / "out", "--group", "", "--no-report")
    assert not (tmp_path / "out/groups.csv").exists()


def test_apply_flags_a_stray_and_spares_the_run(stream, hug_command, tmp_path):
    fit, text = stream.folder / "fit", "id,Cl,Mg,d18O\nA,87,43.5,-7.6\nB,900,43.5,-7.6\n"
    said = hug_command("apply", fit, "-", "--out", tmp_path, input=text)
    table = pd.read_csv(tmp_path / "proportions.csv")
    np.testing.assert_allclose(table.loc[0, ["rain", "deep", "soil"]].astype(float), [0.3, 0.3, 0.4], atol=0.02)
    assert list(table["unexplained"]) == [0, 1]
    assert "B (Cl too high)" in said.stderr
    assert "--overwrite" in hug_command("apply", fit, "-", "--out", tmp_path, input=text, status=2).stderr
    assert "holds a run" in hug_command("apply", fit, "-", "--out", fit, "--overwrite", input=text, status=2).stderr


def test_apply_replaces_only_its_own_files_and_only_when_all_are_whole(
    stream, hug_command, tmp_path, monkeypatch, files_in
):
    own = {
        "sources.csv": b"id,Cl,Mg,d18O\nA,87,43.5,-7.6\nB,88,43,-7.6\n",
        "report.html": b"mine",
        "uncertainty.csv": b"too",
    }
    for name, content in own.items():
        (tmp_path / name).write_bytes(content)
    command = ("apply", stream.folder / "fit", tmp_path / "sources.csv", "--out", tmp_path)
    hug_command(*command)
    hug_command(*command, "--overwrite", "--draws")
    before = files_in(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr("hug.afterwards.applying.write_draws", Mock(side_effect=OSError("Disk full")))
        hug_command(*command, "--overwrite", "--draws", "--combine", "old=deep+soil", status=2)
    assert files_in(tmp_path) == before
    hug_command(*command, "--overwrite")
    after = files_in(tmp_path)
    assert set(after) == {*own, "proportions.csv", "summary.json"}
    assert own.items() <= after.items()
