import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hug.errors import HugError, HugWarning
from hug.tables.waters import as_waters, setting_of

NAN = np.nan
GIVEN = {
    "sea": {"Cl": 19350.0},
    "rain": {"cl": "12 ± 1.5", "Na (mg/L)": {"mean": 3, "sd": 0.5, "n": 8}, "K": "<0.6"},
    "soil": [{"Cl": 1, "Na": "<0.1", "K": None}, {"Cl": 2, "Na": "bdl", "K": 4}, {}],
    "well": [{"Cl": "-2 +/- 1", "Na": NAN}],
}


@pytest.fixture
def samples(read):
    return read("Cl (mg/L),Na (mg/L),K (mg/L)\n1,2,3\n6,7,9\n")


def test_each_kind_of_cell(samples):
    sea, rain, soil, well = as_waters(GIVEN, samples, "known")
    assert [water.values.shape for water in (sea, rain, soil, well)] == [(0, 3), (0, 3), (2, 3), (0, 3)]
    assert_array_equal([sea.mean, sea.sd], [[19350, NAN, NAN], [NAN] * 3])
    uniform = np.linspace(0, 0.6, 100_001)
    assert_allclose([rain.mean, rain.sd, rain.n], [[12, 3, 0.3], [1.5, 0.5, uniform.std()], [NAN, 8, NAN]], 1e-4)
    assert_array_equal([soil.values, soil.limits], [[[1, NAN, NAN], [2, NAN, 4]], [[NAN, 0.1, NAN], [NAN] * 3]])
    assert soil.censored.tolist() == [[False, True, False]] * 2
    assert np.isnan([soil.mean, soil.sd, soil.n]).all()
    assert (well.mean[0], well.sd[0]) == (-2, 1)


def test_the_setting_is_json_that_gives_the_same_waters(samples):
    waters = as_waters(GIVEN, samples, "known")
    setting = json.loads(json.dumps(setting_of(waters, samples), allow_nan=False))
    assert setting["sea"] == {"Cl": 19350}
    for water, again in zip(waters, as_waters(setting, samples, "known"), strict=True):
        np.testing.assert_equal(vars(again), vars(water))


def test_a_lone_result_below_an_unknown_limit_is_not_given(samples):
    with pytest.warns(HugWarning, match="Na of the candidate rain is below an unknown limit"):
        (rain,) = as_waters({"rain": {"Cl": 1, "Na": "bdl"}}, samples, "candidates")
    assert_array_equal(rain.mean, [1, NAN, NAN])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([1, 2], "candidates must map names"),
        ({"misfit": {"Cl": 1}}, "cannot be called 'misfit'"),
        ({"a": 3}, "must map tracers to values"),
        ({"a": {"Cl": None}}, "The candidate a has no value"),
        ({"a": []}, "has no value"),
        ({"a": {"Cl": 1, "cl": 2}}, "names a tracer twice"),
        ({"a": {"Sr": 1}}, "Sr"),
        ({"a": {"Cl": "much"}}, "Cl of the candidate a must be a number"),
        ({"a": {"Cl": np.inf}}, "finite number"),
        ({"a": {"Cl": "1 ± -1"}}, "is negative"),
        ({"a": {"Cl": {"sd": 1}}}, "an sd but no mean"),
        ({"a": {"Cl": {"mean": 1, "se": 1}}}, "not 'se'"),
        ({"a": {"Cl": {"mean": 1, "n": 2.5}}}, "count of analyses"),
        ({"a": [{"Cl": "1 ± 1"}, {"Cl": 2}]}, "several analyses, and also an sd"),
    ],
)
def test_refusals(samples, given, message):
    with pytest.raises(HugError, match=message):
        as_waters(given, samples, "candidates")
