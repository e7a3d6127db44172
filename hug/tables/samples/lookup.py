"""Finding the tracer that a user means."""

import re

from hug.errors import HugError
from hug.tables.samples.record import Samples
from hug.tables.table.names import Heading, find, matches


def headings_of(samples: Samples) -> list[Heading]:
    """The tracers' headings."""
    stems = [re.sub(r"_\d+$", "", name) for name in samples.tracers]
    return [
        Heading(name, unit, (stem,)) for name, unit, stem in zip(samples.tracers, samples.units, stems, strict=True)
    ]


def find_tracer(samples: Samples, name: str) -> int:
    """The position of a tracer, named with or without its unit, in any letter case that is unambiguous."""
    if name in samples.tracers:
        return samples.tracers.index(name)
    headings = headings_of(samples)
    if name in samples.left_out and not matches(headings, name):
        raise HugError(
            f"There is no tracer {name!r}: it was left out ({samples.left_out[name]}). "
            f"Name it in --tracers, where {'+' + name!r} adds it to the usual ones."
        )
    return find(headings, str(name), "tracer")
