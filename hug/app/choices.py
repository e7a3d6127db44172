"""What the user has chosen on the page, and the command that it spells."""

import os
import re
import shlex
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from hug.app.controls import CONTROLS

SLOTS = ("samples", "end-members")
"""The controls that take a file."""
ROLES = {"sample": "Sample", "known": "End-member", "candidates": "Candidate", "out": "Leave out"}
LAYOUTS = {
    "rows": ("--no-transpose", "--no-long"),
    "columns": ("--transpose",),
    "results": ("--long",),
}
_FOLLOWERS = {"kinds": ROLES, "subset": ["dropped"]}
"""Values of a column, which mean nothing once another is chosen."""
_SEED = "1"


@dataclass(frozen=True)
class Choices:
    values: dict[str, str] = field(default_factory=dict)
    """By control. That of a file is its name in the study's folder."""
    lists: dict[str, list[str]] = field(default_factory=dict)
    """What is ticked: `joined` sheets, `tracers`, the `dropped` values of a subset, and the values in each role."""

    def get(self, name: str) -> str:
        return self.values.get(name, "")

    def ticked(self, name: str) -> list[str]:
        return self.lists.get(name, [])

    def role_of(self, value: str) -> str:
        return next((role for role in ROLES if value in self.ticked(role)), "sample")

    def with_value(self, name: str, value: str) -> "Choices":
        rest = self.without(name)
        return replace(rest, values=rest.values | {name: value}) if value else rest

    def with_tick(self, name: str, value: str, is_ticked: bool) -> "Choices":
        rest = [each for each in self.ticked(name) if each != value]
        return replace(self, lists=self.lists | {name: rest + [value] * is_ticked})

    def with_role(self, value: str, role: str) -> "Choices":
        return self.with_tick(self.role_of(value), value, False).with_tick(role, value, role != "sample")

    def without(self, *names: str) -> "Choices":
        gone = {*names, *(follower for name in names for follower in _FOLLOWERS.get(name, ()))}
        return Choices(
            {name: value for name, value in self.values.items() if name not in gone},
            {name: ticked for name, ticked in self.lists.items() if name not in gone},
        )

    def up_to(self, steps: Collection[str]) -> "Choices":
        """Without the choices of the other steps."""
        return self.without(*(name for name, control in CONTROLS.items() if control.step not in steps))

    def arguments(self, out: str, folder: Path = Path()) -> list[str]:
        """Those of `hug detect`, for files in `folder`."""
        words = [str(folder / self.get("samples")), *LAYOUTS.get(self.get("layout"), ())]
        for flag, value in self._flags(folder):
            words += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
        words += [f"--{name}" for name, control in CONTROLS.items() if control.is_switch and name in self.values]
        return [*words, "--means", "--excel", "--out", out]

    def _flags(self, folder: Path) -> Iterator[tuple[str, str]]:
        values = self.values | {"seed": self.get("seed") or _SEED}
        for name, control in CONTROLS.items():
            if name in values and not control.flags and not control.is_switch:
                yield f"--{name}", values[name]
        if "sheet" in values:
            yield from (("--sheet", sheet) for sheet in self.ticked("joined") if sheet != values["sheet"])
        for role in ("known", "candidates"):
            yield from ((f"--{role}-where", f"{self.get('kinds')}={value}") for value in self.ticked(role))
        for column, ticked in (("kinds", "out"), ("subset", "dropped")):
            yield from (("--where", f"{self.get(column)}!={value}") for value in self.ticked(ticked))
        standing = "--candidates" if self.get("standing") == "candidates" else "--known"
        if "end-members" in values:
            yield standing, str(folder / values["end-members"])
        if "end-member-sheet" in values:
            yield f"{standing}-sheet", values["end-member-sheet"]
        if "tracers" in self.lists:
            yield "--tracers", ",".join(self.lists["tracers"])

    @property
    def files(self) -> list[str]:
        return [self.values[slot] for slot in SLOTS if slot in self.values]

    @property
    def words(self) -> list[str]:
        """Of the command, quoted for this system's shell."""
        return [_quoted(word) for word in ("hug", "detect", *self.arguments("results"))]

    @property
    def command(self) -> str:
        """To be run in the study's folder."""
        return " ".join(self.words)


def _quoted(word: str) -> str:
    if os.name != "nt":
        return shlex.quote(word)
    # Windows's shells act on a bare comma, & or <, which subprocess.list2cmdline leaves unquoted.
    return word if re.fullmatch(r"[\w.-]+", word) else '"' + word.replace('"', '""') + '"'
