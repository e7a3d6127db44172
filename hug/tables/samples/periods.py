"""A period of sampling, such as 3-5 May 2024 or 09:00-10:00, is dated by its start."""

import re
from collections.abc import Callable

_TO = r" ?(?:-|to) ?"
_AND = r" ?(?:[-/&+]|to) ?"
_NUMERIC = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}"
_DATE = rf"(?:{_NUMERIC}|\d\d?\.? [A-Za-z]+\.? \d{{4}})(?:[ T]\d\d?:[\d:]+)?"
_TWO_DATES = re.compile(rf"({_DATE}){_AND}{_DATE}|(\d{{4}}-\d\d-\d\d)[-/](?:\d\d-)?\d\d")
_TWO_DAYS = re.compile(rf"((?:[A-Za-z]+\.? )?(\d\d?)\.?){_AND}(\d\d?)\.?(\d\d?\.\d{{4}}|,? ?[A-Za-z].*|,? \d{{4}}.*)")
# With seconds on one side only, or after a T, the second part is ISO's time zone.
_HOURS = re.compile(rf"(?i)(.* )(\d\d?)(:?\d\d)(:\d\d)?( ?[ap]m)?{_TO}(\d\d?)(:?\d\d)(?(4):\d\d)( ?[ap]m)?")


def starts_of_periods(texts: dict[str, str], names_month: Callable[[str], bool]) -> dict[str, str]:
    """For each cell whose text is a period, the text of its start."""
    spans = {cell: found for cell, text in texts.items() if (found := _HOURS.fullmatch(text)) and _is_dated(found)}
    # In 09:00-05:00 the second part is a time zone. A column has zones if most of them are no later than the first.
    are_periods = 2 * sum(map(_goes_forward, spans.values())) >= len(spans)
    starts = {cell: _first_hour(found) for cell, found in spans.items() if are_periods}
    for cell, text in (texts | starts).items():
        if found := _TWO_DATES.fullmatch(text):
            starts[cell] = found[1] or found[2]
        elif (found := _TWO_DAYS.fullmatch(text)) and int(found[2]) < int(found[3]):
            if found[1].endswith(".") and found[4][0].isdigit():  # 3.-5.5.2024
                starts[cell] = found[1] + found[4]
            elif names_month(text):
                starts[cell] = f"{found[1]} {found[4].lstrip(', ')}"
    return starts


def _is_dated(hours: re.Match[str]) -> bool:
    """In "3 May 2024-2025" no hours follow a date."""
    return ":" in hours[3] or bool(re.search(r"\d{4}", hours[1]))


def _goes_forward(hours: re.Match[str]) -> bool:
    return bool(hours[4] or hours[8]) or (int(hours[6]), hours[7]) > (int(hours[2]), hours[3])


def _first_hour(hours: re.Match[str]) -> str:
    """2:00-3:00 PM starts in the afternoon, and 11:00-1:00 PM in the morning."""
    half = hours[5] or hours[8] or ""
    if half and not hours[5] and int(hours[2]) % 12 > int(hours[6]) % 12:
        half = " am" if "p" in half.lower() else " pm"
    return f"{hours[1]}{hours[2]}:{hours[3][-2:]}{hours[4] or ''}{half}"
