"""Proportions from analyses of the sources, against closed forms, and the search for what is missing or needless."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

pytestmark = pytest.mark.filterwarnings("ignore::hug.errors.HugWarning")

THREE = ["rain", "soil", "ground"]


def stated(means, sds, tracers, n=200):
    columns = dict(zip(tracers, np.transpose(list(means.values())), strict=True))
    columns |= {f"{tracer}_sd": sd for tracer, sd in zip(tracers, np.transpose(sds), strict=True)}
    return pd.DataFrame(columns | {"n": n}, pd.Index(list(means), name="source"))


def test_two_sources_follow_the_error_propagation_of_genereux(fit):
    """Genereux (1998), with the sds of the two waters and of the analysis."""
    event, old, sds, error = -14, -8, [[0.5], [0.25]], 0.1
    table = pd.DataFrame({"d18O": [-10, -11, -12.0]})
    known = stated({"event": [event], "old": [old]}, sds, ["d18O"])
    findings = fit(table, known=known, n_sources=2, noise={"d18O": error})
    share = (table["d18O"].to_numpy() - old) / (event - old)
    sd = np.sqrt((share * 0.5) ** 2 + ((1 - share) * 0.25) ** 2 + error**2) / (old - event)
    np.testing.assert_allclose(findings.proportions[:, 0], share, atol=0.015)
    np.testing.assert_allclose(np.ptp(findings.proportion_intervals[..., 0], axis=0), 2 * 1.645 * sd, rtol=0.25)


def test_three_sources_follow_a_plain_posterior(fit):
    means, sds = {"a": [5, 2], "b": [12, 20], "c": [40, 8]}, np.array([[1, 0.5], [2, 2.5], [4, 1]])
    sample, errors = [19.0, 10.0], np.array([0.3, 0.2])
    shares = np.random.default_rng(0).dirichlet([1] * 3, 200_000)
    laws = stats.norm(shares @ list(means.values()), np.sqrt(shares**2 @ sds**2 + errors**2))
    weights = laws.pdf(sample).prod(axis=1)
    draws = shares[np.random.default_rng(1).choice(len(shares), 20_000, p=weights / weights.sum())]
    tracers = ["Cl", "SiO2"]
    settings = {"known": stated(means, sds, tracers), "noise": dict(zip(tracers, errors, strict=True))}
    findings = fit(pd.DataFrame([sample], columns=tracers), n_sources=3, **settings)
    np.testing.assert_allclose(findings.proportions[0], draws.mean(axis=0), atol=0.02)
    # The model's tails are heavier than the normal law's.
    widths = np.ptp(findings.proportion_intervals[:, 0], axis=0) / np.ptp(
        np.quantile(draws, (0.05, 0.95), axis=0), axis=0
    )
    assert np.all((widths > 0.8) & (widths < 1.5))


def test_waters_that_suffice_get_no_company(fit, analyses, stream):
    findings = fit(stream(), known=analyses())
    assert findings.names == tuple(THREE)
    assert "enough" in findings.verdict.replace("not enough", "")


def test_a_missing_source_is_found_and_placed(fit, analyses, stream):
    findings = fit(stream([*THREE, "sewage"]), known=analyses())
    assert findings.names == (*THREE, "S1")
    assert "not enough" in findings.verdict
    assert findings.spread[3, 3, 0] < 90 < findings.spread[4, 3, 0]
    assert findings.sources[3, 0] > 75


def test_a_scarce_missing_source_is_found_in_its_direction_and_said_to_be_unplaced(fit, analyses, stream):
    table = stream([*THREE, "sewage"], [1, 1, 1, 0.2])
    findings = fit(table, known=analyses())
    assert findings.names == (*THREE, "S1")
    assert "only point toward S1" in findings.verdict
    found, true = ((water - table.mean()) / table.std() for water in (findings.sources[3], analyses(["sewage"]).mean()))
    assert found @ true > 0.9 * np.linalg.norm(found) * np.linalg.norm(true)
    assert findings.sources[3, 0] > table["Cl"].max()


def test_samples_that_the_sources_cannot_make_are_named(fit, analyses, stream):
    table = stream(samples=20)
    table.loc[[4, 9], "Cl"] += 30
    findings = fit(table, known=analyses(), n_sources=3)
    assert np.flatnonzero(findings.unexplained).tolist() == [4, 9]
    assert any("cannot make 2 samples" in warning and "Cl too high" in warning for warning in findings.warnings)


def test_noise_does_not_swallow_a_table_that_lies_wholly_outside(fit, analyses, stream):
    findings = fit(stream(samples=20) + np.array([60, 0, 0, 8]), known=analyses(), n_sources=3)
    assert findings.unexplained.all()
    assert "a source is missing or wrong" in findings.verdict


def test_only_the_candidates_that_contribute_are_kept(fit, analyses, stream):
    findings = fit(stream(), candidates=analyses([*THREE, "sewage"]))
    assert findings.names == tuple(THREE)
    assert [row["support"] > 0.5 for row in findings.diagnostics["candidates"]] == [True, True, True, False]


def test_twin_candidates_are_said_to_be_alike(fit, analyses, stream):
    waters = analyses(["rain", "ground"], 12)
    waters.index = pd.Index(["rain"] * 12 + ["well", "spring"] * 6, name="source")
    findings = fit(stream(["rain", "ground"], samples=30), candidates=waters)
    assert len(findings.names) == 2
    assert [row["alike"] for row in findings.diagnostics["candidates"]] == [[], ["spring"], ["well"]]


def test_a_limit_on_a_share_holds_in_every_interval(fit, analyses, stream):
    table = stream(THREE, [1, 3, 3], 20)
    free, limited = (fit(table, known=analyses(), n_sources=3, at_most=most) for most in (None, {"rain": 0.2}))
    assert free.proportion_intervals[1, :, 0].max() > 0.3
    assert limited.proportion_intervals[1, :, 0].max() <= 0.2 + 1e-6
    np.testing.assert_allclose(limited.proportions.sum(axis=1), 1)
