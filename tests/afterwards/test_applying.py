import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hug import HugError, HugWarning, PlanarHug, apply, load_run, share_draws, summarise


@pytest.mark.filterwarnings("ignore::hug.HugWarning")
def test_new_samples_get_calibrated_shares_from_found_sources(found):
    shares, table = found.mixtures(200, seed=2)
    result = apply(found.model, table)
    low, high = result.findings.proportion_intervals[:, :, found.order]
    assert np.abs(result.findings.proportions[:, found.order] - shares).mean() < 0.03
    assert ((low <= shares) & (shares <= high)).mean() > 0.8
    assert result.findings.unexplained.mean() < 0.03
    alone = apply(found.model, table[7:8])
    pd.testing.assert_frame_equal(alone.proportions, result.proportions[7:8])
    assert share_draws(alone).shape[1:] == (1, 3)


def test_samples_that_found_sources_cannot_make_are_flagged(found):
    shares = np.array([[0.3, 0.3, 0.4], [-0.25, 1.25, 0], [0.65, -0.3, 0.65], [0.3, 0.3, 0.4], [0.3, 0.3, 0.4]])
    table = pd.DataFrame(shares @ found.waters.to_numpy(), list("ABCDE"), found.waters.columns)
    table.loc["D", "d18O"] += 1
    table.loc["E", "Cl (mg/L)"] *= 10
    with pytest.warns(HugWarning, match=r"cannot make 4 samples of 5: E \(Cl too high\)"):
        assert list(apply(found.model, table).proportions["unexplained"]) == [0, 1, 1, 1, 1]
    with pytest.warns(HugWarning, match="cannot make 4 samples"):
        found.model.transform(table)


@pytest.mark.parametrize(
    "text",
    [
        "id,Cl (mg/L),Mg (mg/L),d18O\nA,70.906,48.61,-7.7\n",
        "id;δ18O (‰);pH;Magnesium (µg/L);Chloride (mmol/L);Na\nA;-7,7;7,1;48610;2,0;3\n",
        "id,analyte,result,unit\nA,Cl,2,meq/L\nA,Mg,4,meq/L\nA,d18O,-7.7,‰\n",
    ],
)
def test_columns_are_matched_and_converted(stream, tmp_path, text):
    (tmp_path / "new.csv").write_text(text, encoding="utf-8")
    result = apply(stream.run, tmp_path / "new.csv", long="analyte" in text)
    np.testing.assert_allclose(result.samples.values, [[70.906, 48.61, -7.7]], rtol=1e-4)


def test_an_absent_tracer_is_missing_and_said_to_be(stream):
    with pytest.warns(HugWarning, match="No column was found for Mg"):
        result = apply(stream.run, stream.table.drop(columns="Mg (mg/L)"), flow="Q")
    expected = np.average(stream.shares, 0, stream.table["Q (L/s)"])
    np.testing.assert_allclose(result.groups["mean"], expected, atol=0.05)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["Na", "K"], "No column is a tracer of the fit"),
        (["Cl (mg/kg)", "Mg"], "cannot be converted"),
        (["Chloride", "Chlorure"], "could be any of"),
    ],
)
def test_columns_that_could_be_misread_are_refused(stream, columns, message):
    with pytest.raises(HugError, match=message):
        apply(stream.run, pd.DataFrame([[1.0, 2.0]], columns=columns))


@pytest.mark.filterwarnings("ignore::hug.HugWarning")
@pytest.mark.parametrize("path", sorted(Path(__file__).parents[1].glob("runs/fixtures/**/*.npz")), ids=lambda p: p.stem)
def test_runs_of_earlier_releases_can_be_applied_and_summarised(path):
    run = load_run(path)
    np.testing.assert_allclose(apply(run, run.samples).findings.proportions, run.findings.proportions, atol=0.1)
    # A saved flow is kept, so an even one takes its place.
    means = summarise(run, flow=np.ones(len(run.samples.ids))).groups.loc["all", "mean"]
    np.testing.assert_allclose(means[list(run.findings.names)], np.nanmean(run.findings.proportions, axis=0))


def test_a_planar_run_marks_all_samples_outside_its_hull_but_warns_only_of_far_ones(found):
    with warnings.catch_warnings(action="ignore"):
        model = PlanarHug(3, iterations=300, n_chains=1, random_state=0).fit(found.mixtures(80, seed=1)[1].iloc[:, :2])
    shares = np.array([[0.3, 0.3, 0.4], [0.501, 0.501, -0.002], [0.8, 0.8, -0.6]])
    table = pd.DataFrame(shares @ model.sources_, ["inside", "near", "far"], found.waters.columns[:2])
    with pytest.warns(HugWarning, match="cannot make 1 sample of 3: far"):
        assert list(apply(model, table).proportions["unexplained"]) == [0, 1, 1]
    with pytest.warns(HugWarning, match="cannot make 1 sample of 3: far"):
        np.testing.assert_allclose(model.transform(table)[0], shares[0], atol=1e-6)
