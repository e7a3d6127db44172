"""What a column's heading says for or against its being a tracer."""

import re
from enum import IntEnum

import numpy as np

from hug.tables.chemistry.analytes import ELEMENTS, names_in
from hug.tables.chemistry.quantities import quantity_of
from hug.tables.chemistry.tracers import Tracer, TracerKind, tracer_of
from hug.tables.chemistry.units import is_content_unit, is_unit, meaning_of
from hug.tables.grid.cells import Kind
from hug.tables.table import vocabulary
from hug.tables.table.columns import Column
from hug.tables.table.vocabulary import meaning_of_name

# Among named analytes, a lone letter is one of these. Among other letters, it is only a variable.
_LETTERS = dict.fromkeys("xe", vocabulary.COORDINATE) | {"z": vocabulary.DEPTH, "t": "temperature", "q": "discharge"}
_YEARS = {"year", "yr", "yyyy", "yy", "wy", "day", "dy"}
_PARTNERS = {"y": "x", "n": "e"}
_OXIDE = re.compile(r"([A-Z][a-z]|[A-Z](?=\d|O\d))\d?O\d?[Tt]?")
_CALLED_A_TRACER = re.compile(r"(?i)(?:solute|tracer|analyte)[ _.]?\w{0,3}")


class Evidence(IntEnum):
    """How surely a heading is that of a tracer."""

    NONE = 0
    HINT = 1
    """An analyte among other words, a lone letter that may be an element, or ``solute1``."""
    UNIT = 2
    NAME = 3


def chemistry_of(column: Column) -> Tracer:
    """The record that a column would have as a tracer."""
    return tracer_of(column.description.partition(", ")[0] or column.heading.stem, column.heading.unit)


def weigh(columns: list[Column]) -> dict[str, Evidence]:
    """The evidence for each column, by name."""
    named = {column.name: chemistry_of(column).analyte for column in columns}
    in_amounts = {named[column.name] for column in columns if column.heading.unit != "%"} - {""}
    has_capitals = any(len(name) == 2 and name == analyte for name, analyte in named.items())

    def evidence(column: Column) -> Evidence:
        name, unit, analyte = column.heading.stem, column.heading.unit, named[column.name]
        if unit == "%" and analyte in in_amounts:  # Na% beside Na is its share of the cations.
            return Evidence.NONE
        has_unit = "%" not in unit and bool(quantity_of(unit) or (is_unit(unit) and not meaning_of(unit)))
        if len(name) == 1 and not has_unit:
            is_element = analyte not in ("", "H", "O") and (name.isupper() or not has_capitals or name == "k")
            return Evidence.HINT if is_element else Evidence.NONE
        if analyte:
            # Beside Ca and Mg, KR is Kelly's ratio and TA no tantalum.
            is_acronym = has_capitals and len(name) == 2 and name.isupper() and not has_unit
            is_usual = chemistry_of(column).charge is not None or name in ("CE", "SC")  # Conductivity, often.
            return Evidence.NONE if is_acronym and not is_usual and analyte in ELEMENTS else Evidence.NAME
        first = re.split(r"[ _.]", name)[0]
        if first in in_amounts and first != name and chemistry_of(column).kind is not TracerKind.DELTA:
            return Evidence.NONE  # Whatever Cl_u95 is, it is about Cl.
        if has_unit or unit.lower() in ("%o", "wt%", "wt %", "wt.%"):
            return Evidence.UNIT
        mentioned = names_in(name)
        is_hinted = (len(mentioned) == 1 or "+" in name[:-1]) and mentioned and not mentioned & in_amounts and not unit
        is_oxide = (oxide := _OXIDE.fullmatch(name)) and oxide[1] in ELEMENTS
        is_delta = chemistry_of(column).kind is TracerKind.DELTA
        return Evidence.HINT if is_hinted or is_oxide or is_delta or _CALLED_A_TRACER.fullmatch(name) else Evidence.NONE

    return {column.name: evidence(column) for column in columns}


def meaning_of_column(column: Column) -> str:
    """What a column's heading shows it to be, if not a tracer."""
    unit, chemistry = column.heading.unit, chemistry_of(column)
    if column.description:
        if unit and re.search(r"sediment|suspended|tissue", column.description, re.I):
            return vocabulary.NO_SOLUTE
        is_measure = unit or chemistry.kind is TracerKind.ISOTOPE_RATIO
        meaning = meaning_of_name(column.description.partition(",")[0]) or ("" if is_measure else "not a concentration")
    elif column.name.lower() in ("x", "y") and meaning_of(unit):
        return vocabulary.COORDINATE
    else:
        meaning = meaning_of_name(column.heading.stem) or meaning_of(unit)
        # A row of units may say stdev or flag under an analyte's name.
        if not meaning and (below := meaning_of_name(unit)) in vocabulary.ABOUT_A_RESULT:
            return below
    if meaning in ("", vocabulary.RATIO, vocabulary.ISOTOPE_RATIO, vocabulary.REDOX):
        if chemistry.kind is TracerKind.DELTA:
            return ""
        if chemistry.kind is TracerKind.ISOTOPE_RATIO and chemistry.analyte != "14C":
            return vocabulary.ISOTOPE_RATIO
    is_place = meaning in (vocabulary.DEPTH, vocabulary.COORDINATE, vocabulary.DATE, vocabulary.IDENTIFIER)
    return "" if is_place and is_content_unit(unit) and unit != "%" else meaning


def meaning_in_company(column: Column, names: set[str]) -> str:
    """What a short name stands for beside these others, among which are analytes."""
    if column.name in ("TH", "T.H.") and names & {"Ca", "Mg"}:  # Total hardness, as thorium would be Th.
        return vocabulary.TOTAL
    if column.name.lower() == "mo" and not column.heading.unit and _YEARS & set(map(str.lower, names)):
        months = column.cells.numbers[column.cells.kinds > Kind.MISSING]
        return vocabulary.DATE if np.isin(months, range(1, 13)).all() else ""
    letter = column.heading.stem.lower()
    if len(letter) != 1 or is_content_unit(column.heading.unit):
        return ""
    partner = _PARTNERS.get(letter, "")
    return vocabulary.COORDINATE if {partner, partner.upper()} & names else _LETTERS.get(letter, "")
