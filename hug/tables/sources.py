"""A file of known or reference sources, lined up with the samples' tracers."""

from os import PathLike

import numpy as np

from hug._typing import Floats
from hug.tables.names import find_tracer
from hug.tables.reading import read_samples
from hug.tables.samples import Samples


def read_sources(path: str | PathLike[str], samples: Samples) -> tuple[tuple[str, ...], Floats]:
    """The sources' names, and their values in the samples' tracers; NaN where the file gives none."""
    table = read_samples(path)
    values = np.full((len(table.ids), len(samples.tracers)), np.nan)
    for label, column in zip(table.labels, table.values.T, strict=True):
        values[:, find_tracer(samples, label)] = column
    return table.ids, values
