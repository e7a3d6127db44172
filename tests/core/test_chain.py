"""The annealing round the moves: schedule, priors, saving, pausing, and bad arguments."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hug._core.chain import Chain, progress_of
from hug._core.planes import PreparedPlanes
from hug._core.settings import MAX_SOURCES, ChainSettings
from hug.errors import HugError

PLANES = [[0, 1], [0, 2], [1, 2]]
SHORT = ChainSettings(iterations=120, saves=120, steps_per_plane=70, cooling_rate=0.85)


@pytest.fixture
def samples(unit_mixture):
    return unit_mixture(100)


@pytest.mark.parametrize(
    ("cooling", "expected"),
    [("geometric", lambda k: 1e4 * 0.85 ** (k - 1)), ("logarithmic", lambda k: 1e4 / (1 + np.log(k)))],
)
def test_the_temperature_falls_to_its_floor(samples, saves_of, cooling, expected):
    saves = saves_of(samples, PLANES, replace(SHORT, cooling=cooling, final_temperature=2000), 0)
    assert [saved.temperature for saved in saves] == pytest.approx(np.maximum(expected(np.arange(1, 121)), 2000))


@pytest.mark.parametrize(("saves", "expected"), [(1, [10]), (4, [3, 5, 8, 10]), (99, list(range(1, 11)))])
def test_saves_are_evenly_spaced_and_end_the_run(samples, saves_of, saves, expected):
    found = saves_of(samples, PLANES, ChainSettings(iterations=10, saves=saves), 0)
    assert [saved.iteration for saved in found] == expected


def test_saving_does_not_disturb_the_chain(samples, saves_of):
    rarely, often = (saves_of(samples, PLANES, replace(SHORT, saves=saves), 0)[-1] for saves in (1, 120))
    np.testing.assert_equal(rarely, often)


@pytest.mark.parametrize("temperature", [0.01, 1e4])
def test_weights_follow_the_tempered_truncated_prior(samples, saves_of, temperature):
    settings = ChainSettings(
        iterations=3000, steps_per_plane=1, initial_temperature=temperature, final_temperature=temperature
    )
    weights = np.array([saved.weights for saved in saves_of(samples, PLANES, settings, 0)])
    for drawn, mean, variance in zip(weights.T, settings.prior_mean, settings.prior_variance, strict=True):
        sd = np.sqrt(variance * temperature)
        assert stats.kstest(drawn, stats.truncnorm(-mean / sd, np.inf, mean, sd).cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("plane_weights", "odds"), [(None, [1, 1, 1]), ([1, 4, 9], [1, 2, 3]), ([0, 16, 1], [0, 4, 1])]
)
def test_planes_follow_their_tempered_prior(samples, saves_of, fixed_settings, plane_weights, odds):
    """With changes only, the tracer that stays put tells which plane was drawn."""
    moves = {"birth_probability": 0, "death_probability": 0, "change_probability": 1}
    settings = fixed_settings((0, 0, 0, 0), 3001, 2.0, planes_per_iteration=1, steps_per_plane=30, **moves)
    patterns = np.array(
        [saved.pattern for saved in saves_of(samples, PLANES, settings, 0, plane_weights=plane_weights)]
    )
    visits = (np.diff(patterns, axis=0) == 0).all(axis=1).sum(axis=0)[::-1]
    assert visits.sum() == 3000
    for visited, share in zip(visits, np.divide(odds, sum(odds)), strict=True):
        assert stats.binomtest(visited, 3000, share).pvalue > 1e-3


def in_pieces(build):
    """Run a chain, moving its state to a new chain at every report."""
    reports, state = [], build().get_state()
    while progress_of(state) < 1:
        chain = build()
        chain.set_state(state)
        chain.run(reports.append)
        assert chain.progress > progress_of(state)
        state = chain.get_state()
    return reports


def test_restoring_after_every_iteration_gives_the_same_chain(samples, saves_of):
    arguments, options = (samples, PLANES, SHORT, 5), {"plane_weights": [1, 1, 0.99]}
    np.testing.assert_equal(in_pieces(lambda: Chain(*arguments, **options)), saves_of(*arguments, **options))


def test_a_long_iteration_pauses_and_is_restored_in_its_middle(unit_mixture, saves_of):
    settings = ChainSettings(iterations=1, steps_per_plane=100_000, initial_temperature=30)
    arguments = (unit_mixture(2000), PLANES, settings, 5)
    *pauses, last = in_pieces(lambda: Chain(*arguments, plane_weights=[1, 2, 3]))
    assert pauses
    assert set(pauses) == {None}
    np.testing.assert_equal([last], saves_of(*arguments, plane_weights=[1, 2, 3]))


def test_an_endless_run_reports_and_can_be_interrupted(samples):
    def interrupt(saved):
        raise KeyboardInterrupt

    chain = Chain(samples, PLANES, ChainSettings(10**15, 10**15, 10**15, saves=10**14), 0)
    with pytest.raises(KeyboardInterrupt):
        chain.run(interrupt)
    assert 0 < progress_of(chain.get_state()) < 1e-30


def test_chains_in_threads_share_planes_and_do_not_disturb_each_other(samples, saves_of):
    settings = replace(SHORT, steps_per_plane=1000, saves=3)
    shared = pickle.loads(pickle.dumps(PreparedPlanes(samples, PLANES)))
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda seed: saves_of(samples, shared, settings, seed), range(3)))
    np.testing.assert_equal(together, [saves_of(samples, PLANES, settings, seed) for seed in range(3)])
    assert not np.array_equal(together[0][-1].pattern, together[1][-1].pattern)


@pytest.mark.parametrize(("initial", "crowded"), [(MAX_SOURCES - 1, False), (MAX_SOURCES, True)])
def test_a_birth_refused_at_the_cap_is_told(samples, fixed_settings, initial, crowded):
    births = {"birth_probability": 0.999, "death_probability": 0.001, "change_probability": 0}
    settings = fixed_settings((0, 0, 0, 0), 1, steps_per_plane=1, initial_sources=initial, **births)
    chain, restored = (Chain(samples, [[0, 1]], settings, 0) for _ in range(2))
    chain.run(lambda saved: True)
    restored.set_state(chain.get_state())
    assert len(chain.pattern) <= MAX_SOURCES
    assert chain.crowded == restored.crowded == crowded


@pytest.mark.parametrize("weight", [0, 1e-320, 1e30])
@pytest.mark.parametrize("temperature", [1e-30, 1e30])
def test_extreme_settings_run_to_the_end(samples, saves_of, weight, temperature):
    temperatures = {"initial_temperature": temperature, "final_temperature": temperature}
    settings = ChainSettings(iterations=5, prior_mean=(weight,) * 4, prior_variance=(weight,) * 4, **temperatures)
    assert np.isfinite(saves_of(samples, PLANES, settings, 0)[-1].statistics).all()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("chain_pattern", np.full((2, 3), 0.5)),
        ("chain_pattern", np.full((65, 3), 0.5)),
        ("chain_pattern", np.full((4, 2), 0.5)),
        ("chain_pattern", np.full((4, 3), np.nan)),
        ("chain_streams", np.zeros((4, 7), dtype=np.uint64)),
        ("chain_generator", np.zeros(4)),
        ("chain_cursor", np.int64(257)),
        ("chain_plane", np.int64(3)),
        ("chain_position", np.int64([121, 0, 0])),
        ("chain_position", np.int64([0, 0, -1])),
        ("chain_weights", np.array([1, 1, 1, np.nan])),
        ("chain_progress", np.float64(1)),
        ("chain_crowded", None),
    ],
)
def test_a_damaged_state_is_refused_and_changes_nothing(samples, key, value):
    chain = Chain(samples, PLANES, SHORT, 0)
    before, damaged = chain.get_state(), Chain(samples, PLANES, SHORT, 1).get_state() | {key: value}
    with pytest.raises(HugError, match=key):
        chain.set_state({name: array for name, array in damaged.items() if array is not None})
    np.testing.assert_equal(chain.get_state(), before)


@pytest.mark.parametrize(
    ("argument", "value", "cause"),
    [
        ("samples", np.full((5, 3), 1.5), "outside the window"),
        ("samples", np.full((5, 3), np.inf), "infinite"),
        ("samples", np.full((5, 3), np.nan), "no area"),
        ("samples", np.empty((0, 3)), "no area"),
        ("samples", np.linspace(0, 1, 600)[:, None].repeat(3, axis=1), "no area"),
        ("planes", [], "pairs"),
        ("planes", [[0, 3]], "from 0 to 2"),
        ("planes", [[1, 1]], "different"),
        ("planes", [[0, 1.5]], "column numbers"),
        ("planes", np.broadcast_to([0, 1], (1_000_001, 2)), "memory"),
        ("plane_weights", [1, 1], "each of the 3"),
        ("plane_weights", [0, 0, 0], "above zero"),
        ("plane_weights", [1, -1, 1], "negative"),
        ("settings", None, "ChainSettings"),
        ("kernel", "fastest", "not the name"),
    ],
)
def test_impossible_arguments_are_refused(samples, argument, value, cause):
    with pytest.raises(HugError, match=cause):
        Chain(**{"samples": samples, "planes": PLANES, "settings": SHORT, "seed": 0, argument: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("iterations", 0),
        ("iterations", 10**400),
        ("steps_per_plane", 2.5),
        ("planes_per_iteration", 0),
        ("saves", True),
        ("initial_sources", 2),
        ("initial_temperature", np.inf),
        ("initial_temperature", 10**400),
        ("final_temperature", 0),
        ("final_temperature", 1e5),
        ("cooling", "linear"),
        ("cooling_rate", 1.1),
        ("prior_mean", (1, 1, -1, 1)),
        ("prior_mean", (1, 1, 1)),
        ("prior_variance", (1, 1, 1, np.nan)),
        ("death_probability", 0),
        ("change_probability", 0.7),
        ("change_radius", 0),
        ("interaction_radius", "wide"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_impossible_settings_are_refused_by_name(name, value):
    with pytest.raises(HugError, match=name):
        ChainSettings(**{name: value})
