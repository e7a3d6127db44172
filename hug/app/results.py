"""A finished run: its card on the page, and its folder as one file."""

import zipfile
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from hug.app.choices import Choices
from hug.errors import HugError
from hug.report.derived.confidence import Standing, standing_of
from hug.runs.record import load_run
from hug.screening.narrowing import narrowed_run


class Share(NamedTuple):
    source: str
    mean: float
    low: float
    high: float


class Card(NamedTuple):
    standing: Standing
    shares: list[Share]
    is_weighted: bool
    samples: int
    tracers: tuple[str, ...]


def card_of(directory: Path) -> Card | str:
    """Or why the run cannot be opened."""
    try:
        return _card_of(directory)
    except HugError as error:
        return str(error)


@lru_cache(256)
def _card_of(directory: Path) -> Card:
    run = narrowed_run(load_run(directory))
    if (answers := run.answers) is None:
        raise HugError(f"{directory} has no mean proportions. Fit again.")
    of_all = answers.shares[:, -1].T.tolist()
    shares = [Share(name, *figures) for name, figures in zip(answers.parts, of_all, strict=True)]
    return Card(standing_of(run), shares, answers.weighting != "samples", len(run.samples.ids), run.samples.tracers)


def packed(directory: Path, choices: Choices) -> IO[bytes]:
    """A zip of the results, with the files and the command that repeat them."""
    study, file = directory.parent, TemporaryFile()  # noqa: SIM115 (closed once it is sent)
    results = (path for path in sorted(directory.rglob("*")) if not path.name.startswith("."))
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("command.txt", f"{choices.command}\n")
        for path in (*(study / name for name in choices.files), *results):
            if path.is_file():
                archive.write(path, path.relative_to(study))
    file.seek(0)
    return file
