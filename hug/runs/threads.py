"""Keep BLAS and OpenMP to one thread: their own would fight the chains, and make sums depend on the machine."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from threadpoolctl import ThreadpoolController

# The BLAS limit is one for the whole process, so the first thread in sets it and the last one out lifts it.
_lock = threading.Lock()
_blas_limit = ExitStack()
_holders = 0


@contextmanager
def single_threaded_libraries() -> Iterator[None]:
    global _holders
    with _lock:
        libraries = ThreadpoolController()
        if _holders == 0:
            _blas_limit.enter_context(libraries.select(user_api="blas").limit(limits=1))
        _holders += 1
    try:
        with libraries.select(user_api="openmp").limit(limits=1):
            yield
    finally:
        with _lock:
            _holders -= 1
            if _holders == 0:
                _blas_limit.close()
