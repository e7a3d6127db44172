import json
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import hug
from hug import FullHug, HugError, report
from hug.cli import hug as command
from hug.reopening import sampler_of
from hug.runs.model import conclude
from hug.screening.narrowing import narrowed_run, used_in
from hug.screening.reactions import Reactions
from hug.screening.source_values import SourceValues
from hug.screening.table import Table

pytestmark = pytest.mark.filterwarnings("ignore::hug.HugWarning")
QUICK = {"iterations": 150, "n_chains": 1, "random_state": 0}
ASIDE = ["Ca", "NO3"]


@pytest.fixture(scope="module")
def made(study):
    made = study("Cl Ca Na Mg NO3 SiO2 d18O", count=40)
    made.unreacted = made.frame.copy()
    made["NO3"] = np.maximum(made["NO3"] - 3, 0.2 * made["NO3"]) * made.rng.uniform(0.2, 1, 40)
    made["Ca"] += made.rng.uniform(10, 30, 40)
    return made


@pytest.fixture(scope="module")
def fitted(made):
    with warnings.catch_warnings(action="ignore", category=hug.HugWarning):
        return FullHug(3, known=made.known, noise={"no3": "5%"}, screen=True, **QUICK).fit(made.frame)


def test_a_tracer_that_is_set_aside_has_no_weight(made, fitted):
    known = made.known.drop(columns=ASIDE)
    without = FullHug(3, known=known, **QUICK).fit(made.frame.drop(columns=ASIDE)).run_
    run = fitted.run_
    assert run.tracers.query("used == 0").index.tolist() == ASIDE
    assert without.tracers["used"].all()
    assert without.reactions is None
    np.testing.assert_array_equal(run.findings.proportions, without.findings.proportions)
    pd.testing.assert_frame_equal(run.sources.drop(columns=ASIDE), without.sources)
    np.testing.assert_array_equal(fitted.transform(made.unreacted), fitted.transform(made.frame))
    np.testing.assert_array_equal(hug.share_draws(run), hug.share_draws(without))


def test_it_keeps_its_column_with_the_mean_of_the_analyses(made, fitted):
    run, analyses = fitted.run_, made.known.groupby(level=0)[ASIDE]
    np.testing.assert_allclose(run.sources[ASIDE], analyses.mean())
    np.testing.assert_allclose(run.uncertainty["sd"].unstack()[ASIDE], analyses.sem(), rtol=0.6)
    assert fitted.sources_.shape == run.findings.details["water_means"].shape == (3, 7)
    assert "NO3" in hug.summarise(run).loads.index.get_level_values("tracer")


def test_gains_and_losses_are_those_that_were_made(made, fitted):
    for tracer in ASIDE:
        truth, rows = (made.frame - made.unreacted)[tracer].to_numpy(), fitted.run_.reactions.xs(tracer, level=1)
        assert np.corrcoef(rows["gain"], truth)[0, 1] > 0.9
        assert ((rows["gain_q05"] < truth) & (truth < rows["gain_q95"])).mean() > 0.8
        low, high = fitted.run_.tracers.loc[tracer, ["mean_gain_q05", "mean_gain_q95"]]
        assert low < truth.mean() < high < low + 0.25 * abs(truth.mean())


def test_sources_that_were_not_analysed_get_a_regression_and_no_mean_gain(made):
    frame = made.frame.assign(NO3=made.rng.uniform(5, 6, 40))
    run = FullHug(3, screen=True, **QUICK).fit(frame).run_
    expected = np.linalg.lstsq(run.findings.proportions, frame["NO3"], rcond=None)[0]
    np.testing.assert_allclose(run.sources["NO3"], expected)
    assert run.tracers["mean_gain"].isna().all()


def test_a_saved_run_concludes_alike_and_unmixes_samples_that_lack_those_tracers(made, fitted, tmp_path):
    fitted.run_.save(tmp_path)
    run = hug.load_run(tmp_path)
    pd.testing.assert_frame_equal(conclude(sampler_of(run), run).reactions, fitted.run_.reactions)
    new = hug.apply(run, made.frame.drop(columns=ASIDE))
    np.testing.assert_array_equal(new.findings.proportions, fitted.transform(made.frame))
    only_nitrate = replace(run.samples, values=np.where(np.arange(7) == 4, run.samples.values, np.nan))
    with pytest.raises(HugError, match="No sample has a value"):
        hug.apply(run, only_nitrate)


@pytest.mark.parametrize(
    ("flags", "aside"),
    [
        ([], ASIDE),
        (["--tracers", "+NO3"], ["Ca"]),
        (["--tracers", "Cl,Ca,Na,Mg,NO3,SiO2"], []),
        (["--tracers", "Cl,Na,Mg,NO3,SiO2", "--screen"], ["NO3"]),
        (["--no-screen"], []),
    ],
)
def test_the_command_screens_what_the_user_did_not_name(made, tmp_path, flags, aside):
    made.frame.to_csv(tmp_path / "in.csv", index=False)
    made.known.to_csv(tmp_path / "known.csv", index_label="source")
    files = [tmp_path / "in.csv", "--known", tmp_path / "known.csv", "--out", tmp_path / "out"]
    words = ["detect", *files, "--sources", 3, "--iterations", 100, "--chains", 1, "--seed", 0, "--no-report", *flags]
    result = CliRunner().invoke(command, list(map(str, words)))
    assert result.exit_code == 0, result.output
    rows = pd.read_csv(tmp_path / "out/tracers.csv")
    assert rows.query("used == 0")["tracer"].tolist() == aside
    assert pd.read_csv(tmp_path / "out/sources.csv").columns[1:].tolist() == rows["tracer"].tolist()
    assert ("Screening set aside" in result.output) == (tmp_path / "out/reactions.csv").exists() == bool(aside)
    assert len(json.loads((tmp_path / "out/summary.json").read_text())["diagnostics"]["tracers"]) == len(rows)


@pytest.mark.parametrize(("settings", "said"), [({"screen": "yes"}, "True or False"), ({"keep": "NO3"}, "a list")])
def test_bad_settings_are_refused(made, settings, said):
    with pytest.raises(HugError, match=said):
        FullHug(**settings).fit(made.frame)


def test_the_report_shows_the_reactions_and_figures_take_any_tracer(fitted, tmp_path):
    run = fitted.run_
    page = report.write_report(run, tmp_path).read_text(encoding="utf-8")
    assert all(f'id="{name}"' in page for name in ("set-aside", "gains", "projections", "leaving-out"))
    assert f"+{run.tracers.loc['Ca', 'mean_gain']:.0f}<" in page
    assert not list(tmp_path.glob("figures/mixing-*NO3*"))
    for plot, tracers in ((report.plot_mixing, ("Cl", "NO3")), (report.plot_fit, "NO3"), (report.plot_waters, "NO3")):
        ax = plot(run, tracers, ax=Figure().add_subplot())
        assert "NO3" in ax.get_xlabel() + ax.get_ylabel() + ax.get_title("right")


def test_a_prediction_takes_the_sources_of_its_own_sample(made, fitted):
    factors = np.linspace(1, 3, 40)[:, None, None]
    given, findings, used = made.end_members(), narrowed_run(fitted.run_).findings, used_in(fitted.run_)
    given = replace(given, means=given.means * factors, sds=given.sds * factors)
    values = SourceValues.of(made.samples, Table.of(made.samples), used, given, findings, 50, made.rng)
    shares = np.tile(findings.proportions, (50, 1, 1))
    blocks, draws = np.split(shares, [15], axis=1), values.estimate + values.errors
    found = Reactions.of(made.values[:, ~used], findings.proportions, blocks, values, draws, made.rng)
    expected = findings.proportions @ made.means[:, ~used] * factors[:, 0]
    np.testing.assert_allclose(found.predicted[0], expected)
    np.testing.assert_allclose(found.predicted[1:].mean(axis=0), expected, rtol=0.08)
