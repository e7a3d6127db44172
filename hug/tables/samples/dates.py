"""A column of dates and times, as people write them. Day against month is settled by the whole column, or asked."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
from dateutil import parser
from numpy.typing import NDArray

from hug._typing import Floats
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind, interpret
from hug.tables.samples.periods import starts_of_periods

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = (
    "jan january janv janvier januar janner jaen enero ene gennaio gen janeiro januari",
    "feb february fev fevr fevrier februar febrero febbraio fevereiro februari",
    "mar march mars marz maerz mrz marzo marco maart mrt",
    "apr april avr avril abril abr aprile",
    "may mai mayo maggio mag maio mei maj",
    "jun june juin juni junio giugno giu junho",
    "jul july juil juillet juli julio luglio lug julho",
    "aug august aout agosto ago augustus augusti",
    "sep sept september septembre septiembre settembre set setembro",
    "oct october octobre okt oktober octubre ottobre ott outubro out",
    "nov november novembre noviembre novembro",
    "dec december decembre dez dezember diciembre dic dicembre dezembro",
)
_NUMERIC = re.compile(
    r"((?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?)(\d{1,2})([-/. ]) ?(\d{1,2})\3 ?(\d{4}|\d\d)\.?(?![\d:])(.*)",
    re.I,
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. 年] ?(\d{1,2})[-/. 月] ?(\d{1,2})[日.]?(?![\d:])(.*)")
_YEAR = re.compile(r"(?<![\d:.+-])(?:19|20)\d\d(?![\d:])")
_COMPACT = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d{4}|\d{6})?")
_CLOCK = re.compile(r"(?<=\d\d) (\d{1,2})[.h](\d\d)(?: ?(?:h|uhr))?$", re.I)
_CLOCK_FIRST = re.compile(r"^(\d\d?:[\d:]+(?: ?[ap]m)?),? (\d.*)", re.I)
_MONTH_ONLY = re.compile(r"\d{4}(?:[-/]\d\d?)?|\d\d?[-/]\d{4}")
_END_OF_DAY = re.compile(r"(?<=[ T])24:00(?::00)?(?![:\d])")
_SERIALS = (18_264, 73_051)
"""The years 1950 and 2100."""
_NO_YEAR = datetime(4, 1, 1)


class _Words(parser.parserinfo):  # type: ignore[misc]
    MONTHS = [tuple(names.split()) for names in _MONTHS]  # noqa: RUF012
    JUMP = [*parser.parserinfo.JUMP, "de", "del", "er", "um", "uhr"]  # noqa: RUF012

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if century_specified else _with_century(year)


_PARSER = parser.parser(_Words())


def is_compact_date(text: str) -> bool:
    """Whether a number is a date such as 20240503."""
    return bool(_COMPACT.fullmatch(text))


def serial_dates(numbers: Floats, name: str, account: Account) -> NDArray[np.datetime64] | None:
    """The dates that a spreadsheet wrote as its own count of days, if the name and the numbers suggest that."""
    days = numbers[~np.isnan(numbers)]
    is_in_range = len(days) and _SERIALS[0] < days.min() and days.max() < _SERIALS[1]
    if not is_in_range or not re.search(r"(?i)dat[eau]|fecha|^time(?:stamp)?$", name):
        return None
    dates = np.datetime64("1899-12-30", "s") + np.round(numbers * 86400).astype("timedelta64[s]")
    first = int(np.nanargmin(numbers))
    account.warnings.append(
        f"{name} was read as a spreadsheet's day numbers, so that {int(numbers[first])} is "
        f"{np.datetime_as_string(dates[first], 'D')}. If it is not, give its heading a unit, as in {name} (hours)."
    )
    return np.asarray(dates)


def read_dates(cells: Sequence[str], name: str, order: str, account: Account) -> NDArray[np.datetime64]:
    """Each cell's moment, to the second, or NaT if it is empty. `order` is one of ORDERS, or empty if not given."""
    plain = {cell: _plain(cell) for cell in dict.fromkeys(cells) if interpret(cell.strip()).kind > Kind.MISSING}
    if starts := starts_of_periods(plain, _names_month):
        account.notes.append(f"A period in {name}, such as {quoted(next(iter(starts)))}, is dated by its start.")
        plain |= starts
    numeric = {cell: found for cell, text in plain.items() if (found := _NUMERIC.fullmatch(text))}
    if numeric and not order:
        order = _order_of(numeric, name, account)
    if numeric and any(map(_YEAR_FIRST.fullmatch, plain.values())):
        account.warnings.append(
            f"{name} has dates with the year first, and others such as {quoted(next(iter(numeric)))}. A spreadsheet "
            "does that when it takes days for months: check the first kind."
        )
    moments = {}
    for cell, text in plain.items():
        try:
            moments[cell] = _moment(_reordered(numeric[cell], order) if cell in numeric else text, order)
        except (ValueError, OverflowError):
            raise HugError(
                f"{quoted(cell)} in {name} (sample {cells.index(cell) + 1:,}) is not a date with a year"
                f"{f' in the order {order}' if cell in numeric else ''}. Write it as 2024-05-31 14:30, or leave it "
                "empty. If the date and the time are in two columns, name both, as in --time Date,Time."
            ) from None
    local = _on_one_clock(moments, name, account)
    return np.array([local.get(cell) for cell in cells], "datetime64[s]")


def _plain(cell: str) -> str:
    text = " ".join(cell.split()).removeprefix("'")
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
        text = re.sub("[‐‑–−]", "-", text)
    # dateutil follows POSIX, in which UTC+1 is an hour behind.
    text = re.sub(r"(?i) ?\(?(?:UTC|GMT) ?([+-]) ?(\d\d?)(?::?(\d\d))?\)?$", _as_offset, text)
    text = _CLOCK_FIRST.sub(r"\2 \1", text)
    return _CLOCK.sub(r" \1:\2", text) if re.search(r"\d{4}|\d[-/.]\d+[-/.]\d", text) else text


def _as_offset(zone: re.Match[str]) -> str:
    return f"{zone[1]}{int(zone[2]):02}{zone[3] or '00'}"


def _order_of(numeric: dict[str, re.Match[str]], name: str, account: Account) -> str:
    day_first = next((cell for cell, found in numeric.items() if int(found[2]) > 12), None)
    month_first = next((cell for cell, found in numeric.items() if int(found[4]) > 12), None)
    doubtful = next((cell for cell, found in numeric.items() if int(found[2]) != int(found[4])), None)
    if day_first and month_first:
        raise HugError(
            f"{name} has both {quoted(day_first)} and {quoted(month_first)}, so neither the day nor the month comes "
            "first throughout. Correct the dates, or give --date-order 'ymd' if the year is first."
        )
    example = quoted(day_first or month_first or doubtful or next(iter(numeric)))
    if doubtful and not (day_first or month_first):
        if any(found[3] != "." for found in numeric.values()):
            raise HugError(
                f"{example} in {name} could have the day or the month first, and no other date tells. "
                "Give --date-order 'dmy' or --date-order 'mdy'."
            )
        account.warnings.append(f"{example} in {name} was read with the day first. --date-order 'mdy' reverses that.")
    elif doubtful:
        account.notes.append(f"{name} has the {'day' if day_first else 'month'} first, as {example} shows.")
    if short := next((cell for cell, found in numeric.items() if len(found[5]) == 2), None):
        account.warnings.append(
            f"{quoted(short)} in {name} was read as in {_with_century(int(numeric[short][5]))}. If the year is first, "
            "give --date-order 'ymd'."
        )
    return "mdy" if month_first else "dmy"


def _reordered(found: re.Match[str], order: str) -> str:
    parts = dict(zip(order, map(int, (found[2], found[4], found[5])), strict=True))
    return f"{_with_century(parts['y'])}-{parts['m']}-{parts['d']}{found[6]}"


def _with_century(year: int) -> int:
    """No sample is from the future."""
    return year if year >= 100 else 2000 + year - 100 * (2000 + year > date.today().year + 1)


def _moment(text: str, order: str) -> datetime:
    text, days = _END_OF_DAY.subn("00:00", text)
    if found := _YEAR_FIRST.fullmatch(text):
        if re.match(r" ?[-/] ?\d(?!\d?:)", found[4]):
            raise ValueError("Another date follows, which would be taken for a time of day.")
        text = f"{date(*map(int, found.groups()[:3]))}{found[4]}"
        try:
            return datetime.fromisoformat(text) + timedelta(days)
        except ValueError:
            pass
    elif not (_COMPACT.match(text) or _MONTH_ONLY.fullmatch(text) or _names_month(text)):
        raise ValueError("Numbers in no known order, at which dateutil would guess.")
    is_year_first = bool(found or order == "ymd" or _COMPACT.match(text))
    moment: datetime = _PARSER.parse(text, default=_NO_YEAR, yearfirst=is_year_first, tzinfos=_zone)
    if moment.year < 1000 or {int(year) for year in _YEAR.findall(text)[:1]} - {moment.year}:
        raise ValueError("No year, or not the one that is written.")
    return moment + timedelta(days)


def _names_month(text: str) -> bool:
    return any(map(_PARSER.info.month, re.findall(r"[a-z]+", text.lower())))


def _zone(_: str | None, offset: int | None) -> timezone | None:
    """A zone's name alone is ambiguous, so the clock is then taken as written."""
    return None if offset is None else timezone(timedelta(seconds=offset))


def _on_one_clock(moments: dict[str, datetime], name: str, account: Account) -> dict[str, datetime]:
    zones = dict.fromkeys(offset for moment in moments.values() if (offset := moment.utcoffset()) is not None)
    zone = timezone(next(iter(zones))) if zones else UTC
    if len(zones) > 1 or (zones and any(moment.tzinfo is None for moment in moments.values())):
        account.notes.append(f"The times in {name} do not all state the same time zone, and were converted to {zone}.")
    return {
        cell: moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment
        for cell, moment in moments.items()
    }
