"""Sources that scatter as real waters do, and what the answer says of them."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from hug.full.counting.gain import design_effect
from hug.inference.scores import distances

pytestmark = pytest.mark.filterwarnings("ignore::hug.errors.HugWarning")

WATERS = np.array([[10, 80, 3, 400, 20], [200, 20, 5, 100, 45], [60, 15, 12, 250, 90.0]])
RANGES = np.ptp(WATERS, axis=0)
IONS = ["Cl", "Na", "K", "HCO3", "Ca"]


def blended(shares, dilution, lasting=1, waters=WATERS):
    """Each source is diluted or concentrated as a whole, anew for every `lasting` rows."""
    rng = np.random.default_rng(1)
    strengths = rng.lognormal(0, dilution, shares.shape)[np.arange(len(shares)) // lasting]
    values = (shares * strengths) @ waters
    return pd.DataFrame(values * rng.lognormal(0, 0.015, values.shape), columns=IONS)


def even(samples, sources=3):
    return np.random.default_rng(0).dirichlet([0.8] * sources, samples)


def test_dilution_is_not_taken_for_a_further_source(fit):
    findings = fit(blended(even(120), 0.2))
    assert len(findings.names) == 3
    assert distances(findings.sources, WATERS, RANGES).mean() < 0.1
    assert findings.diagnostics["scatter"]["is_correlated"]
    assert "well constrained" not in findings.verdict


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_the_samples_of_one_storm_count_as_one(fit, is_shuffled):
    table = blended(even(120), 0.2, lasting=10)
    findings = fit(table.sample(frac=1, random_state=0) if is_shuffled else table)
    assert (findings.diagnostics["scatter"]["design_effect"] > 1.5) != is_shuffled
    assert len(findings.names) == 3
    assert max(findings.diagnostics["count"]["support"]) <= 0.9
    assert "cannot vouch for their number" in findings.verdict


@pytest.mark.parametrize("memory", [0, 0.6])
def test_the_design_effect_is_that_of_an_autoregression(memory):
    series = lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=50_000))
    assert design_effect(series) == pytest.approx((1 + memory) / (1 - memory), rel=0.1)


def test_a_source_of_five_storm_samples_is_found_and_a_typing_error_is_not(fit):
    shares = np.column_stack([even(120, 2), np.zeros(120)])
    shares[50:55] = 0.4 * shares[50:55] + 0.6 * np.array([[0.3], [0.7], [1], [0.6], [0.4]]) * [0, 0, 1]
    table = blended(shares / shares.sum(axis=1, keepdims=True), 0.02)
    table.loc[7, "K"] *= 10
    findings = fit(table)
    assert len(findings.names) == 3
    assert np.flatnonzero(findings.unexplained).tolist() == [7]
    assert findings.proportions[52, np.argmax(findings.sources[:, 2])] > 0.5


def test_a_computed_tracer_is_named_and_buys_no_source(fit):
    rng = np.random.default_rng(0)
    values = even(80, 2) @ [[-15, -110, 5], [-6, -45, 60]] + rng.normal(size=(80, 3)) * [0.15, 0.8, 0.6]
    table = pd.DataFrame(values, columns=["d18O", "d2H", "Cl"]).eval("excess = d2H - 8 * d18O")
    findings = fit(table)
    assert len(findings.names) == 2
    assert any("excess is computed from d18O and d2H" in warning for warning in findings.warnings)
    np.testing.assert_allclose(findings.sources[:, 3], findings.sources[:, 1] - 8 * findings.sources[:, 0], atol=0.01)


SEA = [19836, 11053, 409, 145, 422]


@pytest.mark.parametrize(
    ("far", "most", "name"), [([0.3, 0.2, 0.05, 2, 0.4], 0.6, "dilute water"), (SEA, 0.05, "seawater")]
)
def test_a_source_that_no_sample_nears_is_pointed_at(fit, far, most, name):
    share = most * np.random.default_rng(2).beta(1.5, 4, (100, 1)) * 1.3
    findings = fit(blended(np.hstack([share, 1 - share]), 0.03, waters=np.array([far, WATERS[2]])), n_sources=2)
    row = int(name == "seawater")
    assert findings.diagnostics["sources"][row]["points_at"] == name
    assert findings.diagnostics["sources"][row]["standing"] == "pointed"
    assert any(f"points at {name}" in warning and "--known" in warning for warning in findings.warnings)
