from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from hug.errors import HugError
from hug.tables import as_samples


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int16, np.uint8, object])
def test_arrays_are_copied_as_floats(dtype):
    array = np.arange(12).reshape(3, 4).astype(dtype).T[::2]
    samples = as_samples(array)
    assert samples.values.tolist() == [[0, 4, 8], [2, 6, 10]]
    assert (samples.values.dtype, samples.values.flags.c_contiguous) == (np.float64, True)
    assert not np.shares_memory(samples.values, array)
    assert as_samples(samples) is samples


def test_gaps_in_arrays(cells):
    assert cells(as_samples([[1, None], [np.nan, -9999]])) == [[1, None], [None, -9999]]
    assert cells(as_samples(np.ma.masked_equal([[1, 0], [2, 3]], 0))) == [[1, None], [2, 3]]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([[1, np.inf]], "x1 is infinite in row 1"),
        ([1, 2], "2D"),
        (np.empty((0, 3)), "2D"),
        ([[1, 2], [3]], "rectangle"),
        ([["a", "b"]], "real numbers"),
        ([[1j, 2]], "Complex"),
        ("wells.csv", "read_samples"),
        (np.ones((2, 65)), "limit of 64"),
        (pd.DataFrame({"Cl": [1, -np.inf]}), "Cl is infinite in row 2"),
        (pd.DataFrame({"Cl": [1, 2, "lost"]}), "'lost' in row 3, column Cl"),
        (pd.DataFrame({"Cl": ["lost", "gone", 2.0], "Na": [1, 2, 3]}), "'lost' in row 1, column Cl"),
        (pd.DataFrame({"site": ["a", "b"]}), "no numeric column"),
        (pd.DataFrame(), "empty"),
    ],
)
def test_refusals(bad, message):
    with pytest.raises(HugError, match=message) as refusal:
        as_samples(bad)
    assert "--" not in str(refusal.value)


def test_a_frame_is_understood_like_a_file(cells):
    frame = pd.DataFrame(
        {
            "Cl (mg/L)": [0.1 + 0.2, -9999, 3],
            "Fe [µg/L]": ["<0.05", 1.234, "BDL"],
            "Na": pd.array([1, None, 3], "Int64"),
            "K": [Decimal("1.5"), None, "2,5"],
            "Date": pd.date_range("2020-01-01", periods=3),
            "Filtered": [True, False, True],
        },
        index=["a", "b", "c"],
    )
    samples = as_samples(frame)
    assert (samples.ids, samples.labels) == (("a", "b", "c"), ("Cl (mg/L)", "Fe (µg/L)", "Na", "K"))
    assert cells(samples) == [[0.1 + 0.2, "<0.05", 1, 1.5], [None, 1.234, None, None], [3, "<", 3, 2.5]]
    assert list(samples.left_out) == ["Date", "Filtered"]
    assert frame.iloc[1, 0] == -9999


def test_no_numeric_column_is_lost():
    samples = as_samples(pd.DataFrame({"Well": ["a", "b"], "pH": [7, 8], "K": [1, 1], "Br": np.nan, "Depth": [5, 9]}))
    assert (samples.ids, samples.tracers) == (("a", "b"), ("pH", "K", "Br", "Depth"))
    assert [warning.split()[0] for warning in samples.warnings] == ["pH", "Depth"]


def test_labels_that_are_not_plain_text():
    assert as_samples(pd.DataFrame([[1, 2]])).tracers == as_samples([[1, 2]]).tracers
    assert as_samples(pd.DataFrame([[1, 2]], columns=["Ca", "Ca"])).tracers == ("Ca_1", "Ca_2")
    levels = pd.MultiIndex.from_tuples([("Cl", "mg/L"), ("Na", "Unnamed: 1_level_1")])
    assert as_samples(pd.DataFrame([[1, 2]], columns=levels)).labels == ("Cl (mg/L)", "Na")
