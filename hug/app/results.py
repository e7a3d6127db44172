"""A finished run: its card on the page, and its folder as one file."""

import zipfile
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from hug.app.choices import ROLES, Choices
from hug.app.controls import CONTROLS
from hug.errors import HugError
from hug.report.derived.confidence import Standing, standing_of
from hug.report.drawing import style
from hug.runs.record import load_run
from hug.screening.narrowing import narrowed_run


class Share(NamedTuple):
    source: str
    colour: str
    is_found: bool
    """Hug had to add it to the user's end-members."""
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
    colours = {name: style.colour_of(place) for place, name in enumerate(run.findings.names)}
    given = {name for setting in ("known", "candidates") for name in run.settings.get(setting) or ()}
    found = colours.keys() - given if given else set()
    shares = [
        Share(name, colours.get(name, style.GREY), name in found, *figures)
        for name, figures in zip(answers.parts, of_all, strict=True)
    ]
    return Card(standing_of(run), shares, answers.weighting != "samples", len(run.samples.ids), run.samples.tracers)


def peculiarities(runs: dict[str, Choices]) -> dict[str, list[str]]:
    """For each run, its choices that some other run of the same table lacks. A card names the tracers anyway."""
    made = {name: _in_words(choices) for name, choices in runs.items()}
    own = {}
    for name, choices in runs.items():
        alike = [made[other] for other in runs if runs[other].get("samples") == choices.get("samples")]
        own[name] = [choice for choice in made[name] if not all(choice in each for each in alike)]
    return own


def _in_words(choices: Choices) -> list[str]:
    labels = ROLES | {"dropped": ROLES["out"]}
    return [
        *(f"{each.label}: {choices.get(name)}" for name, each in CONTROLS.items() if choices.get(name)),
        *(f"“{value}” rows: {label.lower()}" for role, label in labels.items() for value in choices.ticked(role)),
    ]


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
