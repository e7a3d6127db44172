"""What the reader tells the user, and the wording that its messages share."""

import re
from dataclasses import dataclass, field


@dataclass
class Account:
    """The sentences that become a Samples' notes and warnings."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def quoted(text: str, longest: int = 60) -> str:
    """A user's text, shortened and with control characters made visible."""
    return repr(text if len(text) <= longest else text[: longest - 1] + "…")


def without_flags(message: str) -> str:
    """A message for input that the reading options do not apply to, without the sentences that offer them."""
    sentences = re.split(r"(?<=\.) (?=[A-Z-])", message)
    kept = [sentence for sentence in sentences if not re.search(r"(?:^|[ (])--[a-z]", sentence)]
    return message if kept == sentences else " ".join([*(kept or sentences), "Change the table itself to settle this."])
