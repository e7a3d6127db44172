"""What `hug detect` would read with the present choices, and what it would object to."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from hug.app.choices import Choices
from hug.app.controls import CONTROLS, STEPS, Problem
from hug.errors import HugError
from hug.full.model import FullModel
from hug.full.screening import screen
from hug.results.questions import Questions
from hug.runs.model import begin
from hug.screening import Screening
from hug.tables import Samples
from hug.tables.files.loading import is_workbook, load
from hug.tables.grid.workbooks import sheet_names
from hug.tables.table.reading import Table

_Result = TypeVar("_Result")
_NO_TRACER = "Tick at least one tracer."
_CHECKED_BY_THE_MODEL = {"by", "sources", "at-most", "expect", "refit"}
"""A trial takes a second or two, so it is made only for these."""


class Job(NamedTuple):
    samples: Samples
    settings: dict[str, Any]
    questions: Questions


class Detect(Protocol):
    """The command's own reading of its arguments. Each method raises what the command would."""

    def table(self, arguments: Sequence[str]) -> Table: ...

    def job(self, arguments: Sequence[str]) -> tuple[Samples, dict[str, Any], Questions]: ...


class Reader:
    """Remembers its last answers, as the files in a study's folder never change. An error is given as its text."""

    def __init__(self, detect: Detect, folder: Path) -> None:
        self.folder = folder
        self.table = _remembering(detect.table, 2)
        self.job = _remembering(lambda arguments: Job(*detect.job(arguments)), 4)
        self.screening = _remembering(self._screening, 2)
        self.trial = _remembering(self._trial, 8)
        self.sheets = lru_cache(4)(self._sheets)

    def _screening(self, arguments: tuple[str, ...]) -> Screening:
        job = self._required_job(arguments)
        return screen(job.samples, **job.settings)

    def _trial(self, arguments: tuple[str, ...]) -> None:
        """The model's own checks, which it makes before its first step."""
        job = self._required_job(arguments)
        begin(FullModel(**job.settings, random_state=0), job.samples)

    def _required_job(self, arguments: tuple[str, ...]) -> Job:
        if isinstance(job := self.job(arguments), str):
            raise HugError(job)
        return job

    def _sheets(self, file: str) -> list[str]:
        try:
            data = load(self.folder / file)
        except HugError:
            return []
        return sheet_names(data) if is_workbook(data) else []


def _remembering(work: Callable[[tuple[str, ...]], _Result], size: int) -> Callable[[tuple[str, ...]], _Result | str]:
    @lru_cache(size)
    def attempt(arguments: tuple[str, ...]) -> _Result | str:
        try:
            return work(arguments)
        except HugError as error:
            return str(error)

    return attempt


class Preview:
    """Each part is worked out when a page asks for it, and is None if there is a problem."""

    def __init__(self, reader: Reader, choices: Choices) -> None:
        self._reader, self.choices = reader, choices

    def sheets(self, slot: str) -> list[str]:
        return self._reader.sheets(self.choices.get(slot) or self.choices.get("samples"))

    @cached_property
    def table(self) -> Table | None:
        table = self._reader.table(self._arguments(self._up_to("data").without("id-column", "date-order")))
        return None if isinstance(table, str) else table

    @cached_property
    def end_member_table(self) -> Table | None:
        """The samples' own, unless they have a file or a sheet to themselves."""
        file, sheet = self.choices.get("end-members"), self.choices.get("end-member-sheet")
        if not (file or sheet):
            return self.table
        own = Choices({"samples": file or self.choices.get("samples")}).with_value("sheet", sheet)
        table = self._reader.table(self._arguments(own))
        return None if isinstance(table, str) else table

    def job(self, step: str) -> Job | None:
        """With the choices up to that step."""
        job = self._read(self._up_to(step))
        return None if isinstance(job, str) else job

    @cached_property
    def screening(self) -> Screening | None:
        """As it would go with no tracer ticked or unticked."""
        screening = self._reader.screening(self._arguments(self._for_screening))
        return None if isinstance(screening, str) else screening

    @property
    def tracers(self) -> list[str]:
        """Those that are ticked."""
        if "tracers" in self.choices.lists:
            return self.choices.ticked("tracers")
        return self.screening.chosen if self.screening else []

    @cached_property
    def ticked(self) -> Screening | None:
        """A screening that uses the ticked tracers, whatever its verdicts."""
        screening = self.screening
        if not self.tracers:
            return screening and replace(screening, used=np.zeros_like(screening.used))
        if screening is None or not set(self.tracers) <= set(screening.samples.tracers):
            own = self._reader.screening(self._arguments(self._up_to("tracers")))
            return None if isinstance(own, str) else replace(own, used=np.ones_like(own.used))
        return replace(screening, used=np.isin(screening.samples.tracers, self.tracers))

    def problem(self, step: str) -> Problem | None:
        """What stands in the way, up to that step."""
        choices = self._up_to(step)
        if (message := self._objection(choices, step)) is None:
            return None
        # The culprit is the last choice without which the message would not be given.
        made = (name for name in reversed(CONTROLS) if name != "samples" and name in choices.values | choices.lists)
        culprits = (name for name in made if self._objection(choices.without(name), step) != message)
        named = Problem.of(message, "")
        return named if named.control else Problem(next(culprits, "samples"), message)

    def _objection(self, choices: Choices, step: str) -> str | None:
        outcome: object = self._read(choices)
        if not isinstance(outcome, str) and step in ("tracers", "fit") and "tracers" not in choices.lists:
            outcome = self._reader.screening(self._arguments(Preview(self._reader, choices)._for_screening))
        if not isinstance(outcome, str) and step == "fit" and _CHECKED_BY_THE_MODEL & choices.values.keys():
            outcome = self._reader.trial(self._arguments(choices))
        return outcome if isinstance(outcome, str) else None

    @property
    def _for_screening(self) -> Choices:
        heeded = {name: self.choices.get(name) for name in ("sources", "try-water") if self.choices.get(name)}
        choices = self._up_to("tracers").without("tracers")
        return replace(choices, values=choices.values | heeded)

    def _read(self, choices: Choices) -> Job | str:
        return _NO_TRACER if choices.lists.get("tracers") == [] else self._reader.job(self._arguments(choices))

    def _up_to(self, step: str) -> Choices:
        steps = list(STEPS)
        return self.choices.up_to(steps[: steps.index(step) + 1])

    def _arguments(self, choices: Choices) -> tuple[str, ...]:
        return tuple(choices.arguments("unused", self._reader.folder))
