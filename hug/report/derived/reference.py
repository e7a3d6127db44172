"""Measured or published end-members, beside the sources that a run found."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from hug._typing import Floats
from hug.errors import HugError
from hug.inference.scores import distances_to_sources
from hug.report.derived.quantities import scales_of
from hug.runs.record import Run
from hug.tables import read_sources

if TYPE_CHECKING:
    from pandas import DataFrame

Reference = str | PathLike[str] | tuple[Sequence[str], Floats] | None
"""A file as for --reference, or names and values (waters x tracers, NaN where not given). None keeps the run's own."""


def with_reference(run: Run, reference: Reference) -> Run:
    if reference is None:
        return run
    if isinstance(reference, str | PathLike):
        return replace(run, reference=read_sources(reference, run.samples))
    problem = (
        "The reference must be a file, or (names, values) with a row of values for each name and a column for each of "
        f"{', '.join(run.samples.tracers)}. Use NaN for a value that is not known."
    )
    try:
        names, values = tuple(map(str, reference[0])), np.array(reference[1], dtype=np.float64)
    except (TypeError, ValueError, LookupError) as error:
        raise HugError(problem) from error
    if values.shape != (len(names), len(run.samples.tracers)) or np.isinf(values).any():
        raise HugError(problem)
    return replace(run, reference=(names, values))


def waters_of(run: Run) -> tuple[tuple[str, ...], Floats]:
    """The reference waters' names and values, which may be none."""
    return run.reference or ((), np.empty((0, len(run.samples.tracers))))


def distances_of(run: Run) -> Floats:
    return distances_to_sources(waters_of(run)[1], run.findings.sources, scales_of(run))


def reference_distances(run: Run, reference: Reference = None) -> "DataFrame":
    """Reference waters x sources: the RMS difference over the tracers that a water has, each in sds of the samples."""
    import pandas as pd

    run = with_reference(run, reference)
    if run.reference is None:
        raise HugError("This run has no reference end-members. Give a file of them, or (names, values).")
    waters = pd.Index(run.reference[0], name="reference")
    return pd.DataFrame(distances_of(run), index=waters, columns=pd.Index(run.findings.names, name="source"))
