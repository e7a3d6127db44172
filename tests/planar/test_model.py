import pickle
from dataclasses import replace

import numpy as np
import pytest

from hug import HugError
from hug._core.settings import ChainSettings
from hug.datasets import make_mixture, paper_mixture
from hug.planar.model import PlanarModel
from hug.tables import as_samples

SAMPLES = replace(paper_mixture(1, 40, random_state=0).samples, tracers=("Cl", "Na", "Na:K"))


def sampler(samples=SAMPLES, **settings):
    return PlanarModel(**settings)._sampler(samples)


def test_the_paper_schedule_is_the_papers_table():
    paper = sampler(schedule="paper")
    assert paper.settings == ChainSettings(planes_per_iteration=3)
    assert (paper.n_kept, paper.n_cells) == (500, 50)


def test_a_shorter_run_keeps_the_shape_of_the_schedule():
    short = sampler(iterations=700)
    assert (short.settings.iterations, short.settings.saves, short.n_kept) == (700, 700, 100)
    assert short.settings.cooling_rate**700 == pytest.approx(0.99999**3_500_000, rel=1e-9, abs=0)


def test_the_quick_schedule_shortens_with_planes_and_samples():
    many = sampler(make_mixture(np.random.default_rng(0).random((4, 10)), random_state=0).samples).settings
    assert many.iterations * 45 == pytest.approx(sampler().settings.iterations * 3, rel=0.01)
    assert sampler(paper_mixture(1, 4000, random_state=0).samples).settings.iterations == 17_500


@pytest.mark.parametrize("planes", ["Cl:Na,Na:K:cl", ["Cl:Na", ("Na:K", "Cl")], np.array([[0, 1], [2, 0]])])
def test_planes_are_named_in_several_ways(planes):
    assert sampler(planes=planes).planes.pairs.tolist() == [[0, 1], [2, 0]]


def test_a_collinear_plane_is_skipped_with_its_weight():
    values = SAMPLES.values.copy()
    values[:, 2] = np.round(3 * values[:, 0], 6)
    bound = sampler(replace(SAMPLES, values=values), plane_weights=[1, 2, 3])
    assert bound.planes.pairs.tolist() == [[0, 1], [1, 2]]
    assert bound.planes.weights.tolist() == [1, 3]
    assert "collinear in Cl:Na:K" in bound.warnings[0]


def test_pausing_never_changes_a_chain():
    bound = pickle.loads(pickle.dumps(sampler(iterations=70)))
    start = bound.start(np.random.SeedSequence(1))
    whole, state = bound.advance(start, lambda _: True), start
    while bound.progress(state) < 1:
        state = bound.advance(state, lambda _: False)
    assert bound.progress(start) == 0
    assert len(whole["kept_sizes"]) == 10
    np.testing.assert_equal(state, whole)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"n_sources": 1}, "at least 2"),
        ({"n_sources": 2.5}, "whole number"),
        ({"iterations": 0}, "iterations"),
        ({"schedule": "long"}, "'quick' or 'paper'"),
        ({"cooling": "linear"}, "geometric"),
        ({"steps_per_plane": 0}, "steps_per_plane"),
        ({"birth_probability": 0.9}, "at most 1"),
        ({"n_kept": 4000}, "at most 3,500"),
        ({"cell_size": 1e-6}, "cell_size"),
        ({"planes": []}, "list pairs"),
        ({"planes": ["Cl"]}, "two tracers"),
        ({"planes": ["Cl:Cl"]}, "two different"),
        ({"planes": ["Cl:Mg"]}, "Mg"),
        ({"planes": [(0, 3)]}, "from 0 to 2"),
        ({"planes": ["Cl:Na", "Na:Cl"]}, "twice"),
        ({"planes": ["Cl:Na"]}, "No plane holds Na:K"),
        ({"plane_weights": [1, 1]}, "each of the 3 planes"),
        ({"plane_weights": [1, 1, 0]}, "more than 0"),
        ({"prior": {"theta1": {"mean": 1, "variance": 1}}}, "area_weight"),
    ],
)
def test_impossible_settings_are_refused(settings, cause):
    with pytest.raises(HugError, match=cause):
        sampler(**settings)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([[1, 2], [2, 4], [3, 6], [5, 10]], "collinear"),
        ([[1, 2], [2, 1], [1, 2], [2, 1]], "collinear"),
        ([[1, 2, 1], [2, 5, np.nan], [3, 3, np.nan], [np.nan, np.nan, 2]], "in no usable plane"),
    ],
)
def test_samples_that_span_no_area_are_refused(values, cause):
    with pytest.raises(HugError, match=cause):
        sampler(as_samples(values))
