"""Column names: their units, and finding the one a user means."""

import difflib
import re

from hug.errors import HugError
from hug.tables.samples import Samples


def split_unit(label: str) -> tuple[str, str]:
    """``Cl (mg/L)`` as a name and a unit."""
    match = re.fullmatch(r"(.+?)\s*\((.+)\)", label)
    return (match[1], match[2]) if match else (label, "")


def find_tracer(samples: Samples, name: str) -> int:
    """The position of a tracer, named with or without its unit, in any case that is unambiguous."""
    for fold in (str.strip, lambda text: text.strip().casefold()):
        for names in (samples.labels, samples.tracers):
            found = [index for index, known in enumerate(names) if fold(known) == fold(name)]
            if len(found) == 1:
                return found[0]
    close = difflib.get_close_matches(name, samples.tracers, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise HugError(f"There is no tracer {name!r}.{hint} The tracers are {', '.join(samples.tracers)}.")
