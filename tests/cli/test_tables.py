import csv
import io
import json

import numpy as np
import pytest

from hug import load_run, read_samples
from hug.datasets import paper_mixture

TABLE = "well,Cl (mg/L),Mg,pH\n=A1,0.30000000000000004,<0.04,7.1\nB,,BDL,7.3\nC,-2.5,3,6.9\nD,4,5,7\nE,5,6,7.2\n"


def test_inspect_prints_csv_at_full_precision(hug_command):
    assert hug_command("inspect", "-", "--csv", input=TABLE).stdout.splitlines()[:4] == [
        "sample,Cl (mg/L),Mg",
        "'=A1,0.30000000000000004,<0.04",
        "B,,<",
        "C,-2.5,3.0",
    ]


def test_inspect_says_what_was_used_and_left_out(hug_command):
    lines = hug_command("inspect", "-", input=TABLE).stdout.splitlines()
    assert "Read as tracers: Cl (mg/L), Mg" in lines
    assert any(line.startswith("  pH: ") for line in lines)
    assert ["Mg", "3", "2", "0", "3", "5", "6"] in [line.split() for line in lines]


def test_simulate_writes_the_papers_sets(hug_command):
    rows = list(csv.reader(io.StringIO(hug_command("simulate", "--paper-set", 2, "--seed", 3).stdout)))
    np.testing.assert_array_equal(np.array(rows[1:], float)[:, 1:], paper_mixture(2, random_state=3).samples.values)


def test_simulate_tells_the_seed_that_it_drew(hug_command):
    first = hug_command("simulate", "--noise", "2%")
    assert hug_command("simulate", "--noise", 0.02, "--seed", first.stderr.split()[-1]).stdout == first.stdout


def test_simulate_mixes_the_users_sources(hug_command, tmp_path):
    (tmp_path / "ends.csv").write_text("source,Cl (mg/L),Mg\nrain,1,2\nsea,101,202\n")
    files = ("--out", tmp_path / "mixed.csv", "--truth", tmp_path / "truth.csv")
    hug_command("simulate", tmp_path / "ends.csv", "--samples", 9, *files)
    mixed = read_samples(tmp_path / "mixed.csv")
    assert (mixed.labels, len(mixed.ids)) == (("Cl (mg/L)", "Mg"), 9)
    np.testing.assert_allclose(mixed.values[:, 1], 2 * mixed.values[:, 0])
    assert (tmp_path / "truth.csv").read_text() == "source,Cl (mg/L),Mg\nrain,1.0,2.0\nsea,101.0,202.0\n"
    assert "--overwrite" in hug_command("simulate", *files, status=2).stderr
    hug_command("simulate", *files, "--overwrite")
    assert len(read_samples(tmp_path / "mixed.csv").ids) == 200


@pytest.mark.parametrize("command", ["simulate", "calibrate"])
@pytest.mark.parametrize(("out", "cause"), [("absent/file", "no folder"), (".", "is a folder")])
def test_a_bad_file_is_found_first(hug_command, tmp_path, command, out, cause):
    assert cause in hug_command(command, "--out", tmp_path / out, status=2).stderr


def test_detect_takes_the_prior_that_calibrate_writes(hug_command, wells_file, tmp_path):
    prior = tmp_path / "prior.json"
    small = ("--samples", 20, "--tracers", 2, "--sources", 3, "--candidates", 10, "--sets", 1, "--iterations", 100)
    assert "11.25" in hug_command("calibrate", *small, "--seed", 1, "--out", prior).stdout
    planar = ("--model", "planar", "--iterations", 350, "--no-report", "--prior", prior)
    hug_command("detect", wells_file, *planar, "--out", tmp_path / "out")
    assert load_run(tmp_path / "out").settings["prior"] == json.loads(prior.read_text())


def test_simulate_names_the_columns_that_it_leaves_out(hug_command, tmp_path):
    (tmp_path / "ends.csv").write_text("source,Cl,Mg,K\nrain,1,2,5\nsoil,9,40,5\nsea,101,202,5\n")
    assert "K is left out" in hug_command("simulate", tmp_path / "ends.csv").stderr


def test_warnings_about_a_file_of_sources_are_plain(hug_command, wells_file, tmp_path):
    (tmp_path / "ends.csv").write_text("source,Cl,Zn\nrain,1,2\nsea,101,202\n")
    quick = ("--model", "planar", "--iterations", 350, "--no-report", "--out", tmp_path / "out")
    stderr = hug_command("detect", wells_file, *quick, "--reference", tmp_path / "ends.csv").stderr
    assert "Warning: ends.csv: Not tracers of the samples" in stderr
    assert "HugWarning" not in stderr
