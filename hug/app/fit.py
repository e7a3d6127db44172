"""`hug detect` in a child process, so that the page stays alive, and the command shown is the one that ran."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from hug.app.choices import Choices
from hug.runs.atomic import explaining_write_errors

_PROGRESS = re.compile(r"^Sampling (\d+)%, (.*)$", re.M)
_LAST_SECONDS = re.compile(r"0:00:(\d\d) left")


class Progress(NamedTuple):
    percent: int | None
    """None in the parts of the work that have no measure."""
    text: str


class Fit:
    def __init__(self, choices: Choices, out: Path) -> None:
        self.out, self._log = out, out.with_suffix(".log")
        with explaining_write_errors(self._log), self._log.open("wb") as log:
            self._process = subprocess.Popen(
                # With -P, nothing in the study's folder can be imported.
                [sys.executable, "-P", "-m", "hug", "detect", *choices.arguments(out.name)],
                cwd=out.parent,
                env=os.environ | {"HUG_FREQUENT_PROGRESS": "1", "PYTHONIOENCODING": "utf-8", "TTY_COMPATIBLE": "0"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
            )

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    @property
    def progress(self) -> Progress:
        if (self.out / "summary.json").exists():
            return Progress(None, "Drawing the report")
        if reports := _PROGRESS.findall(self._said()):
            percent, time_left = reports[-1]
            # The command says nothing more while it turns the chains into proportions, which may take longer.
            if (seconds := _LAST_SECONDS.fullmatch(time_left)) and self._silence() > int(seconds[1]) + 1:
                return Progress(None, "Working out the proportions")
            return Progress(int(percent), f"Fitting: {percent}%, {time_left}")
        return Progress(None, "Fitting" if self.out.exists() else "Reading the table and screening the tracers")

    def failure(self) -> str:
        """Of a fit that has ended; empty if it went well."""
        if self._process.returncode == 0:
            self._log.unlink(missing_ok=True)
            return ""
        _, has_error, message = f"\n{self._said()}".rpartition("\nError: ")
        ended = f"The fit ended early, with status {self._process.returncode}. {self._log.name} has its last messages."
        return message.strip() if has_error else ended

    def discard(self) -> None:
        self._process.kill()
        self._process.wait()
        self._log.unlink(missing_ok=True)
        shutil.rmtree(self.out, ignore_errors=True)

    def _silence(self) -> float:
        try:
            return time.time() - self._log.stat().st_mtime
        except FileNotFoundError:
            return 0

    def _said(self) -> str:
        try:
            return self._log.read_text("utf-8", "replace")
        except FileNotFoundError:  # The fit has just ended.
            return ""
