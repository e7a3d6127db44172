"""Noticing a table with one result to a row that neither its headers nor its words gave away."""

import numpy as np

from hug._typing import Floats, Ints
from hug.tables.samples.record import Samples

_LEAST_ROWS_FOR_A_CODE = 3


def one_result_warnings(samples: Samples) -> tuple[str, ...]:
    """Its rows repeat each name, and beside the result they hold only codes and what belongs to the sample."""
    if len(samples.tracers) == 1 or any(tracer.analyte for tracer in samples.chemistry):
        return ()
    namings = [samples.ids, *(descriptor.cells for descriptor in samples.descriptors)]
    return next(filter(None, (_warnings_by(names, samples) for names in namings)), ())


def _warnings_by(names: tuple[str, ...], samples: Samples) -> tuple[str, ...]:
    distinct, owners = np.unique(names, return_inverse=True)
    if 2 * len(distinct) > len(owners):
        return ()
    columns = zip(samples.tracers, samples.values.T, strict=True)
    varying = {tracer: values for tracer, values in columns if _varies_within_names(values, owners)}
    codes = [tracer for tracer, values in varying.items() if _looks_like_codes(values)]
    results = [tracer for tracer in varying if tracer not in codes]
    if len(results) != 1:
        return ()
    remedy = f'give --analyte-column "{codes[0]}"' if codes else "add a column that names its analyte"
    return (f"Each row may hold a single result, in {results[0]}, but was read as a whole sample. If so, {remedy}.",)


def _varies_within_names(values: Floats, owners: Ints) -> bool:
    largest = np.full(owners.max() + 1, -np.inf)
    np.fmax.at(largest, owners, values)
    return bool((values < largest[owners]).any())


def _looks_like_codes(values: Floats) -> bool:
    return bool((values % 1 == 0).all()) and _LEAST_ROWS_FOR_A_CODE * len(np.unique(values)) <= len(values)
