"""The result folder: which files in it are Hug's, and when they may be replaced."""

import itertools
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from hug.errors import HugError
from hug.results.mean_tables import HEADERS
from hug.runs.archive import FILE_NAME
from hug.runs.atomic import DRAFTS, draft_in, explaining_write_errors, move, remove
from hug.runs.lock import locked
from hug.runs.outputs import SUMMARY, TABLES

REPORT = "report.html"
FIGURES = "figures"
OUTPUTS = (*TABLES, SUMMARY)
_RESULTS = (*OUTPUTS, REPORT, FILE_NAME)
_FIGURE_LIST = ".hug-figures"


def require_free(directory: Path, *, overwrite: bool, inputs: Sequence[Path] = ()) -> None:
    """Refuse a folder that cannot take a result. Nothing is changed."""
    with explaining_write_errors(directory):
        nearest = next(path for path in (directory, *directory.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise HugError(f"{nearest} is not a folder, so the results cannot go in {directory}. Name another folder.")
        if (directory / FIGURES).is_file():
            raise HugError(
                f"{directory / FIGURES} is a file, and Hug needs its name for a folder. Name another folder."
            )
        present = [directory / name for name in _RESULTS if (directory / name).exists()]
        for path in present:
            if path.is_dir():
                raise HugError(f"{path} is a folder, and Hug needs its name for a file. Name another result folder.")
            if any(path.samefile(source) for source in filter(os.path.exists, inputs)):
                raise HugError(f"{path} is an input of this run, and a result would replace it. Name another folder.")
    if present and not overwrite:
        is_unfinished = [path.name for path in present] == [FILE_NAME]
        raise HugError(
            f"{directory} already holds {'an unfinished run' if is_unfinished else present[0].name}. "
            + ("Continue it with `hug resume`, name" if is_unfinished else "Name")
            + " another folder, or replace it with --overwrite."
        )


@contextmanager
def claimed(directory: Path, *, overwrite: bool) -> Iterator[None]:
    """Create and lock a folder that can take a result."""
    require_free(directory, overwrite=True)
    create(directory)
    with locked(directory):
        require_free(directory, overwrite=overwrite)
        yield


def holding(saved: Path) -> Path:
    """The result folder, whether the user named it or its run.npz."""
    if not os.path.isfile(saved):  # noqa: PTH113 (Path.is_file raises where permission is lacking)
        return saved
    if saved.name != FILE_NAME:
        raise HugError(f"{saved} is a file. Name the result folder, which holds {FILE_NAME}.")
    return saved.parent


def create(directory: Path) -> None:
    with explaining_write_errors(directory):
        directory.mkdir(parents=True, exist_ok=True)


def remove_drafts(directory: Path) -> None:
    with explaining_write_errors(directory):
        for draft in directory.glob(DRAFTS):
            if draft.is_dir():
                shutil.rmtree(draft)
            else:
                remove(draft)


def remove_outputs(directory: Path) -> None:
    """Remove what was made from an earlier run.npz, lest it pass for the new one's. Other files stay."""
    remove_drafts(directory)
    with explaining_write_errors(directory):
        for name in (*OUTPUTS, *requested_outputs(directory)):
            remove(directory / name)
        _remove_report(directory)


def requested_outputs(directory: Path) -> list[str]:
    """The tables here that Hug writes only on request. Their headers tell them from a user's own groups.csv."""
    found = []
    for name, header in HEADERS.items():
        with suppress(OSError), (directory / name).open(encoding="utf-8-sig", errors="replace") as file:
            found += [name] * file.read(100).startswith(",".join(header))
    return found


def make_way(path: Path) -> None:
    """Set a user's own file aside, if a table that was asked for needs its name."""
    if path.name not in requested_outputs(path.parent):
        with explaining_write_errors(path):
            _set_aside(path)


def replace_report(directory: Path, draw: Callable[[Path], object]) -> None:
    """Let `draw` fill a draft folder, so that a failure spares the present report, and list the figures it made."""
    draft, figures = draft_in(directory), directory / FIGURES
    try:
        with locked(directory), explaining_write_errors(directory / REPORT):
            draft.mkdir()
            draw(draft)
            drawn = sorted(draft.glob(f"{FIGURES}/*"))
            _remove_report(directory)
            figures.mkdir(exist_ok=True)
            for path in drawn:
                _set_aside(figures / path.name)
            (figures / _FIGURE_LIST).write_text("".join(f"{path.name}\n" for path in drawn), encoding="utf-8")
            for path in drawn:
                move(path, figures / path.name)
            move(draft / REPORT, directory / REPORT)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _set_aside(path: Path) -> None:
    """Keep a user's own file that happens to have the name of one of Hug's."""
    if os.path.lexists(path):
        spares = (path.with_stem(f"{path.stem}.kept{number}") for number in itertools.count(1))
        move(path, next(spare for spare in spares if not os.path.lexists(spare)))


def _remove_report(directory: Path) -> None:
    remove(directory / REPORT)
    listing = directory / FIGURES / _FIGURE_LIST
    if listing.is_file():
        listed = set(listing.read_text(encoding="utf-8", errors="replace").splitlines())
        for path in listing.parent.glob("*.svg"):
            if path.name in listed:
                remove(path)
        remove(listing)
