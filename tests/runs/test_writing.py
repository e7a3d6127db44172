"""Writing beside rivals, virus scanners and power cuts."""

import errno
import os
import shutil
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from hug import HugError, HugWarning, load_run
from hug.runs.atomic import replacing
from hug.runs.lock import locked

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs flock, and folders that can be opened")


def test_only_the_thread_that_holds_a_folder_saves_there(made_up_run, tmp_path, files_in):
    with ThreadPoolExecutor(1) as rival:
        with locked(tmp_path):
            made_up_run.save(tmp_path)
            with pytest.raises(HugError, match="Another run of Hug"):
                rival.submit(made_up_run.save, tmp_path, overwrite=True).result()
        rival.submit(made_up_run.save, tmp_path, overwrite=True).result()
    assert not [name for name in files_in(tmp_path) if name.startswith(".")]


@posix_only
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_a_disk_without_locks_gets_a_warning_and_the_result(made_up_run, tmp_path, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", refuse)
    with pytest.warns(HugWarning, match="cannot be locked"):
        made_up_run.save(tmp_path)
    assert load_run(tmp_path).seed == made_up_run.seed


def scanner(monkeypatch, method, times):
    """Make a method of Path fail so many times for each file, as it does on Windows while a program has that open."""
    works, failures = getattr(Path, method), {}

    def attempt(path, *arguments, **options):
        failures[path] = failures.get(path, 0) + 1
        if failures[path] <= times:
            error = PermissionError(errno.EACCES, "The file is being used by another process")
            error.winerror = 32
            raise error
        return works(path, *arguments, **options)

    monkeypatch.setattr(Path, method, attempt)
    monkeypatch.setattr("time.sleep", lambda _: None)


@pytest.mark.parametrize("method", ["replace", "unlink"])
def test_a_file_that_is_held_briefly_is_waited_for(made_up_run, tmp_path, monkeypatch, method):
    made_up_run.save(tmp_path)
    scanner(monkeypatch, method, 3)
    made_up_run.save(tmp_path, overwrite=True)
    assert "sea" in (tmp_path / "sources.csv").read_text(encoding="utf-8")


def test_a_file_that_stays_held_is_named(made_up_run, tmp_path, monkeypatch):
    scanner(monkeypatch, "replace", 1000)
    with pytest.raises(HugError, match=r"run\.npz.*no program has it open"):
        made_up_run.save(tmp_path)


@posix_only
def test_the_file_is_synced_before_it_is_named_and_the_folder_after(tmp_path, monkeypatch):
    synced, path = [], tmp_path / "table.csv"
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((stat.S_ISDIR(os.fstat(file).st_mode), path.exists())))
    with replacing(path) as file:
        file.write("new")
    assert synced == [(False, False), (True, True)]


def test_a_file_that_is_open_in_excel_leaves_the_earlier_result_whole(made_up_run, tmp_path, monkeypatch, files_in):
    made_up_run.save(tmp_path)
    before, works = files_in(tmp_path), Path.replace
    for held in before:

        def attempt(path, target, held=held):
            if tmp_path / held in (path, target):
                raise PermissionError(errno.EACCES, "In use")
            return works(path, target)

        monkeypatch.setattr(Path, "replace", attempt)
        with pytest.raises(HugError, match=held):
            replace(made_up_run, seed=1).save(tmp_path, overwrite=True)
        assert files_in(tmp_path) == before


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to replace an open file")
@pytest.mark.parametrize("name", ["sources.csv", "run.npz"])
def test_a_file_that_is_really_open_is_named_and_nothing_is_lost(made_up_run, tmp_path, monkeypatch, files_in, name):
    made_up_run.save(tmp_path)
    before = files_in(tmp_path)
    monkeypatch.setattr("time.sleep", lambda _: None)
    with (tmp_path / name).open("rb"), pytest.raises(HugError, match=f"{name}.*no program has it open"):
        replace(made_up_run, seed=1).save(tmp_path, overwrite=True)
    assert files_in(tmp_path) == before


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows forbids such names")
def test_a_name_that_windows_forbids_is_explained(made_up_run, tmp_path):
    with pytest.raises(HugError, match="Windows allows none of"):
        made_up_run.save(tmp_path / "3 sources?")


def test_an_edited_result_is_kept(made_up_run, tmp_path):
    made_up_run.save(tmp_path)
    (tmp_path / "sources.csv").write_text("edited")
    with pytest.warns(HugWarning, match="renamed"):
        made_up_run.save(tmp_path, overwrite=True)
    assert (tmp_path / "sources.kept1.csv").read_text() == "edited"


def test_the_result_of_an_earlier_release_is_replaced_whole(made_up_run, tmp_path, files_in):
    shutil.copytree(Path(__file__).parent / "fixtures/full-measured-0.2.0", tmp_path / "old")
    (tmp_path / "old/report.html").write_text("mine")
    made_up_run.save(tmp_path / "old", overwrite=True)
    made_up_run.save(tmp_path / "new")
    assert files_in(tmp_path / "old") == files_in(tmp_path / "new") | {"report.html": b"mine"}
