"""The study's folder: the files that were given, the choices and the runs. The browser holds nothing of its own."""

import json
import re
import threading
from collections.abc import Callable
from dataclasses import asdict
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from hug.app.choices import Choices
from hug.app.controls import Problem
from hug.app.fit import Fit
from hug.errors import HugError
from hug.example import write_example
from hug.runs.atomic import replacing
from hug.tables.files.loading import load

_RECORD = "hug-app.json"
_SUFFIXES = (".csv", ".ods", ".tsv", ".txt", ".xls", ".xlsb", ".xlsm", ".xlsx")
_LONGEST_NAME = 120


class Study:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.choices = Choices()
        self.names: dict[str, str] = {}
        """What the user calls each file, by its name in the folder."""
        self.problem: Problem | None = None
        """Why the last request came to nothing."""
        self.was_stopped = False
        self._runs: dict[str, Choices] = {}
        self._fit: Fit | None = None
        self._lock = threading.RLock()
        if (record := self.folder / _RECORD).exists():
            try:
                saved = json.loads(record.read_bytes())
                self.choices, self.names = Choices(**saved["choices"]), dict(saved["names"])
                self._runs = {name: Choices(**each) for name, each in saved["runs"].items() if _is_run_name(name)}
            except (OSError, ValueError, LookupError, TypeError, AttributeError):
                raise HugError(f"{record} is damaged. Delete it, or name another folder with --out.") from None

    def change(self, edit: Callable[[Choices], Choices]) -> None:
        with self._lock:
            self.choices, self.problem, self.was_stopped = edit(self.choices), None, False
            self._save()

    def add_file(self, slot: str, name: str, content: bytes) -> None:
        """A file that holds no table changes nothing. One of the same name as the last keeps the choices."""
        with self._lock:
            name = name[-_LONGEST_NAME:] or slot
            is_new_study = slot == "samples" and name != self.names.get(self.choices.get(slot))
            stored = self._store(slot, name, content)
            self.change(lambda choices: (Choices() if is_new_study else choices).with_value(slot, stored))

    def take_example(self) -> None:
        with self._lock, TemporaryDirectory() as scratch:
            files = zip(("samples", "end-members"), write_example(scratch), strict=False)
            values = {slot: self._store(slot, path.name, path.read_bytes()) for slot, path in files}
            self.change(lambda _: Choices(values | {"group": "Site", "time": "Date", "flow": "Discharge"}))

    @property
    def fit(self) -> Fit | None:
        """The one that is running."""
        with self._lock:
            if self._fit and not self._fit.is_running:
                if failure := self._fit.failure():
                    self.problem = Problem.of(failure, "fit")
                self._fit = None
            return self._fit

    @property
    def runs(self) -> dict[str, Choices]:
        """The finished ones by their folders' names, the latest first."""
        with self._lock:
            running = fit.out.name if (fit := self.fit) else ""
            finished = (name for name in reversed(self._runs) if (self.folder / name / "groups.csv").exists())
            return {name: self._runs[name] for name in finished if name != running}

    def start(self) -> None:
        with self._lock:
            if self.fit is None:
                names = (f"run-{number}" for number in count(1))
                name = next(name for name in names if name not in self._runs and not (self.folder / name).exists())
                self._runs[name] = self.choices
                self.change(lambda choices: choices)
                self._fit = Fit(self.choices, self.folder / name)

    def stop(self) -> None:
        with self._lock:
            if fit := self.fit:
                fit.discard()
                self._fit, self.was_stopped = None, True
                del self._runs[fit.out.name]
                self._save()

    def _store(self, slot: str, name: str, content: bytes) -> str:
        """No part of the user's name for a file is taken for its path. Earlier files stay, for their runs."""
        suffix = next((suffix for suffix in _SUFFIXES if name.lower().endswith(suffix)), ".txt")
        paths = (self.folder / f"{slot}{f'-{number}' * (number > 1)}{suffix}" for number in count(1))
        path = next(path for path in paths if path.name not in self.names and not path.exists())
        with replacing(path, binary=True) as file:
            file.write(content)
        try:
            load(path)
        except HugError as error:
            path.unlink()
            raise HugError(f"{name}: {error}") from None
        self.names = self.names | {path.name: name}
        return path.name

    def _save(self) -> None:
        runs = {name: asdict(choices) for name, choices in self._runs.items()}
        with replacing(self.folder / _RECORD) as file:
            json.dump({"choices": asdict(self.choices), "names": self.names, "runs": runs}, file, indent=1)


def _is_run_name(name: str) -> bool:
    return bool(re.fullmatch(r"run-\d+", name))
