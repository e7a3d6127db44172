"""Loading a file, and telling by its content what kind it is."""

import re
import sys
from os import PathLike
from pathlib import Path

from hug.errors import HugError
from hug.tables.limits import MAX_BYTES, require_bytes

_WORKBOOK = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")
_SAVE_AS_CSV = "Save the table as CSV, xlsx, xls or ods."
_FOREIGN = (
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a compressed file. Unpack it first."),
    (rb"%PDF-", f"a PDF document. {_SAVE_AS_CSV}"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", f"a binary image file. {_SAVE_AS_CSV}"),
    (rb"PAR1\x15|SQLite format|\x89HDF|CDF[\x01\x02]|\x93NUMPY", f"a binary data file. {_SAVE_AS_CSV}"),
    (
        rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html|table)",
        f"a web page or XML, whatever its name. {_SAVE_AS_CSV}",
    ),
    (rb'\s*(?:\[\s*)?\{\s*"[^"]*"\s*:', f"JSON. {_SAVE_AS_CSV}"),
)


def name_of(path: str | PathLike[str]) -> str:
    """What to call a file in messages."""
    return "standard input" if path == "-" else Path(path).name or str(path)


def load(path: str | PathLike[str]) -> bytes:
    """The content of a file that may hold a table."""
    data = _read(path)
    if not data or data.isspace():
        raise HugError("The file is empty.")
    for signature, verdict in _FOREIGN:
        if re.match(signature, data[:1024]):
            raise HugError(f"This is {verdict}")
    return data


def is_workbook(data: bytes) -> bool:
    """Whether a file is a zip archive or a compound document, as workbooks are."""
    return data.startswith(_WORKBOOK)


def _read(path: str | PathLike[str]) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise HugError("Nothing is piped in. Give a file's name, or pipe a table to the command.")
            content = getattr(sys.stdin, "buffer", sys.stdin).read(MAX_BYTES + 1)
            data = content.encode() if isinstance(content, str) else content
        else:
            file = Path(path).expanduser()
            if file.is_dir():
                raise HugError("This is a folder. Name a file in it.")
            require_bytes(file.stat().st_size, "The file")
            with file.open("rb") as opened:
                data = opened.read(MAX_BYTES + 1)  # A pipe has no size to check beforehand.
    except FileNotFoundError:
        raise HugError(f"There is no such file as {path}. Check the name and the folder.") from None
    except OSError as error:
        raise HugError(f"The file cannot be read: {error.strerror or error}.") from None
    require_bytes(len(data), "The input")
    return data
