import errno
import json
import os
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

from hug import HugError, load_run
from hug.models import MODELS
from hug.runs.archive import write_archive

FIXTURES = sorted(path.parent for path in Path(__file__).parent.glob("fixtures/*/run.npz"))


@pytest.fixture
def archive(made_up_run, tmp_path):
    write_archive(tmp_path / "run.npz", made_up_run, made_up_run.findings)
    return tmp_path / "run.npz"


def rewrite(path, arrays=None, **entries):
    with np.load(path) as saved:
        content = dict(saved) | (arrays or {})
    header = json.loads(content["header"].tobytes()) | entries
    np.savez(path, **content | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)})


def test_each_model_has_a_fixture():
    assert {load_run(fixture).model for fixture in FIXTURES} == set(MODELS)


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_runs_saved_by_earlier_releases_open_whole_without_their_model(fixture, monkeypatch):
    import pandas as pd

    for model in list(MODELS):
        monkeypatch.delitem(MODELS, model)
    run = load_run(fixture)
    for name in ("sources", "uncertainty", "proportions"):
        saved = pd.read_csv(fixture / f"{name}.csv", encoding="utf-8-sig", float_precision="round_trip")
        pd.testing.assert_frame_equal(getattr(run, name).reset_index()[saved.columns], saved, rtol=1e-13, atol=0)


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_runs_saved_by_earlier_releases_give_a_report(fixture, hug_command, tmp_path):
    hug_command("report", fixture, "--out", tmp_path)
    assert "δ18O" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_damage_anywhere_is_refused_or_harmless(archive, made_up_run):
    good, rng, refused = archive.read_bytes(), np.random.default_rng(0), 0
    for position in rng.choice(len(good), 150, replace=False):
        damaged = bytearray(good)
        damaged[position] ^= 1 << rng.integers(8)
        archive.write_bytes(damaged)
        try:
            np.testing.assert_equal(asdict(load_run(archive)), asdict(made_up_run))
        except HugError:
            refused += 1
    assert refused > 75


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.999])
def test_a_truncated_file_is_refused(archive, share):
    os.truncate(archive, int(share * archive.stat().st_size))
    with pytest.raises(HugError, match="damaged or is not a Hug run"):
        load_run(archive)


def test_another_programs_file_is_refused(tmp_path):
    np.savez(tmp_path / "run.npz", weights=np.ones(3))
    with pytest.raises(HugError, match="not a Hug run"):
        load_run(tmp_path)


class MakesFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_a_pickle_is_never_loaded(archive, tmp_path):
    rewrite(archive, {"details/noise": np.array([MakesFolder(tmp_path / "ran")], dtype=object)})
    with pytest.raises(HugError, match="not a Hug run"):
        load_run(archive)
    assert not (tmp_path / "ran").exists()
    with np.load(archive, allow_pickle=True) as trusting:
        trusting["details/noise"]
    assert (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("arrays", "entries"),
    [
        ({"findings/sources": np.ones((3, 2))}, {}),
        ({"samples/values": np.full((3, 2), "1")}, {}),
        ({"reference": np.ones(2)}, {}),
        ({}, {"seed": "1"}),
        ({}, {"n_chains": 10**12}),
        ({}, {"settings": []}),
        ({}, {"findings": {}}),
        ({}, {"format": "other"}),
    ],
)
def test_content_that_does_not_fit_together_is_refused(archive, arrays, entries):
    rewrite(archive, arrays, **entries)
    with pytest.raises(HugError, match="damaged"):
        load_run(archive)


def test_unknown_entries_and_big_endian_arrays_are_read(archive, made_up_run):
    rewrite(archive, {"findings/sources": made_up_run.findings.sources.astype(">f8")}, added_later=1)
    sources = load_run(archive).findings.sources
    assert sources.dtype.isnative
    np.testing.assert_array_equal(sources, made_up_run.findings.sources)


def test_a_newer_format_asks_for_an_upgrade(archive):
    rewrite(archive, format_version=2, hug_version="9.0", samples="changed")
    with pytest.raises(HugError, match=r"Hug 9\.0 in format 2.*Upgrade"):
        load_run(archive)


def test_missing_and_unfinished_runs_say_so(made_up_run, tmp_path):
    with pytest.raises(HugError, match="no saved run"):
        load_run(tmp_path)
    write_archive(tmp_path / "run.npz", made_up_run)
    with pytest.raises(HugError, match=r"unfinished.*hug resume"):
        load_run(tmp_path)


def test_a_full_disk_spares_the_file(archive, made_up_run, monkeypatch, files_in):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = files_in(archive.parent)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(HugError, match=r"No space left on device\. Free some space"):
        write_archive(archive, made_up_run)
    assert files_in(archive.parent) == before
