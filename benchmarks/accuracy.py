"""Both models beside archetypes and pyMCR on the same synthetic draws, and the full model's growth with the table.

The peers come with the `peers` extra. Tables are printed as Markdown.
"""

import argparse
import importlib.util
import logging
import time
import warnings
from dataclasses import dataclass

import numpy as np
from comparison.methods import MODELS, PEERS
from comparison.systems import SYSTEMS, System
from joblib import Parallel, delayed

from hug import FullHug, HugWarning
from hug._typing import Floats
from hug.inference.scores import distances, matched


@dataclass(frozen=True)
class Outcome:
    error: float
    """The mean over sources of the RMS miss, in % of the true sources' range."""
    seconds: float
    counted: float
    coverage: float


def attempt(method: str, system: System, seed: int) -> Outcome:
    warnings.simplefilter("ignore")
    logging.disable()
    values, truth = system.draw(seed)
    solve, ranges = (MODELS | PEERS)[method], np.ptp(truth, axis=0)
    start = time.process_time()
    answer = solve(values, len(truth))
    seconds, counted = time.process_time() - start, answer.count == len(truth)
    coverage = np.nan
    if answer.interval is not None:
        order = [(answer.sources == row).all(axis=1).argmax() for row in matched(answer.sources, truth, ranges)]
        coverage = ((answer.interval[0, order] <= truth) & (truth <= answer.interval[1, order])).mean()
    return Outcome(100 * distances(answer.sources, truth, ranges).mean(), seconds, counted, coverage)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def compare(names: list[str], seeds: range, jobs: int) -> None:
    methods = [*MODELS, *PEERS]
    header = ["System", "Size", *(f"Error: {m}" for m in methods), *(f"Count: {m}" for m in MODELS), "Coverage"]
    print_row(*header, "CPU s, in that order")
    print_row(*["---"] * (len(header) + 1))
    rows: list[Floats] = []
    with Parallel(jobs) as parallel:
        for name in names:
            system = SYSTEMS[name]
            runs = [parallel(delayed(attempt)(method, system, seed) for seed in seeds) for method in methods]
            errors = [np.median([outcome.error for outcome in run]) for run in runs]
            shares = [np.mean([outcome.counted for outcome in run]) for run in runs[: len(MODELS)]]
            shares.append(np.mean([outcome.coverage for outcome in runs[0]]))
            seconds = " / ".join(f"{np.median([outcome.seconds for outcome in run]):.1f}" for run in runs)
            marked = [f"**{error:.1f}**" if error == min(errors) else f"{error:.1f}" for error in errors]
            size = f"{system.sources}, {system.samples} × {system.tracers}"
            print_row(name, size, *marked, *(f"{share:.0%}" for share in shares), seconds)
            rows.append(np.array([errors[0] / min(errors[len(MODELS) :]), *shares]))
    ratios, counted, _, coverage = np.transpose(rows)
    print(
        f"\nFull model: error {np.exp(np.log(ratios).mean()):.2f} times the better peer's (geometric mean), count "
        f"right in {counted.mean():.0%}, coverage {coverage.mean():.0%}."
    )


def growth(jobs: int) -> None:
    warnings.simplefilter("ignore", HugWarning)
    print_row("Sources", "Samples × tracers", "Seconds", "Found", "Error")
    print_row(*["---"] * 5)
    for system in (System(4, 6, 200), *(System(5, 10, samples) for samples in (1000, 3000, 10_000))):
        values, truth = system.draw(0)
        start = time.perf_counter()
        found = FullHug(n_jobs=jobs, random_state=0).fit(values).sources_
        seconds, error = time.perf_counter() - start, 100 * distances(found, truth, np.ptp(truth, axis=0)).mean()
        print_row(len(truth), f"{system.samples:,} × {system.tracers}", f"{seconds:.1f}", len(found), f"{error:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", help=f"default: all of {', '.join(SYSTEMS)}")
    parser.add_argument("--draws", type=int, default=5, help="per system")
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--growth", action="store_true", help="time the full model on growing tables instead")
    arguments = parser.parse_args()
    if arguments.growth:
        growth(arguments.jobs)
    elif unknown := set(arguments.systems) - set(SYSTEMS):
        parser.error(f"no such system: {', '.join(sorted(unknown))}")
    elif not all(map(importlib.util.find_spec, ("archetypes", "pymcr"))):
        parser.error('the peers are not installed; run: pip install ".[peers]"')
    else:
        compare(arguments.systems or list(SYSTEMS), range(arguments.draws), arguments.jobs)


if __name__ == "__main__":
    main()
