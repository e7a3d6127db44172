"""Names and numbers, as the page and the figures spell them."""

import math
import re
from collections.abc import Sequence

# XML forbids these even when escaped, and a surrogate cannot be encoded.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MOST_DIGITS = 12


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, width: int) -> str:
    """One line of at most `width` characters. The middle goes, since long names tend to differ at their ends."""
    text = " ".join(printable(text).split())
    tail = (width - 1) // 2
    return text if len(text) <= width else f"{text[: width - 1 - tail]}…{text[-tail:]}"


def short_names(names: Sequence[str], width: int) -> list[str]:
    """The names shortened, and numbered by position where that would make two alike."""
    short = [shortened(name, width) for name in names]
    return [
        f"{brief} [{place}]" if brief != name and short.count(brief) > 1 else brief
        for place, (name, brief) in enumerate(zip(names, short, strict=True), start=1)
    ]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number(value: float, scale: float = math.inf, digits: int = 3) -> str:
    """At least `digits` significant digits, and enough to resolve a tenth of `scale`, as 87Sr/86Sr needs."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if 0 < scale < math.inf:
        digits = min(max(digits, magnitude - math.floor(math.log10(scale)) + 2), _MOST_DIGITS)
    text = f"{value:.{digits - 1}e}"
    magnitude = int(text.partition("e")[2])
    if -5 < magnitude < 7:
        text = f"{float(text):.{max(0, digits - 1 - magnitude)}f}"
    return text.replace("-", "−")


def percent(share: float) -> str:
    if not math.isfinite(share):
        return "–"
    return "<1%" if 1e-6 < share < 0.005 else f"{share:.0%}"
