"""Nanoseconds a step of the planar engine: each kernel beside plain C, and the growth with samples, tracers and cores.

Run it from a checkout, on an idle machine with a C compiler. docs/speed.md explains the method.
"""

import argparse
import ctypes
import itertools
import os
import platform
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from joblib import cpu_count
from pages import paste

from hug import __version__
from hug._core.chain import Chain
from hug._core.dispatch import active_kernel, available_kernels
from hug._core.geometry import hull_area
from hug._core.settings import ChainSettings
from hug._typing import Floats
from hug.datasets import Mixture, make_mixture, paper_mixture
from hug.inference.window import window_of
from hug.planar.schedule import compressed_cooling_rate

HERE = Path(__file__).resolve().parent
SAMPLE_COUNTS = (100, 1_000, 10_000, 100_000)
TRACER_COUNTS = (2, 3, 5, 10, 20)
PLANES_PER_ITERATION = 3
STEPS_PER_ITERATION = PLANES_PER_ITERATION * ChainSettings.steps_per_plane
BASELINE_SHORTENING = 20

Timing = Callable[[int], float]
"""Takes a seed, and returns nanoseconds a step."""


def normalised(mixture: Mixture) -> Floats:
    return window_of(mixture.samples).to_unit(mixture.samples.values)


def planes_of(samples: Floats) -> list[tuple[int, int]]:
    return list(itertools.combinations(range(samples.shape[1]), 2))


def engine(samples: Floats, iterations: int, kernel: str | None = None, chains: int = 1) -> Timing:
    """Times the paper's schedule, compressed. With several chains, a step is one step of all of them."""
    settings = ChainSettings(iterations, PLANES_PER_ITERATION, saves=1)
    settings = replace(settings, cooling_rate=compressed_cooling_rate(iterations))

    def timing(seed: int) -> float:
        seeds = np.random.SeedSequence(seed).spawn(chains)
        ready = [Chain(samples, planes_of(samples), settings, child, kernel=kernel) for child in seeds]
        with ThreadPoolExecutor(chains) as pool:
            start = time.perf_counter_ns()
            list(pool.map(lambda chain: chain.run(lambda saved: True), ready))
            return (time.perf_counter_ns() - start) / (iterations * STEPS_PER_ITERATION)

    return timing


def baseline(samples: Floats, iterations: int, scratch: Path) -> Timing:
    csrc, binary = HERE.parent / "csrc", scratch / "baseline.so"
    # One translation unit, so that the compiler may inline the hull.
    build = [*shlex.split(os.environ.get("CC", "cc")), "-O3", "-shared", "-fPIC", f"-I{csrc}", "-o", str(binary)]
    subprocess.run([*build, "-include", csrc / "planar" / "hull.c", HERE / "speed_baseline.c", "-lm"], check=True)
    anneal = ctypes.CDLL(str(binary)).anneal
    rows = np.ascontiguousarray(samples)
    areas = np.array([hull_area(samples[:, plane]) for plane in planes_of(samples)])
    cooling = ctypes.c_double(compressed_cooling_rate(iterations))

    def timing(seed: int) -> float:
        start = time.perf_counter_ns()
        anneal(rows.ctypes, len(rows), areas.ctypes, iterations, cooling, seed)
        return (time.perf_counter_ns() - start) / (iterations * STEPS_PER_ITERATION)

    return timing


def medians(timings: Sequence[Timing], repeats: int) -> list[float]:
    """The timings take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[timing(seed) for timing in timings] for seed in range(repeats)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def table(header: Sequence[str], labels: Iterable[object], times: Sequence[float], ratios: Iterable[float]) -> str:
    rows = (f"| {label} | {ns:,.1f} | {ratio:.2f} |" for label, ns, ratio in zip(labels, times, ratios, strict=True))
    return "\n".join([f"| {header[0]} | ns a step | {header[1]} |", "|---|---:|---:|", *rows])


def machine() -> str:
    described = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    named = re.search(r"model name\s*: (.*)", described)
    processor = named[1] if named else platform.processor() or platform.machine()
    system = f"{platform.system()} and the {active_kernel()} kernel"
    return f"Hug {__version__} on {cpu_count()} cores of {processor}, with {system}."


def compare_kernels(iterations: int, repeats: int) -> str:
    samples, kernels = normalised(paper_mixture(random_state=0)), available_kernels()
    with tempfile.TemporaryDirectory() as scratch:
        plain = baseline(samples, max(iterations // BASELINE_SHORTENING, 1), Path(scratch))
        times = medians([plain, *(engine(samples, iterations, kernel) for kernel in kernels)], repeats)
    return table(
        ("Kernel", "Times as fast as plain C"), ("plain C", *kernels), times, (times[0] / each for each in times)
    )


def grow_samples(iterations: int, repeats: int) -> str:
    mixtures = (paper_mixture(n_samples=count, random_state=0) for count in SAMPLE_COUNTS)
    times = medians([engine(normalised(mixture), iterations) for mixture in mixtures], repeats)
    growth = [1, *(later / earlier for earlier, later in itertools.pairwise(times))]
    return table(("Samples", "Times the row above"), (f"{count:,}" for count in SAMPLE_COUNTS), times, growth)


def grow_tracers(iterations: int, repeats: int) -> str:
    sources = np.random.default_rng(0).uniform(0.1, 0.9, (4, max(TRACER_COUNTS)))
    mixtures = (make_mixture(sources[:, :count], random_state=0) for count in TRACER_COUNTS)
    times = medians([engine(normalised(mixture), iterations) for mixture in mixtures], repeats)
    return table(("Tracers", "Times the first row"), TRACER_COUNTS, times, (each / times[0] for each in times))


def grow_cores(iterations: int, repeats: int) -> str:
    samples, cores = normalised(paper_mixture(random_state=0)), cpu_count()
    counts = sorted({2**power for power in range(cores.bit_length())} | {cores})
    times = medians([engine(samples, iterations, chains=count) for count in counts], repeats)
    throughputs = (1e3 * count / each for count, each in zip(counts, times, strict=True))
    return table(("Chains at once", "Million steps a second, over all chains"), counts, times, throughputs)


TABLES = {"kernels": compare_kernels, "samples": grow_samples, "tracers": grow_tracers, "cores": grow_cores}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=TABLES, action="append", help="a table to measure (default: all)")
    parser.add_argument("--iterations", type=int, default=35_000, help="of each run (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=3, help="runs for each median (default: %(default)s)")
    parser.add_argument("--update", type=Path, metavar="PAGE", help="paste the tables into docs/speed.md")
    arguments = parser.parse_args()
    if min(arguments.iterations, arguments.repeats) < 1:
        parser.error("--iterations and --repeats must be at least 1")
    if arguments.update and arguments.only:
        parser.error("--update needs every table, as the page names one machine for them all")
    print(machine())
    tables = {}
    for name in arguments.only or TABLES:
        tables[name] = TABLES[name](arguments.iterations, arguments.repeats)
        print(f"\n{tables[name]}", flush=True)
    if arguments.update:
        for name, text in {"machine": machine(), **tables}.items():
            paste(arguments.update, name, text)


if __name__ == "__main__":
    main()
