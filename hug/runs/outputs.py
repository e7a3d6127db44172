"""The tables and the summary of a result."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hug.runs.archive import FORMAT_VERSION
from hug.runs.atomic import replacing
from hug.runs.checkpoint import Checkpoint
from hug.runs.findings import SPREAD_STATISTICS, Findings
from hug.runs.jsonable import jsonable
from hug.tables.samples import Samples
from hug.tables.writing import write_csv

SUMMARY = "summary.json"


class Table(NamedTuple):
    header: list[str]
    rows: Iterable[Sequence[Any]]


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


def proportions_table(samples: Samples, findings: Findings) -> Table:
    header = ["sample", *findings.names, "misfit", "unexplained"]
    columns = [*findings.proportions.T, findings.misfit, findings.unexplained.astype(int)]
    if findings.outlier_probability is not None:
        header.append("outlier_probability")
        columns.append(findings.outlier_probability)
    if findings.proportion_intervals is not None:
        for source, name in enumerate(findings.names):
            header += [f"{name}_q05", f"{name}_q95"]
            columns += list(findings.proportion_intervals[:, :, source])
    return Table(header, zip(samples.ids, *(column.tolist() for column in columns), strict=True))


TABLES = {"sources.csv": sources_table, "uncertainty.csv": uncertainty_table, "proportions.csv": proportions_table}


def all_warnings(samples: Samples, findings: Findings) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*samples.warnings, *findings.warnings)))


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
        "warnings": all_warnings(samples, findings),
    }


def write_output(path: Path, run: Checkpoint, findings: Findings) -> None:
    """Write the summary or the table that `path` is named after."""
    with replacing(path) as file:
        if path.name == SUMMARY:
            print(json.dumps(jsonable(summary(run, findings), strict=True), indent=2), file=file)
        else:
            # Without a byte-order mark, Excel garbles names such as δ18O.
            file.write("" if _is_ascii(run.samples, findings) else "\ufeff")
            write_csv(file, *TABLES[path.name](run.samples, findings))


def _is_ascii(samples: Samples, findings: Findings) -> bool:
    return all(text.isascii() for text in (*samples.labels, *samples.ids, *findings.names))
