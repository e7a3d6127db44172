"""Keep BLAS and OpenMP to one thread: their own would fight the chains, and make sums depend on the machine."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from threadpoolctl import ThreadpoolController


@lru_cache(maxsize=1)
def _libraries(_modules_imported: int) -> Any:
    """Finding them opens every loaded library, which is slow on Windows. Only an import brings a new one."""
    return ThreadpoolController()


class _ProcessLimit:
    """OpenBLAS has one limit for the process, and only the thread that set it may lift it.

    Fits in several threads end in any order, so a thread of its own holds the limit until the last has left.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0

    def __enter__(self) -> None:
        with self._lock:
            if self._holders == 0:
                is_set, self._release = threading.Event(), threading.Event()
                self._keeper = threading.Thread(target=self._keep, args=(is_set, self._release), daemon=True)
                self._keeper.start()
                is_set.wait()
            self._holders += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._holders -= 1
            if self._holders == 0:
                self._release.set()
                self._keeper.join()

    @staticmethod
    def _keep(is_set: threading.Event, release: threading.Event) -> None:
        try:
            with _libraries(len(sys.modules)).limit(limits=1, user_api="blas"):
                is_set.set()
                release.wait()
        finally:
            is_set.set()


_process_limit = _ProcessLimit()


@contextmanager
def single_threaded_libraries() -> Iterator[None]:
    """OpenMP and MKL keep a limit per thread, so every thread that computes must come through here."""
    with _process_limit, _libraries(len(sys.modules)).limit(limits=1):
        yield
