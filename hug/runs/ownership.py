"""Which files in a result folder Hug wrote. It removes or replaces no others."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from hug.results.mean_tables import HEADERS
from hug.runs.archive import FILE_NAME
from hug.runs.atomic import remove, replacing

LISTING = ".hug-files"
"""A checksum and a name on each line, so that a file that was edited since counts as the user's."""

_OLD_FIGURE_LISTING = "figures/.hug-figures"


def entry(directory: Path, name: str) -> str:
    with (directory / name).open("rb") as file:
        return f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {name}"


def own_files(directory: Path) -> dict[str, str]:
    """Their entries, by their paths from the folder. run.npz is always Hug's, and is not listed."""
    has_listing = (directory / LISTING).exists()
    listed = _start_of(directory / LISTING).splitlines()
    names = {line.partition("  ")[2] for line in listed} if has_listing else _of_an_earlier_release(directory)
    # A listing is only believed about the folder itself and its figures.
    present = {path.relative_to(directory).as_posix() for glob in ("*", "figures/*") for path in directory.glob(glob)}
    entries = {name: entry(directory, name) for name in names & present if (directory / name).is_file()}
    return {name: line for name, line in entries.items() if line in listed or not has_listing}


def write_listing(directory: Path, entries: Iterable[str]) -> None:
    with replacing(directory / LISTING) as file:
        file.writelines(f"{line}\n" for line in sorted(set(entries)))
    if (directory / _OLD_FIGURE_LISTING).is_file():
        remove(directory / _OLD_FIGURE_LISTING)


def _of_an_earlier_release(directory: Path) -> set[str]:
    """Releases up to 0.2 listed only their figures."""
    names = {f"figures/{name}" for name in _start_of(directory / _OLD_FIGURE_LISTING).splitlines()}
    if names:
        names.add("report.html")
    if '"hug_version"' in _start_of(directory / "summary.json"):
        names |= {"summary.json", "proportions.csv"}
        names |= {name for name, header in HEADERS.items() if _start_of(directory / name).startswith(",".join(header))}
        if (directory / FILE_NAME).exists():
            names |= {"sources.csv", "uncertainty.csv"}
    return names


def _start_of(path: Path) -> str:
    with suppress(OSError), path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(1_000_000)
    return ""
