"""Sources that scatter as real waters do, and what the answer says of them."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from hug import HugError, standard_water
from hug.full.inputs.computed_tracers import Formula, formulas_in
from hug.inference.persistence import design_effect
from hug.inference.scores import distances
from hug.results.solutions import solutions_of
from hug.tables import as_samples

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


def test_the_samples_of_one_storm_count_as_one_unless_shuffled(fit):
    table = blended(even(120), 0.2, lasting=10)
    findings, shuffled = fit(table), fit(table.sample(frac=1, random_state=0))
    assert findings.diagnostics["scatter"]["design_effect"] > 1.5 > shuffled.diagnostics["scatter"]["design_effect"]
    # Twelve spells of dilution could also be a fourth, dilute source.
    assert [len(each["sources"]) for each in findings.diagnostics["solutions"]] == [3, 4]
    assert not findings.diagnostics["count"]["clear"]
    assert "number and compositions are uncertain" in findings.verdict


@pytest.mark.parametrize("memory", [0, 0.6])
def test_the_design_effect_is_that_of_an_autoregression(memory):
    series = lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=50_000))
    assert design_effect(series) == pytest.approx((1 + memory) / (1 - memory), rel=0.1)


@pytest.mark.parametrize("dilution", [0, 0.02, 0.06])
def test_a_source_of_five_storm_samples_is_found_and_a_typing_error_is_not(fit, dilution):
    shares = np.column_stack([even(120, 2), np.zeros(120)])
    shares[50:55] = 0.4 * shares[50:55] + 0.6 * np.array([[0.3], [0.7], [1], [0.6], [0.4]]) * [0, 0, 1]
    table = blended(shares / shares.sum(axis=1, keepdims=True), dilution)
    table.loc[7, "K"] *= 10
    findings = fit(table, n_chains=2)
    assert len(findings.names) == 3
    # Five samples place a scattering source so loosely that some of them may stay unexplained.
    assert {7} <= set(np.flatnonzero(findings.unexplained)) <= ({7, *range(50, 55)} if dilution else {7})
    assert findings.proportions[52, np.argmax(findings.sources[:, 2])] > 0.5


def test_a_computed_tracer_is_named_and_buys_no_source(fit):
    rng = np.random.default_rng(0)
    values = even(80, 2) @ [[-15, -110, 5], [-6, -45, 60]] + rng.normal(size=(80, 3)) * [0.15, 0.8, 0.6]
    table = pd.DataFrame(values, columns=["d18O", "d2H", "Cl"]).eval("excess = d2H - 8 * d18O")
    findings = fit(table)
    assert len(findings.names) == 2
    assert any("excess is computed from d18O and d2H" in warning for warning in findings.warnings)
    np.testing.assert_allclose(findings.sources[:, 3], findings.sources[:, 1] - 8 * findings.sources[:, 0], atol=0.01)


@pytest.mark.parametrize("spread", [1, 2, 5])
@pytest.mark.parametrize("decimals", [(1, 0, 0), (2, 0, 1), (2, 1, 0), (2, 1, 1)])
def test_a_rounded_excess_is_known_as_computed_however_little_it_varies(spread, decimals):
    oxygen, excess = np.random.default_rng(0).normal([[-20], [10]], [[1.2], [spread]], (2, 100))
    oxygen, hydrogen = oxygen.round(decimals[0]), (8 * oxygen + excess).round(decimals[1])
    values = np.column_stack([oxygen, hydrogen, (hydrogen - 8 * oxygen).round(decimals[2])])
    assert formulas_in(values) == (Formula(2, (0, 1), (-8, 1)),)
    values[:, 2] += np.random.default_rng(1).normal(0, spread, 100).round(decimals[2])
    assert not formulas_in(values)


SEA = [19836, 11053, 409, 145, 422]


def test_a_partly_known_sea_keeps_its_share_where_the_sources_scatter(fit):
    salty = np.random.default_rng(2).exponential(0.004, (120, 1))
    table = blended(np.hstack([salty, (1 - salty) * even(120, 2)]), 0.1, 4, np.array([SEA, WATERS[0], WATERS[2]]))
    findings = fit(table, known={"sea": {"Cl": SEA[0], "Na": SEA[1]}}, n_sources=3, n_chains=2)
    assert findings.diagnostics["scatter"]["is_correlated"]
    assert findings.proportions[:, 0].mean() == pytest.approx(salty.mean(), rel=0.4)


@pytest.mark.parametrize(
    ("far", "most", "name"), [([0.3, 0.2, 0.05, 2, 0.4], 0.6, "dilute water"), (SEA, 0.05, "seawater")]
)
def test_a_source_that_no_sample_nears_is_pointed_at_and_can_be_tried(fit, far, most, name):
    share = most * np.random.default_rng(2).beta(1.5, 4, (100, 1)) * 1.3
    table = blended(np.hstack([share, 1 - share]), 0.03, waters=np.array([far, WATERS[2]]))
    findings, row, word = fit(table, n_sources=2), int(name == "seawater"), name.split()[0]
    assert findings.diagnostics["sources"][row]["points_at"] == name
    assert any(f"points at {name}" in warning and f"--try-water {word}" in warning for warning in findings.warnings)
    tried = fit(table, n_sources=2, candidates=standard_water(word, as_samples(table)))
    assert tried.names == (name, "S1")
    assert np.abs(tried.proportions[:, 0] - share[:, 0]).mean() < 0.1 * most


def test_seawater_is_not_kept_if_the_samples_head_elsewhere(fit):
    table = blended(even(80, 2), 0.03, waters=WATERS[[0, 2]])
    findings = fit(table, candidates=standard_water("seawater", as_samples(table)))
    assert findings.names == ("S1", "S2")
    assert findings.diagnostics["candidates"][0]["support"] < 0.2


def test_standard_waters_take_the_samples_units_and_only_their_solutes():
    samples = as_samples(pd.DataFrame(even(9, 4) + 1, columns=["Cl (mmol/L)", "pH", "d18O", "EC"]))
    assert standard_water("seawater", samples) == {"seawater": {"Cl": pytest.approx(559.5, rel=0.001)}}
    assert standard_water("dilute", samples) == {"dilute water": {"Cl": 0, "EC": 0}}
    with pytest.raises(HugError, match="seawater cannot be tried"):
        standard_water("seawater", as_samples(pd.DataFrame(even(9, 2), columns=["d18O", "d2H"])))


def test_a_cluster_of_nearly_pure_samples_is_a_source(fit):
    shares = np.vstack([even(80, 2) @ [[0.6, 0.4], [0, 1]], np.tile([0.99, 0.01], (12, 1))])
    findings = fit(blended(shares, 0.15, waters=WATERS[:2]), n_sources=2)
    assert distances(findings.sources, WATERS[:2], RANGES)[0] < 0.1
    assert findings.unexplained[80:].mean() < 0.2


def test_a_trail_of_salty_samples_is_followed_and_a_row_ten_times_too_high_is_not(fit):
    salty = np.append(np.random.default_rng(3).lognormal(-5.5, 1.2, 56), [0.07, 0.12, 0.2, 0.8])[:, None]
    table = blended(np.hstack([1 - salty, salty]), 0.15, waters=np.array([WATERS[2], SEA]))
    assert fit(table, n_sources=2).sources[1, 0] > 0.5 * SEA[0]
    table = blended(even(120), 0.15)
    table.loc[5] *= 10
    findings = fit(table, n_sources=3)
    assert distances(findings.sources, WATERS, RANGES).mean() < 0.12
    assert findings.unexplained[5]


def test_a_measured_source_stays_at_the_mean_of_its_analyses(fit):
    analyses = 1.15 * WATERS[0] * np.random.default_rng(0).lognormal(0, 0.1, (6, 5))
    known = pd.DataFrame(analyses, pd.Index(["spring"] * 6, name="source"), IONS)
    findings = fit(blended(even(60), 0.1), known=known, n_sources=3)
    np.testing.assert_allclose(findings.sources[0], analyses.mean(axis=0))
    errors = findings.spread[2, 0] / (analyses.std(axis=0, ddof=1) / np.sqrt(6))
    assert 0.5 < np.median(errors) < 2.5


def test_all_likely_counts_have_a_solution(fit):
    findings = fit(blended(even(60), 0.2, lasting=6) * np.random.default_rng(0).lognormal(0, 0.1, (60, 5)), n_chains=2)
    count, solutions = findings.diagnostics["count"], findings.diagnostics["solutions"]
    likely = {n: share for n, share in zip(count["counts"], count["support"], strict=True) if n > 1 and share >= 0.1}
    assert len(likely) > 1
    assert {len(each["sources"]): each["support"] for each in solutions} == likely
    for each in solutions_of(findings):
        assert np.all(each.sources[1] < each.sources[2])
        for source, name in zip(each.sources[0], each.same_as, strict=True):
            assert not name or distances(source[None], findings.sources[[findings.names.index(name)]], RANGES) < 0.3
    assert "in common" in findings.verdict
    assert findings.diagnostics["rival"]["support"] == sorted(likely.values())[-2]
