"""Run tasks on a Dask cluster.

This goes past joblib's Dask backend, which runs tasks locally when the cluster is down to one thread, and waits for
ever on a scheduler that has died.
"""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from hug._version import __version__
from hug.runs.setback import Setback

CONNECTION_SECONDS = 10.0
WORKER_SECONDS = 60.0


@contextmanager
def connected_to(address: str) -> Iterator[Any]:
    """A Dask client whose workers have this release of Hug."""
    if not address.strip():
        raise Setback("The scheduler's address is empty. Give one, as in tcp://HOST:8786, or leave it out.")
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise Setback("A scheduler needs Dask. Install it with `pip install 'hug-sources[dask]'`.") from None
    try:
        client = Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise Setback(
            f"No Dask scheduler answers at {address} ({error}). Check that it runs, and that the address has the form "
            "tcp://HOST:8786."
        ) from error
    with client:
        try:
            _require_workers(client, address)
            yield client
        except Exception as error:
            if isinstance(error, KilledWorker):
                raise Setback("Worker after worker died while running a chain. Check their logs and memory.") from error
            if client.status != "running" or isinstance(error, CancelledError | OSError):
                raise Setback(f"The Dask scheduler at {address} was lost. Restart it, or go on without.") from error
            raise


def _require_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise Setback(f"The Dask cluster has no workers. Start some with `dask worker {address}`.") from None
    for worker, found in client.run(version, "hug-sources", on_error="return").items():
        if isinstance(found, str | PackageNotFoundError) and found != __version__:
            has = f"Hug {found}" if isinstance(found, str) else "no Hug"
            raise Setback(f"The Dask worker {worker} has {has}. Install hug-sources=={__version__} on every one.")
