"""The `hug` command: argument parsing and printing. Commands import the rest of Hug late, so that help is instant."""

import gc
import io
import os
import signal
import sys
import warnings
from typing import Any

import click

from hug._version import __version__
from hug.cli import app, apply, calibrate, demo, detect, example, inspect, report, resume, screen, simulate
from hug.cli.failures import Interrupted, Refused
from hug.errors import HugError, HugWarning

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", HugWarning)
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except HugError as error:
            raise Refused(str(error)) from error
        except MemoryError:
            raise Refused("There is not enough memory. Use fewer samples, tracers or chains.") from None
        except KeyboardInterrupt:
            raise Interrupted("Stopped.") from None

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    """Without the file and line that Python would add."""
    from hug.cli.terminal import warn

    warn([message.args[0] if isinstance(message, HugWarning) else str(message)])


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from hug._core.dispatch import active_kernel

        try:
            click.echo(f"hug {__version__} ({active_kernel()} kernel)")
        except HugError as error:
            raise Refused(str(error)) from error
        context.exit()


@click.group(
    cls=_Commands,
    commands=[
        app.app,
        demo.demo,
        example.example,
        inspect.inspect,
        screen.screen,
        detect.detect,
        resume.resume,
        report.report,
        apply.apply,
        simulate.simulate,
        calibrate.calibrate,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and the vector kernel in use.",
)
def hug() -> None:
    """End-member mixing analysis: how much of each source is in each sample, and which sources there are.

    Start with `hug app`, which works in your browser, or with `hug example`, which writes a study to try.
    """


def main() -> None:
    # Before NumPy loads. threadpoolctl cannot limit Apple's Accelerate, and OpenBLAS's idle threads spin as it starts.
    os.environ.update(VECLIB_MAXIMUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    # Nearly all that imports and figures allocate stays in use, so frequent searches for cycles only cost time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write to a file or a pipe in its code page, which has no δ.
            is_utf8 = os.name == "nt" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_utf8 else None, errors="backslashreplace")
    # Batch systems send SIGTERM at the time limit, and Windows SIGBREAK for Ctrl-Break: save the chains, as for Ctrl-C.
    signal.signal(getattr(signal, "SIGBREAK", signal.SIGTERM), signal.default_int_handler)
    try:
        # On Windows, Click would expand the * and ? that a sheet or a --where value may hold.
        hug(prog_name="hug", windows_expand_args=False)
    except SystemExit as ending:
        if ending.code == Interrupted.exit_code:
            # All is saved and said. Waiting for threads and unloading libraries would only make Ctrl-C feel slow.
            os._exit(Interrupted.exit_code)
        gc.freeze()  # spares the last collection, of memory that the system takes back anyway
        raise
