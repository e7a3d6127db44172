"""Send joblib's tasks to a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version

from joblib import parallel_config

from hug._version import __version__
from hug.runs.setback import Setback

CONNECTION_SECONDS = 10.0
WORKER_SECONDS = 60.0


@contextmanager
def dask_backend(address: str) -> Iterator[None]:
    if not address.strip():
        raise Setback("The scheduler's address is empty. Give one, as in tcp://HOST:8786, or leave it out.")
    try:
        from distributed import Client, KilledWorker
        from distributed.client import FutureCancelledError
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
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise Setback(f"The Dask cluster has no workers. Start some with `dask worker {address}`.") from None
        for worker, found in client.run(version, "hug-sources", on_error="return").items():
            if isinstance(found, str | PackageNotFoundError) and found != __version__:
                has = f"Hug {found}" if isinstance(found, str) else "no Hug"
                raise Setback(f"The Dask worker {worker} has {has}. Install hug-sources=={__version__} on every one.")
        try:
            with parallel_config(backend="dask", client=client):
                yield
        except (KilledWorker, FutureCancelledError, OSError) as error:
            raise Setback(f"The Dask cluster at {address} failed ({error}). Check its logs and restart it.") from error
