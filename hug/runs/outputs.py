"""The tables and the summary of a result."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from hug.results.findings import SPREAD_STATISTICS, Findings
from hug.results.mean_tables import Table, answers_summary, further_columns
from hug.results.questions import Answers
from hug.runs.archive import FORMAT_VERSION
from hug.runs.atomic import replacing
from hug.runs.checkpoint import Checkpoint
from hug.runs.jsonable import jsonable
from hug.tables.samples import Samples
from hug.tables.samples.balance import sample_balances
from hug.tables.writing import write_csv

SUMMARY = "summary.json"
PROPORTIONS = "proportions.csv"


def sources_table(samples: Samples, findings: Findings) -> Table:
    rows = ([name, *values] for name, values in zip(findings.names, findings.sources.tolist(), strict=True))
    return Table(["source", *samples.labels], rows)


def uncertainty_table(samples: Samples, findings: Findings) -> Table:
    rows = (
        [name, label, *findings.spread[:, source, tracer].tolist()]
        for source, name in enumerate(findings.names)
        for tracer, label in enumerate(samples.labels)
    )
    return Table(["source", "tracer", *SPREAD_STATISTICS], rows)


def proportions_table(samples: Samples, findings: Findings, answers: Answers | None = None) -> Table:
    header = ["sample", *findings.names, "misfit", "unexplained"]
    columns = [*findings.proportions.T, findings.misfit, findings.unexplained.astype(int)]
    if findings.outlier_probability is not None:
        header.append("outlier_probability")
        columns.append(findings.outlier_probability)
    if findings.proportion_intervals is not None:
        for source, name in enumerate(findings.names):
            header += [f"{name}_q05", f"{name}_q95"]
            columns += list(findings.proportion_intervals[:, :, source])
    if (balances := sample_balances(samples)) is not None:
        header.append("charge_balance")
        columns.append(balances)
    has_intervals = findings.proportion_intervals is not None
    further = further_columns(answers, header, has_intervals=has_intervals) if answers else {}
    cells = (*(column.tolist() for column in columns), *further.values())
    return Table([*header, *further], zip(samples.ids, *cells, strict=True))


TABLES: dict[str, Callable[[Samples, Findings], Table]] = {
    "sources.csv": sources_table,
    "uncertainty.csv": uncertainty_table,
    PROPORTIONS: proportions_table,
}


def all_warnings(samples: Samples, findings: Findings, answers: Answers | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*samples.warnings, *findings.warnings, *(answers.context.warnings if answers else ()))))


def summary(run: Checkpoint, findings: Findings) -> dict[str, Any]:
    """It holds no date or duration, so that equal runs give equal files."""
    samples = run.samples
    return {
        "format_version": FORMAT_VERSION,
        "hug_version": run.version,
        "model": run.model,
        "seed": run.seed,
        "settings": run.settings,
        "counts": {
            "sources": len(findings.names),
            "samples": len(samples.ids),
            "tracers": len(samples.tracers),
            "chains": len(run.states),
            "unexplained_samples": findings.unexplained.sum(),
        },
        "sources": findings.names,
        "tracers": samples.tracers,
        "units": dict(zip(samples.tracers, samples.units, strict=True)),
        "input": {"origin": samples.origin, "left_out": samples.left_out, "notes": samples.notes},
        "verdict": findings.verdict,
        "diagnostics": findings.diagnostics,
        "warnings": all_warnings(samples, findings, run.answers),
    } | ({"means": answers_summary(run.answers) | {"combine": run.questions.combine}} if run.answers else {})


def write_output(path: Path, run: Checkpoint, findings: Findings) -> None:
    """Write the summary or the table that `path` is named after."""
    if path.name == SUMMARY:
        write_json(path, summary(run, findings))
    else:
        make = partial(proportions_table, answers=run.answers) if path.name == PROPORTIONS else TABLES[path.name]
        write_table(path, make(run.samples, findings), is_ascii=is_ascii(run.samples, findings, run.answers))


def write_json(path: Path, content: dict[str, Any]) -> None:
    with replacing(path) as file:
        print(json.dumps(jsonable(content, strict=True), indent=2), file=file)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text)


def write_table(path: Path, table: Table, *, is_ascii: bool) -> None:
    with replacing(path) as file:
        # Without a byte-order mark, Excel garbles names such as δ18O.
        file.write("" if is_ascii else "\ufeff")
        write_csv(file, *table)


def is_ascii(samples: Samples, findings: Findings, answers: Answers | None) -> bool:
    added = (*answers.groups, *answers.parts, *answers.context.labels.values()) if answers else ()
    return all(text.isascii() for text in (*samples.labels, *samples.ids, *findings.names, *added))
