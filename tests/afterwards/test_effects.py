import json

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import hug
from hug.afterwards.effects import Smoother, differences_of
from hug.report import plot_covariate
from hug.report.derived.quantities import fitted_values
from hug.results.questions import Context

NAMES = ("a", "b")


def compared(first, membership, times=None):
    """Groups of exactly known proportions."""
    shares, groups = np.column_stack([first, 1 - first]), np.unique(membership)
    means = np.array([*(shares[membership == group].mean(axis=0) for group in groups), shares.mean(axis=0)])
    context = Context({"group": "Site"}, tuple(f"G{group}" for group in groups), membership, times=times)
    return differences_of(context, NAMES, shares, np.ones(len(first)), means, means[None])


def test_a_difference_between_small_groups_is_that_of_a_t_test():
    first = np.array([0.3, 0.36, 0.42, 0.47])
    differences, effect = compared(first, np.array([0, 0, 1, 1]))
    test = stats.ttest_ind(first[:2], first[2:])
    assert differences.shares[0, 0, 0] == pytest.approx(-0.115)
    # Each group borrows the pooled scatter, which makes the tails a little lighter than Student's.
    np.testing.assert_allclose(differences.shares[1:, 0, 0], test.confidence_interval(0.9), atol=0.02)
    assert effect["p"] == pytest.approx(test.pvalue, abs=0.05)


def test_sites_that_were_visited_together_are_compared_as_by_a_paired_t_test():
    rng, days = np.random.default_rng(0), np.arange(0, 360, 15)
    sites = 0.5 + 0.3 * np.sin(days / 58) + [[0.05], [0]] + rng.normal(0, 0.02, (2, 24))
    differences, effect = compared(sites.ravel(), np.repeat([0, 1], 24), np.concatenate([days, days + 1.0]))
    # Wider than the t-test's, since neighbours might be alike.
    assert 1 < np.ptp(differences.shares[1:, 0, 0]) / np.ptp(stats.ttest_rel(*sites).confidence_interval(0.9)) < 2
    assert effect["p"] < 0.05 < compared(sites.ravel(), np.repeat([0, 1], 24))[1]["p"]


def test_neighbours_that_are_alike_raise_few_false_alarms_where_an_analysis_of_variance_raises_many():
    series = 0.5 + 0.03 * signal.lfilter([1], [1, -0.7], np.random.default_rng(0).normal(size=(30, 60)))
    assert np.mean([stats.f_oneway(*each.reshape(4, -1)).pvalue < 0.05 for each in series]) > 0.4
    assert np.mean([compared(each, np.arange(60) // 15)[1]["p"] < 0.05 for each in series]) <= 0.1


def test_many_groups_are_compared_with_the_whole_table_and_lone_samples_not_at_all():
    first = np.random.default_rng(0).uniform(size=60)
    assert compared(first, np.arange(60) % 20)[0].pairs.tolist() == [[group, 20] for group in range(20)]
    differences, effect = compared(first, np.arange(60))
    assert differences is None
    assert "too few samples" in effect["text"]


def test_skewed_proportions_in_hundreds_of_groups_raise_no_false_alarm():
    assert compared(np.random.default_rng(0).beta(0.5, 4, 2000), np.arange(2000) // 10)[1]["p"] > 0.05


def test_the_band_of_a_curve_holds_the_truth_nine_times_in_ten():
    rng, held = np.random.default_rng(0), []
    for _ in range(20):
        x = rng.uniform(0, 5, 50)
        first = 0.5 + 0.25 * np.sin(x) + rng.normal(0, 0.08, 50)
        smoother = Smoother.of(Context(covariate=x), shares := np.column_stack([first, 1 - first]))
        curve, effect = smoother.curve("x", NAMES, np.eye(2), (smoother.weights(50) @ shares)[None])
        truth = 0.5 + 0.25 * np.sin(curve.values)
        held.append((curve.shares[1, :, 0] < truth) & (truth < curve.shares[2, :, 0]))
        assert effect["p"] < 0.05
    assert 0.83 < np.mean(held) < 0.97


def test_a_saved_run_gives_a_curve_and_differences(stream, hug_command, tmp_path):
    flags = ("--covariate", "Q", "--group", "Site", "--flow", "Q", "--no-report", "--excel", "--out", tmp_path)
    said = hug_command("report", stream.folder / "fit", *flags).stdout
    rain = pd.read_csv(tmp_path / "covariate.csv").query("source == 'rain'")
    assert list(rain) == ["value", "source", "mean", "q05", "q95"]
    assert np.abs(rain["mean"] - np.sqrt((rain["value"] - 5) / 200)).mean() < 0.03
    effects = json.loads((tmp_path / "summary.json").read_text())["means"]["effects"]
    assert effects["covariate"]["p"] < 0.05 < effects["group"]["p"]
    assert said.count("The proportions differ with Q") == 1
    run = hug.load_run(tmp_path)
    means = run.groups["mean"]
    np.testing.assert_allclose(run.differences.loc["upper", "weir"]["mean"], means["upper"] - means["weir"])
    np.testing.assert_allclose(plot_covariate(run).lines[1].get_ydata(), rain["mean"])
    assert {"Covariate", "Differences"} <= set(pd.ExcelFile(tmp_path / "results.xlsx", engine="openpyxl").sheet_names)


@pytest.fixture(scope="module")
def seasons():
    """Half rain and half groundwater, where the rain's Cl is 10 in winter and 90 in summer."""
    known = pd.DataFrame(
        {
            "Season": ["winter", "summer", None],
            "Cl (mg/L)": ["10 ± 1", "90 ± 1", "30 ± 1"],
            "d18O": ["-4 ± 0.1"] * 2 + ["-12 ± 0.1"],
        },
        pd.Index(["rain", "rain", "ground"], name="source"),
    )
    noise = np.random.default_rng(0).normal(size=(12, 2)) * [0.5, 0.05]
    table = pd.DataFrame(np.repeat([[20, -8], [60, -8]], 6, axis=0) + noise, columns=["Cl (mg/L)", "d18O"])
    table["Season"] = np.repeat(["winter", "summer"], 6)
    return table, hug.FullHug(2, known=known, by="Season", n_jobs=1, random_state=0).fit(table).run_


def test_loads_and_fitted_values_use_each_samples_own_end_members(seasons):
    table, run = seasons
    loads = hug.summarise(run).loads.xs(("Cl (mg/L)", "rain"), level=(1, 2))
    np.testing.assert_allclose(loads["mean"], [10 / 40, 90 / 120, 100 / 160], atol=0.02)
    assert (loads["q95"] - loads["q05"]).between(0.005, 0.15).all()
    np.testing.assert_allclose(fitted_values(run)[:, 0], table["Cl (mg/L)"], atol=2)


def test_new_samples_are_summarised_by_the_columns_of_the_fit(seasons):
    table, run = seasons
    assert hug.apply(run, table).answers.groups == ("winter", "summer", "all")
    assert hug.apply(run, table, group="").answers is None
