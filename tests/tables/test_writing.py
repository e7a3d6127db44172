import csv
import io

import numpy as np
import pytest

from hug.tables.writing import unguard, write_csv


def written(*cells):
    write_csv(file := io.StringIO(newline=""), ["=name"], [cells])
    header, row = csv.reader(io.StringIO(file.getvalue(), newline=""))
    assert header == ["'=name"]
    return row


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =1", "-1+2", "'=1"])
def test_formulas_stay_text_and_can_be_read_back(text):
    assert written(text) == [f"'{text}"]
    assert unguard(f"'{text}") == text


def test_numbers_stay_numbers():
    row = written(-0.1 - 0.2, np.float64(-1e-300), np.int64(-3), np.nan, None, "<0.04", "-7.5", 'a,"b"\nc')
    assert row == ["-0.30000000000000004", "-1e-300", "-3", "", "", "<0.04", "-7.5", 'a,"b"\nc']
