"""One function for each of the paper's experiments. Each gives its results as Markdown paragraphs."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from hug import HugWarning, PlanarHug, Run, Samples, load_run, read_samples
from hug._core.geometry import hull_contains, plane_statistics
from hug._typing import Floats
from hug.datasets import paper_mixture
from hug.inference.scores import matched, relative_errors
from hug.planar import calibrate_prior
from hug.planar.prior import complete_prior
from hug.reopening import regroup
from hug.report import write_report
from reproduction import published, tables
from reproduction.triangle import smallest_triangle

MEXICO_FILE, ATHABASCA_FILE = "mexico.txt", "athabasca_8d.txt"
SECOND_FILES = "synthetic_norm.txt", "synthetic_sources3d.txt"
_DRAWS, _DRAW_ITERATIONS = 20, 3500


@dataclass(frozen=True)
class Study:
    out: Path
    data: Path | None
    schedule: str
    seed: int
    n_chains: int
    reuse: bool

    def run(self, name: str, samples: Samples, reference: Floats | None, n_sources: int, **settings: Any) -> Run:
        """Fit one set, and save its result and figures in a folder of that name."""
        folder = self.out / name
        if self.reuse and (folder / "run.npz").exists():
            run = regroup(load_run(folder), n_sources)
        else:
            run = _fit(samples, n_sources, schedule=self.schedule, n_chains=self.n_chains, seed=self.seed, **settings)
        if reference is not None:
            run = replace(run, reference=(tuple(f"reference {k + 1}" for k in range(len(reference))), reference))
        run.save(folder, overwrite=True)
        write_report(run, folder)
        return run


def _fit(samples: Samples, n_sources: int | None, *, seed: int, **settings: Any) -> Run:
    with warnings.catch_warnings(action="ignore", category=HugWarning):
        return PlanarHug(n_sources, random_state=seed, **settings).fit(samples).run_


def _method(run: Run, origin: str) -> str:
    diagnostics, chains = run.findings.diagnostics, len(run.states)
    count = diagnostics["count"]
    return (
        f"{origin}: {len(run.samples.ids)} samples, {chains} chain{'s' * (chains > 1)} of "
        f"{diagnostics['iterations']:,} iterations, seed {run.seed}. Unaided, Hug counts {count['suggested']} sources"
        f"{'' if count['clear'] else ' and calls the count unclear'}; the tables use the paper's "
        f"{len(run.findings.sources)}. A pattern holds {diagnostics['mean_pattern_size']:.1f} points on average."
    )


def first(study: Study) -> Iterator[str]:
    mixture = paper_mixture(1, random_state=study.seed)
    run = study.run("first", mixture.samples, mixture.sources, 4)
    yield _method(run, "A fresh draw")
    window, planes = tables.window_of_run(run), run.findings.details["planes"]
    sources, samples = window.to_unit(mixture.sources), window.to_unit(mixture.samples.values)
    header, rows = ["Plane", "Area mismatch", "Unexplained", "Sources", "Close pairs"], tables.numbered(len(planes))
    true = np.array([plane_statistics(sources[:, pair], samples[:, pair]) for pair in planes])
    yield tables.beside("Statistics of the true sources:", header, rows, true, published.FIRST_STATISTICS, ".3g")
    means = run.findings.details["statistics"].mean(axis=(0, 1))
    cells = ([row, *(f"{value:.2f}" for value in values)] for row, values in zip(rows, means, strict=True))
    yield tables.table("Mean statistics of the kept patterns, which the paper only plots:", header, cells)
    yield tables.pattern_table(run, published.FIRST_PATTERN, normalised=False)
    yield tables.error_table(run, mixture.sources, published.FIRST_ERRORS)


def second(study: Study) -> Iterator[str]:
    if study.data and all((study.data / name).exists() for name in SECOND_FILES):
        samples, origin = read_samples(study.data / SECOND_FILES[0]), "The authors' own draw"
        truth = np.loadtxt(study.data / SECOND_FILES[1], skiprows=1)
    else:
        mixture = paper_mixture(2, random_state=study.seed)
        samples, truth, origin = mixture.samples, mixture.sources, "A fresh draw"
    run = study.run("second", samples, truth, 4)
    yield _method(run, origin)
    yield tables.pattern_table(run, published.SECOND_PATTERN, normalised=False)
    yield tables.error_table(run, truth, published.SECOND_ERRORS)
    largest = matched(tables.sequential_positions(run)[0][:4], truth, np.ones(3))
    header, rows = ["Source", *samples.tracers], tables.numbered(4)
    yield tables.beside(tables.sequential_sentence(run, 4), header, rows, largest, published.SECOND_SEQUENTIAL, ".2f")
    yield tables.share_table(run, published.SECOND_SHARES)


def mexico(study: Study) -> Iterator[str]:
    samples = read_samples(study.data / MEXICO_FILE, tracers=["Rc/Ra", "d37Cl", "d81Br"])
    names, reference, header = published.MEXICO_NAMES, published.MEXICO_REFERENCE, ["Source", *samples.tracers]
    run = study.run("mexico", samples, reference, 3, planes=[(0, 1), (0, 2)])
    yield _method(run, "The authors' file")
    yield tables.pattern_table(run, published.MEXICO_PATTERN, normalised=True, names=names)
    ours = matched(run.findings.sources, reference, np.ptp(reference, axis=0))
    yield tables.beside("Sources in the file's units:", header, names, ours, published.MEXICO_SOURCES, ".2f")
    yield tables.error_table(run, reference, published.MEXICO_ERRORS, names)
    yield tables.sequential_sentence(run, 3)
    triangles = []
    for tracer, printed in enumerate(published.MEXICO_TRIANGLES, start=1):
        points = samples.values[:, [0, tracer]]
        points = points[~np.isnan(points).any(axis=1)]
        triangles.append(matched(smallest_triangle(points), printed, np.ptp(printed, axis=0)))
        caption = (
            f"Smallest triangle around the {len(points)} samples of Rc/Ra:{samples.tracers[tracer]}, of area "
            f"{ConvexHull(triangles[-1]).volume:.2f}. That of Pinti et al. has area {ConvexHull(printed).volume:.2f} "
            f"and holds {hull_contains(printed, points).sum()} of them:"
        )
        yield tables.beside(caption, [*header[:2], header[1 + tracer]], names, triangles[-1], printed, ".2f")
    merged = np.column_stack([np.mean(triangles, axis=0)[:, 0], triangles[0][:, 1], triangles[1][:, 1]])
    yield tables.beside("The two triangles, merged on Rc/Ra:", header, names, merged, reference, ".2f")


def athabasca(study: Study) -> Iterator[str]:
    samples = read_samples(study.data / ATHABASCA_FILE, tracers=list(published.ATHABASCA_TRACERS))
    run = study.run("athabasca", samples, None, 6)
    yield _method(run, "The authors' file")
    yield tables.pattern_table(run, published.ATHABASCA_PATTERN, normalised=True)
    window, header = tables.window_of_run(run), ["Source", *samples.tracers]
    ours = matched(run.findings.sources, published.ATHABASCA_SOURCES, window.high - window.low)
    caption = "Sources in ppm, paired with the paper's by least distance:"
    yield tables.beside(caption, header, tables.numbered(6), ours, published.ATHABASCA_SOURCES, ",.0f")
    yield tables.sequential_sentence(run, 6)
    yield tables.share_table(run, published.ATHABASCA_SHARES)
    sodium = samples.values[:, 1]
    quartiles = [np.nanquantile(samples.values[rows], (0.25, 0.75), axis=0) for rows in (sodium > 8e4, sodium < 3e4)]
    rows = [f"{group}, {quartile}" for group in ("Na > 80,000", "Na < 30,000") for quartile in ("Q25", "Q75")]
    caption, header = "Quartiles of the two brines of Richard et al., in ppm:", ["Samples", *samples.tracers]
    yield tables.beside(caption, header, rows, np.vstack(quartiles), published.ATHABASCA_BRINES, ",.0f")


def draws(study: Study) -> Iterator[str]:
    """How the scores vary with the draw and the chain. Longer chains give the same scores."""
    rows = []
    for number, name, printed in ((1, "First", published.FIRST_ERRORS), (2, "Second", published.SECOND_ERRORS)):
        errors, counted = [], 0
        for seed in range(study.seed, study.seed + _DRAWS):
            mixture = paper_mixture(number, random_state=seed)
            findings = _fit(mixture.samples, 4, seed=seed, iterations=_DRAW_ITERATIONS).findings
            errors.append(relative_errors(findings.sources, mixture.sources)[-1, -1])
            counted += findings.diagnostics["count"]["suggested"] == 4
        error = f"{np.median(errors):.1f} ({printed[-1, -1]:.1f})"
        rows.append([name, error, f"{min(errors):.1f} to {max(errors):.1f}", f"{counted} of {_DRAWS}"])
    header = ["Set", "Median relative error, %", "Range", "Four sources found unaided"]
    caption = (
        f"{_DRAWS} fresh draws of each set, two chains of {_DRAW_ITERATIONS:,} iterations, seeds from {study.seed}:"
    )
    yield tables.table(caption, header, rows)


def calibration(study: Study) -> Iterator[str]:
    result = calibrate_prior(random_state=study.seed)
    ours, paper = (
        np.array([[law["mean"], law["variance"], law["mean"] / prior["area_weight"]["mean"]] for law in prior.values()])
        for prior in (result.prior, complete_prior())
    )
    caption = f"`calibrate_prior(random_state={study.seed})`, for 200 samples of 4 sources in 3 tracers:"
    yield tables.beside(caption, ["Weight", "Mean", "Variance", "Mean / area_weight"], result.prior, ours, paper, ".4g")
    yield (
        f"On fresh mixtures this prior misses the sources by {result.error:.1f}% of their range, and the paper's by "
        f"{result.paper_error:.1f}%."
    )
