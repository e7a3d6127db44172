"""The largest input that the reader takes."""

from hug.errors import HugError

MAX_BYTES = 200 * 1024 * 1024
MAX_SAMPLES = 1_000_000
MAX_ROWS = MAX_SAMPLES + 10_000  # Room for titles, comments and footnotes.
MAX_COLUMNS = 16_384
MAX_CELLS = 40_000_000
MAX_TRACERS = 64


def require_bytes(size: int, what: str) -> None:
    """Refuse a file, or the unpacked content of a workbook, that is too large."""
    if size > MAX_BYTES:
        raise HugError(
            f"{what} is larger than the limit of {MAX_BYTES >> 20} MB. Keep only the rows and columns that you need."
        )


def require_shape(rows: int, columns: int, max_rows: int = MAX_ROWS) -> None:
    """Refuse a table that is too long or too wide, before any memory is spent on it."""
    if rows > max_rows:
        raise HugError(f"The table has {rows:,} rows, and the limit is {MAX_SAMPLES:,}. Split it, or keep a part.")
    if columns > MAX_COLUMNS:
        raise HugError(f"The table has more columns than the limit of {MAX_COLUMNS:,}. Delete some.")
    if rows * columns > MAX_CELLS:
        raise HugError(
            f"The table spans {rows:,} rows by {columns:,} columns, and the limit is {MAX_CELLS:,} cells. "
            "Delete what you do not need, and any stray cell far from the data."
        )
