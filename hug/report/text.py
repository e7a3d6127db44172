"""Names and numbers, as the page and the figures spell them."""

import math
import re
import textwrap
from collections.abc import Sequence

from hug._wording import rounded

# XML forbids these even when escaped, and a surrogate cannot be encoded.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, width: int) -> str:
    """One line of at most `width` characters, which ends after a whole word if that loses little."""
    text = " ".join(printable(text).split())
    if len(text) <= width:
        return text
    words = text[:width].rpartition(" ")[0]
    return f"{words if 2 * len(words) > width else text[: width - 1]}…"


def wrapped(text: str, width: int, lines: int = 3) -> str:
    """A label over several lines. Only one that is too long for them loses its end."""
    pieces = textwrap.wrap(" ".join(printable(text).split()), width)
    last = [shortened(" ".join(pieces[lines - 1 :]), width)] if len(pieces) >= lines else []
    return "\n".join(pieces[: lines - 1] + last)


def short_names(names: Sequence[str], width: int, lines: int = 1) -> list[str]:
    """The names made to fit, and numbered by position where that would make two alike."""
    short = [wrapped(name, width, lines) if lines > 1 else shortened(name, width) for name in names]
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
