"""Phrases and numbers that messages throughout share."""

import math
from collections.abc import Collection, Mapping
from itertools import islice

_MOST_DIGITS = 12


def listed(items: Collection[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(map(str, islice(items, most)))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def joined(items: Collection[str]) -> str:
    """``a, b and c``."""
    *others, last = [*items] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def keys_by_value(reasons: Mapping[str, str]) -> dict[str, list[str]]:
    """The names that share each reason, so that it is said once."""
    names: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        names.setdefault(reason, []).append(name)
    return names


def counted(count: int, noun: str) -> str:
    """``1 row``, ``2 rows``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rounded(value: float, scale: float = math.inf, digits: int = 3) -> str:
    """At least `digits` significant digits, and enough to resolve a tenth of `scale`, as 87Sr/86Sr needs."""
    if not math.isfinite(value):
        return ""
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if 0 < scale < math.inf:
        digits = min(max(digits, magnitude - math.floor(math.log10(scale)) + 2), _MOST_DIGITS)
    text = f"{value:.{digits - 1}e}"
    magnitude = int(text.partition("e")[2])
    if -5 < magnitude < 7:
        text = f"{float(text):.{max(0, digits - 1 - magnitude)}f}"
    return text


def chance(probability: float) -> str:
    return "under 1%" if probability < 0.01 else "over 99%" if probability > 0.99 else f"{probability:.0%}"
