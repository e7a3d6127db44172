"""What to tell of cells that are not plain results. Each matter is told once, however many tracers it concerns."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from hug._typing import Bools
from hug._wording import counted, listed
from hug.tables.account import Account
from hug.tables.chemistry.tracers import TracerKind, tracer_of
from hug.tables.grid.cells import Kind
from hug.tables.samples.measurements import Measurements, describe_cells
from hug.tables.table.codes import Verdict
from hug.tables.table.columns import Column

_FLAGGED = "If you distrust them, empty those cells or leave out their rows with --where."
_OF_VERDICTS = {
    Verdict.CONTAMINATED: f"Results that are flagged as contaminated were kept: {{}}. {_FLAGGED}",
    Verdict.QUESTIONABLE: f"Results that are flagged as questionable were kept: {{}}. {_FLAGGED}",
    Verdict.REJECTED: "Results that are flagged as rejected or bad count as missing: {}.",
    Verdict.TRACE: "Results that were detected but not quantified count as below a limit: {}.",
}
_OF_KINDS = {
    Kind.TEXT: "Cells that are not numbers count as missing: {}. Correct them if they hold results.",
    Kind.ABOVE: "Results above the range of the analysis count as missing: {}. Enter their values if you have them.",
}


def tell_of_cells(tracers: Sequence[Measurements], account: Account) -> None:
    """Add to `account` all that the user should know of how these tracers were read."""
    columns = [tracer.column for tracer in tracers]
    for kind, sentence in _OF_KINDS.items():
        _tell(columns, partial(_are_of_kind, kind), sentence, account.warnings, quoting=True)
    for verdict, sentence in _OF_VERDICTS.items():
        sentences = account.warnings if _FLAGGED in sentence else account.notes
        _tell(columns, partial(_are_remarked, verdict), sentence, sentences, quoting=False)
    _tell_of_codes(tracers, account)
    _doubt_negatives(tracers, account)
    _explain_non_detects(columns, account)
    for tracer in tracers:
        account.notes += tracer.account.notes
        account.warnings += tracer.account.warnings


def _tell(
    columns: list[Column], are_meant: Callable[[Column], Bools], sentence: str, sentences: list[str], *, quoting: bool
) -> None:
    if found := [(column, sample) for column in columns for sample in np.flatnonzero(are_meant(column)).tolist()]:
        sentences.append(sentence.format(describe_cells(found, quoting=quoting)))


def _are_of_kind(kind: Kind, column: Column) -> Bools:
    return np.asarray(column.cells.kinds == kind)


def _are_remarked(verdict: Verdict, column: Column) -> Bools:
    remarked = np.isin(column.cells.kinds, (Kind.MISSING, Kind.UNDETECTED, Kind.ANNOTATED))
    remarked[remarked] = [text.endswith(verdict.value) for text in column.cells.text[remarked].tolist()]
    return remarked


def _tell_of_codes(tracers: Sequence[Measurements], account: Account) -> None:
    for code in sorted({code for tracer in tracers for code in tracer.missing_codes}):
        counts = {tracer.column.name: tracer.missing_codes[code] for tracer in tracers if code in tracer.missing_codes}
        cells = f"{counted(sum(counts.values()), 'cell')} of {listed(counts)}"
        sentence = f"{code:.10g} was read as a code for a missing result, in {cells}."
        if code <= -999:
            account.notes.append(sentence)
        else:
            account.warnings.append(f"{sentence} Check that it is one.")


def _doubt_negatives(tracers: Sequence[Measurements], account: Account) -> None:
    """Real negative readings of a concentration do not repeat. Surveys write -0.05 for <0.05, or -3 for a gap."""
    repeated: dict[str, str] = {}
    for tracer in tracers:
        chemistry = tracer_of(tracer.column.heading.stem, tracer.unit)
        if chemistry.kind is TracerKind.CONCENTRATION and chemistry.analyte not in ("Alk", "ANC"):
            codes, counts = np.unique(tracer.values[tracer.values < 0], return_counts=True)
            if len(codes) and (counts.mean() >= 2 or counts.max() >= max(3, counts.sum() / 2)):
                code = f"{codes[counts.argmax()]:.10g}"
                repeated[f"{tracer.column.name} is {code} in {counted(int(counts.max()), 'sample')}"] = code
    if repeated:
        account.warnings.append(
            f"A concentration cannot be negative, but {listed(repeated, 4)}. If that means missing, give "
            f"--missing={next(iter(repeated.values()))}. If it is a detection limit, write < for the minus sign."
        )


def _explain_non_detects(columns: list[Column], account: Account) -> None:
    """Some laboratories mean "not determined" by ND."""
    said = {text for column in columns for text in column.cells.text[column.cells.kinds == Kind.UNDETECTED].tolist()}
    if spellings := sorted(text for text in said if re.fullmatch(r"(?i)n\W*d\.?", text)):
        account.notes.append(
            f"{listed(spellings)} was read as not detected. "
            f"If it means not determined, give --missing {spellings[0]!r}."
        )
