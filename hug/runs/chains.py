"""Run chains to their end in parallel, in slices of time, with a checkpoint between slices."""

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from hug.runs.cluster import Cluster, connected_to
from hug.runs.sampler import Sampler, State
from hug.runs.threads import single_threaded_libraries

CHECKPOINT_SECONDS = 30.0
# No stop flag or progress reaches across processes, so a cluster's slices are short.
_CLUSTER_SLICE_SECONDS = 3.0
_POLLING_SECONDS = 0.01
_PROGRESS_SECONDS = 0.1
_STOPPING_SECONDS = 0.5

States = tuple[State, ...]


@single_threaded_libraries()
def run_chains(
    sampler: Sampler,
    states: Sequence[State],
    *,
    n_jobs: int | None = None,
    cluster: Cluster | None = None,
    on_progress: Callable[[float], None] = lambda _: None,
    on_checkpoint: Callable[[States], None] | None = None,
    checkpoint_seconds: float = CHECKPOINT_SECONDS,
) -> States:
    """Return the finished chains. Both callbacks run in the calling thread.

    `on_checkpoint` gets the latest states every `checkpoint_seconds`, and once more however the chains end: finished,
    failed or interrupted.
    """
    slice_seconds = checkpoint_seconds if on_checkpoint else math.inf
    crew = _Crew(sampler, states, n_jobs, cluster, slice_seconds)
    saved, saved_at = crew.after_round, time.perf_counter()
    # The chains run in other threads even with one job, so that Ctrl-C lands here and not inside a chain.
    threading.Thread(target=crew.work, name="hug-chains", daemon=True).start()
    try:
        while not crew.ended.wait(_PROGRESS_SECONDS):
            on_progress(sum(crew.progress) / len(states))
            if on_checkpoint and crew.after_round is not saved and time.perf_counter() - saved_at >= checkpoint_seconds:
                saved, saved_at = crew.after_round, crew.round_ended_at
                on_checkpoint(saved)
    except KeyboardInterrupt:
        crew.stop.set()
        crew.ended.wait(_STOPPING_SECONDS)
        if on_checkpoint:
            on_checkpoint(crew.states)
        raise
    finally:
        crew.stop.set()
    if on_checkpoint:
        on_checkpoint(crew.states)
    if crew.error:
        raise crew.error
    on_progress(1.0)
    return crew.states


class _Crew:
    """The work of the background threads, and what the calling thread sees of it."""

    def __init__(
        self, sampler: Sampler, states: Sequence[State], n_jobs: int | None, cluster: Cluster | None, seconds: float
    ) -> None:
        self._sampler, self._cluster, self._seconds = sampler, cluster, seconds
        self._threads = _threads_for(len(states), -1 if n_jobs is None else n_jobs)
        self._states = list(states)
        self.progress = [sampler.progress(state) for state in states]
        self.after_round, self.round_ended_at = self.states, time.perf_counter()
        self.error: BaseException | None = None
        self.stop, self.ended = threading.Event(), threading.Event()

    @property
    def states(self) -> States:
        return tuple(self._states)

    def work(self) -> None:
        try:
            if self._cluster is None:
                self._in_rounds(self._round_in_threads)
            else:
                with connected_to(self._cluster) as submit:
                    self._in_rounds(partial(self._round_on_cluster, submit))
        except BaseException as error:
            self.error = error
        finally:
            self.ended.set()

    def _in_rounds(self, one_round: Callable[[list[int]], None]) -> None:
        while not self.stop.is_set() and (chains := [chain for chain, done in enumerate(self.progress) if done < 1]):
            one_round(chains)
            with single_threaded_libraries():
                self._states = list(self._sampler.confer(self._states))
            self.round_ended_at, self.after_round = time.perf_counter(), self.states

    def _round_in_threads(self, chains: list[int]) -> None:
        threads = min(self._threads, len(chains))
        # Chains that must queue for a thread share the time between two checkpoints.
        seconds = self._seconds / math.ceil(len(chains) / threads)
        with ThreadPoolExecutor(threads, "hug-chain") as pool:
            list(pool.map(partial(self._slice_in_thread, seconds=seconds), chains))

    def _slice_in_thread(self, chain: int, seconds: float) -> None:
        if self.stop.is_set():
            return
        try:
            self._keep(chain, _advance(self._sampler, self._states[chain], seconds, partial(self._observe, chain)))
        except BaseException:
            self.stop.set()  # or the error would wait for the other chains
            raise

    def _observe(self, chain: int, progress: float) -> bool:
        self.progress[chain] = progress
        return not self.stop.is_set()

    def _round_on_cluster(self, submit: Callable[[Callable[[], State]], Any], chains: list[int]) -> None:
        # A task carries all that it needs, so Dask can run it again elsewhere when a worker is lost.
        seconds = min(self._seconds, _CLUSTER_SLICE_SECONDS)
        tasks = [partial(_advance, self._sampler, self._states[chain], seconds) for chain in chains]
        for chain, future in zip(chains, [submit(task) for task in tasks], strict=True):
            while not future.done():
                if self.stop.wait(_POLLING_SECONDS):
                    return
            self._keep(chain, future.result())

    def _keep(self, chain: int, state: State) -> None:
        self._states[chain] = state
        self.progress[chain] = self._sampler.progress(state)


def _threads_for(n_chains: int, n_jobs: int) -> int:
    if n_jobs > 0:
        return n_jobs
    if n_jobs == -1 and n_chains <= 2:  # too few to crowd a machine, so joblib need not load
        return os.cpu_count() or 1
    from joblib import cpu_count  # which knows the quotas of containers and batch systems

    return max(1, int(cpu_count()) + 1 + n_jobs)


def _advance(
    sampler: Sampler, state: State, seconds: float, observe: Callable[[float], bool] = lambda _: True
) -> State:
    with single_threaded_libraries():
        # On Windows before Python 3.13, time.monotonic advances only every 16 ms.
        deadline = time.perf_counter() + seconds
        return sampler.advance(state, lambda progress: observe(progress) and time.perf_counter() < deadline)
