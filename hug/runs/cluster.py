"""Run tasks on a Dask cluster.

This goes past joblib's Dask backend, which runs tasks locally when the cluster is down to one thread, and waits for
ever on a scheduler that has died.
"""

import pickle
import pkgutil
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from hug._version import __version__
from hug.runs.model import Model
from hug.runs.setback import Setback

CONNECTION_SECONDS = 10.0
WORKER_SECONDS = 60.0

_VERSION = "hug._version:__version__"


@dataclass(frozen=True)
class Cluster:
    """A scheduler's address, and the model whose chains its workers must continue exactly as this machine would."""

    address: str
    model: type[Model]

    @property
    def build(self) -> dict[str, object]:
        """What a worker must find under each name."""
        home: type[Model] = next(base for base in self.model.__mro__ if "model_name" in vars(base))
        return {_VERSION: __version__, f"{home.__module__}:{home.__name__}.chain_version": home.chain_version}


def cluster_at(address: str | None, model: type[Model]) -> Cluster | None:
    return None if address is None else Cluster(address, model)


@contextmanager
def connected_to(cluster: Cluster) -> Iterator[Callable[[Callable[[], object]], Any]]:
    """Give a function that submits a task and returns its future. Only a worker with this build of Hug runs it."""
    address, build = cluster.address, cluster.build
    client = _connect(address)
    from distributed import KilledWorker

    with client:
        try:
            _require_workers(client, address)
            _require_build(client, build)
            # As bytes, a task asks nothing of the scheduler, and a worker without Hug fails it but survives.
            yield lambda task: client.submit(pickle.loads, pickle.dumps(_Parcel(build, task)), pure=False)
        except Exception as error:
            if isinstance(error, KilledWorker):
                raise Setback("Worker after worker died while running a chain. Check their logs and memory.") from error
            if client.status != "running" or isinstance(error, CancelledError | OSError):
                raise Setback(f"The Dask scheduler at {address} was lost. Restart it, or go on without.") from error
            if isinstance(error, ImportError | AttributeError | _OtherBuild):
                _require_build(client, build)
            raise


class _OtherBuild(Setback):
    """Raised on a worker. The client names that worker if it is still there."""


@dataclass(frozen=True)
class _Parcel:
    """Unpickles as the result of its task."""

    build: dict[str, object]
    task: Callable[[], object]

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_in, (self.build, pickle.dumps(self.task))


def _run_in(build: dict[str, object], task: bytes) -> object:
    """Every task checks its worker, which may have joined after the start."""
    if any(pkgutil.resolve_name(name) != wanted for name, wanted in build.items()):
        raise _OtherBuild("A Dask worker has another build of Hug. Install this machine's on every worker.")
    return pickle.loads(task)()


def _connect(address: str) -> Any:
    if not address.strip():
        raise Setback("The scheduler's address is empty. Give one, as in tcp://HOST:8786, or leave it out.")
    try:
        from distributed import Client
    except ImportError:
        raise Setback("A scheduler needs Dask. Install it with `pip install distributed`.") from None
    try:
        if (kind := _kind_of_server(address)) not in ("Scheduler", None):
            raise Setback(f"{address} is a Dask {kind.lower()}. Give the address that `dask scheduler` prints.")
        return Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except Setback:
        raise
    except Exception as error:  # what is no scheduler may answer anything
        if _uses_tls(address):
            remedy = "that Dask's settings (distributed.comm.tls) name your certificates"
        else:
            remedy = "that the address has the form tcp://HOST:8786, and is not the dashboard's"
        cause = str(error) or ("no reply in time" if isinstance(error, TimeoutError) else type(error).__name__)
        raise Setback(f"No Dask scheduler answers at {address} ({cause}). Check that it runs, and {remedy}.") from error


def _kind_of_server(address: str) -> str | None:
    """Ask before a Client does, whose timeout leaves out the handshake. None if only a Client has the certificates."""
    import asyncio

    from distributed import Security, rpc

    arguments = Security().get_connection_args("client")  # type: ignore[no-untyped-call]
    if _uses_tls(address) and arguments["ssl_context"] is None:
        return None

    async def ask() -> str:
        server = rpc(address, timeout=CONNECTION_SECONDS, connection_args=arguments)  # type: ignore[no-untyped-call]
        async with server:
            identity = await asyncio.wait_for(server.identity(), CONNECTION_SECONDS)
        return "Scheduler" if "workers" in identity else str(identity["type"])

    return asyncio.run(ask())


def _uses_tls(address: str) -> bool:
    return address.startswith(("tls://", "wss://"))


def _require_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise Setback(f"The Dask cluster has no workers. Start some with `dask worker {address}`.") from None


def _require_build(client: Any, build: dict[str, object]) -> None:
    for name, wanted in build.items():
        for worker, found in client.run(pkgutil.resolve_name, name, on_error="return").items():
            if isinstance(found, ImportError | AttributeError):
                has = f"no working Hug ({found})"
            elif isinstance(found, Exception) or found == wanted:  # Dask replaces a worker that is lost
                continue
            else:
                has = f"Hug {found}" if name == _VERSION else f"a build of Hug with chain version {found}, not {wanted}"
            raise Setback(
                f"The Dask worker {worker} has {has}. Install this machine's build of Hug {__version__} on every one."
            )
