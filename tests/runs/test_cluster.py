"""Against a real cluster: a scheduler and workers that the test starts on loopback."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hug import HugError, PlanarHug
from hug.planar.model import PlanarModel
from hug.runs.archive import read_archive
from hug.runs.cluster import Cluster, connected_to

distributed = pytest.importorskip("distributed")

QUICK = ("--model", "planar", "--seed", 1, "--no-report")
DIES_IN_ITS_THIRD_SLICE = """
import itertools, os
from hug.runs import chains

advance, slices = chains._advance, itertools.count(1)
chains._advance = lambda *arguments: os._exit(9) if next(slices) == 3 else advance(*arguments)
"""
WITHOUT_HUG = "import sys; sys.modules['hug'] = None"
OTHER_CHAIN = "from hug.planar.model import PlanarModel; PlanarModel.chain_version = 99"


def local_cluster(n_workers):
    return distributed.LocalCluster(
        n_workers=n_workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    )


@pytest.fixture
def start_dask(start_python, tmp_path):
    """Start a scheduler or a worker as a process, which first runs the code `preload`."""

    def start(role, preload, *arguments):
        (tmp_path / f"preload_{role}.py").write_text(preload)
        return start_python(
            *("-m", f"distributed.cli.dask_{role}", *arguments, "--preload", tmp_path / f"preload_{role}.py"),
            *("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
            *(("--no-nanny", "--nthreads", 1) if role == "worker" else ()),
            stderr=subprocess.DEVNULL,
        )

    return start


def test_losing_a_worker_mid_run_changes_nothing(hug_command, start_dask, wells_file, tmp_path, files_in):
    detect = ("detect", wells_file, *QUICK, "--chains", 3, "--iterations", 200, "--saved", 20, "--kept", 20, "--out")
    hug_command(*detect, tmp_path / "threads")
    with local_cluster(1) as cluster:
        worker = start_dask("worker", DIES_IN_ITS_THIRD_SLICE, cluster.scheduler_address)
        cluster.wait_for_workers(2, timeout=120)
        hug_command(*detect, tmp_path / "cluster", "--scheduler", cluster.scheduler_address, "--checkpoint-every", 1e-9)
        assert worker.wait(60) == 9
    assert files_in(tmp_path / "cluster") == files_in(tmp_path / "threads")


def test_losing_the_scheduler_ends_with_a_checkpoint(hug_command, wait_until, wells_file, tmp_path):
    def close_in_mid_run():
        wait_until(lambda: (tmp_path / "run.npz").exists() and read_archive(tmp_path)[0].states[0]["n_saved"] > 0)
        cluster.close()

    detect = ("detect", wells_file, *QUICK, "--schedule", "paper", "--out", tmp_path, "--checkpoint-every", 1e-9)
    with local_cluster(1) as cluster, ThreadPoolExecutor(1) as pool:
        closing = pool.submit(close_in_mid_run)
        message = hug_command(*detect, "--scheduler", cluster.scheduler_address, status=2).stderr
        closing.result()
    assert "was lost" in message
    assert "hug resume" in message
    assert read_archive(tmp_path)[0].states[0]["n_saved"] > 0


def test_a_worker_with_another_release_is_named(monkeypatch):
    monkeypatch.setattr("hug.runs.cluster.__version__", "99")
    with local_cluster(1) as cluster, pytest.raises(HugError, match=r"worker tcp.* has Hug .* build of Hug 99"):
        PlanarHug(scheduler=cluster.scheduler_address).fit(np.eye(3))


@pytest.mark.parametrize(
    ("preload", "has"),
    [(WITHOUT_HUG, "no working Hug"), (OTHER_CHAIN, "a build of Hug with chain version 99")],
    ids=["no Hug", "another chain"],
)
def test_a_worker_that_joins_late_is_checked(start_dask, preload, has):
    def join_late():
        with connected_to(Cluster(cluster.scheduler_address, PlanarModel)) as submit:
            assert submit(os.getpid).result() == os.getpid()
            cluster.sync(cluster.workers[0].close)
            start_dask("worker", preload, cluster.scheduler_address)
            submit(os.getpid).result()

    with local_cluster(1) as cluster, pytest.raises(HugError, match=f"worker tcp.* has {has}"):
        join_late()


def test_a_scheduler_needs_no_hug(hug_command, start_dask, wait_until, wells_file, tmp_path, files_in):
    card = tmp_path / "scheduler.json"
    start_dask("scheduler", WITHOUT_HUG, "--port", 0, "--scheduler-file", card)
    detect = ("detect", wells_file, *QUICK, "--iterations", 200, "--out")
    hug_command(*detect, tmp_path / "threads")
    wait_until(lambda: card.exists() and card.read_text().endswith("}"))
    address = json.loads(card.read_text())["address"]
    start_dask("worker", "", address)
    hug_command(*detect, tmp_path / "cluster", "--scheduler", address)
    assert files_in(tmp_path / "cluster") == files_in(tmp_path / "threads")


@pytest.mark.parametrize(
    ("address_in", "advice"),
    [
        (lambda cluster: f"tcp://127.0.0.1:{cluster.scheduler.http_server.port}", "is not the dashboard's"),
        (lambda cluster: f"http://127.0.0.1:{cluster.scheduler.http_server.port}", "is not the dashboard's"),
        (lambda cluster: cluster.workers[0].address, "is a Dask worker"),
        (lambda cluster: cluster.scheduler_address.replace("tcp", "tls"), "name your certificates"),
    ],
    ids=["dashboard's port", "dashboard's URL", "worker", "tls"],
)
def test_a_wrong_address_is_explained(hug_command, wells_file, tmp_path, monkeypatch, address_in, advice):
    monkeypatch.setattr("hug.runs.cluster.CONNECTION_SECONDS", 2)
    with local_cluster(1) as cluster:
        detect = ("detect", wells_file, *QUICK, "--out", tmp_path, "--scheduler", address_in(cluster))
        assert advice in hug_command(*detect, status=2).stderr


def test_a_scheduler_that_does_not_answer_leaves_a_run_to_resume(hug_command, wells_file, tmp_path, monkeypatch):
    monkeypatch.setattr("hug.runs.cluster.CONNECTION_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        detect = ("detect", wells_file, *QUICK, "--iterations", 350, "--out", tmp_path)
        message = hug_command(*detect, "--scheduler", address, status=2).stderr
    assert f"No Dask scheduler answers at {address}" in message
    assert "hug resume" in message
    hug_command("resume", tmp_path)
    assert (tmp_path / "sources.csv").exists()


def test_a_cluster_without_workers_says_so(hug_command, wells_file, tmp_path, monkeypatch):
    monkeypatch.setattr("hug.runs.cluster.WORKER_SECONDS", 0.2)
    with local_cluster(0) as scheduler:
        detect = ("detect", wells_file, *QUICK, "--out", tmp_path, "--scheduler", scheduler.scheduler_address)
        assert "has no workers" in hug_command(*detect, status=2).stderr


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match="pip install distributed"), connected_to(Cluster("unused", PlanarModel)):
        pass
