import math

import pytest

from hug._wording import rounded


@pytest.mark.parametrize(
    ("value", "scale", "spelt"),
    [
        (19352.7, 80, "19353"),
        (3.14159, 80, "3.14"),
        (0, 80, "0"),
        (0.709123456, 0.0005, "0.70912"),
        (1.234e-12, math.inf, "1.23e-12"),
        (-5e12, math.inf, "-5.00e+12"),
        (math.nan, 1, ""),
    ],
)
def test_numbers_keep_the_digits_that_tell_sources_apart(value, scale, spelt):
    assert rounded(value, scale) == spelt
