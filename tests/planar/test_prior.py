import numpy as np
import pytest

from hug import HugError
from hug.datasets import paper_mixture
from hug.planar import calibrate_prior, read_prior, write_prior
from hug.planar.model import PlanarModel

SMALL = {"n_samples": 40, "n_tracers": 2, "n_sources": 3, "n_candidates": 20, "n_sets": 2, "iterations": 150}


@pytest.fixture(scope="module")
def calibration():
    return calibrate_prior(**SMALL, n_jobs=1, random_state=0)


def test_the_prior_is_fitted_to_the_closest_candidates(calibration):
    kept, errors = calibration.kept, calibration.candidate_errors
    assert errors[kept].max() < errors[~kept].min()
    laws = np.array([[law["mean"], law["variance"]] for law in calibration.prior.values()])
    np.testing.assert_allclose(laws[:, 0], calibration.candidates[kept].mean(axis=0))
    np.testing.assert_allclose(laws[:, 1], calibration.candidates[kept].var(axis=0, ddof=1))
    assert calibration.error < 15


def test_threads_do_not_change_a_calibration(calibration):
    progress = []
    assert calibrate_prior(**SMALL, n_jobs=2, random_state=0, on_progress=progress.append).prior == calibration.prior
    assert progress == sorted(progress)
    assert progress[-1] == 1


def test_a_prior_file_reaches_the_chain(calibration, tmp_path):
    write_prior(calibration.prior, tmp_path / "prior.json")
    assert read_prior(tmp_path / "prior.json") == calibration.prior
    settings = PlanarModel(prior=str(tmp_path / "prior.json"))._sampler(paper_mixture(random_state=0).samples).settings
    assert settings.prior_mean == tuple(law["mean"] for law in calibration.prior.values())
    assert settings.prior_variance == tuple(law["variance"] for law in calibration.prior.values())


def test_weights_that_a_file_leaves_out_keep_the_papers_prior(tmp_path):
    (tmp_path / "prior.json").write_text('{"count_weight": {"variance": 0, "mean": 2}}', encoding="utf-8-sig")
    assert [law["mean"] for law in read_prior(tmp_path / "prior.json").values()] == [11.25, 250, 2, 1]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\x00\xfe",
        b"null",
        b'"prior.json"',
        b"[" * 5000,
        b'{"area_weight": 3}',
        b'{"area_weight": {"mean": 3, "sd": 1}}',
        b'{"area_weight": {"mean": NaN, "variance": 1}}',
        b'{"area_weight": {"mean": 3, "variance": -1}}',
    ],
    ids=range(9),
)
def test_a_bad_prior_file_is_refused(content, tmp_path):
    (tmp_path / "prior.json").write_bytes(content)
    with pytest.raises(HugError):
        read_prior(tmp_path / "prior.json")


@pytest.mark.parametrize("settings", [{"n_tracers": 1}, {"n_sources": 2}, {"n_candidates": 1}, {"noise": -1}])
def test_impossible_calibrations_are_refused(settings):
    with pytest.raises(HugError):
        calibrate_prior(**settings)
