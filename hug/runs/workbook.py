"""What results.xlsx holds: the tables of the CSV files, the user's own columns, and an account of the run."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hug.results.findings import Findings
from hug.results.mean_tables import Table
from hug.results.methods.references import Methods
from hug.results.questions import Answers
from hug.runs.atomic import replacing
from hug.runs.checkpoint import Checkpoint
from hug.runs.outputs import PROPORTIONS, all_warnings
from hug.runs.readable_settings import readable_settings
from hug.runs.xlsx import Sheet, write_xlsx
from hug.tables.samples import Samples

WORKBOOK = "results.xlsx"

_OF_PROPORTIONS = {"groups.csv", "loads.csv", "differences.csv", "covariate.csv"}
"""Tables whose mean, q05 and q95 are shown in percent."""
_MEANINGS = {
    PROPORTIONS: "The proportion of each source in each sample, under blue headings, and then your own columns. The "
    "misfit is the distance from the fitted mixture, in standard deviations of the samples. Unexplained is 1 for a "
    "sample that the sources do not account for.",
    "sources.csv": "The composition of each source.",
    "uncertainty.csv": "The distribution behind each value of Sources.",
    "tracers.csv": "The columns that were used as tracers (used is 1), and why the others were not.",
    "reactions.csv": "For each tracer that was set aside: what mixing predicts, and the sample's gain or loss.",
    "groups.csv": "The mean proportion of each source in each group, and in the whole table (all).",
    "loads.csv": "The part of each solute that comes from each source.",
    "differences.csv": "The mean proportion in one group less that in the other (versus).",
    "covariate.csv": "The proportions as a smooth function of the covariate (value).",
}
_QUANTILES = {
    "full": "The ends of the 90% interval.",
    "planar": "How far the search wandered. For the planar model they are not an uncertainty.",
}


def write_workbook(
    path: Path,
    tables: Mapping[str, Table],
    run: Checkpoint,
    samples: Samples,
    findings: Findings,
    answers: Answers | None,
    methods: Methods,
) -> None:
    """A sheet for each of `tables`, by the name of its CSV file. `samples` are the run's, or new ones."""
    order = dict.fromkeys((PROPORTIONS, "sources.csv", "uncertainty.csv", "tracers.csv", *tables))
    tables = {"tracers.csv": _tracers_table(samples), **tables}
    sheets = [
        _beside_own_columns(tables[name], samples, findings, answers)
        if name == PROPORTIONS
        else Sheet(_title(name), *tables[name], percentages=_statistics_of_proportions(name, tables[name]))
        for name in order
    ]
    sheets.append(Sheet("Settings", ["setting", "value"], _settings(run, samples, answers), is_prose=True))
    sheets.append(Sheet("Notes", ["about", "note"], _notes(run, samples, findings, answers, [*order]), is_prose=True))
    paragraphs = [[text] for text in (methods.paragraph, *methods.references)]
    sheets.append(Sheet("Methods", ["Methods and references, for a paper"], paragraphs, is_prose=True))
    with replacing(path, binary=True) as file:
        write_xlsx(file, sheets)


def _title(name: str) -> str:
    return Path(name).stem.replace("_", " ").replace("-", " ").capitalize()


def _statistics_of_proportions(name: str, table: Table) -> list[int]:
    return [at for at, each in enumerate(table.header) if name in _OF_PROPORTIONS and each in ("mean", "q05", "q95")]


def _beside_own_columns(table: Table, samples: Samples, findings: Findings, answers: Answers | None) -> Sheet:
    """The names, the results, and then the rest of the user's table, which may be a hundred columns wide."""
    own = _own_columns(samples)
    naming = next((heading for heading, cells in own.items() if _spell_alike(cells, samples.ids)), None)
    first = (naming, own.pop(naming)) if naming else (table.header[0], samples.ids)
    parts = answers.parts if answers else findings.names
    percentages = {part + end for part in parts for end in ("", "_q05", "_q95")}
    repeated = {*answers.context.labels.values()} & {first[0], *own} - percentages if answers else set()
    results = [column for column in zip(table.header, *table.rows, strict=True) if column[0] not in repeated][1:]
    results.sort(key=lambda column: column[0] not in percentages)
    headings = [f"{name} (Hug)" if name in (first[0], *own) else name for name, *_ in results]
    return Sheet(
        _title(PROPORTIONS),
        [first[0], *headings, *own],
        zip(first[1], *(column[1:] for column in results), *own.values(), strict=True),
        percentages=[at for at, column in enumerate(results, 1) if column[0] in percentages],
        verbatim=[0, *range(1 + len(results), 1 + len(results) + len(own))],
    )


def _own_columns(samples: Samples) -> dict[str, Sequence[Any]]:
    """Earlier releases, DataFrames and very large tables leave only the tracers and the descriptors."""
    own: dict[str, Sequence[Any]] = {column.heading: column.cells for column in samples.written}
    if own:
        return own
    for each in samples.descriptors:
        numbers = np.full(len(each.cells), np.nan) if each.numbers is None else each.numbers
        pairs = zip(each.cells, numbers.tolist(), strict=True)
        own[each.label] = [number if _spell_alike([number], [text]) else text for text, number in pairs]
    for k, label in enumerate(samples.labels):
        cells = own[label] = samples.values[:, k].tolist()
        for row in np.flatnonzero(samples.censored[:, k]).tolist():
            cells[row] = "<" if np.isnan(samples.limits[row, k]) else f"<{samples.limits[row, k]:.12g}"
    return own


def _spell_alike(cells: Sequence[Any], names: Sequence[str]) -> bool:
    spelt = (repr(cell).removesuffix(".0") if isinstance(cell, float) else cell for cell in cells)
    return all(text == name for text, name in zip(spelt, names, strict=True))


def _tracers_table(samples: Samples) -> Table:
    """For a run that has no tracers.csv."""
    used = ([label, 1, None] for label in samples.labels)
    return Table(["tracer", "used", "reason"], [*used, *([name, 0, why] for name, why in samples.left_out.items())])


def _settings(run: Checkpoint, samples: Samples, answers: Answers | None) -> Iterator[tuple[str, Any]]:
    yield "samples from", samples.origin
    if samples is not run.samples:
        yield "sources fitted to", run.samples.origin
    yield from {"Hug version": run.version, "model": run.model, "seed": str(run.seed)}.items()
    yield from readable_settings(run).items()
    yield from answers.context.labels.items() if answers else ()
    for name, terms in run.questions.combine.items():
        yield "combine", f"{name} = {' + '.join(terms)}"


def _notes(
    run: Checkpoint, samples: Samples, findings: Findings, answers: Answers | None, tables: Sequence[str]
) -> Iterator[tuple[str, str]]:
    yield "The fit", findings.verdict
    yield from (("Warning", warning) for warning in all_warnings(samples, findings, answers))
    yield from ((_title(name), _MEANINGS[name]) for name in tables if name in _MEANINGS)
    yield "q05 and q95", _QUANTILES[run.model]
    if not samples.written:
        yield "Your columns", "This run does not hold the whole table. Its tracers are given as Hug read them."
    yield from (("Means", effect["text"]) for effect in (answers.effects.values() if answers else ()))
    yield from (("Means", note) for note in (answers.context.notes if answers else ()))
    yield from (("Reading", note) for note in samples.notes)
