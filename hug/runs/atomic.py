"""Write a file wholly or not at all."""

import errno
import os
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hug.errors import HugError
from hug.runs.setback import Setback

DRAFTS = ".hug-*.part"
"""Matches what a killed process may leave behind."""

# Windows's codes for denied access, a sharing violation and a lock violation, which a virus scanner causes briefly.
_HELD_BY_ANOTHER = (5, 32, 33)
_INVALID_NAME = 123
_PAUSES = (0.01, 0.03, 0.1, 0.3, 1, 1, 2, 2, 4)


def draft_in(directory: Path) -> Path:
    return directory / DRAFTS.replace("*", secrets.token_hex(6))


@contextmanager
def explaining_write_errors(path: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Free some space" if is_full else "Check that you may write there and that no program has it open"
        if getattr(error, "winerror", None) == _INVALID_NAME:
            remedy = 'Windows allows none of < > : " | ? * in a name'
        if isinstance(path, Path) and path.parent.match(DRAFTS):
            path = path.parent.with_name(path.name)
        raise Setback(f"Cannot write {path}: {error.strerror or error}. {remedy}.") from error


@contextmanager
def replacing(path: Path, *, binary: bool = False) -> Iterator[Any]:
    """Open a draft that takes the place of `path` once it is complete and on the disk."""
    draft = draft_in(path.parent)
    try:
        with explaining_write_errors(path):
            with (
                draft.open("xb") if binary else draft.open("x", encoding="utf-8", errors="replace", newline="") as file
            ):
                yield file
                file.flush()
                os.fsync(file.fileno())
            move(draft, path)
            _sync_folder(path.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


def move(source: Path, target: Path, *, blaming: Path | None = None) -> None:
    with explaining_write_errors(blaming or target):
        _patiently(lambda: source.replace(target))


def remove(path: Path) -> None:
    _patiently(lambda: path.unlink(missing_ok=True))


def _patiently(action: Callable[[], object]) -> None:
    for seconds in _PAUSES:
        try:
            action()
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _HELD_BY_ANOTHER:
                raise
        time.sleep(seconds)
    action()


def _sync_folder(directory: Path) -> None:
    """A new name is on the disk only once its folder is. Windows and some network disks offer no such call."""
    with suppress(OSError):
        descriptor = os.open(directory, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def require_new_files(paths: Sequence[Path], *, overwrite: bool, inputs: Sequence[Path] = ()) -> None:
    """Find out now, not after a long run, whether these files may and can be written."""
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise HugError(f"Two outputs would both go to {paths[0]}. Name different files.")
    for path in paths:
        with explaining_write_errors(path):
            if path.exists() and not path.is_file():
                raise HugError(f"{path} is a folder or a device. Name a file.")
            if path.exists() and any(map(path.samefile, filter(os.path.exists, inputs))):
                raise HugError(f"{path} is an input of this command, and would be lost. Name another file.")
            if path.exists() and not overwrite:
                raise HugError(f"{path} already exists. Name another file, or replace it with --overwrite.")
            if not path.parent.is_dir():
                raise HugError(f"There is no folder {path.parent}. Create it, or name another place for {path.name}.")
            draft = draft_in(path.parent)
            draft.touch()
            remove(draft)
