"""`hug app`."""

import threading
import webbrowser
from collections.abc import Sequence
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hug.cli.detect import detect, read_job
from hug.cli.options import PATH, READING
from hug.cli.settings import given_settings
from hug.errors import HugError

if TYPE_CHECKING:
    from hug.results.questions import Questions
    from hug.tables import Samples
    from hug.tables.table.reading import Table


@click.command(short_help="Do a whole study on a page in your browser.")
@click.option("--out", type=PATH, default="hug-app", metavar="DIR", help="The study's folder. Default: hug-app.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: any that is free.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def app(out: Path, port: int, no_browser: bool) -> None:
    """Open a page on which to read a table, choose end-members and tracers, fit, and compare runs.

    It runs on this machine alone, until Ctrl-C.
    """
    if not all(map(find_spec, ("flask", "waitress"))):
        raise HugError("The app needs two more packages. Install them with: pip install flask waitress")
    from hug.app.server import serve

    def announce(address: str) -> None:
        click.echo(address)
        click.echo(f"Open that address in a browser. The study is kept in {out}. Ctrl-C stops the app.", err=True)
        if not no_browser:
            # Some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(out, port, _Detect(), announce)


class _Detect:
    """The first steps of `hug detect`, on arguments as they would be typed."""

    def table(self, arguments: Sequence[str]) -> "Table":
        from hug.tables.account import Account
        from hug.tables.options import Options
        from hug.tables.table.reading import read_table

        flags, shaping = _parsed(arguments), {field.name for field in fields(Options)}
        given = {name: value for name, value in READING.given(flags).items() if name in shaping}
        return read_table(flags["file"], Options.of(**given), Account())

    def job(self, arguments: Sequence[str]) -> tuple["Samples", dict[str, Any], "Questions"]:
        flags = _parsed(arguments)
        return read_job(flags["file"], flags["model"], given_settings(flags["model"], flags), flags)


def _parsed(arguments: Sequence[str]) -> dict[str, Any]:
    try:
        return detect.make_context("detect", list(arguments)).params
    except click.UsageError as error:
        raise HugError(error.format_message()) from None
