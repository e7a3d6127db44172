"""One writer at a time in a result folder."""

import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from hug.errors import HugError, HugWarning

LOCK = ".hug-lock"

_held: set[tuple[int, str]] = set()
"""Threads and their folders, so that a command that holds one can call the functions that lock it."""


@contextmanager
def locked(directory: Path) -> Iterator[None]:
    """Refuse a folder in which another process or thread works. The system frees the lock of a killed process."""
    holder = threading.get_ident(), os.path.realpath(directory)
    if holder in _held:
        yield
        return
    lock = _acquire(directory)
    try:
        _held.add(holder)
        yield
    finally:
        _held.discard(holder)
        if lock is not None:
            # Removed while it is held: filelock rejects a lock that a rival then wins on the removed file.
            # Windows refuses this, and there filelock removes the file on release.
            with suppress(OSError):
                (directory / LOCK).unlink()
            lock.release()


def _acquire(directory: Path) -> FileLock | None:
    # Reading needs no lock, and writing there will fail with a better message.
    if not os.access(directory, os.W_OK) or not directory.is_dir():
        return None
    # The fallback is a marker file, which a killed run would leave in the way.
    lock = FileLock(directory / LOCK, fallback_to_soft=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise HugError(
            f"Another run of Hug is working in {directory}. Wait for it to end, or give each run its own folder."
        ) from None
    except OSError as error:
        message = f"{directory} cannot be locked ({error.strerror or error}). Let no other run write there meanwhile."
        warnings.warn(message, HugWarning, stacklevel=2)
        return None
    return lock
