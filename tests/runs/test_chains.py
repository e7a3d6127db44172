import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from hug.runs.chains import run_chains
from hug.runs.checkpoint import chain_seed, conclusion_seed
from hug.runs.threads import single_threaded_libraries


@dataclass(frozen=True)
class Counter:
    """Chain i adds i at every step, so its end is known."""

    steps: int = 20
    at_step: object = lambda step: time.sleep(0.001)

    def advance(self, state, keep_going):
        step, total = state["step"], state["total"]
        while step < self.steps:
            self.at_step(step)
            step, total = step + 1, total + state["chain"]
            if not keep_going(step / self.steps):
                break
        return state | {"step": step, "total": total}

    def confer(self, states):
        return states

    def progress(self, state):
        return state["step"] / self.steps


def starts(count):
    return [{"chain": chain, "step": 0, "total": 0} for chain in range(count)]


def blas_threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


@pytest.mark.parametrize("n_jobs", [1, 2, 8, None, -1, -100])
def test_chains_come_back_finished_and_in_order(n_jobs):
    ends = run_chains(Counter(), starts(5), n_jobs=n_jobs, on_checkpoint=lambda _: None, checkpoint_seconds=0.005)
    assert [state["total"] for state in ends] == [0, 20, 40, 60, 80]


def test_chains_run_at_the_same_time():
    meeting = threading.Barrier(3, timeout=60)
    ends = run_chains(Counter(1, lambda _: meeting.wait()), starts(3), n_jobs=3)
    assert [state["step"] for state in ends] == [1, 1, 1]


def test_checkpoints_come_while_chains_run_and_progress_rises_to_one():
    checkpoints, progress, saved = [], [], threading.Event()

    def save(states):
        checkpoints.append([state["step"] for state in states])
        saved.set()

    sampler = Counter(3, lambda step: step < 2 or saved.wait(60))
    run_chains(sampler, starts(2), on_progress=progress.append, on_checkpoint=save, checkpoint_seconds=1e-9)
    assert 0 < min(checkpoints[0]) <= max(checkpoints[0]) < 3
    assert checkpoints[-1] == [3, 3]
    assert progress == sorted(progress)
    assert progress[0] < progress[-1] == 1


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_interrupt_stops_the_chains_and_saves_where_they_stand(n_jobs):
    def interrupt(done):
        if done > 0:
            raise KeyboardInterrupt

    checkpoints = []
    with pytest.raises(KeyboardInterrupt):
        run_chains(Counter(10**9), starts(2), n_jobs=n_jobs, on_progress=interrupt, on_checkpoint=checkpoints.append)
    assert sum(state["step"] for state in checkpoints[-1]) > 0
    for thread in threading.enumerate():
        if thread.name == "hug-chains":
            thread.join(60)
            assert not thread.is_alive()


def test_an_error_in_a_chain_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_chains(Counter(5, lambda step: 1 / (3 - step)), starts(2))


def test_an_error_in_one_chain_stops_the_others():
    with pytest.raises(KeyError):
        run_chains(Counter(10**9), [*starts(1), {"step": 0}], n_jobs=2)


def test_chains_see_one_blas_thread_and_the_caller_gets_its_own_back():
    seen = set()
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        run_chains(Counter(1, lambda _: seen.update(blas_threads())), starts(2))
        assert blas_threads() == before
    assert seen == ({1} if before else set())


def test_limits_that_overlap_in_two_threads_end_with_the_last():
    first, second = single_threaded_libraries(), single_threaded_libraries()
    before = blas_threads()
    with ThreadPoolExecutor(1) as other:
        first.__enter__()
        other.submit(second.__enter__).result()
        first.__exit__(None, None, None)
        assert other.submit(blas_threads).result() <= {1}
        other.submit(second.__exit__, None, None, None).result()
    assert blas_threads() == before


def test_seeds_are_numpys_spawned_children():
    for_chains, for_conclusion = np.random.SeedSequence(7).spawn(2)
    expected = [*for_chains.spawn(3), for_conclusion]
    found = [*(chain_seed(7, chain) for chain in range(3)), conclusion_seed(7)]
    assert [seed.generate_state(2).tolist() for seed in found] == [seed.generate_state(2).tolist() for seed in expected]
