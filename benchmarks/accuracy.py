"""Hug beside archetypes and pyMCR on the same tables, synthetic or real, and the full model's growth with the table.

The peers come with the `peers` extra. Tables are printed as Markdown.
"""

import argparse
import importlib.util
import logging
import time
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from comparison.methods import MODELS, PEERS
from comparison.real import Field, systems_in
from comparison.systems import SYSTEMS, System
from joblib import Parallel, delayed

from hug import FullHug, HugError, HugWarning
from hug.inference.scores import distances, matched

GROWING = (
    System(4, 6, 200),
    *(
        System(4, tracers, samples, drift=0.15, dilution=0.15, lasting=1)
        for samples, tracers in ((200, 6), (300, 40), (1000, 10), (10_000, 10), (100_000, 10))
    ),
)


class Outcome(NamedTuple):
    error: float
    """The mean over sources of the RMS miss, in % of the system's yardstick."""
    seconds: float
    counted: float
    coverage: float


def attempt(method: str, system: System | Field, seed: int) -> Outcome:
    warnings.simplefilter("ignore")
    logging.disable()
    table, truth = system.draw(seed)
    solve, ranges = (MODELS | PEERS)[method], system.yardstick(table, truth)
    start = time.process_time()
    answer = solve(table, len(truth))
    seconds, counted = time.process_time() - start, answer.count == len(truth)
    coverage = np.nan
    if answer.interval is not None:
        order = [(answer.sources == row).all(axis=1).argmax() for row in matched(answer.sources, truth, ranges)]
        coverage = ((answer.interval[0, order] <= truth) & (truth <= answer.interval[1, order])).mean()
    return Outcome(100 * distances(answer.sources, truth, ranges).mean(), seconds, counted, coverage)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def compare(systems: Mapping[str, System | Field], model: str, draws: int, parallel: Parallel) -> None:
    methods = [model, *PEERS]
    print_header("System", "Size", "Error: Hug", *PEERS, "Count", "Coverage", "CPU s, in that order")
    jobs = (delayed(attempt)(m, system, seed) for system in systems.values() for m in methods for seed in range(draws))
    outcomes = np.reshape(parallel(jobs), (len(systems), len(methods), draws, -1))
    errors, seconds = np.median(outcomes[..., :2], axis=2).transpose(2, 0, 1)
    shares = outcomes[:, 0, :, 2:].mean(axis=1)
    for at, (name, system) in enumerate(systems.items()):
        table, truth = system.draw(0)
        marked = [f"**{error:.1f}**" if error == errors[at].min() else f"{error:.1f}" for error in errors[at]]
        percentages = ["" if np.isnan(share) else f"{share:.0%}" for share in shares[at]]
        times = " / ".join(f"{each:.1f}" for each in seconds[at])
        print_row(name, f"{len(truth)}, {len(table)} × {table.shape[1]}", *marked, *percentages, times)
    better, first = (np.exp(np.log(errors[:, 0] / peer).mean()) for peer in (errors[:, 1:].min(axis=1), errors[:, 1]))
    counted, coverage = shares.mean(axis=0)
    print(
        f"\nError {better:.2f} times the better peer's and {first:.2f} times that of archetypes (geometric means), "
        f"count right in {counted:.0%}" + ("." if np.isnan(coverage) else f", coverage {coverage:.0%}.")
    )


def growth(jobs: int) -> None:
    warnings.simplefilter("ignore", HugWarning)
    print_header("Sources", "Samples × tracers", "Seconds", "CPU seconds", "Found", "Error")
    for system in GROWING:
        table, truth = system.draw(0)
        start = np.array([time.perf_counter(), time.process_time()])
        found = FullHug(n_jobs=jobs, random_state=0).fit(table).sources_
        seconds = [time.perf_counter(), time.process_time()] - start
        error = 100 * distances(found, truth, np.ptp(truth, axis=0)).mean()
        size = f"{system.samples:,} × {system.tracers}"
        sources = f"{len(truth)}, {'scattering' if system.drift else 'steady'}"
        print_row(sources, size, *(f"{each:.1f}" for each in seconds), len(found), f"{error:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", help=f"default: all of {', '.join(SYSTEMS)}")
    parser.add_argument("--real", type=Path, metavar="FOLDER", help="use the real systems in its subfolders instead")
    parser.add_argument("--model", choices=MODELS, default="full")
    parser.add_argument("--draws", type=int, default=5, help="per system")
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--growth", action="store_true", help="time the full model on growing tables instead")
    arguments = parser.parse_args()
    parallel, model, draws = Parallel(arguments.jobs), arguments.model, arguments.draws
    if arguments.growth:
        growth(arguments.jobs)
    elif unknown := set(arguments.systems) - set(SYSTEMS):
        parser.error(f"no such system: {', '.join(sorted(unknown))}")
    elif not all(map(importlib.util.find_spec, ("archetypes", "pymcr"))):
        parser.error('the peers are not installed; run: pip install ".[peers]"')
    elif arguments.real:
        try:
            fields, blends = systems_in(arguments.real)
        except HugError as error:
            parser.error(str(error))
        if fields:
            compare(fields, model, 1, parallel)
        if blends:
            compare(blends, model, draws, parallel)
    else:
        compare({name: SYSTEMS[name] for name in arguments.systems or SYSTEMS}, model, draws, parallel)


if __name__ == "__main__":
    main()
