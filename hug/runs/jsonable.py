"""Reduce settings and diagnostics to what JSON can hold."""

import math
from os import PathLike, fspath
from typing import Any

from hug.errors import HugError


def jsonable(value: Any, *, strict: bool = False) -> Any:
    """A deep copy made of dicts, lists and plain scalars. If `strict`, NaN and infinities become None."""
    if hasattr(value, "items"):
        return {str(key): jsonable(item, strict=strict) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return jsonable(value.tolist(), strict=strict)
    if isinstance(value, list | tuple | range):
        return [jsonable(item, strict=strict) for item in value]
    if isinstance(value, PathLike):
        return fspath(value)
    if isinstance(value, float):
        return None if strict and not math.isfinite(value) else value
    if value is None or isinstance(value, str | int):
        return value
    raise HugError(f"A {type(value).__name__} cannot be recorded with a run. Use numbers, text, lists and dicts.")
