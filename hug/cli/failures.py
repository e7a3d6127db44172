"""The ways in which a command ends early, each with one message and its exit status."""

import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import IO, Any

import click

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_QUOTED_OPTION = re.compile(r"(--[a-z-]+ )'([^'\"]*)'")


def printable(text: str) -> str:
    """Spell out the control characters in users' text, which a terminal would obey."""
    if os.name == "nt":  # whose Command Prompt would take the single quotes of a pasted option for part of its value
        text = _QUOTED_OPTION.sub(r'\1"\2"', text)
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


def command_on(command: str, directory: Path) -> str:
    """A command line that can be pasted into a shell."""
    path = f".{os.sep}{directory}" if str(directory).startswith("-") else str(directory)
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(["hug", command, path])


class Failed(click.ClickException):
    """Not the fault of the input."""

    def format_message(self) -> str:
        return printable(self.message)


class Refused(Failed):
    exit_code = 2


class Interrupted(Failed):
    exit_code = 130

    def show(self, file: IO[Any] | None = None) -> None:
        click.echo(self.format_message(), file=file, err=True)
