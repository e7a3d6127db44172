"""What the reader tells the user, and the wording that its messages share."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import islice


@dataclass
class Account:
    """The sentences that become a Samples' notes and warnings."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def quoted(text: str, longest: int = 60) -> str:
    """A user's text, shortened and with control characters made visible."""
    return repr(text if len(text) <= longest else text[: longest - 1] + "…")


def listed(items: Collection[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(map(str, islice(items, most)))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(count: int, noun: str) -> str:
    """``1 row``, ``2 rows``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def without_flags(message: str) -> str:
    """A message for input that the reading options do not apply to, without the sentences that offer them."""
    sentences = re.split(r"(?<=\.) (?=[A-Z-])", message)
    kept = [sentence for sentence in sentences if not re.search(r"(?:^|[ (])--[a-z]", sentence)]
    return message if kept == sentences else " ".join([*(kept or sentences), "Change the table itself to settle this."])
