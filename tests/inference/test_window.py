from dataclasses import replace

import numpy as np
import pytest

from hug.errors import HugError
from hug.inference.censoring import half_limit_warnings, with_half_limits
from hug.inference.checks import require_usable
from hug.inference.window import window_of
from hug.tables import as_samples


def table(**columns):
    return replace(as_samples(np.array(list(columns.values()), dtype=float).T), tracers=tuple(columns))


def censor(samples, row, column, limit):
    values, censored, limits = samples.values.copy(), samples.censored.copy(), samples.limits.copy()
    values[row, column], censored[row, column], limits[row, column] = np.nan, True, limit
    return replace(samples, values=values, censored=censored, limits=limits)


WATERS = table(Cl=[1, 2, 5], Na=[10, np.nan, 12], d18O=[1, 2, 5], Eh=[-1, 0, 3])


def test_window_adds_a_range_each_side_and_stops_concentrations_at_zero():
    window = window_of(WATERS)
    assert window.low.tolist() == [0, 8, -3, -5]
    assert window.high.tolist() == [9, 14, 9, 7]
    np.testing.assert_allclose(window.to_unit(WATERS.values)[0], [1 / 9, 1 / 3, 1 / 3, 1 / 3])
    np.testing.assert_allclose(window.from_unit(window.to_unit(WATERS.values)), WATERS.values)


def test_margins_and_bounds_replace_the_defaults():
    assert window_of(WATERS, 0.5).high.tolist() == [7, 13, 7, 5]
    window = window_of(WATERS, {"na": 2}, {"Cl": (-2, None), "d18O": [None, 6]})
    assert window.low.tolist() == [-2, 6, -3, -5]
    assert window.high.tolist() == [9, 16, 6, 7]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"margin": -1}, "at least 0"),
        ({"margin": np.nan}, "finite"),
        ({"margin": 1e308}, "dwarfs"),
        ({"bounds": (0, 1)}, "must map"),
        ({"bounds": {"Cl": 3}}, "pair"),
        ({"bounds": {"Cl": (9, 0)}}, "no room"),
        ({"bounds": {"Cl": (100, 200)}}, "no room"),
        ({"bounds": {"Cl": (0, np.inf)}}, "finite"),
        ({"bounds": {"Chloride": (0, 9)}}, "Chloride"),
    ],
)
def test_impossible_windows_are_refused(settings, cause):
    with pytest.raises(HugError, match=cause):
        window_of(WATERS, **settings)


def test_censored_cells_take_half_their_limit():
    samples = censor(censor(table(Cl=[1, 2, 5, 9], Na=[1, 3, 4, 8]), 0, 0, 0.5), 0, 1, np.nan)
    assert with_half_limits(samples)[0].tolist() == [0.25, 1.5]
    assert window_of(samples, margin=0).low.tolist() == [0.25, 1.5]
    (warning,) = half_limit_warnings(samples)
    assert "1 in Cl, 1 in Na" in warning
    assert "no limit is given (Na)" in warning
    assert half_limit_warnings(WATERS) == ()


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        (table(Cl=[1, 2, np.nan], Na=[1, 3, np.nan]), "2 samples"),
        (table(Cl=[1, 2, 3]), "2 tracers"),
        (table(Cl=[1, 2, 3], Na=[0.3, 0.1 + 0.2, np.nan]), "Na is constant"),
        (table(Cl=[1, 2, 3], Na=[np.nan] * 3), "Na has no measured value"),
        (table(Cl=[1, 2, 3], Na=[1, 2, 1e200]), "too large"),
        (table(Cl=[1, 2, 3], Na=[0, 0, 1e-200]), "too little"),
    ],
)
def test_unusable_tables_are_refused(samples, cause):
    with pytest.raises(HugError, match=cause):
        require_usable(samples)
