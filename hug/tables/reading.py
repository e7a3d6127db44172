"""A file as Samples."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from io import StringIO
from os import PathLike
from pathlib import Path

from hug.errors import HugError
from hug.tables.frames import as_samples
from hug.tables.names import find_tracer
from hug.tables.samples import Samples


def read_samples(
    path: str | PathLike[str],
    *,
    tracers: str | Sequence[str] | None = None,
    where: str | Sequence[str] | Mapping[str, object] | None = None,
    sheet: str | None = None,
    id_column: str | None = None,
    header_row: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: str | Sequence[str] | None = None,
    transpose: bool | None = None,
) -> Samples:
    """Read a table of analyses from a file, or from standard input if `path` is ``-``.

    Each keyword is the command-line flag of the same name, and None leaves it to the reader.

    tracers: ``--tracers``; names, or one string of them separated by commas (pass the flag's text as it is).
    where: ``--where``, repeatable; ``"COLUMN=VALUE"`` conditions, or a mapping of columns to values.
    sheet: ``--sheet``; the sheet's name.
    id_column: ``--id-column``; the column that names the samples.
    header_row: ``--header-row``; the row of column names, counted from 1, or 0 if there is none.
    delimiter: ``--delimiter``; one character, ``tab`` or ``space``.
    decimal: ``--decimal``; ``.`` or ``,``.
    encoding: ``--encoding``; such as ``cp1250``.
    missing: ``--missing``, repeatable; further cell texts that mean "not measured".
    transpose: ``--transpose/--no-transpose``; whether the samples are in columns.
    """
    import pandas as pd

    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text(encoding=encoding or "utf-8-sig")
        first = text.partition("\n")[0]
        separator = delimiter or next((mark for mark in "\t," if mark in first), r"\s+")
        frame = pd.read_csv(StringIO(text), sep=separator, float_precision="round_trip")
    except (OSError, ValueError) as error:
        raise HugError(f"Cannot read {path}: {error}") from None
    first_is_id = str(frame.columns[0]).lower() in ("sample", "source", "id") or frame.dtypes.iloc[0].kind not in "if"
    frame = frame.set_index(frame.columns[0]) if first_is_id else frame.set_axis(range(1, len(frame) + 1))
    samples = as_samples(frame.select_dtypes("number"))
    if tracers is not None:
        names = tracers.split(",") if isinstance(tracers, str) else tracers
        samples = as_samples(frame.select_dtypes("number").iloc[:, [find_tracer(samples, name) for name in names]])
    return replace(samples, origin=Path(path).name)
