"""Arrays and DataFrames as Samples."""

import numpy as np

from hug.errors import HugError
from hug.tables.names import split_unit
from hug.tables.samples import Samples


def as_samples(X: object) -> Samples:
    """Samples from Samples, a DataFrame or an array of samples by tracers. NaN is missing."""
    if isinstance(X, Samples):
        return X
    values = np.array(X, dtype=np.float64, order="C")
    if values.ndim != 2:
        raise HugError(f"Expected a 2D array of samples by tracers, got {values.ndim}D. Reshape your data.")
    if np.isinf(values).any():
        raise HugError("The table holds an infinity (inf). Use NaN for a missing value.")
    labels = getattr(X, "columns", [f"x{index}" for index in range(values.shape[1])])
    named = [split_unit(str(label)) for label in labels]
    ids = X.index if hasattr(X, "columns") and hasattr(X, "index") else range(1, len(values) + 1)
    return Samples(
        values,
        np.zeros(values.shape, dtype=np.bool_),
        np.full(values.shape, np.nan),
        tuple(name for name, _ in named),
        tuple(unit for _, unit in named),
        tuple(map(str, ids)),
    )
