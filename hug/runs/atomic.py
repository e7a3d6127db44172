"""Write a file wholly or not at all."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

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
def replacing(path: Path, *, binary: bool = False) -> Iterator[IO[Any]]:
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


def require_writable(path: Path) -> None:
    """Find out now, not after a long run, whether `replacing(path)` will work."""
    with explaining_write_errors(path):
        if path.exists() and not path.is_file():
            raise Setback(f"{path} is a folder or a device. Name a file.")
        if not path.parent.is_dir():
            raise Setback(f"There is no folder {path.parent}. Create it, or name another place for {path.name}.")
        draft = draft_in(path.parent)
        draft.touch()
        draft.unlink()
