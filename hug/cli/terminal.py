"""Text, tables and progress on a terminal, in a log or down a pipe."""

import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from time import monotonic
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from hug.cli.failures import printable
from hug.runs.atomic import explaining_write_errors

_COLUMN_GAP = 3
_UNLIMITED_WIDTH = 10_000


def discard(stream: TextIO) -> None:
    """Send the rest of a stream nowhere, so that Python's last flush does not fail on it again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def writing_to(stream: TextIO) -> Iterator[None]:
    """A reader that has left, as `head` does, is no reason to abandon a run. Nor is a log that cannot be written."""
    with explaining_write_errors("the standard output"):
        try:
            yield
        except OSError as error:
            discard(stream)
            is_closed_pipe = isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)
            if stream is sys.stdout and not is_closed_pipe:
                raise


class _Console(Console):
    def on_broken_pipe(self) -> None:
        self.quiet = True
        discard(sys.stderr if self.stderr else sys.stdout)


def _print(content: RenderableType, *, stderr: bool = False) -> None:
    console = _Console(stderr=stderr)
    if not console.is_terminal:
        console.width = _UNLIMITED_WIDTH
    with writing_to(sys.stderr if stderr else sys.stdout):
        console.print(content)


def say(text: str = "", *, style: str = "", stderr: bool = False) -> None:
    _print(Text(printable(text), style), stderr=stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _print(Text.assemble(("Warning: ", "bold yellow"), printable(warning)), stderr=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print names, then numbers. Columns that do not fit the terminal follow in further tables, and are never cut."""
    console = Console()
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [
        max(cell_len(line) for cell in column for line in cell.split("\n")) for column in zip(*cells, strict=True)
    ]
    room = console.width if console.is_terminal else _UNLIMITED_WIDTH
    pages = [[0]]
    for column in range(1, len(header)):
        if len(pages[-1]) > 1 and sum(widths[shown] + _COLUMN_GAP for shown in pages[-1]) + widths[column] > room:
            pages.append([0])
        pages[-1].append(column)
    for page in pages:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for column in page:
            table.add_column(Text(cells[0][column]), justify="right" if column else "left", overflow="fold")
        for row in cells[1:]:
            table.add_row(*(Text(row[column]) for column in page))
        _print(table)
        say()


@contextmanager
def progress_bar(label: str, *, quiet: bool) -> Iterator[Callable[[float], None]]:
    """Give a function that takes the share done. On a terminal it moves a bar; in a log it adds a line now and then."""
    console, clock = _Console(stderr=True), _Clock()
    if quiet:
        yield lambda _: None
    elif console.is_interactive:
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        columns = (TextColumn(label), BarColumn(), TaskProgressColumn(), TextColumn("{task.description}"))
        with Progress(*columns, console=console, transient=True, redirect_stdout=False, refresh_per_second=5) as bar:
            task = bar.add_task("", total=1)
            yield lambda done: bar.update(task, completed=done, description=clock.time_left(done))
    else:
        pause = 0.5 if os.environ.get("HUG_FREQUENT_PROGRESS") else 30  # `hug app` moves its bar by these lines
        logged_at = -float(pause)

        def log(done: float) -> None:
            nonlocal logged_at
            time_left = clock.time_left(done)
            if time_left and monotonic() - logged_at >= pause:
                logged_at = monotonic()
                say(f"{label} {done:.0%}, {time_left}", stderr=True)

        yield log


class _Clock:
    """Estimates from the mean pace since the first report, which on resuming is not at zero."""

    def __init__(self) -> None:
        self._first: tuple[float, float] | None = None

    def time_left(self, done: float) -> str:
        self._first = self._first or (monotonic(), done)
        seconds, advance = monotonic() - self._first[0], done - self._first[1]
        if seconds < 0.5 or advance <= 0 or done >= 1:
            return ""
        return f"{timedelta(seconds=max(1, round(min(seconds * (1 - done) / advance, 1e13))))} left"
