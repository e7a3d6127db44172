"""The concentration that carries an isotope, where it is given only for the sources, as in MixSIAR's ``Concd15N``."""

import math
import re
from collections.abc import Sequence

from hug.errors import HugError
from hug.tables.chemistry.tracers import TracerKind
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.measurements import measure
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import heading_of, matches
from hug.tables.waters.headings import place_of

_BEFORE = re.compile(r"(?i)conc(?:entration)?[\s_.]*(?:of )?(.+)")
_AFTER = re.compile(r"(?i)(.+?)[\s_.]*conc(?:entration)?\.?")


def carried_tracer(name: str, samples: Samples) -> str | None:
    """The tracer whose carrier a heading gives. ``Cl_conc`` gives none, being Cl itself."""
    if not (found := _BEFORE.fullmatch(name) or _AFTER.fullmatch(name)):
        return None
    tracers = headings_of(samples)
    if matches(tracers, name) or (place := place_of(heading_of(found[1]), tracers)) is None:
        return None
    chemistry = samples.chemistry[place]
    return None if chemistry.kind is TracerKind.CONCENTRATION or chemistry.analyte == "EC" else samples.tracers[place]


def concentrations_in(
    columns: Sequence[Column], count: int, samples: Samples, decimals: Decimals
) -> list[dict[str, float]]:
    """Each row's concentrations, by the tracer that they carry."""
    rows: list[dict[str, float]] = [{} for _ in range(count)]
    seen: dict[str, Column] = {}
    for column in columns:
        if tracer := carried_tracer(column.name, samples):
            if (first := seen.setdefault(tracer, column)) is not column:
                raise HugError(f"{first.name} and {column.name} both give the concentration for {tracer}. Keep one.")
            read = measure(column, decimals, strict=True)
            for row, (value, limit) in enumerate(zip(read.values.tolist(), read.limits.tolist(), strict=True)):
                if value < 0:
                    raise HugError(f"The concentration in {column.locate(row)} is negative. Correct it.")
                if not math.isnan(number := limit / 2 if read.censored[row] else value):
                    rows[row][tracer] = number
    return rows
