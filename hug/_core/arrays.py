"""Checks the arrays that go to C, and gives them the type and layout that it expects."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from hug._typing import Floats, Ints
from hug.errors import HugError

MAX_ROWS = 2**27
MAX_PLANE_SAMPLES = 10**8
"""Samples x planes. Each takes 25 bytes in every chain."""
_CACHE_LINE = 64  # HUG_CACHE_LINE in csrc/cpu.h


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """An array that starts on a cache line, so that no vector of its rows straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def aligned_copy(array: NDArray[Any]) -> NDArray[Any]:
    copy = aligned_zeros(array.shape, array.dtype)
    copy[...] = array
    return copy


def as_table(values: ArrayLike, name: str) -> Floats:
    """A C-ordered table of real numbers, in which NaN is the only value that is not finite."""
    table = _as_floats(values, name)
    if table.ndim != 2 or len(table) > MAX_ROWS:
        raise HugError(f"{name} must be a table of at most {MAX_ROWS:,} rows, not an array of shape {table.shape}.")
    if np.isinf(table).any():
        raise HugError(f"{name} hold an infinite value. Remove it, or mark it as missing.")
    return np.require(table, requirements=["C", "A"])


def as_points(values: ArrayLike, name: str, *, drop_missing: bool = False) -> Floats:
    points = as_table(values, name)
    if points.shape[1] != 2:
        raise HugError(f"{name} must have two columns, one for each tracer of the plane, not {points.shape[1]}.")
    complete = ~np.isnan(points).any(axis=1)
    if not drop_missing and not complete.all():
        raise HugError(f"{name} have a missing value. Leave out the rows that lack one of the two tracers.")
    points = points[complete]
    if (np.abs(points) > 1e150).any():
        raise HugError(f"{name} hold a value so large that areas would overflow. Rescale them.")
    return points


def as_unit_samples(values: ArrayLike) -> Floats:
    samples = as_table(values, "The samples")
    if ((samples < 0) | (samples > 1)).any():
        raise HugError("Some samples lie outside the window. Widen it, so that all normalised values are in [0, 1].")
    return samples


def as_planes(values: ArrayLike, samples: Floats) -> Ints:
    """Pairs of different columns of the samples."""
    planes = _as_floats(values, "The planes")
    count, tracers = samples.shape
    if planes.ndim != 2 or planes.shape[1] != 2 or not len(planes):
        raise HugError("The planes must be one or more pairs of tracers.")
    if not np.isin(planes, np.arange(tracers)).all() or (planes[:, 0] == planes[:, 1]).any():
        raise HugError(f"Each plane must be two different column numbers from 0 to {tracers - 1}.")
    if count * len(planes) > MAX_PLANE_SAMPLES:
        raise HugError(
            f"{count:,} samples in each of {len(planes):,} planes would take too much memory. "
            f"Choose fewer planes or tracers, so that samples x planes is at most {MAX_PLANE_SAMPLES:,}."
        )
    return planes.astype(np.int64, order="C")


def as_log_weights(values: ArrayLike | None, planes: int) -> Floats:
    """The logarithm of each plane's weight, relative to the largest."""
    weights = np.ones(planes) if values is None else _as_floats(values, "The plane weights")
    if weights.shape != (planes,) or not np.isfinite(weights).all() or weights.min() < 0 or weights.max() == 0:
        raise HugError(f"Give one weight for each of the {planes} planes: none negative, and at least one above zero.")
    with np.errstate(divide="ignore"):
        logarithms: Floats = np.log(weights / weights.max())
    return logarithms


def saved_array(
    state: Mapping[str, ArrayLike], key: str, dtype: DTypeLike, shape: tuple[int | None, ...]
) -> NDArray[Any]:
    """A copy of one array of a chain's state. None in the shape stands for any length."""
    require_fit(key in state, key)
    array = np.array(state[key], order="C")
    require_fit(array.dtype == dtype and array.ndim == len(shape), key)
    require_fit(all(wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)), key)
    return array


def require_fit(holds: bool, key: str) -> None:
    if not holds:
        raise HugError(f"The saved chain is damaged, or belongs to another run ({key} does not fit). Start a new run.")


def _as_floats(values: ArrayLike, name: str) -> Floats:
    try:
        return np.asarray(values).astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise HugError(f"{name} must be an array of real numbers.") from error
