"""Space-separated text, where a space may also lie inside a field and an empty field leaves no trace."""

import re
from itertools import pairwise

import numpy as np

from hug.tables.chemistry.units import is_unit
from hug.tables.grid.cells import PLAIN_NUMBER, Kind, interpret

_FIELD = re.compile(r""""((?:[^"\\]|\\.|"")*+)"(?![^ \t])|([<>] [0-9.][^ \t]*|\([^()]{1,30}\)(?![^ \t])|[^ \t]+)""")
_NEEDS_CARE = re.compile(r"""["(\[<>\xa0\u202f\u2009]""")
_LONGEST_LINE = 4096


def split_on_spaces(line: str) -> list[str]:
    """The fields of a line. Quoted text, ``< 0.5`` and ``Cl (mg/L)`` each stay whole."""
    if not _NEEDS_CARE.search(line):
        return line.split()
    fields: list[str] = []
    for in_quotes, plain in _FIELD.findall(line):
        if plain.startswith(("(", "[")) and fields and is_unit(plain) and not _ends_in_unit(fields):
            fields[-1] += f" {plain}"
        else:
            fields.append(plain or in_quotes.replace('""', '"').replace('\\"', '"'))
    return fields


def _ends_in_unit(fields: list[str]) -> bool:
    return fields[-1].endswith((")", "]")) or fields[-1] == "-"


def aligned(lines: list[str], rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]] | None:
    """The rows cut again, if the text is laid out in columns."""
    if not any("  " in line or "\t" in line for line in lines):
        return None
    numeric = [index for index, (_, fields) in enumerate(rows) if PLAIN_NUMBER.fullmatch(fields[-1])]
    if not numeric:
        return None
    first, stop = max(numeric[0] - 1, 0), numeric[-1] + 1
    while stop < len(rows) and any(map(PLAIN_NUMBER.fullmatch, rows[stop][1][1:])):
        stop += 1
    table = [lines[number - 1].expandtabs() for number, _ in rows[first:stop]]
    if max(map(len, table)) > _LONGEST_LINE or not any("  " in line for line in table) or '"' in table[0]:
        return None
    cut = [re.split("  +", line.strip()) for line in table]
    if len(set(map(len, cut))) > 1:
        is_even = len({len(fields) for _, fields in rows[first:stop]}) == 1
        cut = [] if is_even else _cut_by_position(table)
    if not cut or len(cut[0]) < 2 or any(_holds_two_fields(cell) for fields in cut for cell in fields):
        return None
    numbered = [(number, fields) for (number, _), fields in zip(rows[first:stop], cut, strict=True)]
    titles = [(number, re.split("  +", lines[number - 1].strip())) for number, _ in rows[:first]]
    return titles + numbered + [(number, [lines[number - 1]]) for number, _ in rows[stop:]]


def _cut_by_position(table: list[str]) -> list[list[str]]:
    inked = np.zeros(max(map(len, table)), np.bool_)
    for line in table:
        inked[: len(line)] |= np.frombuffer(line.encode("ascii", "replace"), np.uint8) != ord(" ")
    starts = np.flatnonzero(inked & ~np.r_[False, inked[:-1]]).tolist()
    # Words with no name above them go on the field before: "Well 12" under "Sample".
    starts = [
        start for start, end in pairwise([*starts, len(inked)]) if table[0][start:end].strip() or start == starts[0]
    ]
    spans = list(pairwise([*starts, None]))
    return [[line[start:end].strip() for start, end in spans] for line in table]


def _holds_two_fields(cell: str) -> bool:
    return "  " in cell or (
        " " in cell and sum(interpret(word).kind != Kind.TEXT for word in cell.lstrip("<> ").split()) > 1
    )
