"""The result folder: when it may take a result, and how its files are replaced."""

import itertools
import os
import shutil
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from hug.errors import HugError, HugWarning
from hug.runs.archive import FILE_NAME
from hug.runs.atomic import DRAFTS, draft_in, explaining_write_errors, move, remove
from hug.runs.lock import locked
from hug.runs.outputs import SUMMARY, TABLES
from hug.runs.ownership import entry, own_files, write_listing

REPORT = "report.html"
FIGURES = "figures"
OUTPUTS = (*TABLES, SUMMARY)
_RESULTS = (*OUTPUTS, REPORT, FILE_NAME)


def require_free(
    directory: Path, *, overwrite: bool, inputs: Sequence[Path] = (), names: Sequence[str] = _RESULTS
) -> None:
    """Refuse a folder that cannot take files of these names. Nothing is changed."""
    with explaining_write_errors(directory):
        nearest = next(path for path in (directory, *directory.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise HugError(f"{nearest} is not a folder, so the results cannot go in {directory}. Name another folder.")
        if REPORT in names and (directory / FIGURES).is_file():
            raise HugError(
                f"{directory / FIGURES} is a file, and Hug needs its name for a folder. Name another folder."
            )
        present = [directory / name for name in names if (directory / name).exists()]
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
def claimed(directory: Path, *, overwrite: bool, names: Sequence[str] = _RESULTS) -> Iterator[None]:
    """Create and lock a folder that can take a result."""
    require_free(directory, overwrite=True, names=names)
    create(directory)
    with locked(directory):
        require_free(directory, overwrite=overwrite, names=names)
        remove_drafts(directory)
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


def requested_outputs(directory: Path) -> list[str]:
    """What Hug wrote here besides the files of every run."""
    with explaining_write_errors(directory):
        return sorted(name for name in own_files(directory) if name not in OUTPUTS and not is_of_report(name))


def is_of_report(name: str) -> bool:
    return name == REPORT or name.startswith(f"{FIGURES}/")


@contextmanager
def publishing(directory: Path, outdated: Callable[[str], bool] = lambda _: False) -> Iterator[Path]:
    """Give a draft folder, whose files move into `directory` once all are whole. Every result file comes this way.

    Hug's earlier files go if they are replaced or `outdated`. A user's file that is in the way gets another name.
    """
    draft = draft_in(directory)
    with locked(directory), explaining_write_errors(directory):
        try:
            draft.mkdir()
            yield draft
            _move_in(draft, directory, outdated)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def replace_report(directory: Path, draw: Callable[[Path], object]) -> None:
    with publishing(directory, is_of_report) as draft:
        draw(draft)


def _move_in(draft: Path, directory: Path, outdated: Callable[[str], bool]) -> None:
    drafted = (path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file())
    new = {name: entry(draft, name) for name in sorted(drafted) if name != FILE_NAME}
    own = own_files(directory)
    retired = [name for name in own if name in new or outdated(name)]
    kept = {name: _spare(directory / name) for name in new if name not in own and os.path.lexists(directory / name)}
    for name in new:
        (directory / name).parent.mkdir(exist_ok=True)
    write_listing(directory, [*own.values(), *new.values()])
    # Windows cannot move a file that is open in Excel. Then all go back, lest two results be mixed.
    with ExitStack() as undo:
        undo.callback(write_listing, directory, own.values())
        for name, target in ({name: draft_in(draft) for name in retired} | kept).items():
            move(directory / name, target, blaming=directory / name)
            undo.callback(move, target, directory / name)
        # From here on, `hug resume` can make whatever is missing.
        if (draft / FILE_NAME).exists():
            move(draft / FILE_NAME, directory / FILE_NAME)
        undo.pop_all()
    for name in new:
        move(draft / name, directory / name)
    write_listing(directory, [*(own[name] for name in own if name not in retired), *new.values()])
    for name, spare in kept.items():
        message = f"Your own {directory / name} was renamed {spare.name}, because a result needs its name."
        warnings.warn(message, HugWarning, stacklevel=2)


def _spare(path: Path) -> Path:
    spares = (path.with_stem(f"{path.stem}.kept{number}") for number in itertools.count(1))
    return next(spare for spare in spares if not os.path.lexists(spare))
