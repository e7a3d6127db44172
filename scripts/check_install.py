"""Check an installed Hug as a user meets it: the command finds known sources with both models, and draws its report."""

import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

import numpy as np

import hug

COMMAND = shutil.which("hug", path=sysconfig.get_path("scripts"))
# As a share of each tracer's range over the true sources.
TOLERANCE = 0.15


def read_compositions(path: Path) -> np.ndarray:
    return np.genfromtxt(path, delimiter=",", skip_header=1, encoding="utf-8-sig", ndmin=2)[:, 1:]


def check_model(model: str, folder: Path) -> None:
    out = folder / model
    detect = ["detect", folder / "samples.csv", "--model", model, "--seed", "1", "--out", out, "--quiet"]
    subprocess.run([COMMAND, *detect], check=True)
    truth, found = read_compositions(folder / "truth.csv"), read_compositions(out / "sources.csv")
    error = (np.abs(truth[:, None] - found) / np.ptp(truth, axis=0)).max(axis=2).min(axis=1).max()
    assert len(found) == len(truth), f"The {model} model found {len(found)} sources, not {len(truth)}."
    assert error < TOLERANCE, f"The {model} model missed a source by {error:.0%}."
    assert "<svg" in (out / "report.html").read_text(encoding="utf-8"), "The report has no figure."
    print(f"The {model} model found all {len(truth)} sources, within {error:.1%} of each tracer's range.", flush=True)


def main() -> None:
    package = Path(hug.__file__).resolve().parent
    assert package.is_relative_to(Path(sysconfig.get_path("platlib")).resolve()), f"{package} is not an installed copy."
    assert (package / "py.typed").exists(), "py.typed is missing."
    for name in ("static/app.css", "static/app.js", "static/mark.svg", "templates/frame.html"):
        assert (package / "app" / name).exists(), f"The app's {name} is missing."
    subprocess.run([COMMAND, "--version"], check=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        simulate = ["simulate", "--seed", "1", "--out", folder / "samples.csv", "--truth", folder / "truth.csv"]
        subprocess.run([COMMAND, *simulate], check=True)
        for model in ("full", "planar"):
            check_model(model, folder)


if __name__ == "__main__":
    main()
