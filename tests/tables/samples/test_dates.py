import numpy as np
import pytest

from hug import HugError
from hug.tables.account import Account
from hug.tables.samples.dates import read_dates, serial_dates

DAY = [
    *("2024-05-03", "2024/5/3", "20240503", "2024.05.03", "2024年5月3日", "3 May 2024", "May 3rd, 2024", "03-May-24"),
    *("03MAY2024", "3. Mai 2024", "3 de mayo de 2024", "Friday, 3 May 2024", "2024-05-02 24:00", "2024-May-03"),
]
AFTERNOON = [
    *("2024-05-03T14:30:00", "2024-05-03 2:30 PM", "202405031430", "2024-05-03T14:30Z", "3 mai 2024 14h30"),
    *("2024-05-03 14:30 CEST", "2024-05-03 14.30", "2024-05-03 1430", "14:30 3 May 2024", "2024-05-03 14:30:00.000"),
]


def read(*cells, order="", account=None):
    return np.datetime_as_string(read_dates(cells, "Date", order, account or Account()), "m").tolist()


@pytest.mark.parametrize("order", ["", "dmy"])
def test_spellings(order):
    assert dict(zip(DAY, read(*DAY, order=order), strict=True)) == dict.fromkeys(DAY, "2024-05-03T00:00")
    assert dict(zip(AFTERNOON, read(*AFTERNOON), strict=True)) == dict.fromkeys(AFTERNOON, "2024-05-03T14:30")


@pytest.mark.parametrize(
    ("cells", "order", "first", "is_warned"),
    [
        (["03/05/2024 9:05", "13/05/2024", "", "n/a"], "", "2024-05-03T09:05", False),
        (["Tue 3/5/2024 9:05 pm", "5/13/2024"], "", "2024-03-05T21:05", False),
        (["03/05/2024"], "mdy", "2024-03-05T00:00", False),
        (["24-05-03"], "ymd", "2024-05-03T00:00", False),
        (["03.05.2024"], "", "2024-05-03T00:00", True),
        (["13/05/68"], "", "1968-05-13T00:00", True),
        (["2024-03-05", "13/05/2024"], "", "2024-03-05T00:00", True),
        (["2024-05"], "", "2024-05-01T00:00", False),
        (["05/2024"], "", "2024-05-01T00:00", False),
    ],
)
def test_the_column_settles_day_against_month(cells, order, first, is_warned):
    assert read(*cells, order=order, account=(account := Account()))[0] == first
    assert bool(account.warnings) == is_warned


def test_a_spreadsheets_day_numbers_are_dates_only_under_such_a_name():
    numbers = np.array([45415.25, np.nan])
    assert serial_dates(numbers, "Date", Account()).astype(str).tolist() == ["2024-05-03T06:00:00", "NaT"]
    assert serial_dates(numbers, "Seconds", Account()) is None


def test_zones_are_put_on_one_clock():
    assert read("2024-03-31 01:00+01:00", "2024-03-31 03:00+02:00") == ["2024-03-31T01:00", "2024-03-31T02:00"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["03/05/2024", "04/05/2024"], "--date-order 'dmy' or"),
        (["13/05/2024", "05/13/2024"], "has both"),
        (["31/02/2024"], "not a date"),
        (["2024-13-05"], "not a date"),
        (["May-24"], "not a date with a year"),
        (["14:30 03/05/2024"], "--date-order"),
        (["Friday 03/05/2024 CET"], "--date-order"),
        (["03/05-2024"], "not a date"),
        (["03/05-2024 10:00 UTC"], "not a date"),
        (["2024-05-03", "45415"], "not a date"),
        (["2024-05-03", "030524"], "not a date"),
    ],
)
def test_nothing_is_guessed(cells, message):
    with pytest.raises(HugError, match=message):
        read(*cells)
