"""Noticing a table with one result to a row that neither its headers nor its words gave away."""

import numpy as np

from hug._typing import Floats, Ints
from hug.tables.samples.record import Samples

_LEAST_ROWS_FOR_A_CODE = 3


def one_result_warnings(samples: Samples) -> tuple[str, ...]:
    """Its rows repeat each name, and beside the result they hold only codes and what belongs to the sample."""
    names, owners = np.unique(samples.ids, return_inverse=True)
    if 2 * len(names) > len(owners) or any(tracer.analyte for tracer in samples.chemistry):
        return ()
    columns = zip(samples.tracers, samples.values.T, strict=True)
    varying = {tracer: values for tracer, values in columns if _varies_within_names(values, owners)}
    codes = [tracer for tracer, values in varying.items() if _looks_like_codes(values)]
    results = [tracer for tracer in varying if tracer not in codes]
    if len(results) != 1 or len(samples.tracers) == 1:
        return ()
    remedy = f'give --analyte-column "{codes[0]}"' if codes else "add a column that names its analyte"
    return (f"Each row may hold a single result, in {results[0]}, but was read as a whole sample. If so, {remedy}.",)


def _varies_within_names(values: Floats, owners: Ints) -> bool:
    pairs = np.column_stack([owners, values])[~np.isnan(values)]
    return len(np.unique(pairs, axis=0)) > len(np.unique(pairs[:, 0]))


def _looks_like_codes(values: Floats) -> bool:
    return bool((values % 1 == 0).all()) and _LEAST_ROWS_FOR_A_CODE * len(np.unique(values)) <= len(values)
