"""What an agency's code means."""

import csv
import re
from functools import cache, lru_cache
from pathlib import Path

# p00940 in a table of samples, and 12345_00095_00003 in a time series.
_PARAMETER_COLUMN = re.compile(r"(?:p|\d+_)(\d{5})(?:_\d{5})?")


@cache
def _rows(table: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@lru_cache(maxsize=4096)
def codes_under(table: str, header_words: str) -> dict[str, str]:
    """The meaning of each code, in lower case, that `table` has for a column with such a header."""
    return {row["code"].lower(): row["meaning"] for row in _rows(table) if re.search(row["column"], header_words)}


def usgs_parameter(column: str) -> tuple[str, str] | None:
    """The substance and unit of a column that is named by its parameter code."""
    found = _PARAMETER_COLUMN.fullmatch(column)
    return _parameters().get(found[1]) if found else None


@cache
def _parameters() -> dict[str, tuple[str, str]]:
    return {code: (row["substance"], row["unit"]) for row in _rows("usgs_parameters") for code in row["codes"].split()}
