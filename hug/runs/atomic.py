"""Write a file wholly or not at all."""

import errno
import os
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hug.errors import HugError
from hug.runs.setback import Setback

DRAFTS = ".hug-*.part"
"""Matches what a killed process may leave behind."""


def draft_in(directory: Path) -> Path:
    return directory / DRAFTS.replace("*", secrets.token_hex(6))


@contextmanager
def explaining_write_errors(path: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Free some space" if is_full else "Check that you may write there and that no program has it open"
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
            draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def require_new_files(paths: Sequence[Path], *, overwrite: bool) -> None:
    """Find out now, not after a long run, whether these files may and can be written."""
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise HugError(f"Two outputs would both go to {paths[0]}. Name different files.")
    for path in paths:
        with explaining_write_errors(path):
            if path.exists() and not path.is_file():
                raise HugError(f"{path} is a folder or a device. Name a file.")
            if path.exists() and not overwrite:
                raise HugError(f"{path} already exists. Name another file, or replace it with --overwrite.")
            if not path.parent.is_dir():
                raise HugError(f"There is no folder {path.parent}. Create it, or name another place for {path.name}.")
            draft = draft_in(path.parent)
            draft.touch()
            draft.unlink()
