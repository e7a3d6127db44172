"""FullHug on mixtures whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.random import SeedSequence

from hug import FullHug, HugError
from hug.datasets import make_mixture, paper_mixture
from hug.inference.scores import distances, matched
from hug.tables import as_samples

pytestmark = pytest.mark.filterwarnings("ignore::hug.errors.HugWarning")

SOURCES = np.array([[10, 80, 3, 400, 20], [200, 20, 5, 100, 45], [60, 15, 12, 250, 90.0]])
RANGES = np.ptp(SOURCES, axis=0)
TRACERS = ("Cl", "Na", "K", "HCO3", "Ca")


def mixture(samples=120, sources=SOURCES, **options):
    options = {"noise": 0.015, "tracers": TRACERS[: len(sources[0])], "random_state": 0} | options
    return make_mixture(sources, samples, **options)


def fit(samples, **settings):
    return FullHug(**{"iterations": 1200, "n_chains": 1, "random_state": 0} | settings).fit(samples).run_.findings


def error(findings, truth=SOURCES):
    return distances(findings.sources, truth, np.ptp(truth, axis=0)).mean()


@pytest.fixture(scope="module")
def plain():
    return FullHug(iterations=1200, random_state=0).fit(mixture().samples)


def test_count_sources_noise_and_proportions(plain):
    findings, truth = plain.run_.findings, mixture()
    assert plain.n_sources_ == 3
    assert error(findings) < 0.035
    assert findings.diagnostics["chains"]["agree"]
    assert findings.diagnostics["count"]["clear"]
    assert not findings.warnings
    np.testing.assert_allclose(findings.details["noise"], 0.015 * RANGES, rtol=0.35)
    shares = truth.proportions[:, SOURCES[:, 0].argsort()]
    assert np.abs(findings.proportions - shares).mean() < 0.02
    low, high = findings.proportion_intervals
    assert 0.8 < ((low <= shares) & (shares <= high)).mean() < 0.99


def test_transform_gives_each_sample_its_own_proportions(plain):
    values = mixture().samples.values
    np.testing.assert_array_equal(plain.transform(values), plain.run_.findings.proportions)
    np.testing.assert_allclose(plain.transform(values[:40][::-1]), plain.run_.findings.proportions[:40][::-1])


def test_intervals_cover_the_truth_and_are_not_idle():
    inside, widths = [], []
    for seed in range(8):
        findings = fit(mixture(60, random_state=seed).samples, n_sources=3, iterations=800)
        order = matched(findings.sources, SOURCES, RANGES)[:, 0].argsort().argsort()
        low, high = findings.spread[3:, order]
        inside.append((low <= SOURCES) & (high >= SOURCES))
        widths.append((high - low) / RANGES)
    assert np.mean(inside) > 0.78
    assert np.mean(widths) < 0.2


def test_units_do_not_matter(plain):
    factors = 2.0 ** np.array([-40, 40, 0, 10, -3])
    samples = mixture().samples
    scaled = FullHug(iterations=1200, random_state=0).fit(replace(samples, values=samples.values * factors))
    np.testing.assert_allclose(scaled.sources_ / factors, plain.sources_)


def test_the_order_of_rows_and_columns_hardly_matters(plain):
    turned = fit(mixture().samples.values[::-1, ::-1])
    assert distances(turned.sources[:, ::-1], plain.sources_, RANGES).max() < 0.02


def test_more_sources_than_tracers_plus_one():
    square = np.array([[10, 10], [90, 15], [85, 90], [15, 80.0]])
    findings = fit(mixture(250, square, evenness=0.5, noise=0.01).samples)
    assert len(findings.names) == 4
    assert error(findings, square) < 0.05
    assert any("not unique" in warning for warning in findings.warnings)


@pytest.mark.parametrize("seed", [8, 9, 10])
def test_exact_mixtures_that_fill_the_tracers_space_gain_no_source(seed):
    assert len(fit(paper_mixture(1, random_state=seed).samples).names) == 4


def test_more_tracers_than_samples():
    sources = np.random.default_rng(0).uniform(1, 10, (3, 30))
    findings = fit(make_mixture(sources, 20, noise=0.02, evenness=0.5, random_state=0).samples.values)
    assert len(findings.names) == 3
    assert error(findings, sources) < 0.1


def test_gaps_and_censored_cells_are_used_as_they_are():
    samples = mixture().samples
    censored = (samples.values < 95) & (np.arange(5) == 0)
    values = np.where(censored | (np.random.default_rng(0).random(censored.shape) < 0.12), np.nan, samples.values)
    values[0], censored[0] = np.nan, False
    findings = fit(replace(samples, values=values, censored=censored, limits=np.where(censored, 95, np.nan)))
    assert censored[:, 0].mean() > 0.5
    # Half the limit would put the two dilute sources near 47.
    np.testing.assert_allclose(findings.sources[:, 0], [10, 60, 200], atol=17)
    assert np.isnan(findings.proportions[0]).all()
    assert np.isnan(findings.outlier_probability[0])
    assert "of the 119 samples that have values" in findings.verdict
    np.testing.assert_allclose(findings.proportions[1:].sum(axis=1), 1)


def test_gross_errors_are_named_and_do_no_harm():
    values = mixture().samples.values
    values[3, 0] *= 1000
    values[7, 2] += 10
    values[11] = [300, 100, 1, 20, 5]
    findings = fit(values)
    assert np.flatnonzero(findings.unexplained).tolist() == [3, 7, 11]
    assert error(findings) < 0.04


def test_a_reacting_tracer_stands_out():
    samples = mixture().samples
    samples.values[:, 2] += np.random.default_rng(0).normal(4, 2, 120)
    samples.values[5, 2] *= 100  # must not hide the rest
    findings = fit(samples, n_sources=3)
    assert [row["tracer"] for row in findings.diagnostics["tracers"] if not row["conservative"]] == ["K"]
    others = [0, 1, 3, 4]
    assert distances(findings.sources[:, others], SOURCES[:, others], RANGES[others]).max() < 0.05


def test_concentrations_stay_positive_and_within_bounds():
    sources = SOURCES * [[0, 1, 1, 1, 1], [1] * 5, [0, 1, 1, 1, 1]]
    samples = mixture(sources=sources, evenness=0.6).samples
    assert samples.values.min() < 0
    findings = fit(samples, bounds={"Ca": (None, 84)})
    assert findings.points.min() >= 0
    assert findings.points[:, 4].max() <= 84
    assert any("range that was searched in Ca" in warning for warning in findings.warnings)


def test_stated_errors_are_kept():
    samples = mixture().samples
    findings = fit(samples, noise={"Cl": 9.0, "Ca": "10%"}, n_sources=3)
    expected = [9, 0.1 * np.sqrt((samples.values[:, 4] ** 2).mean())]
    np.testing.assert_allclose(findings.details["noise"][[0, 4]], expected, rtol=0.05)


def test_understated_errors_are_reported():
    findings = fit(mixture().samples, noise=dict(zip(TRACERS, 0.0015 * RANGES, strict=True)), n_sources=3)
    assert any("understated" in warning for warning in findings.warnings)


def test_a_few_rows_in_another_unit_make_no_source():
    values = mixture(100).samples.values
    values[:4] *= 1000
    findings = fit(values)
    assert len(findings.names) == 3
    assert error(findings) < 0.05
    assert any("4 outliers lie off in one direction" in warning for warning in findings.warnings)


@pytest.mark.parametrize(
    ("settings", "doubt"), [({"max_sources": 2}, "may be more"), ({"n_sources": 2}, "speak against")]
)
def test_a_count_that_was_forced_is_not_called_sure(settings, doubt):
    findings = fit(mixture().samples, **settings)
    assert doubt in " ".join([findings.verdict, *findings.warnings])
    assert "well constrained" not in findings.verdict


def test_a_tracer_that_was_hardly_measured_is_named():
    samples = mixture(60).samples
    samples.values[2:, 2] = np.nan
    assert any("sources in K" in warning for warning in fit(samples, n_sources=3, iterations=400).warnings)


def test_with_every_source_known_no_corners_are_needed():
    truth = mixture(evenness=25, noise=0.005)
    known = {name: dict(zip(TRACERS, source, strict=True)) for name, source in zip("abc", SOURCES, strict=True)}
    findings = fit(truth.samples, known=known)
    assert findings.names == ("a", "b", "c")
    assert findings.diagnostics["mixing"]
    assert np.abs(findings.proportions - truth.proportions).mean() < 0.01


@pytest.mark.parametrize("given", [5, 2])
def test_a_known_source_far_beyond_the_samples(given):
    """Seawater makes up at most a few percent of these samples, but for one."""
    rng, sea = np.random.default_rng(0), np.array([19350, 10770, 399, 142, 412.0])
    salty = rng.exponential(0.004, (120, 1))
    salty[0] = 0.7 if given == 5 else salty[0]
    fresh = rng.dirichlet([0.7, 0.7], 120) @ SOURCES[[0, 2]]
    values = ((1 - salty) * fresh + salty * sea) * rng.lognormal(0, 0.015, (120, 5))
    samples = replace(mixture().samples, values=values)
    findings = fit(samples, known={"sea": dict(zip(TRACERS[:given], sea, strict=False))}, iterations=2400)
    assert findings.names == ("sea", "S1", "S2")
    assert findings.sources[0, :given].tolist() == sea[:given].tolist()
    np.testing.assert_allclose(findings.proportions[:, 0], salty[:, 0], atol=0.003, rtol=0.05)
    assert distances(findings.sources[1:], SOURCES[[0, 2]], RANGES).max() < 0.12


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_a_gaussian_blob_shows_no_mixing(correlation):
    values = np.random.default_rng(0).multivariate_normal([20] * 3, correlation + (1 - correlation) * np.eye(3), 150)
    findings = fit(values, iterations=2400)
    assert not findings.diagnostics["mixing"]
    assert "no mixing" in findings.verdict
    assert findings.diagnostics["count"]["support"][0] > 0.5


def test_a_trend_without_corners_is_called_poorly_constrained():
    findings = fit(mixture(evenness=40, noise=0.003).samples, iterations=2400)
    assert findings.diagnostics["mixing"]
    assert "only point toward" in findings.verdict


def finished(sampler, chains, keep_going):
    states, progress = [sampler.start(SeedSequence(0, spawn_key=(chain,))) for chain in range(chains)], []
    while any(sampler.progress(state) < 1 for state in states):
        states = sampler.confer([sampler.advance(state, keep_going) for state in states])
        progress.append(sampler.progress(states[0]))
    return states, progress


def test_chains_that_differ_are_said_to_disagree():
    sampler = FullHug(3, iterations=400)._sampler(mixture(60).samples)
    states, _ = finished(sampler, 2, lambda _: True)
    assert sampler.conclude(states, SeedSequence(1)).diagnostics["chains"]["agree"]
    states[1][f"fit{states[1]['finished'][0] - 1}/draws"][:, :5] *= 1.6
    findings = sampler.conclude(states, SeedSequence(1))
    assert findings.diagnostics["chains"]["agree"] is False
    assert "disagree" in findings.verdict


def test_pausing_everywhere_changes_nothing(monkeypatch):
    sampler = FullHug(iterations=100)._sampler(mixture(30).samples)
    whole, _ = finished(sampler, 2, lambda _: True)
    monkeypatch.setattr("hug.full.fitting.fitter._PIECE", 3000)
    paused, progress = finished(sampler, 2, lambda _: False)
    assert len(progress) > 40
    assert progress == sorted(progress)
    np.testing.assert_equal(paused, whole)


def test_the_search_is_the_same_for_any_number_of_chains():
    samples = mixture(40).samples
    counts = [fit(samples, n_chains=chains, iterations=200).diagnostics["count"] for chains in (1, 3)]
    assert counts[0] == counts[1]


def test_large_tables_are_counted_on_a_part_and_fitted_whole():
    findings = fit(mixture(2500).samples, iterations=320, max_sources=4)
    assert findings.diagnostics["count"]["judged_on_samples"] == 600
    assert findings.proportions.shape == (2500, 3)
    assert error(findings) < 0.02


@pytest.mark.parametrize(
    "values",
    [
        pytest.param(np.tile([[1.0, 5], [2, 3]], (4, 1)), id="two distinct samples"),
        pytest.param(np.outer(np.arange(1.0, 13), [1, 2, 3]), id="an exact line"),
        pytest.param(np.vstack([np.ones((30, 3)), [2, 3, 4]]), id="one sample differs"),
        pytest.param(
            np.where(np.arange(24).reshape(12, 2) % 4 % 3, np.nan, np.arange(24.0).reshape(12, 2)), id="no pair"
        ),
    ],
)
def test_degenerate_tables_give_finite_results(values):
    findings = fit(values, iterations=200)
    assert np.isfinite(findings.spread).all()
    np.testing.assert_allclose(findings.proportions.sum(axis=1), 1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"n_sources": 1}, "at least 2"),
        ({"n_sources": 11}, "at most 10"),
        ({"n_sources": 9}, "8 samples cannot show 9"),
        ({"iterations": 5}, "at least 100"),
        ({"noise": {"Cl": "five"}}, "percentage"),
        ({"noise": {"Cl": "-5%"}}, "percentage"),
        ({"noise": {"Cl": 0}}, "more than 0"),
        ({"noise": {"Cl": 1e9}}, "dwarfs"),
        ({"noise": {"Cl": 1, "cl": 2}}, "twice"),
        ({"noise": {"Chlorid": 1}}, "Chlorid"),
        ({"noise": 0.05}, "must map tracers"),
        ({"known": [1, 2]}, "must map names"),
        ({"known": {"sea": {}}}, "has no value"),
        ({"known": {"sea": {"Cl": np.inf}}}, "finite"),
        ({"known": {"sea": {"Cl": 1e12}}}, "Check its unit"),
        ({"known": {"misfit": {"Cl": 1}}}, "another name"),
        ({"known": {name: {"Cl": 1} for name in "abc"}, "n_sources": 2}, "cannot be only 2"),
    ],
)
def test_impossible_settings(settings, message):
    with pytest.raises(HugError, match=message):
        FullHug(**settings).fit(mixture(8).samples)


def test_too_few_samples():
    with pytest.raises(HugError, match="at least 5"):
        FullHug().fit(as_samples(mixture(4).samples.values))
