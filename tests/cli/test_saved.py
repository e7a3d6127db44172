import shutil
import signal
import sys
from dataclasses import replace

import pytest

from hug import load_run, read_samples
from hug.reopening import regroup, sampler_of
from hug.runs.archive import read_archive, write_archive

ON_WINDOWS = sys.platform == "win32"

PLANAR = ("--model", "planar", "--seed", 1, "--no-report")
RUNS = {
    "planar": (*PLANAR, "--iterations", 350, "--kept", 3500),
    "full": ("--seed", 1, "--no-report", "--iterations", 100, "--max-sources", 4),
}
# Chains pause after their first slices until they are stopped, so the signal finds them in mid-run on any machine.
DAWDLING = """
import itertools, signal, hug.cli
from hug.runs.chains import _Crew

one_round, rounds = _Crew._round_in_threads, itertools.count()
_Crew._round_in_threads = lambda crew, chains: one_round(crew, chains) if next(rounds) < 2 else crew.stop.wait()
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits deafness to Ctrl-C
hug.cli.main()
"""
# Only a console can signal a process on Windows, and does so from a new thread. A file stands in for its keys.
KEYBOARD = """
import os, pathlib, signal, threading, time

def press(key=pathlib.Path(os.environ["KEY"])):
    while not (key.exists() and key.read_text()):
        time.sleep(0.05)
    signal.raise_signal(int(key.read_text()))

threading.Thread(target=press, daemon=True).start()
"""


@pytest.fixture
def finished(hug_command, wells_file, tmp_path):
    hug_command("detect", wells_file, *PLANAR, "--iterations", 350, "--out", tmp_path / "finished")
    return tmp_path / "finished"


@pytest.fixture
def without_drawing(monkeypatch):
    """Make the report a line that says what it was given."""

    def write(run, directory, reference):
        (directory / "report.html").write_text(f"{len(run.findings.names)} sources, {reference and reference[0]}")

    monkeypatch.setattr("hug.report.write_report", write)


def progress_in(directory):
    if not (directory / "run.npz").exists():
        return 0
    saved = read_archive(directory)[0]
    return sampler_of(saved).progress(saved.states[0])


@pytest.mark.parametrize(
    ("model", "polite"), [("planar", signal.SIGINT), ("full", getattr(signal, "SIGBREAK", signal.SIGTERM))], ids=RUNS
)
def test_stopping_in_every_way_changes_nothing(
    model, polite, hug_command, start_python, wait_until, wells_file, tmp_path, files_in
):
    out = tmp_path / "my run"
    arguments = ("detect", wells_file, *RUNS[model], "--out")
    hug_command(*arguments, tmp_path / "whole")
    arguments, reached = (*arguments, out), 0
    program, key = KEYBOARD * ON_WINDOWS + DAWDLING, tmp_path / "key"
    for is_polite in (False, True):
        process = start_python("-c", program, *arguments, "--checkpoint-every", 1e-9, env={"KEY": str(key)})
        wait_until(lambda reached=reached: progress_in(out) > reached)
        for rival in (("resume", out), ("report", out), ("detect", wells_file, *PLANAR, "--out", out, "--overwrite")):
            assert "Another run of Hug is working in" in hug_command(*rival, status=2).stderr
        if not is_polite:
            process.kill()
        elif ON_WINDOWS:
            key.write_text(str(int(polite)))
        else:
            process.send_signal(polite)
        message = process.communicate()[1]
        reached = progress_in(out)
        assert reached < 1
        if is_polite:
            assert process.returncode == 130
            quote = '"' if ON_WINDOWS else "'"
            assert message.endswith(f"continue it with: hug resume {quote}{out}{quote}\n")
        arguments = ("resume", out)
    assert "hug resume" in hug_command("detect", wells_file, *PLANAR, "--out", out, status=2).stderr
    assert "unfinished" in hug_command("report", out, status=2).stderr
    (out / ".hug-0123.part").write_text("half a checkpoint")
    hug_command("resume", out)
    assert files_in(out) == files_in(tmp_path / "whole")


@pytest.mark.skipif(ON_WINDOWS, reason="needs POSIX limits")
def test_a_disk_that_fills_mid_run_spares_the_last_checkpoint(
    hug_command, start_python, wells_file, finished, tmp_path, files_in
):
    out = tmp_path / "out"
    # The first checkpoint fits under the limit; the last, which holds the kept patterns, does not.
    limited = "import resource, hug.cli; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)); hug.cli.main()"
    process = start_python("-c", limited, "detect", wells_file, *PLANAR, "--iterations", 350, "--out", out)
    message = process.communicate()[1]
    assert process.returncode == 2
    assert "Free some space" in message
    assert "hug resume" in message
    assert set(files_in(out)) == {"run.npz"}
    hug_command("resume", out)
    assert files_in(out) == files_in(finished)


def test_a_rival_that_finishes_while_the_table_is_read_keeps_its_result(
    hug_command, wells_file, finished, tmp_path, monkeypatch, files_in
):
    def read_slowly(*arguments, **options):
        shutil.copytree(finished, tmp_path / "out")
        return read_samples(*arguments, **options)

    monkeypatch.setattr("hug.tables.read_samples", read_slowly)
    assert "already holds" in hug_command("detect", wells_file, *PLANAR, "--out", tmp_path / "out", status=2).stderr
    assert files_in(tmp_path / "out") == files_in(finished)


def test_resuming_a_finished_run_restores_only_what_is_missing(hug_command, finished, files_in):
    (finished / "sources.csv").write_text("edited")
    before = files_in(finished)
    (finished / "proportions.csv").unlink()
    assert "already finished" in hug_command("resume", finished / "run.npz").stderr
    assert files_in(finished) == before


@pytest.mark.parametrize(
    "change",
    [
        lambda saved: {"chain_version": saved.chain_version + 1},
        lambda saved: {"settings": saved.settings | {"retired": 1}},
        lambda saved: {"states": tuple({"position": state["kept_points"]} for state in saved.states)},
    ],
)
def test_chains_of_another_engine_are_not_continued(hug_command, finished, change, files_in):
    saved = replace(read_archive(finished)[0], version="0.0.1")
    write_archive(finished / "run.npz", replace(saved, **change(saved)))
    before = files_in(finished)
    assert "Hug 0.0.1 saved" in hug_command("resume", finished, status=2).stderr
    assert files_in(finished) == before


@pytest.mark.parametrize("model", RUNS)
def test_chains_of_an_earlier_engine_start_again(model, hug_command, wells_file, tmp_path, files_in):
    (tmp_path / "waters.csv").write_text("source,Cl,Mg\nrain,10,5\n")
    hug_command("detect", wells_file, *RUNS[model], "--reference", tmp_path / "waters.csv", "--out", tmp_path / "new")
    saved = read_archive(tmp_path / "new")[0]
    states = ({"position": saved.samples.values},) * 2
    (tmp_path / "old").mkdir()
    write_archive(tmp_path / "old/run.npz", replace(saved, version="0.0.1", chain_version=0, states=states))
    assert "since Hug 0.0.1 began this run, so it starts again" in hug_command("resume", tmp_path / "old", "-q").stderr
    assert files_in(tmp_path / "old") == files_in(tmp_path / "new")


def test_finished_chains_of_an_earlier_engine_can_be_regrouped(finished):
    assert len(regroup(replace(load_run(finished), chain_version=0), 5).findings.names) == 5


@pytest.mark.parametrize("command", ["resume", "report"])
def test_a_damaged_or_absent_run_is_refused(hug_command, finished, command):
    (finished / "run.npz").write_bytes((finished / "run.npz").read_bytes()[:-100])
    assert "damaged" in hug_command(command, finished, status=2).stderr
    shutil.rmtree(finished)
    assert "no saved run" in hug_command(command, finished, status=2).stderr


@pytest.mark.usefixtures("without_drawing")
def test_regrouping_equals_a_run_with_that_count_and_can_be_undone(
    hug_command, wells_file, finished, tmp_path, files_in
):
    before = files_in(finished)
    hug_command("detect", wells_file, *PLANAR, "--iterations", 350, "--sources", 5, "--out", tmp_path / "five")
    hug_command("report", finished, "--sources", 5, "--out", tmp_path / "copy")
    assert files_in(finished) == before
    hug_command("report", finished, "--sources", 5)
    assert files_in(finished) == files_in(tmp_path / "copy")
    assert files_in(finished).items() > files_in(tmp_path / "five").items()
    assert (finished / "report.html").read_text() == "5 sources, None"
    hug_command("report", finished, "--sources", "auto")
    assert files_in(finished).items() > before.items()


def test_only_a_planar_run_can_be_regrouped(hug_command, finished):
    replace(load_run(finished), model="full").save(finished, overwrite=True)
    assert "Only a planar run" in hug_command("report", finished, "--sources", 3, status=2).stderr


@pytest.mark.usefixtures("without_drawing")
def test_reference_waters_stay_with_the_run(hug_command, finished, tmp_path):
    (tmp_path / "waters.csv").write_text("source,Cl,Mg\nrain,10,5\nbrine,200,\n")
    hug_command("report", finished, "--reference", tmp_path / "waters.csv")
    (tmp_path / "waters.csv").unlink()
    assert "brine" in hug_command("report", finished).stdout
    assert (finished / "report.html").read_text().endswith("('rain', 'brine')")
