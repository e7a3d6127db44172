from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import ConvexHull, Delaunay

from hug import HugError, HugWarning, PlanarHug
from hug.datasets import make_mixture, paper_mixture
from hug.inference.scores import distances
from hug.reopening import regroup

TRIANGLE = make_mixture([[10, 1], [30, 2], [15, 5]], 150, random_state=0)
FIRST = paper_mixture(1, random_state=0)


def fit(X, n_sources=None, **settings):
    return PlanarHug(n_sources, **{"iterations": 700, "n_jobs": 1, "random_state": 0} | settings).fit(X)


def miss(model, truth):
    return distances(model.sources_, truth, np.ptp(truth, axis=0)).mean()


@pytest.fixture(scope="module")
def first():
    return fit(FIRST.samples, iterations=3500)


def test_the_first_set_is_counted_and_located(first):
    assert first.n_sources_ == 4
    assert miss(first, FIRST.sources) < 0.1
    assert first.run_.findings.diagnostics["chains"]["agree"] is True
    assert first.run_.findings.warnings == ()


def test_a_source_that_every_plane_hides_is_found():
    mixture = paper_mixture(2, random_state=0)
    model = fit(mixture.samples, iterations=3500)
    assert model.n_sources_ == 4
    assert miss(model, mixture.sources) < 0.15


def test_proportions_rebuild_the_samples_inside_the_hull_and_mark_the_others(first):
    findings, values = first.run_.findings, FIRST.samples.values
    inside = Delaunay(first.sources_).find_simplex(values) >= 0
    np.testing.assert_array_equal(findings.unexplained, ~inside)
    np.testing.assert_allclose((findings.proportions @ first.sources_)[inside], values[inside], atol=1e-7)
    np.testing.assert_allclose(first.transform(values[:5]), findings.proportions[:5])


def test_details_describe_the_kept_patterns(first):
    findings, state = first.run_.findings, first.run_.states[0]
    details, last = findings.details, findings.points[findings.point_chains == 0][-state["kept_sizes"][-1] :]
    assert details["statistics"].shape == (2, 500, 3, 4)
    assert details["temperatures"].max() == pytest.approx(1e-6)
    for pair, statistics in zip(details["planes"], details["statistics"][0, -1], strict=True):
        ratio = ConvexHull(last[:, pair]).volume / ConvexHull(FIRST.samples.values[:, pair]).volume
        assert statistics[[0, 2]] == pytest.approx([abs(ratio - 1), len(last)])
    np.testing.assert_allclose(details["cumulative_means"][:, -1], details["statistics"].mean(axis=1))
    np.testing.assert_allclose(details["level_sets"].sum(axis=(1, 2)), len(findings.points) / 1000, rtol=0.02)


def test_saved_chains_can_be_cut_into_another_number_of_sources(first):
    findings = regroup(first.run_, 5).findings
    assert findings.sources.shape == (5, 3)
    assert findings.diagnostics["count"]["chosen_by"] == "user"
    assert findings.diagnostics["count"]["suggested"] == 4
    assert any("not unique" in warning for warning in findings.warnings)
    np.testing.assert_array_equal(regroup(first.run_, 4).findings.sources, first.sources_)


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_tiny_and_huge_values_work(unit):
    assert miss(fit(TRIANGLE.samples.values * unit), TRIANGLE.sources * unit) < 0.1


@pytest.mark.filterwarnings("ignore::hug.HugWarning")
def test_a_wild_value_does_not_shrink_the_gaps_between_chains():
    values = TRIANGLE.samples.values.copy()
    values[0] *= 1000
    findings = fit(values, 3).run_.findings
    first, second = findings.details["chain_sources"]
    assert np.max(findings.diagnostics["chains"]["distances"]) > 50 * distances(first, second, np.ptp(values, 0)).max()


def test_duplicated_samples_change_nothing():
    values = TRIANGLE.samples.values
    np.testing.assert_allclose(fit(np.tile(values, (2, 1))).sources_, fit(values).sources_)


def test_a_sample_with_a_gap_counts_in_its_other_planes():
    sources = np.array([[10, 1, 7], [30, 2, 9], [15, 5, 3]])
    values = make_mixture(sources, 400, random_state=0).samples.values
    values[::2, 1] = values[1::2, 2] = np.nan
    with pytest.warns(HugWarning, match="fewer than 3 samples have both values"):
        assert miss(fit(values, 3, iterations=3500), sources) < 0.15


def test_a_tracer_left_with_only_a_collinear_plane_follows_its_line():
    values = np.column_stack([TRIANGLE.samples.values, 100 - 2 * TRIANGLE.samples.values[:, 0]])
    with pytest.warns(HugWarning) as caught:
        model = fit(values, planes=[(0, 1), (0, 2)])
    assert "collinear" in str(caught[0].message)
    np.testing.assert_allclose(model.sources_[:, 2], 100 - 2 * model.sources_[:, 0])
    assert miss(model, np.column_stack([TRIANGLE.sources, 100 - 2 * TRIANGLE.sources[:, 0]])) < 0.1


def test_censored_cells_act_as_half_their_limit():
    values = TRIANGLE.samples.values
    censored = values < [0, 1.5]
    samples = replace(
        TRIANGLE.samples,
        values=np.where(censored, np.nan, values),
        censored=censored,
        limits=np.where(censored, 1.5, np.nan),
    )
    with pytest.warns(HugWarning, match="half the limit"):
        model = fit(samples, 3)
    np.testing.assert_array_equal(model.sources_, fit(np.where(censored, 0.75, values), 3).sources_)
    np.testing.assert_array_equal(model.transform(samples), model.run_.findings.proportions)


def test_sources_respect_bounds_that_cut_through_the_samples():
    with pytest.warns(HugWarning, match="bounds leave out"):
        model = fit(TRIANGLE.samples, 3, bounds={"solute1": (None, 25)})
    assert model.run_.findings.points[:, 0].max() <= 25


def test_a_fixed_temperature_and_fixed_weights_give_plain_sampling():
    prior = {"count_weight": {"mean": 2, "variance": 0}}
    with pytest.warns(HugWarning, match="still hot"):
        details = fit(TRIANGLE.samples, prior=prior, initial_temperature=5, final_temperature=5).run_.findings.details
    assert (details["temperatures"] == 5).all()
    assert (details["weights"][..., 2] == 2).all()
    assert details["weights"][..., 1].var() == pytest.approx(10 * 5, rel=0.3)


def test_a_handful_of_samples_gets_a_warning():
    with pytest.warns(HugWarning, match="only 3 samples"):
        assert miss(fit(TRIANGLE.sources), TRIANGLE.sources) < 0.02


@pytest.mark.parametrize(("iterations", "advice"), [(350, "Run more iterations"), (35_000, "Keep more patterns")])
def test_chains_that_disagree_are_told_to_run_longer_only_if_they_are_short(iterations, advice):
    with pytest.warns(HugWarning):
        findings = fit(FIRST.samples, 6, iterations=iterations, steps_per_plane=2, n_saved=100, n_kept=10).run_.findings
    assert findings.diagnostics["chains"]["agree"] is False
    assert advice in findings.verdict


def test_one_iteration_gives_a_warning_or_a_clear_error():
    with pytest.warns(HugWarning) as caught:
        fit(TRIANGLE.samples, iterations=1)
    assert any("too few patterns" in str(warning.message) for warning in caught)
    with pytest.raises(HugError, match="too few for 60 sources"):
        fit(TRIANGLE.samples, 60, iterations=1)
