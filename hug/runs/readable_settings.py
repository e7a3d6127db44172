"""A run's settings, short enough to read."""

import json
from typing import Any

from hug._wording import listed
from hug.runs.checkpoint import Checkpoint

_OF_END_MEMBERS = ("known", "candidates", "offsets")


def readable_settings(run: Checkpoint) -> dict[str, str]:
    """End-members are only named, since they may have thousands of analyses."""
    return {name: _spelt(name, value) for name, value in run.settings.items()}


def _spelt(name: str, value: Any) -> str:
    if value is None:
        return "none" if name in (*_OF_END_MEMBERS, "at_most", "expect", "keep") else "default"
    if name in _OF_END_MEMBERS and isinstance(value, dict):
        return listed(value, 30)
    return value or "none" if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
