"""Finding the tracer that a user means."""

import re

from hug.tables.samples.record import Samples
from hug.tables.table.names import Heading, find


def headings_of(samples: Samples) -> list[Heading]:
    """The tracers' headings."""
    stems = [re.sub(r"_\d+$", "", name) for name in samples.tracers]
    return [
        Heading(name, unit, (stem,)) for name, unit, stem in zip(samples.tracers, samples.units, stems, strict=True)
    ]


def find_tracer(samples: Samples, name: str) -> int:
    """The position of a tracer, named with or without its unit, in any letter case that is unambiguous."""
    return find(headings_of(samples), str(name), "tracer")
