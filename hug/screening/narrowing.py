"""Samples, settings and runs without the tracers that were set aside: what the model itself sees."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hug._typing import Bools
from hug.results.findings import Findings
from hug.results.questions import Answers
from hug.runs.record import Run
from hug.tables import find_tracer
from hug.tables.samples import Samples

NARROW = "used/"
"""Before the name of a detail that was widened: the array as the model gave it."""
_BY_TRACER = ("noise", "carriers", "margin", "bounds")
_BY_WATER = ("known", "candidates", "offsets")


def used_in(run: Run) -> Bools:
    """Which of a run's tracers its proportions rest on."""
    rows = run.findings.diagnostics.get("screening", {}).get("tracers")
    return np.array([row["used"] for row in rows] if rows else [1] * len(run.samples.tracers), dtype=bool)


def narrowed_samples(samples: Samples, used: Bools) -> Samples:
    return samples if used.all() else replace(samples.without(_aside(samples, used), ""), left_out=samples.left_out)


def narrowed_settings(settings: Mapping[str, Any], samples: Samples, used: Bools) -> dict[str, Any]:
    """The waters must be spelled as a run saves them."""
    aside = _aside(samples, used)
    keys = {*aside, *(f"Conc {name}" for name in aside)}
    narrowed = dict(settings)
    for name, given in settings.items():
        if name in _BY_TRACER and isinstance(given, Mapping):
            narrowed[name] = {key: value for key, value in given.items() if used[find_tracer(samples, key)]}
        elif name in _BY_WATER and given:
            waters = {water: _rows_without(rows, keys, samples) for water, rows in given.items()}
            narrowed[name] = {water: rows for water, rows in waters.items() if rows}
    return narrowed


def narrowed_run(run: Run) -> Run:
    """The run in the tracers that were used."""
    if (used := used_in(run)).all():
        return run
    samples = narrowed_samples(run.samples, used)
    return replace(
        run,
        samples=samples,
        settings=narrowed_settings(run.settings, run.samples, used),
        findings=_narrowed_findings(run.findings, used),
        reference=None if run.reference is None else (run.reference[0], run.reference[1][:, used]),
        answers=None if run.answers is None else _narrowed_answers(run.answers, samples),
    )


def _aside(samples: Samples, used: Bools) -> list[str]:
    return [samples.tracers[tracer] for tracer in np.flatnonzero(~used)]


def _rows_without(rows: Any, keys: set[str], samples: Samples) -> list[dict[str, Any]]:
    every = rows if isinstance(rows, list) else [rows]
    left = ({key: cell for key, cell in row.items() if key not in keys} for row in every)
    return [row for row in left if not row.keys().isdisjoint(samples.tracers)]


def _narrowed_findings(findings: Findings, used: Bools) -> Findings:
    details = findings.details
    own = {name.removeprefix(NARROW): array for name, array in details.items() if name.startswith(NARROW)}
    diagnostics = {name: entry for name, entry in findings.diagnostics.items() if name != "screening"}
    if "tracers" in diagnostics:
        diagnostics["tracers"] = [row for row, is_used in zip(diagnostics["tracers"], used, strict=True) if is_used]
    arrays: dict[str, Any] = {name: getattr(findings, name)[..., used] for name in ("sources", "spread", "points")}
    return replace(findings, **arrays, diagnostics=diagnostics, details=details | own)


def _narrowed_answers(answers: Answers, samples: Samples) -> Answers:
    places = [place for place, label in enumerate(answers.solutes) if label in samples.labels]
    return replace(answers, solutes=tuple(answers.solutes[at] for at in places), loads=answers.loads[:, :, places])
