"""A table as CSV, in a file or on the standard output."""

import io
import math
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from hug.cli.terminal import writing_to
from hug.runs.atomic import replacing
from hug.tables import Samples
from hug.tables.writing import write_csv


def sample_rows(samples: Samples) -> Iterator[list[object]]:
    for row, name in enumerate(samples.ids):
        cells: list[object] = samples.values[row].tolist()
        for tracer in samples.censored[row].nonzero()[0]:
            limit = float(samples.limits[row, tracer])
            cells[tracer] = "<" if math.isnan(limit) else f"<{limit!r}"
        yield [name, *cells]


def write_table(path: Path | None, header: list[str], rows: Iterable[Iterable[object]]) -> None:
    if path is not None:
        with replacing(path) as file:
            write_csv(file, header, rows)
    elif sys.stdout is not None:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            # Data for a file or a program must not lose characters to the console's code page.
            sys.stdout.reconfigure(encoding="utf-8", errors="replace", write_through=False)
        with writing_to(sys.stdout):
            write_csv(sys.stdout, header, rows)
            sys.stdout.flush()
