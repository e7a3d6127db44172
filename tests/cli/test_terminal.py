import os
import re
import shutil
from pathlib import Path

import pytest

import hug
from hug._core.dispatch import available_kernels
from hug.cli import hug as commands
from hug.cli import terminal

PLANAR = ("--model", "planar", "--iterations", 350, "--no-report")
LOADED = "import sys, hug.cli\ntry: hug.cli.main()\nfinally: print(*sys.modules, file=sys.stderr)"


def test_help_imports_nothing_heavy(start_python):
    printed, loaded = start_python("-c", LOADED, "detect", "--help").communicate()
    assert "--tracers" in printed
    assert not {"numpy", "rich", "joblib"} & set(loaded.split())


@pytest.mark.parametrize(
    "flags", [PLANAR, ("--iterations", 100, "--sources", 3, "--no-report")], ids=["planar", "full"]
)
def test_a_run_without_a_report_stays_lean(start_python, wells_file, tmp_path, flags):
    printed, loaded = start_python("-c", LOADED, "detect", wells_file, *flags, "--out", tmp_path).communicate()
    assert "Results are in" in printed
    assert not {"matplotlib", "pandas", "sklearn", "distributed", "joblib"} & set(loaded.split())


def test_accelerate_is_limited_before_numpy_loads(start_python, wells_file):
    spy = (
        "import os, sys; sys.addaudithook(lambda event, details: event == 'import' and details[0] == 'numpy'"
        " and print('limit', os.environ.get('VECLIB_MAXIMUM_THREADS'))); import hug.cli; hug.cli.main()"
    )
    assert start_python("-c", spy, "inspect", wells_file).communicate()[0].startswith("limit 1\n")


def test_public_names_resolve():
    assert all(getattr(hug, name) for name in dir(hug))
    assert not hasattr(hug, "absent")


def test_version_names_the_kernel(hug_command):
    for kernel in available_kernels():
        assert (
            hug_command("--version", env={"HUG_KERNEL": kernel}).stdout == f"hug {hug.__version__} ({kernel} kernel)\n"
        )
    assert "HUG_KERNEL" in hug_command("--version", env={"HUG_KERNEL": "abacus"}, status=2).stderr


def test_users_text_is_neither_markup_nor_a_control_code(capsys):
    text = "[/bold] [red]x :smile: \x1b[2J"
    terminal.say(text)
    terminal.warn([text])
    terminal.show_table([text, text], [[text, text]])
    assert "".join(capsys.readouterr()).count(r"[/bold] [red]x :smile: \x1b[2J") == 6


def test_an_option_that_a_message_offers_can_be_pasted_into_the_systems_shell(capsys):
    terminal.warn(["Leave 'a' out with --where 'Site name!=a'."])
    quote = '"' if os.name == "nt" else "'"
    assert f"Leave 'a' out with --where {quote}Site name!=a{quote}." in capsys.readouterr().err


def test_a_narrow_terminal_cuts_no_number(capsys, monkeypatch):
    for name, value in {"FORCE_COLOR": "1", "COLUMNS": "40", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    numbers = [f"{source}.23456789" for source in range(10)]
    terminal.show_table(["", *"ABCDEFGHIJ"], [["Cl", *numbers]])
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if line.startswith("Cl")]
    assert len(rows) == 5
    assert [cell for row in rows for cell in row[1:]] == numbers


def test_time_left_counts_from_where_a_resumed_run_began(capsys, monkeypatch):
    with terminal.progress_bar("Sampling", quiet=False) as on_progress:
        for now, done in ((100, 0.5), (110, 0.6), (111, 0.61), (140, 0.9)):
            monkeypatch.setattr(terminal, "monotonic", lambda now=now: now)
            on_progress(done)
    assert capsys.readouterr() == ("", "Sampling 60%, 0:00:40 left\nSampling 90%, 0:00:10 left\n")


def test_a_console_without_greek_still_gets_text_and_exact_csv(start_python, wells_file):
    ascii_only = {"PYTHONIOENCODING": "ascii"}
    assert r"\u03b418O" in start_python("-m", "hug", "inspect", wells_file, env=ascii_only).communicate()[0]
    assert "δ18O (‰)" in start_python("-m", "hug", "inspect", wells_file, "--csv", env=ascii_only).communicate()[0]


def test_a_log_keeps_greek_and_the_names_of_files(start_python, wells_file, tmp_path):
    path = shutil.copy(wells_file, tmp_path / "źródła 2024.csv")
    printed = start_python("-m", "hug", "inspect", path).communicate()[0]
    assert "źródła 2024.csv" in printed
    assert "δ18O (‰)" in printed


def test_a_closed_pipe_does_not_stop_a_run(start_python, wells_file, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    detect = start_python("-m", "hug", "detect", wells_file, *PLANAR, "--out", tmp_path, stdout=writer, stderr=writer)
    assert detect.wait() == 0
    assert (tmp_path / "sources.csv").exists()
    simulate = start_python("-m", "hug", "simulate", "--seed", 1, stdout=writer)
    os.close(writer)
    assert (simulate.communicate()[1], simulate.returncode) == ("", 0)


def test_the_command_reference_names_every_flag():
    reference = (Path(__file__).parents[2] / "docs/commands.md").read_text(encoding="utf-8")
    unlisted = {"--help", "--version", "--no-transpose", "--no-long", "--no-screen"}
    flags = {flag for command in commands.commands.values() for option in command.params for flag in option.opts}
    assert set(re.findall(r"--[a-z][a-z-]+", reference)) - unlisted == {flag for flag in flags if flag.startswith("--")}
