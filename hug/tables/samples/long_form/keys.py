"""The columns that tell one sample from another."""

import re
from collections import defaultdict
from functools import cache, partial, reduce

import numpy as np

from hug._typing import Bools, Ints
from hug.tables.chemistry.analytes import fold
from hug.tables.grid.cells import Kind
from hug.tables.samples.identifiers import holds_dates
from hug.tables.samples.long_form.grouping import codes_of, count_of, crossed, first_rows, rows_by_group
from hug.tables.table.columns import Column
from hug.tables.table.names import tidy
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
_OCCASIONS = (DATE, DEPTH, COORDINATE)
_GAIN = 1.5
"""How many repeated analytes a column must part for each sample that it adds. Numbering the results parts one."""
_GAIN_OF_A_DATE = 0.5
"""Less is asked of a date, since two visits may share few analytes."""


def names_samples(column: Column) -> bool:
    """Whether a column is headed as the samples' own ids. A laboratory's number may differ from bottle to bottle."""
    return bool(_SAMPLE.fullmatch(words_of(column.name)))


def names_sites(column: Column) -> bool:
    """Whether a column is headed as saying something of the site."""
    words = words_of(column.name)
    return bool(_SITE.search(words)) and not _OF_THE_ANALYSIS.search(words)


class _Partitions:
    """The ways in which columns divide the rows."""

    def __init__(self, analyses: Ints) -> None:
        self._analyses = analyses
        self.codes = cache(partial(_codes_in, loosely=False))

    def by(self, keys: list[Column]) -> Ints:
        return _groups(list(map(self.codes, keys)), len(self._analyses))

    def repeats(self, groups: Ints) -> int:
        """How many rows give an analyte that their group already has."""
        return len(groups) - count_of(crossed(groups, self._analyses))

    def gain(self, groups: Ints, column: Column) -> float:
        """The repeats that a column parts for each group that it adds, as a share of what it takes to be a key."""
        finer = crossed(groups, self.codes(column))
        is_date = holds_dates(column) and not _OF_THE_ANALYSIS.search(words_of(column.name))
        least = _GAIN_OF_A_DATE if is_date else min(_GAIN, count_of(self._analyses))
        return (self.repeats(groups) - self.repeats(finer)) / max(1, count_of(finer) - count_of(groups)) / least

    def names_results(self, column: Column) -> bool:
        """Whether a column differs in every row, though samples have several."""
        return count_of(self.codes(column)) == len(self._analyses) and count_of(self._analyses) > 1


def find_keys(columns: list[Column], given: list[Column], analyses: Ints) -> list[Column]:
    """The columns that together identify a sample, beginning with those `given`.

    `analyses` has a code for what each row measured. Headers give sites, samples, times and depths. Any other column
    counts if it parts rows that would otherwise give one analyte twice for a sample, and does not tear samples apart
    as methods and dates of analysis do.
    """
    partitions = _Partitions(analyses)
    columns = [column for column in columns if column not in given and not LIMIT_WORDS.search(words_of(column.name))]
    named = list(filter(_is_headed_as_key, columns))
    if not any(names_samples(key) or holds_dates(key) for key in given + named):
        dates = [each for each in columns if holds_dates(each) and not _OF_THE_ANALYSIS.search(words_of(each.name))]
        named += dates[:1]
    headed = _sound(named, given, partitions)
    others = [column for column in columns if column not in named and not partitions.names_results(column)]
    others = [column for column in others if count_of(partitions.codes(column)) > 1]
    found = _found_by_cells(others, headed, partitions)
    if not any(map(_names_a_place, headed)) and all(map(holds_dates, found)):
        groups = partitions.by(headed + found)
        others = [column for column in others if column not in found]
        found += [column for column in others if _may_name_sites(column, partitions.codes(column), groups)]
    return headed + found


def _sound(headed: list[Column], given: list[Column], partitions: _Partitions) -> list[Column]:
    """The keys, without those that belie their headers: a peak's time and height, or a sample id for each result."""
    keys = given + ([key for key in headed if not (names_samples(key) and partitions.names_results(key))] or headed)
    varied = [key for key in keys if key not in given and count_of(partitions.codes(key)) > 1]
    occasions = [key for key in varied if not _names_a_place(key)]
    sure = [key for key in keys if key not in occasions or (holds_dates(key) and not any(map(names_samples, keys)))]
    groups = partitions.by(sure)

    def only_tears(key: Column) -> bool:
        finer = crossed(groups, partitions.codes(key))
        return count_of(finer) >= 2 * count_of(groups) and not partitions.repeats(groups)

    return [key for key in keys if key in sure or not (sure and only_tears(key))]


def _found_by_cells(columns: list[Column], headed: list[Column], partitions: _Partitions) -> list[Column]:
    found: list[Column] = []
    groups = partitions.by(headed)
    while partitions.repeats(groups):
        gains = {column: partitions.gain(groups, column) for column in columns if column not in found}
        if max(gains.values(), default=0) < 1:
            break
        found.append(max(gains, key=gains.__getitem__))
        groups = crossed(groups, partitions.codes(found[-1]))
    for key in list(found):  # What seemed to help before the true keys were found.
        rest = [other for other in found if other is not key]
        coarser = partitions.by(headed + rest)
        if count_of(coarser) < count_of(groups) and partitions.gain(coarser, key) < 1:
            found, groups = rest, coarser
    return found


def samples_by(keys: list[Column], analyses: Ints) -> Ints:
    """A number for each row's sample, in order of appearance.

    A slip in a key does not tear a sample apart: another letter case, or a depth left out. But such rows are only
    joined if that repeats no analyte, since sites a and A may be two.
    """
    codes = [_codes_in(key, loosely=False) for key in keys]
    samples = _groups(codes, len(analyses))
    for place, key in enumerate(keys):
        mended = _codes_in(key, loosely=True)
        is_given = key.cells.kinds > (Kind.TEXT if key.is_numeric else Kind.MISSING)
        if is_given.all() and count_of(mended) == count_of(codes[place]):
            continue
        rest = _groups(codes[:place] + codes[place + 1 :], len(analyses))
        if len(keys) > 1 and not _names_a_place(key):
            mended = _filled(mended, is_given, rest)
        joined = crossed(rest, mended)
        if count_of(crossed(joined, analyses)) == count_of(crossed(samples, analyses)):
            codes[place], samples = mended, joined
    return codes_of(samples.tolist())


def join_bottles(samples: Ints, keys: list[Column], analyses: Ints) -> Ints:
    """The samples, with those that differ only in their own id joined wherever that repeats no analyte."""
    occasion = [key for key in keys if not names_samples(key)]
    sites = [key for key in occasion if _names_a_place(key)]
    dates = [key for key in occasion if holds_dates(key)]
    if len(occasion) == len(keys) or not sites or not dates:
        return samples
    is_placed = np.logical_and.reduce(
        [np.any([key.cells.kinds > Kind.MISSING for key in each], 0) for each in (sites, dates)]
    )
    visits = _groups([_codes_in(key, loosely=True) for key in occasion], len(samples))
    if count_of(visits) == count_of(samples):
        return samples
    joined = samples.copy()
    by_visit: defaultdict[int, dict[int, set[int]]] = defaultdict(dict)
    for sample, rows in enumerate(rows_by_group(samples)):
        if is_placed[rows].all():
            own, earlier = set(analyses[rows].tolist()), by_visit[visits[rows[0]]]
            first = next((other for other, measured in earlier.items() if measured.isdisjoint(own)), sample)
            earlier.setdefault(first, set()).update(own)
            joined[rows] = first
    return codes_of(joined.tolist())


def _codes_in(column: Column, *, loosely: bool) -> Ints:
    codes = codes_of(column.cells.text.tolist())
    spellings = column.cells.text[first_rows(codes)].tolist()
    return codes_of(fold(text).rstrip(".") if loosely else tidy(text) for text in spellings)[codes]


def _groups(codes: list[Ints], rows: int) -> Ints:
    return reduce(crossed, (each for each in codes if each.any()), np.zeros(rows, np.int64))


def _filled(codes: Ints, is_given: Bools, groups: Ints) -> Ints:
    """Codes in which each gap takes the value of its group, if that has just one."""
    lowest, highest = np.full(count_of(groups), len(codes)), np.full(count_of(groups), -1)
    np.minimum.at(lowest, groups[is_given], codes[is_given])
    np.maximum.at(highest, groups[is_given], codes[is_given])
    return np.where((lowest == highest)[groups], highest[groups], codes)


def _names_a_place(column: Column) -> bool:
    return (names_samples(column) or names_sites(column)) and meaning_of_name(column.name) not in _OCCASIONS


def _is_headed_as_key(column: Column) -> bool:
    is_occasion = meaning_of_name(column.name) in _OCCASIONS
    is_of_the_sample = is_occasion and not _OF_THE_ANALYSIS.search(words_of(column.name))
    return is_of_the_sample or names_samples(column) or names_sites(column)


def _may_name_sites(column: Column, codes: Ints, groups: Ints) -> bool:
    """Two sites that share a date and no analyte repeat nothing. Their column is the same throughout most samples."""
    if column.count(Kind.MISSING) < len(codes) or _OF_THE_ANALYSIS.search(words_of(column.name)):
        return False
    return count_of(crossed(groups, codes)) <= 4 / 3 * count_of(groups)
