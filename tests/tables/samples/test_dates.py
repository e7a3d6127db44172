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


@pytest.mark.parametrize(
    ("zone", "noon_in_london"),
    [("UTC+1", "13:00"), ("GMT-05:00", "07:00"), ("(UTC+5:30)", "17:30"), ("+0100", "13:00")],
)
def test_a_zone_east_of_greenwich_is_ahead(zone, noon_in_london):
    assert read(f"2024-05-03 09:00 {zone}", "2024-05-03 12:00Z") == ["2024-05-03T09:00", f"2024-05-03T{noon_in_london}"]


@pytest.mark.parametrize(
    "period",
    [
        *("3-5 May 2024", "3–5 May 24", "May 3-5, 2024", "3./4. Mai 2024", "3 to 5 May 2024", "3.-15.5.2024"),
        *("2024-05-03/05", "2024-05-03 - 2024-06-05", "3 May 2024 to 2 June 2024", "03.05.2024-05.05.2024"),
    ],
)
def test_a_period_of_days_is_dated_by_its_start(period):
    assert read(period, account=(account := Account())) == ["2024-05-03T00:00"]
    assert "dated by its start" in account.notes[0]


@pytest.mark.parametrize(
    ("hours", "start"),
    [
        *(("09:00-10:00", "09:00"), ("0900 - 1000", "09:00"), ("09:00:00-10:00:00", "09:00")),
        *(("2:00-3:00 PM", "14:00"), ("11:00-1:00 PM", "11:00"), ("23:30-00:30", "23:30")),
    ],
)
def test_a_period_of_hours_is_no_time_zone(hours, start):
    assert read("2024-05-02 06:00-07:00", f"2024-05-03 {hours}") == ["2024-05-02T06:00", f"2024-05-03T{start}"]


@pytest.mark.parametrize("clock", [" 09:00", "T03:00", " 03:00:00"])
def test_zones_west_of_greenwich_are_no_periods(clock):
    winter, summer = read(f"2024-03-09{clock}-05:00", f"2024-03-11{clock}-04:00")
    assert np.datetime64(summer) - np.datetime64(winter) == np.timedelta64(47, "h")


@pytest.mark.parametrize("period", ["30-2 Jan 2024", "30 Apr-2 May 2024", "May-June 2024", "2024-05-03 - 5 May"])
def test_a_period_whose_start_is_unclear_is_refused(period):
    with pytest.raises(HugError, match="not a date"):
        read(period)
