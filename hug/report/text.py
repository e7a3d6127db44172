"""Names and numbers, as the page and the figures spell them."""

import math
import re
from collections.abc import Sequence

from hug._wording import rounded

# XML forbids these even when escaped, and a surrogate cannot be encoded.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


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


def number(value: float, scale: float = math.inf, digits: int = 3) -> str:
    return rounded(value, scale, digits).replace("-", "−") or "–"


def percent(share: float) -> str:
    if not math.isfinite(share):
        return "–"
    return "<1%" if 1e-6 < share < 0.005 else f"{share:.0%}"
