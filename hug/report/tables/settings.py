"""The settings of a run, as text."""

import json

from hug.runs.record import Run


def settings_of(run: Run) -> dict[str, str]:
    settings = run.settings.items()
    return {name: "default" if value is None else json.dumps(value, ensure_ascii=False) for name, value in settings}
