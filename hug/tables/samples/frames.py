"""Arrays and DataFrames as Samples."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral
from os import PathLike
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from hug._typing import Floats
from hug.errors import HugError
from hug.tables.account import Account, without_flags
from hug.tables.grid.cells import Kind
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import Cells
from hug.tables.samples.choosing import require_few_tracers, warn_of_unsuitable
from hug.tables.samples.descriptors import descriptor_of
from hug.tables.samples.identifiers import find_id_column
from hug.tables.samples.measurements import Measurements, blank_codes, measure
from hug.tables.samples.reading import assemble
from hug.tables.samples.record import Descriptor, Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import heading_of, numbered_apart
from hug.tables.table.vocabulary import IDENTIFIER, meaning_of_name

if TYPE_CHECKING:
    import pandas as pd


def as_samples(X: object) -> Samples:
    """Samples from Samples, a DataFrame, or an array of samples by tracers in which NaN or a mask marks gaps.

    Every numeric column becomes a tracer. A DataFrame's names may hold units, its cells may be text such as
    ``<0.05``, and its index, or else a column of text, names the samples.
    """
    if isinstance(X, Samples):
        return X
    if isinstance(X, str | PathLike):
        raise HugError(f"Expected a table, not the name {str(X)!r}. Read a file with read_samples first.")
    try:
        return _from_frame(X) if hasattr(X, "columns") else _from_array(X)
    except HugError as error:
        raise HugError(without_flags(str(error))) from None


def _from_array(X: object) -> Samples:
    if hasattr(X, "toarray"):
        raise HugError("Sparse input is not supported. Pass a dense array, with NaN for missing values.")
    try:
        array = np.asanyarray(X)
        if array.dtype.kind in "cmMV":
            raise HugError(f"{'Complex' if array.dtype.kind == 'c' else array.dtype} data not supported")
        values = np.array(np.ma.filled(array.astype(np.float64), np.nan), order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise HugError(f"The samples must be a rectangle of real numbers: {error}.") from None
    if values.ndim != 2 or not values.size:
        raise HugError(f"Expected a 2D array of samples by tracers, not one of shape {values.shape}. Reshape it.")
    names = tuple(f"x{place}" for place in range(values.shape[1]))
    require_few_tracers(names)
    for name, column in zip(names, values.T, strict=True):
        _require_finite(column, name)
    ids = tuple(map(str, range(1, len(values) + 1)))
    return Samples(
        values, np.zeros(values.shape, np.bool_), np.full(values.shape, np.nan), names, ("",) * len(names), ids
    )


def _require_finite(values: Floats, name: str) -> None:
    if len(rows := np.flatnonzero(np.isinf(values))):
        raise HugError(f"{name} is infinite in row {rows[0] + 1}. Replace infinity with NaN if the value is missing.")


def as_pandas(frame: Any) -> "pd.DataFrame":
    """Any kind of DataFrame as one of pandas that has cells."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):  # Polars, Arrow and their like.
        frame = pd.DataFrame({name: np.asarray(frame[name]) for name in getattr(frame, "column_names", frame.columns)})
    if not frame.size:
        raise HugError(f"The DataFrame is empty: its shape is {frame.shape}.")
    return cast("pd.DataFrame", frame)


def _from_frame(given: Any) -> Samples:
    import pandas as pd

    frame = as_pandas(given)
    account = Account()
    headings = numbered_apart([heading_of(label_of(label, place)) for place, label in enumerate(frame.columns)])
    rows = np.arange(1, len(frame) + 1)
    series = [frame.iloc[:, place] for place in range(frame.shape[1])]
    columns = [Column(heading, _cells(values), rows) for heading, values in zip(headings, series, strict=True)]
    decimals = Decimals(columns, None)
    tracers, others = [], []
    for column, values in zip(columns, series, strict=True):
        if values.dtype.kind in "iuf":
            tracers.append(_numeric(column, values.to_numpy(np.float64, na_value=np.nan, copy=True)))
        elif values.dtype.kind == "c":
            raise HugError(f"Complex data not supported: {column.name} must hold real numbers.")
        elif _holds_results(column):
            tracers.append(measure(column, decimals, strict=True))
        else:
            others.append(column)
    if not tracers:
        raise HugError("The DataFrame has no numeric column. Convert the tracers' columns to numbers.")
    require_few_tracers([tracer.column.name for tracer in tracers])
    warn_of_unsuitable([tracer.column for tracer in tracers], account)
    left_out = {column.name: "not numeric" if column.cells.kinds.any() else "empty" for column in others}
    is_plain = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
    place = find_id_column(others, None) if is_plain else None
    if place is None:
        ids = tuple(" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.index)
    else:
        ids, left_out[others[place].name] = tuple(others[place].cells.text), "the samples' names"
    descriptors = [descriptor_of(column, decimals) for column in others]
    if isinstance(frame.index.name, str) and frame.index.name not in frame.columns:
        descriptors.append(descriptor_from(frame.index, frame.index.name, ids))
    return replace(assemble(tracers, ids, "", left_out, account), descriptors=tuple(descriptors))


def descriptor_from(given: Any, fallback_name: str, ids: Sequence[str]) -> Descriptor:
    """A column from one value per sample. A Series whose index holds the samples' names is put in their order."""
    import pandas as pd

    if isinstance(given, pd.Series):
        names = pd.Index([str(name) for name in given.index])
        if names.is_unique and len(set(ids)) == len(ids) and not given.index.equals(pd.RangeIndex(len(given))):
            given = given.iloc[places] if ((places := names.get_indexer(pd.Index(ids))) >= 0).all() else given
    if np.ndim(given) != 1 or len(given) != len(ids):
        raise HugError(f"{fallback_name} must be the name of a column, or one value for each of {len(ids):,} samples.")
    values = pd.Series(given)
    heading = heading_of(values.name if isinstance(values.name, str) and values.name.strip() else fallback_name)
    if values.dtype.kind == "m":
        return Descriptor.of_numbers(heading.name, "hours", values.dt.total_seconds().to_numpy(np.float64) / 3600)
    if values.dtype.kind in "iuf":
        _require_finite(numbers := values.to_numpy(np.float64, na_value=np.nan, copy=True), heading.name)
        return Descriptor.of_numbers(heading.name, heading.unit, numbers)
    column = Column(heading, _cells(values), np.arange(1, len(values) + 1))
    return descriptor_of(column, Decimals([column], None))


def labels_of(X: Any) -> list[Any]:
    """Of every column, tracer or not; none for an array. An Arrow table's `columns` are its data."""
    if isinstance(X, Samples):
        return list(X.tracers)
    return list(X.column_names if isinstance(getattr(X, "column_names", None), list) else getattr(X, "columns", ()))


def has_names(X: Any) -> bool:
    return not all(isinstance(label, Integral) for label in labels_of(X))


def label_of(label: object, place: int) -> str:
    """A column's label as a header cell. The levels of a MultiIndex are like the rows of a header."""
    if isinstance(label, tuple):
        return " ".join(str(level) for level in label if not str(level).startswith("Unnamed:"))
    return f"x{label}" if isinstance(label, int | np.integer) else str(label).strip() or f"x{place}"


def _cells(values: "pd.Series[Any]") -> Cells:
    if values.dtype.kind in "iuf":  # Numbers need no reading.
        return Cells.empty(len(values))
    raw = np.where(values.isna().to_numpy(), None, values.to_numpy(object))  # type: ignore[call-overload]
    return recognise(raw[:, None])[:, 0]


def _holds_results(column: Column) -> bool:
    """Whether a column of objects is a tracer. Numbers written as text under a name such as "Sample" are not."""
    if meaning_of_name(column.name) == IDENTIFIER:
        return False
    return column.is_numeric or bool(column.count(Kind.STORED) or (column.heading.unit and column.count(Kind.BELOW)))


def _numeric(column: Column, values: Floats) -> Measurements:
    _require_finite(values, column.name)
    account = Account()
    missing_codes = blank_codes(column, values, account)
    censored, limits = np.zeros(len(values), np.bool_), np.full(len(values), np.nan)
    return Measurements(column, column.heading.unit, values, censored, limits, account, missing_codes)
