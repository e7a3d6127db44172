import numpy as np
import pandas as pd
import pytest

from hug import HugError, HugWarning, PlanarHug, load_run, share_draws, summarise
from hug.afterwards.combining import combinations_in, members_of
from hug.afterwards.weights import spans_of

NAMES = ["rain", "deep", "soil"]


def test_group_means_and_their_intervals_are_those_of_the_draws(stream):
    run, draws = summarise(stream.run, group="site"), share_draws(stream.run)
    for group, rows in (("upper", slice(12)), ("weir", slice(12, 24)), ("all", slice(24))):
        found = run.groups.loc[group].loc[NAMES]
        np.testing.assert_allclose(found["mean"], run.proportions[NAMES][rows].mean())
        np.testing.assert_allclose(found["mean"], stream.shares[rows].mean(axis=0), atol=0.01)
        quantiles = np.quantile(draws[:, rows].mean(axis=1), (0.05, 0.95), axis=0)
        np.testing.assert_allclose(found[["q05", "q95"]].T, quantiles, atol=1e-6)
    assert list(run.proportions["Site"]) == list(stream.table["Site"])
    assert stream.run.groups is None


def test_the_error_of_found_sources_does_not_average_away(found):
    run = summarise(found.model)
    whole, samples = run.groups.loc["all"], np.diff(run.findings.proportion_intervals, axis=0)[0]
    assert ((whole["q95"] - whole["q05"]).to_numpy() > 2 * samples.mean(axis=0) / np.sqrt(80)).all()
    truth = found.mixtures(80, seed=1)[0].mean(axis=0)
    np.testing.assert_allclose(whole["mean"].to_numpy()[found.order], truth, atol=0.04)


def test_flow_and_time_give_the_shares_of_the_volume_and_of_each_load(stream):
    run = summarise(stream.run, group="Site", flow="Q", time="When")
    volumes = stream.table["Q (L/s)"].to_numpy() * np.tile(np.gradient(stream.hours[:12]), 2)
    for group, rows in (("weir", slice(12, 24)), ("all", slice(24))):
        water = volumes[rows] @ run.findings.proportions[rows]
        np.testing.assert_allclose(run.groups.loc[group]["mean"], water / water.sum())
        chloride = volumes[rows] @ stream.shares[rows] * stream.waters["Cl (mg/L)"].to_numpy()
        loads = run.loads.query("group == @group and tracer == 'Cl (mg/L)'")
        np.testing.assert_allclose(loads["mean"], chloride / chloride.sum(), atol=0.015)
    assert set(run.loads.index.get_level_values("tracer")) == {"Cl (mg/L)", "Mg (mg/L)"}
    assert run.proportions["When"].iloc[1] == "2024-05-12 07:00:00"


@pytest.mark.parametrize(
    ("times", "spans"),
    [
        ([0, 2, 4], [2, 2, 2]),
        ([7, 0, 1, 3], [4, 1, 1.5, 3]),
        ([0, 1, 1, 2], [1, 0.5, 0.5, 1]),
        ([0, 1, 2, 500, 502, 504], [1, 1, 1, 2, 2, 2]),
        ([0, 100, 200, 201, 202, 203, 204], [100, 100, 50.5, 1, 1, 1, 1]),
        ([5], [np.nan]),
    ],
)
def test_the_time_that_a_sample_stands_for(times, spans):
    np.testing.assert_allclose(spans_of(np.array(times, float))[0], spans)


def test_missing_and_negative_flows_are_left_out_aloud(stream):
    flows = np.array([np.nan, -3, 0, *range(1, 22)])
    with pytest.warns(HugWarning) as said:
        run = summarise(stream.run, flow=flows)
    assert [str(each.message)[:33] for each in said] == [
        "flow is missing in 1 sample (M0),",
        "flow is negative in 1 sample (M1)",
    ]
    np.testing.assert_allclose(run.groups["mean"], np.average(run.findings.proportions[2:], 0, flows[2:]))


def test_a_storm_sample_that_stands_for_days_is_pointed_out(stream):
    hours = [*range(0, 1680, 168), *range(1680, 1692), 1860, 2028]
    with pytest.warns(HugWarning, match=r"uneven.* 1 sample \(M21\)"):
        summarise(stream.run, flow=[1] * 11 + [50] * 11 + [1] * 2, time=hours)


def test_a_series_is_matched_by_the_samples_names(stream):
    run = summarise(stream.run, group=stream.table["Site"].rename("Place")[::-1])
    assert list(run.proportions["Place"]) == list(stream.table["Site"])


def test_a_sum_has_the_interval_of_its_draws(stream):
    table = summarise(stream.run, combine={"old": ["deep", "soil"]}).proportions
    np.testing.assert_allclose(
        table[["old", "old_q05", "old_q95"]], 1 - table[["rain", "rain_q95", "rain_q05"]], atol=1e-5
    )


def test_a_sum_may_name_a_plus_sign_or_a_rejected_candidate():
    terms = combinations_in("x = Ca+Mg water + SEA + lake")["x"]
    assert members_of("x", terms, ["sea", "rain", "Ca+Mg water"], ["lake"]).tolist() == [1, 0, 1]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"group": "Sight"}, "no column 'Sight'"),
        ({"group": "Cl"}, "fitted as a tracer"),
        ({"flow": "Site"}, "does not hold numbers"),
        ({"flow": [1, 2]}, "one value for each of 24"),
        ({"flow": np.zeros(24)}, "no flow above zero"),
        ({"time": "Site"}, "not a date"),
        ({"time": ["23:00", "01:00"] * 12}, "their days matter"),
        ({"combine": "rain=deep+soil"}, "another name"),
        ({"combine": "x=deep+deep"}, "twice"),
        ({"combine": "x=deep+sea"}, "no source 'sea'"),
        ({"combine": "deep+soil"}, "NAME=A"),
    ],
)
def test_a_question_without_an_answer_is_refused(stream, asked, message):
    with pytest.raises(HugError, match=message):
        summarise(stream.run, **asked)


def test_answers_are_saved_and_a_users_own_files_are_kept(stream, tmp_path):
    run = summarise(stream.run, group=["all", "Süd"] * 12, flow="Q", time="When", combine="old=deep+soil")
    (tmp_path / "groups.csv").write_text("my own")
    with pytest.warns(HugWarning, match="renamed"):
        run.save(tmp_path)
    for name in ("proportions", "groups", "loads"):
        pd.testing.assert_frame_equal(getattr(load_run(tmp_path), name), getattr(run, name))
    assert list(pd.read_csv(tmp_path / "groups.csv")["group"].unique()) == ["group all", "Süd", "all"]
    (tmp_path / "draws.csv").write_text("mine too")
    stream.run.save(tmp_path, overwrite=True)
    extra = {path.name for path in tmp_path.glob("*.csv")} - {"sources.csv", "uncertainty.csv", "proportions.csv"}
    assert extra == {"groups.kept1.csv", "draws.csv", "tracers.csv"}


@pytest.mark.filterwarnings("ignore::hug.HugWarning")
def test_the_planar_model_gives_means_without_intervals(stream):
    model = PlanarHug(3, iterations=300, n_chains=1, random_state=0).fit(stream.table.drop(columns="Q (L/s)"))
    run = summarise(model, group="Site", combine="x=S1+S2")
    np.testing.assert_allclose(run.groups.loc["weir"]["mean"], run.proportions[["S1", "S2", "S3", "x"]][12:].mean())
    assert run.groups[["q05", "q95"]].isna().all(axis=None)
    with pytest.raises(HugError, match="no draws"):
        share_draws(run)
    with pytest.warns(HugWarning, match="cannot make 1 sample"):
        model.transform([[900, 20, -8]])
