"""What the word at the start of a row says about it."""

import re

import numpy as np

from hug._typing import Bools, Ints
from hug.tables.grid.cells import Kind
from hug.tables.grid.recognition import matching
from hug.tables.grid.rectangle import Grid, Texts

_TAIL = r"(?: ?[(\[].*| values?)?[.:]? ?"
LIMIT = re.compile(
    r"(?:[mi]dl|l\.?o\.?[dqr]|[mp]ql|mrl|lld"
    r"|(?:(?!below|under)\w+ )?(?:det(?:ection|\.)?|report(?:ing)?|quanti\w+) ?(?:limit|level)"
    r"|l[ií]mite?s? (?:of|de) (?:d[ée]te|quant|cuant|report)\w+|(?:nachweis|bestimmungs)grenze|nwg)s?" + _TAIL,
    re.I,
)
_SUMMARY = re.compile(
    r"(?:(?:(?:arithmetic|geometric|weighted|overall|grand|group|site) )?(?:mean|average)|avg|median|m[ií]nimum"
    r"|m[aá]ximum|(?:rel(?:ative|\.)? ?|% ?)?st(?:andar)?d?\.? ?(?:dev|err)\w*"
    r"|variance|skewness|kurtosis|moyenne|m[ée]diane|[ée]cart.type"
    r"|(?:rel\w*\.? ?)?st(?:andar)?d?\.? ?abw\w*|desv\w*\.? (?:est|t[ií]p|pad)\w*|gemiddelde|coef\w*\.? of var\w*"
    r"|mittelwert|promedio|\d+(?:th|st|nd)? percentile|(?:sub|grand )totals?"
    r"|(?:who|epa|usepa|bis|eu)\b.*(?:limit|standard|\(\d{4}).*|.*(?:guideline|permissible|drinking water standard).*"
    r"|precision|accuracy|uncertainty|method(?: code)?|cas(?: no| number| rn)?|molar mass|atomic (?:mass|weight))"
    + _TAIL,
    re.I,
)
# These could as well be codes of sites, so they count only at the edge of the table, or next to a sure one.
_SHORT_LIMIT = re.compile(r"(?:d\.?l|r\.?l|l\.?[dq]|ql|bg)" + _TAIL, re.I)
_LAST_WORD = re.compile(r"(?:totals?|sum|summe|somme|gesamt|min|max|count|who|mcl)" + _TAIL, re.I)
_SHORT_SUMMARY = re.compile(r"(?:[12]? ?s\.?[de]|std|%? ?rsd ?%?|cv ?%?|n|range|mode|media|q[13]|\d\d?%)" + _TAIL, re.I)

UNITS = re.compile(r"[#(\[ ]*(?:units?|unités?|unidad(?:es)?|einheit(?:en)?)[:)\]]?", re.I)
ABOUT_THE_TABLE = re.compile(
    r"(?:notes?|comments?|remarks?|legend|key|abbreviations?|end|methods?|analy\w+|parameters?|fraction|technique"
    r"|instrument|laboratory|lab|symbol|formula|description|cas|type|date|name|id)\b(?!.*\d$).*",
    re.I,
)
EDGE = 20
"""How many rows at either end of a table are looked at closely."""


def labels_of(grid: Grid, rows: Ints) -> Texts:
    """Each row's first word, or its first cell if it has no words."""
    kinds = grid.cells.kinds[rows]
    is_word = kinds == Kind.TEXT
    first = (kinds > Kind.EMPTY).argmax(axis=1)
    labels: Texts = grid.cells.text[rows, np.where(is_word.any(axis=1), is_word.argmax(axis=1), first)]
    # LOD is a result among numbers and a label in the margin, where other words may come before it.
    places = [*range(min(len(rows), 5)), *range(max(5, len(rows) - 5), len(rows))]
    has_numbers = (grid.cells.kinds[rows[0] : rows[0] + 1000] >= Kind.BELOW).any(axis=0)
    for place in places:
        row = grid.cells.text[rows[place]]
        stop = max(int(has_numbers.argmax()), first[place] + 1)
        labels[place] = next((text for text in row[:stop] if len(text) < 80 and LIMIT.fullmatch(text)), labels[place])
    return labels


def label_of(grid: Grid, row: int) -> str:
    """One row's label."""
    return str(labels_of(grid, np.array([row]))[0])


def shape_of(label: str) -> str:
    """``W-12`` and ``GW-3`` have one shape."""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", label[:100]))


def limits_and_summaries(labels: Texts, has_results: Bools, is_unnamed: bool) -> tuple[Bools, Bools]:
    """Which rows are labelled as detection limits, and which as summaries."""
    limits, summaries = (matching(pattern, labels.tolist()) & has_results for pattern in (LIMIT, _SUMMARY))
    places = np.flatnonzero(has_results).tolist()
    for edge in (places[:EDGE], places[: -EDGE - 1 : -1]):
        run: list[int] = []
        for place in edge:
            if not (limits[place] or summaries[place] or _is_short(labels[place], _SHORT_LIMIT)):
                break
            run.append(place)
        is_sure = summaries[run].any() or any(_LAST_WORD.fullmatch(labels[place]) for place in run)
        for place in run:
            if np.count_nonzero(labels == labels[place]) == 1 and not limits[place] and not summaries[place]:
                limits[place] = bool(_SHORT_LIMIT.fullmatch(labels[place]))
                summaries[place] = not limits[place] and is_sure
    # Under each group of samples, SD and Max may follow Mean.
    for place in np.flatnonzero(summaries).tolist():
        for step in (1, -1):
            near = place + step
            while 0 <= near < len(labels) and not summaries[near] and _is_short(labels[near]):
                summaries[near] = True
                near += step
    if not (has_results & ~limits & ~summaries).any():  # A table of means has no other samples.
        summaries[:] = False
    if is_unnamed:  # Where samples have no names, LOD further down is a first result.
        is_code = np.isin([label.upper() for label in labels[limits]], ("LOD", "LOQ"))
        limits[np.flatnonzero(limits)[is_code & ~np.isin(np.flatnonzero(limits), places[:2])]] = False
    return limits, summaries


def _is_short(label: str, *others: re.Pattern[str]) -> bool:
    return label.endswith(":") or any(
        pattern.fullmatch(label[:80]) for pattern in (_LAST_WORD, _SHORT_SUMMARY, *others)
    )
