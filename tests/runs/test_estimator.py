import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import check_estimator

import hug
from hug import HugError, HugWarning, load_run, read_samples

pytestmark = pytest.mark.filterwarnings("ignore::hug.HugWarning")

QUICK = {
    "PlanarHug": {"iterations": 35, "steps_per_plane": 100, "planes_per_iteration": 3},
    "FullHug": {"iterations": 100, "max_sources": 2},
}


@pytest.fixture(params=QUICK)
def estimator(request):
    return getattr(hug, request.param)(n_sources=2, random_state=0, **QUICK[request.param])


@pytest.fixture
def samples(wells_file):
    return read_samples(wells_file)


def test_scikit_learns_checks(estimator):
    # Left to count, the planar model finds more sources in these random tables than their tracers can tell apart.
    n_sources = None if estimator.model_name == "planar" else 2
    check_estimator(estimator.set_params(n_sources=n_sources, n_chains=1), on_skip=None)


def test_every_kind_of_array_gives_the_same_sources(estimator, samples):
    whole = np.round(100 * samples.values)
    read_only = whole.copy()
    read_only.flags.writeable = False
    strided = np.repeat(whole, 2, axis=1)[:, ::2]
    expected = estimator.fit(whole).sources_
    for array in (read_only, strided, whole.astype(np.int32), whole.astype(np.float32, order="F")):
        np.testing.assert_array_equal(clone(estimator).fit(array).sources_, expected)


def test_the_run_keeps_its_own_copy_of_the_samples(estimator, samples):
    values = samples.values.copy()
    estimator.fit(values)
    values[:] = 0
    np.testing.assert_array_equal(estimator.run_.samples.values, samples.values)


def test_fitted_estimators_pickle_clone_and_save(estimator, samples, tmp_path):
    proportions = estimator.fit_transform(samples)
    np.testing.assert_allclose(proportions.sum(axis=1), 1)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(estimator)).transform(samples), proportions)
    with pytest.raises(NotFittedError):
        clone(estimator).transform(samples)
    estimator.run_.save(tmp_path)
    np.testing.assert_equal(asdict(load_run(tmp_path)), asdict(estimator.run_))


def test_two_fits_in_two_threads_do_not_disturb_each_other(estimator, samples):
    def fit(seed):
        return clone(estimator).set_params(random_state=seed).fit(samples).run_.findings.points

    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(fit, (1, 2)))
    np.testing.assert_equal(together, [fit(1), fit(2)])
    assert not np.array_equal(*together)


@pytest.mark.parametrize("random_state", [None, np.random.RandomState(0)])
def test_a_drawn_seed_repeats_the_run_with_any_number_of_jobs(estimator, samples, random_state):
    run = estimator.set_params(random_state=random_state, n_chains=3, n_jobs=3).fit(samples).run_
    again = type(estimator)(**run.settings, random_state=run.seed, n_jobs=1).fit(samples).run_
    np.testing.assert_equal(asdict(again), asdict(run))


def test_tracers_are_matched_by_name(estimator, samples):
    frame = pd.DataFrame(samples.values, columns=list(samples.labels), index=list(samples.ids))
    proportions = estimator.set_output(transform="pandas").fit(frame).transform(frame)
    assert list(estimator.feature_names_in_) == list(samples.labels)
    assert (list(proportions.columns), proportions.index[0]) == (["S1", "S2"], "W1")
    pd.testing.assert_frame_equal(estimator.transform(frame.iloc[:, ::-1]), proportions)
    with pytest.raises(HugError, match="Mg"):
        estimator.transform(frame.drop(columns="Mg (mg/L)"))
    with pytest.raises(HugError, match=r"mg/kg\) cannot be converted"):
        estimator.transform(frame.rename(columns={"Cl (mg/L)": "Cl (mg/kg)"}))


TABLES = {
    "MultiIndex": lambda frame: frame.set_axis(pd.MultiIndex.from_tuples(name.split() for name in frame), axis=1),
    "Arrow": lambda frame: pytest.importorskip("pyarrow").Table.from_pandas(frame),
    "mixed labels": lambda frame: frame.rename(columns={"Mg (mg/L)": 7}),
}


@pytest.mark.parametrize("kind", TABLES)
def test_other_tables_are_matched_by_name_too(samples, kind):
    frame, convert = pd.DataFrame(samples.values, columns=list(samples.labels)), TABLES[kind]
    estimator = hug.PlanarHug(3, random_state=0, **QUICK["PlanarHug"]).fit(convert(frame))
    np.testing.assert_array_equal(
        estimator.transform(convert(frame.iloc[:, ::-1])), estimator.run_.findings.proportions
    )
    with pytest.raises(HugError, match=r"mg/kg\) cannot be converted"):
        estimator.transform(convert(frame.rename(columns={"Cl (mg/L)": "Cl (mg/kg)"})))


def test_a_frame_with_ids_passes_through_pipelines(estimator, wells_file):
    frame = pd.read_csv(wells_file)
    pipeline = make_pipeline(FunctionTransformer(feature_names_out="one-to-one"), estimator).fit(frame)
    assert list(pipeline.get_feature_names_out()) == ["S1", "S2"]
    assert list(estimator.get_feature_names_out(estimator.feature_names_in_)) == ["S1", "S2"]
    columns = ColumnTransformer([("hug", estimator, list(frame))]).set_output(transform="pandas")
    assert list(columns.fit_transform(frame)) == list(columns.get_feature_names_out()) == ["hug__S1", "hug__S2"]
    with pytest.raises(HugError, match="input_features"):
        estimator.get_feature_names_out(["well", "Cl", "Na", "K"])


def test_warnings_of_the_run_are_raised(estimator, samples):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        estimator.fit(replace(samples, warnings=("Check row 3, or give --header-row 2.",)))
    raised = [item.message for item in raised if item.category is HugWarning]
    assert [warning.args[0] for warning in raised] == list(estimator.run_.warnings)
    assert str(raised[0]) == "Check row 3, or give `header_row=2`."
    assert "--" not in estimator.run_._repr_html_()


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("n_chains", 0, "chains"),
        ("n_chains", 2.5, "chains"),
        ("n_jobs", 0, "n_jobs"),
        ("random_state", -1, "seed"),
        ("random_state", "1", "seed"),
        ("scheduler", 8786, "scheduler"),
    ],
)
def test_impossible_settings_are_named(estimator, samples, setting, value, cause):
    with pytest.raises(HugError, match=cause):
        estimator.set_params(**{setting: value}).fit(samples)
