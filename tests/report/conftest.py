"""Runs of any shape, made from a known truth without running a chain."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from hug import PlanarHug
from hug.datasets import make_mixture, paper_mixture
from hug.inference.spread import spread_of
from hug.report import write_report
from hug.results.findings import Findings
from hug.runs.record import Run


def invent_run(n_sources=3, n_tracers=3, n_samples=40, *, chains=2, gaps=False, agree=True, mixing=True, **names):
    """The first two samples are outliers. `names` replaces the tracers, units or ids."""
    rng = np.random.default_rng(0)
    sizes = 10.0 ** (np.arange(n_tracers) % 4)
    sources = rng.uniform(0.5, 10, (n_sources, n_tracers)) * sizes
    mixture = make_mixture(sources, n_samples, noise=0.02, evenness=0.6, random_state=1)
    samples = replace(mixture.samples, **{"units": ("mg/L",) * n_tracers} | names)
    samples.values[:2] += np.ptp(sources, axis=0) * rng.normal(0, 0.5, (2, n_tracers))
    scales = samples.values.std(axis=0)
    misfit = np.sqrt((((samples.values - mixture.proportions @ sources) / scales) ** 2).mean(axis=1))
    if gaps:
        limit = np.quantile(samples.values[:, 0], 0.15)
        samples.censored[:, 0] = samples.values[:, 0] < limit
        samples.limits[samples.censored] = limit
        samples.values[samples.censored] = np.nan
        samples.values[3::7, 1] = np.nan

    owners = np.tile(np.arange(n_sources), 50 * chains)
    point_chains = np.repeat(np.arange(chains), 50 * n_sources)
    points = sources[owners] + 0.1 * scales * rng.normal(size=(len(owners), n_tracers))
    points[(owners == 0) & (point_chains == 1)] += 0 if agree else scales
    counts = list(range(1, max(n_sources, 10) + 1))
    best = n_sources if mixing else 1
    findings = Findings(
        names=tuple(f"S{source + 1}" for source in range(n_sources)),
        sources=sources,
        spread=spread_of(points, owners, n_sources),
        points=points,
        point_sources=owners,
        point_chains=point_chains,
        proportions=mixture.proportions,
        misfit=misfit,
        unexplained=np.arange(n_samples) < 2,
        verdict="The verdict, in plain words.",
        warnings=("A warning of the model.",),
        diagnostics={
            "count": {
                "chosen_by": "model",
                "clear": True,
                "text": "The evidence for the count.",
                "counts": counts,
                "support": [0.91 if count == best else 0.01 for count in counts],
                "support_label": "Support",
            },
            "chains": {"agree": agree if chains > 1 else None, "text": "How the chains compare."},
            "mixing": mixing,
            "tracers": [{"tracer": name, "conservative": k != 1} for k, name in enumerate(samples.tracers)],
        },
        proportion_intervals=np.clip([mixture.proportions - 0.05, mixture.proportions + 0.05], 0, 1),
        outlier_probability=(np.arange(n_samples) < 2) * 0.99,
        details={
            "noise": 0.02 * np.ptp(sources, axis=0),
            "chain_sources": np.median(points.reshape(chains, 50, n_sources, -1), axis=1),
        },
    )
    settings = {"n_sources": None, "n_chains": chains}
    return Run(
        model="full",
        samples=samples,
        settings=settings,
        seed=7,
        states=({},) * chains,
        chain_version=1,
        findings=findings,
    )


@pytest.fixture(scope="session")
def invented():
    return invent_run


@pytest.fixture(scope="session")
def planar_run():
    samples = paper_mixture(1, 60, random_state=0).samples
    model = PlanarHug(4, iterations=700, steps_per_plane=50, margin={"solute2": 0.5}, n_jobs=1, random_state=0)
    return model.fit(samples).run_


@pytest.fixture(scope="session")
def awkward_run():
    """Two sources in two tracers, with gaps, and names that mean something to HTML, TeX or Matplotlib."""
    run = invent_run(
        2,
        2,
        12,
        chains=1,
        gaps=True,
        tracers=("<script>x()</script>", "$δ18O^$ 水"),
        units=("a&b", "‰"),
        ids=("$_{$ <b>\x0b", 'url(#a) id="b"', *(f"_well {row}" for row in range(10))),
        origin="</title><img src=x>.csv",
        left_out={"<i>pH</i>": "<does not mix>"},
        warnings=("<script>warn()</script>",),
    )
    return replace(run, findings=replace(run.findings, names=("_sea $", "$S^$ & <2>")))


@pytest.fixture(scope="session")
def awkward_folder(awkward_run, tmp_path_factory):
    return _saved_with_report(awkward_run, tmp_path_factory, (["<$rain_$>"], [[1.0, 2.0]]))


@pytest.fixture(scope="session")
def planar_folder(planar_run, tmp_path_factory):
    return _saved_with_report(planar_run, tmp_path_factory)


@pytest.fixture(scope="session")
def large_folder(tmp_path_factory):
    """So many tracers that the table of sources is turned, and so many samples that they are drawn as a density."""
    return _saved_with_report(invent_run(3, 5, 20_000, gaps=True, agree=False), tmp_path_factory)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def _saved_with_report(run, tmp_path_factory, reference=None):
    folder = tmp_path_factory.mktemp("report")
    run.save(folder)
    write_report(run, folder, reference)
    return folder
