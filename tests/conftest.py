import csv
import os
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from click.testing import CliRunner

SOURCES = np.array([[10.0, 5.0, -12.0], [200.0, 20.0, -4.0], [60.0, 90.0, -7.0]])


@pytest.fixture
def hug_command():
    """Run `hug ...` in this process. Any error that would show as a traceback is raised."""
    from hug.cli import hug

    def run(*arguments, status=0, **options):
        result = CliRunner().invoke(hug, [str(word) for word in arguments], catch_exceptions=False, **options)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def start_python():
    """Start `python ...` as a process that is gone by the end of the test."""
    started = []

    def start(*arguments, env=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"} | options
        started.append(
            subprocess.Popen([sys.executable, *map(str, arguments)], env=os.environ | (env or {}), **options)
        )
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.1)

    return wait


@pytest.fixture(scope="session")
def wells_file(tmp_path_factory):
    """A CSV file of 40 noisy mixtures of three sources, with ids, units and a Greek letter."""
    rng = np.random.default_rng(0)
    values = rng.dirichlet([0.7] * 3, 40) @ SOURCES + rng.normal(size=(40, 3)) * [0.5, 0.2, 0.02]
    path = tmp_path_factory.mktemp("input") / "wells.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["well", "Cl (mg/L)", "Mg (mg/L)", "δ18O (‰)"])
        writer.writerows([f"W{number + 1}", *row] for number, row in enumerate(values.tolist()))
    return path


@pytest.fixture(scope="module")
def browser():
    give_up = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        give_up("Chromium is not installed.")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up("Playwright is not installed.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def files_in():
    """Every file under a folder, with its bytes."""
    return lambda folder: {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != ".hug-files"
    }
