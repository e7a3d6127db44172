"""Each row's result, with what its other cells say of it: remarks, limit, unit, basis and fraction."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hug._wording import listed
from hug.tables.account import Account
from hug.tables.agencies.lookup import codes_under, usgs_parameter
from hug.tables.chemistry.analytes import formula_of, fraction_in
from hug.tables.chemistry.quantities import quantity_of
from hug.tables.chemistry.units import bare
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Texts, texts
from hug.tables.samples.long_form.limits import with_limits
from hug.tables.table.codes import Verdict, is_yes_or_no, qualify, reader_of, verdict_of_phrase
from hug.tables.table.columns import Column
from hug.tables.table.names import tidy
from hug.tables.table.roles import Roles
from hug.tables.table.vocabulary import LIMIT_WORDS, words_of

_REMARKS = re.compile(r"remar[kq]|flag|qualif|\bqual\b|^q$|condition|\bsign\b|prefix|operator|vorzeichen|symbo")
_FREE_TEXT = re.compile(r"comm?ent|kommentar|\bnotes?\b|descr|\btype\b|\bname\b")
_FRACTION = re.compile(r"fra[ck]\w*|filt\w*|total or dissolved|\bt d\b|\bphase\b")
_FRACTION_CODES = {"D": "dissolved", "F": "dissolved", "T": "total", "U": "total", "TR": "total", "N": "", "NA": ""}
_IS_FILTERED = dict.fromkeys(("Y", "YES", "TRUE"), "dissolved") | dict.fromkeys(("N", "NO", "FALSE"), "total")
_BASIS = re.compile(r"speciation|expressed|reported as|hoedanigheid|^as$|^basis$")
_AS = re.compile(r"(?i)(?:as|als|en|como|uitgedrukt in) ")
_OF_HOSTS = re.compile(r"usgs ?p ?code|^(?:p|parm|parameter) ?(?:cd|code)$|speciation|method specification")
_HOST = re.compile(r"(?:^of|\d(?: ratio)? (?:of|in)) (.+)")
_VALUES_JUDGED = 50


class Results(NamedTuple):
    """One of each for every row."""

    column: Column
    units: Texts
    """With the basis, as in ``mg/L as N``."""
    fractions: Texts
    """``dissolved``, ``total``, the file's own word for another, or empty."""
    hosts: Texts
    """The compound in which an isotope was measured, if another column than the analyte's says it: ``nitrate``."""
    used: set[str]
    """The names of the columns that these came from."""


def read_results(columns: list[Column], roles: Roles, account: Account) -> Results:
    """Put together what the columns say."""
    by_name = {column.name: column for column in columns}
    results = by_name[roles.result]
    others = [column for column in columns if column.name not in roles and column.cells.kinds.any()]
    fractions, bases = next(filter(_holds_fractions, others), None), next(filter(_holds_bases, others), None)
    remarks = []
    for column in others:
        if column is not fractions and (read := _reader(column)):
            results = qualify(results, column, read)
            remarks.append(column)
    units = _mapped(by_name.get(roles.unit), bare, len(results.rows))
    limits = [column for column in others if column.is_numeric and LIMIT_WORDS.search(words_of(column.name))]
    limits = [column for column in limits if column not in remarks]
    results = with_limits(results, units, sorted(limits, key=lambda column: column.name), others)
    pairs = list(zip(units.tolist(), _mapped(bases, _basis, len(units)).tolist(), strict=True))
    spelt = {pair: _with_basis(pair[0] or results.heading.unit, pair[1]) for pair in set(pairs)}
    if remarks:
        account.notes.append(
            f"Remarks, such as < or a quality flag, were read from {listed([column.name for column in remarks])}."
        )
    used = {*roles, *(column.name for column in (fractions, bases, *remarks, *limits) if column)}
    units = texts([spelt[pair] for pair in pairs])
    return Results(results, units, _fractions_in(fractions, len(units)), _hosts(others, len(units)), used)


def _hosts(columns: list[Column], count: int) -> Texts:
    """WQX has one name for the δ18O of water, nitrate and sulfate. A parameter code or "of NO3" parts them."""

    def host_in(text: str) -> str:
        substance, _ = (text.isdecimal() and usgs_parameter(f"p{text.zfill(5)}")) or (text, "")
        return found[1] if (found := _HOST.search(substance)) else ""

    hosts = np.full(count, "", object)
    for column in (column for column in columns if _OF_HOSTS.search(words_of(column.name))):
        hosts = np.where(hosts != "", hosts, column.mapped(host_in))
    return hosts


def _mapped(column: Column | None, read: Callable[[str], str], count: int) -> Texts:
    return np.full(count, "", object) if column is None else column.mapped(read)


def _few_words(column: Column) -> set[str]:
    """What a column says, if it says few different things."""
    said = set(column.cells.text[column.cells.kinds > Kind.MISSING].tolist())
    return set(map(tidy, said)) if len(said) <= _VALUES_JUDGED else set()


def _holds_fractions(column: Column) -> bool:
    said, words = _few_words(column), words_of(column.name)
    if _FRACTION.search(words):
        return bool(said) and not column.is_numeric
    is_plain = [bool(fraction_in(text)) and len(text.split()) <= 2 for text in said]
    return 2 * sum(is_plain) > len(said) or said == {"D", "T"}


def _fractions_in(column: Column | None, count: int) -> Texts:
    """N is no under Filtered, and not applicable under Fraction."""
    answers = _IS_FILTERED if column and "filt" in words_of(column.name) else {}
    return _mapped(column, lambda text: answers.get(text.upper()) or _fraction(text), count)


def _fraction(text: str) -> str:
    if re.search(r"(?i)suspen|sediment|particul", text):
        return text.lower()
    return _FRACTION_CODES.get(text.upper(), fraction_in(text) or bare(text).lower())


def _holds_bases(column: Column) -> bool:
    said = _few_words(column)
    is_headed = bool(_BASIS.search(words_of(column.name)))
    return any(_basis(text) if is_headed else _AS.match(text) and formula_of(_basis(text)) for text in said)


def _basis(text: str) -> str:
    stated = _AS.match(text)
    return (formula_of(text[stated.end() :]) or text[stated.end() :]) if stated else formula_of(text)


def _with_basis(unit: str, basis: str) -> str:
    quantity = quantity_of(unit)
    return f"{unit} as {basis}" if basis and quantity and quantity.of == "g" and not quantity.basis else unit


def _reader(column: Column) -> Callable[[str], Verdict | None] | None:
    """How to read a column as remarks, if it holds any. U or ND counts only where remarks are expected."""
    words = words_of(column.name)
    said = set(column.cells.text[column.cells.kinds > Kind.MISSING].tolist())
    if is_yes_or_no(column.name) or codes_under("remarks", words):
        read = reader_of(column)
    elif column.count(Kind.BELOW) or _FREE_TEXT.search(words) or len(said) > 10 * _VALUES_JUDGED:
        return None
    else:
        are_flags = column.count(Kind.MISSING) < len(column.rows) and all(len(text) <= 3 for text in said)
        read = reader_of(column) if _REMARKS.search(words) or (are_flags and "U" in said) else verdict_of_phrase
    return read if any(map(read, said)) else None
