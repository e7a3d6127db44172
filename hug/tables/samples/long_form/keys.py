"""The columns that tell one sample from another."""

import re

import numpy as np

from hug._typing import Ints
from hug.tables.grid.cells import Kind
from hug.tables.samples.identifiers import holds_dates
from hug.tables.samples.long_form.grouping import codes_of, count_of, crossed
from hug.tables.table.columns import Column
from hug.tables.table.vocabulary import COORDINATE, DATE, DEPTH, LIMIT_WORDS, meaning_of_name, words_of

_NAME = r"(?:ids?|identifier|identifiant|name|nm|codes?|cd|no|nr|number|num|ref|reference|notation|nom|nombre|codigo)"
_SAMPLE = re.compile(
    rf"(?:(?:{_NAME}|field|client|customer|sys|activity|de|la) )*"
    rf"(?:sample|samp|activity|echantillon|prelevement|muestra|proben?|amostra|campione|monster|проба)(?: ?{_NAME})*"
)
_SITE = re.compile(
    r"\b(?:(?:site|station|well|location|loc|borehole)(?:id|name|code|no)?|bore|spring|locality|sampling ?point"
    r"|sample point|point|estacion|estacao|stazione|sitio|pozo|puits|punto|ponto|\w*stelle\w*|meetpunt|locatie)\b"
)
_OF_THE_ANALYSIS = re.compile(
    r"anal[yiá]|prep|receiv|recep|eingang|report|extract|digest|updat|chang|modif|creat|publi|valid|enter|approv|\blab"
    r"|\brun\b|\btest|method|batch|bottle|container|instrument|equipment|dilution|basis|comment|remark|\bnotes?\b"
    r"|qualif|flag|status|zone|units?\b|uncert|\bcas\b"
)
_GAIN = 1.5
"""How many repeated analytes a column must part for each sample that it adds. Numbering the results parts one."""


def names_samples(column: Column) -> bool:
    """Whether a column is headed as the samples' own ids. A laboratory's number may differ from bottle to bottle."""
    return bool(_SAMPLE.fullmatch(words_of(column.name)))


def names_sites(column: Column) -> bool:
    """Whether a column is headed as saying something of the site."""
    words = words_of(column.name)
    return bool(_SITE.search(words)) and not _OF_THE_ANALYSIS.search(words)


def find_keys(columns: list[Column], given: list[Column], analyses: Ints) -> list[Column]:
    """The columns that together identify a sample, beginning with those `given`.

    `analyses` has a code for what each row measured.
    Headers give sites, samples, times and depths. Any other column counts if it parts rows that would otherwise give
    one analyte twice for a sample, and does not tear samples apart as methods and dates of analysis do.
    """
    rows = len(analyses)
    codes = {column.name: codes_of(column.cells.text.tolist()) for column in columns}
    others = [column for column in columns if column not in given]
    headed = list(filter(_is_headed_as_key, others))
    others = [column for column in others if column not in headed and not LIMIT_WORDS.search(words_of(column.name))]
    # A column that differs in every row names results, whatever its header, unless each sample has just one.
    most = rows if count_of(analyses) == 1 else rows - 1
    others = [column for column in others if 1 < count_of(codes[column.name]) <= most]
    headed = given + ([key for key in headed if count_of(codes[key.name]) <= most or not names_samples(key)] or headed)

    def groups_by(keys: list[Column]) -> Ints:
        groups = np.zeros(rows, np.int64)
        for key in keys:
            groups = crossed(groups, codes[key.name])
        return groups

    def gain(groups: Ints, column: Column) -> float:
        """As a share of the least that makes it a key."""
        finer = crossed(groups, codes[column.name])
        parted = count_of(crossed(finer, analyses)) - count_of(crossed(groups, analyses))
        is_date = holds_dates(column) and not _OF_THE_ANALYSIS.search(words_of(column.name))
        least = 0.5 if is_date else min(_GAIN, count_of(analyses))
        return parted / max(1, count_of(finer) - count_of(groups)) / least

    found: list[Column] = []
    groups = groups_by(headed)
    while others and count_of(crossed(groups, analyses)) < rows:
        gains = [gain(groups, column) for column in others]
        if max(gains) < 1:
            break
        found.append(others.pop(int(np.argmax(gains))))
        groups = crossed(groups, codes[found[-1].name])
    for key in list(found):  # What seemed to help before the true keys were found.
        rest = [other for other in found if other is not key]
        coarser = groups_by(headed + rest)
        if count_of(coarser) < count_of(groups) and gain(coarser, key) < 1:
            found, groups = rest, coarser
    if not any(names_samples(key) or names_sites(key) for key in headed):
        found += [column for column in others if _may_name_sites(column, codes[column.name], groups)]
    return headed + found


def _is_headed_as_key(column: Column) -> bool:
    is_occasion = meaning_of_name(column.name) in (DATE, DEPTH, COORDINATE)
    is_of_the_sample = is_occasion and not _OF_THE_ANALYSIS.search(words_of(column.name))
    return is_of_the_sample or names_samples(column) or names_sites(column)


def _may_name_sites(column: Column, codes: Ints, groups: Ints) -> bool:
    """Two sites that share a date and no analyte repeat nothing. Their column is the same throughout most samples."""
    if column.count(Kind.MISSING) < len(codes) or _OF_THE_ANALYSIS.search(words_of(column.name)):
        return False
    return count_of(crossed(groups, codes)) <= 1.34 * count_of(groups)
