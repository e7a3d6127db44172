"""What a study knows of its end-members: they stay as measured, by group and by date, with offsets and priors."""

import numpy as np
import pandas as pd
import pytest

import hug
from hug import FullHug, HugError
from hug.full.unmixing.by_balance import BalanceUnmixer

pytestmark = pytest.mark.filterwarnings("ignore::hug.errors.HugWarning")

RNG = np.random.default_rng


def replicates(means, sd, count=8, **columns):
    """Analyses of d18O whose mean and sd are exactly these."""
    steps = np.linspace(-1, 1, count)
    values = [mean + sd * step / steps.std(ddof=1) for mean in means.values() for step in steps]
    return pd.DataFrame({"source": np.repeat(list(means), count), "d18O": values, **columns})


def separation(share, event, old=-8.0, sd=0.05, **columns):
    return pd.DataFrame({"d18O": share * event + (1 - share) * old + RNG(0).normal(0, sd, len(share)), **columns})


def test_a_quiet_stream_leaves_the_end_members_where_they_were_measured(fit, analyses, stream):
    known, weights = analyses(), np.array([60, 25, 15])
    findings = fit(stream(weights=3 * weights, samples=300), known=known, n_sources=3)
    by_source = known.groupby(level=0, sort=False)
    assert np.all(np.abs(findings.sources - by_source.mean()) < 2 * by_source.sem().clip(lower=0.03 * by_source.mean()))
    np.testing.assert_allclose(findings.proportions.mean(axis=0), weights / 100, atol=0.04)


def test_neither_the_seed_nor_the_layout_changes_the_answer(fit, analyses, stream):
    known, table = analyses(), stream(weights=[12, 5, 3], samples=30)
    by_source = known.groupby(level=0, sort=False)
    summary = by_source.mean().join(by_source.std().add_suffix("_sd")).assign(n=8)
    first, second = fit(table, known=known, n_sources=3), fit(table, known=summary, n_sources=3, random_state=1)
    np.testing.assert_allclose(first.proportions, second.proportions, atol=0.005)
    np.testing.assert_allclose(first.proportion_intervals, second.proportion_intervals, atol=0.03)


def test_a_disagreement_is_a_finding_and_only_a_refit_follows_the_samples(fit, analyses, stream):
    known, table = analyses(), stream(samples=40)
    known.loc["ground", "Ca"] *= 2
    held, refitted = (fit(table, known=known, n_sources=3, refit=refit) for refit in (False, True))
    assert held.sources[2, 2] == pytest.approx(known.loc["ground", "Ca"].mean())
    assert "disagree with the analyses of ground" in held.verdict
    assert any("'ground': Ca was measured as" in text and "--refit" in text for text in held.warnings)
    assert refitted.sources[2, 2] == pytest.approx(60, rel=0.2)


def test_one_analysis_keeps_its_value_but_is_not_exact(fit):
    table = separation(np.linspace(0.2, 0.8, 12), -14)
    single, exact = (
        fit(table, known={"event": {"d18O": event}, "old": {"d18O": old}}, n_sources=2, noise={"d18O": 0.05})
        for event, old in ((-14, -8), ("-14 ± 0", "-8 ± 0"))
    )
    assert single.sources.tolist() == exact.sources.tolist() == [[-14], [-8]]
    assert np.ptp(exact.proportion_intervals, axis=0) == pytest.approx(2 * 1.645 * 0.05 / 6, rel=0.25)
    assert np.all(np.ptp(single.proportion_intervals, axis=0) > 0.1)


def test_a_tracer_that_an_end_member_lacks_is_filled_in(fit, analyses, stream):
    known = analyses()
    known.loc["soil", "K"] = np.nan
    findings = fit(stream(), known=known, n_sources=3)
    assert findings.spread[3, 1, 3] < 4 < findings.spread[4, 1, 3] < 5


@pytest.fixture
def seasons(tmp_path):
    """30% of rain in both, though winter's is lighter. The groundwater was analysed for neither."""
    rain = {"winter": -16, "summer": -11}
    known = [replicates({"rain": mean}, 0.2, Season=name) for name, mean in rain.items()]
    pd.concat([*known, replicates({"ground": -8}, 0.1)]).to_csv(tmp_path / "known.csv", index=False)
    tables = [separation(np.full(10, 0.3), mean, Season=name) for name, mean in rain.items()]
    pd.concat(tables).to_csv(tmp_path / "stream.csv", index=False)
    return tmp_path


def test_each_group_meets_its_own_analyses_now_and_later(seasons, hug_command):
    given = ("--known", seasons / "known.csv", "--sources", 2, "--by", "Season", "--no-report", "--seed", 0)
    printed = hug_command("detect", seasons / "stream.csv", *given, "--out", seasons / "fit").stdout
    assert "Each Season has its own analyses of rain" in " ".join(printed.split())
    run = hug.load_run(seasons / "fit")
    np.testing.assert_allclose(run.proportions["rain"], 0.3, atol=0.02)
    again = hug.apply(run, seasons / "stream.csv")
    np.testing.assert_allclose(again.findings.proportions, run.findings.proportions, atol=1e-9)
    later = hug.apply(run, pd.DataFrame({"d18O": [-10.0, -10.0], "Season": ["summer", "winter"]}))
    np.testing.assert_allclose(later.proportions["rain"], [2 / 3, 1 / 4], atol=0.06)
    with pytest.raises(HugError, match="need that column too"):
        hug.apply(run, pd.DataFrame({"d18O": [-10.0]}))


def test_end_members_follow_their_dates_unless_told_not_to(tmp_path, hug_command):
    days = pd.date_range("2024-03-01", periods=61)
    melt = np.linspace(-18, -12, 61)
    dated = pd.DataFrame({"source": "melt", "d18O": melt[::6], "Date": days[::6]})
    pd.concat([dated, replicates({"ground": -8}, 0.1)]).to_csv(tmp_path / "known.csv", index=False)
    share = 0.4 + 0.2 * np.sin(np.arange(61) / 3)
    separation(share, melt, Date=days).to_csv(tmp_path / "stream.csv", index=False)

    def shares(out, *flags):
        given = ("--known", tmp_path / "known.csv", "--sources", 2, "--time", "Date", "--no-report", "--seed", 0)
        hug_command("detect", tmp_path / "stream.csv", *given, *flags, "--out", tmp_path / out)
        return hug.load_run(tmp_path / out).findings

    following, pooled = shares("dated"), shares("pooled", "--pool-dates")
    np.testing.assert_allclose(following.proportions[:, 0], share, atol=0.04)
    assert np.abs(pooled.proportions[:, 0] - share).max() > 0.12
    assert ("follows the dates" in following.verdict, "follows the dates" in pooled.verdict) == (True, False)
    widths = np.ptp(following.proportion_intervals[..., 0], axis=0) * -(melt + 8) / share
    assert widths[3::6].mean() > widths[::6].mean()


def test_the_proportions_mix_the_missing_source_that_is_reported(analyses, stream):
    table = stream(["rain", "soil", "ground", "sewage"]).assign(Site=["a", "b"] * 30)
    run = FullHug(known=analyses(), group="Site", random_state=0).fit(table).run_
    assert run.findings.names[3:] == ("S1",)
    met = BalanceUnmixer.from_details(run.samples, run.findings.details).compositions(run.samples)
    np.testing.assert_allclose(met.mean[0], run.findings.sources)


def test_offsets_are_added_to_the_end_members(fit):
    known, table = replicates({"event": -14, "old": -8}, 0.2), separation(np.full(8, 0.5), -14 + 2, -8 + 1)
    findings = fit(table, known=known, n_sources=2, offsets={"event": {"d18O": "2 ± 0.1"}, "old": {"d18O": "1 ± 0.1"}})
    np.testing.assert_allclose(findings.proportions, 0.5, atol=0.02)
    np.testing.assert_allclose(findings.sources[:, 0], [-12, -7], atol=0.05)


def test_concentrations_of_the_sources_alone_weigh_an_isotope(fit):
    known = {"a": {"d15N": "2 ± 0.1", "Conc d15N": 1}, "b": {"d15N": "12 ± 0.1", "Conc d15N": 4}}
    share = np.array([0.2, 0.5, 0.8])
    table = pd.DataFrame({"d15N": (share * 2 + (1 - share) * 48) / (share + (1 - share) * 4)})
    np.testing.assert_allclose(fit(table, known=known, n_sources=2).proportions[:, 0], share, atol=0.03)


def test_the_most_dilute_source_does_not_take_what_the_tracers_leave_open(fit):
    """Without b the samples are as well explained, by half a and half c."""
    known = {name: {"d15N": f"{delta} ± 0.5", "Conc d15N": 4} for name, delta in (("a", 2), ("c", 12))}
    known["b"] = {"d15N": "7 ± 0.5", "Conc d15N": 1}
    findings = fit(pd.DataFrame({"d15N": RNG(0).normal(7, 0.8, 60)}), known=known, n_sources=3)
    assert np.median(findings.proportion_intervals[0, :, 2]) < 0.15


def test_an_expected_proportion_settles_only_what_the_tracers_leave_open(fit):
    """b is the mean of a and c, so the tracer tells only that there is as much a as c."""
    known, table = replicates({"a": -14, "b": -11, "c": -8}, 0.2), separation(np.full(15, 0.5), -14)
    low, high = (
        fit(table, known=known, n_sources=3, expect={"b": f"{b}±4%"}).proportions.mean(axis=0) for b in (20, 70)
    )
    np.testing.assert_allclose([low, high], [[0.4, 0.2, 0.4], [0.15, 0.7, 0.15]], atol=0.05)
    assert np.ptp(fit(table, known=known, n_sources=3).proportion_intervals[..., 1], axis=0).min() > 0.5


def test_an_expectation_and_the_analyses_combine_as_two_normal_laws(fit):
    known, table = replicates({"event": -14, "old": -8}, 0.8), separation(np.linspace(0.3, 0.7, 30), -14)

    def mean_shares(**settings):
        return hug.share_draws(FullHug(2, known=known, random_state=0, **settings).fit(table))[..., 0].mean(axis=1)

    alone, combined = mean_shares(), mean_shares(expect={"event": "45±3%"})
    weights = 1 / np.array([alone.std(), 0.03]) ** 2
    assert combined.mean() == pytest.approx(np.average([alone.mean(), 0.45], weights=weights), abs=0.01)
    assert combined.std() == pytest.approx(weights.sum() ** -0.5, rel=0.3)
    overruled = fit(separation(np.full(30, 0.5), -14), known=known, n_sources=2, expect={"event": "10±5%"})
    assert overruled.proportions[:, 0].mean() > 0.3
    assert any("10% was expected of event, but the tracers alone give 50%" in text for text in overruled.warnings)


@pytest.mark.parametrize("setting", ["group", "covariate"])
def test_a_weak_tracer_gains_from_groups_and_from_a_covariate(setting):
    share = np.repeat([0.15, 0.4, 0.6, 0.85], 20)
    table = separation(share, -14, sd=1.2, Reach=np.repeat([1, 2, 3, 4], 20))
    settings = {"known": replicates({"event": -14, "old": -8}, 1.7, 40), "n_sources": 2, "random_state": 0}
    alone, together = FullHug(**settings).fit(table[["d18O"]]), FullHug(**settings, **{setting: "Reach"}).fit(table)
    misses = [np.abs(model.run_.findings.proportions[:, 0] - share).mean() for model in (alone, together)]
    assert misses[1] < 0.7 * misses[0]
    np.testing.assert_allclose(together.transform(table), together.run_.findings.proportions, atol=1e-9)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"expect": {"snow": "30±10%"}}, "the end-members are event, old"),
        ({"expect": {"event": "30%"}}, "needs a mean and an sd"),
        ({"expect": {"event": "30±10"}}, "over 100%"),
        ({"expect": {"event": "80±2%", "old": "60±2%"}}, "add up to 140%"),
        ({"expect": 0.3}, "must map sources"),
        ({"by": 3}, "name of a column"),
        ({"refit": "yes"}, "True or False"),
        ({"offsets": {"snow": {"d18O": 1}}}, "snow"),
    ],
)
def test_a_design_that_makes_no_sense_is_refused(fit, settings, message):
    with pytest.raises(HugError, match=message):
        fit(separation(np.linspace(0, 1, 5), -14), known=replicates({"event": -14, "old": -8}, 0.2), **settings)
