"""What can be told of a zipped workbook before any sheet is loaded."""

import re
import zipfile
from collections.abc import Iterator

from hug.errors import HugError
from hug.tables.limits import require_bytes

PROTECTED = "The workbook is protected by a password. Save a copy without one."

_WORKBOOK_PART = re.compile(r"xl/workbook\.(?:xml|bin)|content\.xml", re.I)
_CHUNK = 1 << 22


def require_workbook(archive: zipfile.ZipFile) -> None:
    """Refuse an archive that is no workbook, is encrypted, or unpacks to too much."""
    require_bytes(sum(member.file_size for member in archive.infolist()), "Unpacked, the workbook")
    if b"encryption-data" in part_of(archive, "META-INF/manifest.xml"):
        raise HugError(PROTECTED)
    if not any(map(_WORKBOOK_PART.fullmatch, archive.namelist())):
        raise HugError("This is a zip archive or a document, not a workbook. Unpack it, or save the table as CSV.")


def require_true_sizes(archive: zipfile.ZipFile) -> None:
    """Reading each part to its end proves the size that the archive declares."""
    for name in archive.namelist():
        for _ in chunks_of(archive, name):
            pass


def chunks_of(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part of the archive, piece by piece."""
    with archive.open(name) as member:
        while chunk := member.read(_CHUNK):
            yield chunk


def part_of(archive: zipfile.ZipFile, name: str) -> bytes:
    """A whole part, whatever the letter case of its name; empty if there is none."""
    found = next((known for known in archive.namelist() if known.lower() == name.lower()), None)
    return b"" if found is None else archive.read(found)
