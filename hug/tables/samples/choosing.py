"""Which columns are tracers."""

from collections.abc import Sequence

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.analytes import FORMULAS, analyte_of
from hug.tables.chemistry.tracers import find_carrier
from hug.tables.grid.cells import Kind
from hug.tables.limits import MAX_TRACERS
from hug.tables.samples.evidence import Evidence, chemistry_of, meaning_in_company, meaning_of_column, weigh
from hug.tables.samples.identifiers import holds_dates, numbers_rows, was_measured
from hug.tables.samples.measurements import Measurements, measure
from hug.tables.samples.redundancy import derivation_of, holds_codes, repetition_of
from hug.tables.table import vocabulary
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import find, matches, split_names
from hug.tables.table.vocabulary import is_placeholder

_MAJOR_IONS = {"Na", "K", "Ca", "Mg", "Cl", "SO4", "HCO3", "Alk"}
_SUMS = {"", "NOx", "DIN", "TN", "TDN", "TDS", "N"}
"""Analytes that a laboratory may have added up from others."""
_MOSTLY_EMPTY = "mostly empty"
UNRECOGNISED = "not recognised as a tracer"
_IN_RESERVE = (vocabulary.TOTAL, vocabulary.ISOTOPE_RATIO)

Choice = tuple[list[Measurements], dict[str, str]]
"""The tracers, and the reason for leaving out each other column."""


def choose(columns: list[Column], wanted: str | Sequence[str] | None, decimals: Decimals, account: Account) -> Choice:
    """The tracers that the user named, or those that there is evidence for, with any that the user added as +NAME."""
    if wanted is None:
        return _choose_automatically(columns, [], decimals, account)
    headings = [column.heading for column in columns]
    names = split_names(headings, wanted)
    usual: list[Measurements] = []
    if not names or not names[0].startswith("+") or matches(headings, names[0]):
        added, left_out = _choose_named(columns, names, decimals)
    else:
        added, _ = _choose_named(columns, [name.removeprefix("+") for name in names], decimals)
        usual, left_out = _choose_automatically(columns, [tracer.column for tracer in added], decimals, account)
        require_few_tracers([tracer.column.name for tracer in usual + added])
    warn_of_unsuitable([tracer.column for tracer in added], account, [tracer.column for tracer in usual])
    return usual + added, left_out


def _choose_named(columns: list[Column], names: list[str], decimals: Decimals) -> Choice:
    if not names:
        raise HugError("--tracers names no column. Give names separated by commas, or leave the option out.")
    require_few_tracers(names)
    places = [find([column.heading for column in columns], name) for name in names]
    tracers = []
    for count, place in enumerate(places):
        column = columns[place]
        if place in places[:count]:
            raise HugError(f"--tracers names {column.name} twice. Name each once.")
        if not column.count(Kind.TEXT):
            raise HugError(f"{column.name} has no values in these samples. Leave it out of --tracers.")
        tracers.append(measure(column, decimals, strict=True))
    return tracers, {column.name: _why_unnamed(column) for place, column in enumerate(columns) if place not in places}


def _why_unnamed(column: Column) -> str:
    """An id or a date is no tracer whatever the user names."""
    reason = _not_numbers(column, Account()) or meaning_of_column(column)
    return "not in --tracers" if reason in ("", *_IN_RESERVE) else reason


def warn_of_unsuitable(chosen: Sequence[Column], account: Account, others: Sequence[Column] = ()) -> None:
    """Warn of columns that the user chose, beside `others`, and that would otherwise have been left out."""
    for column in chosen:
        meaning = meaning_of_column(column)
        if meaning == vocabulary.ISOTOPE_RATIO and _is_carried(column, [*chosen, *others]):
            continue
        if meaning in vocabulary.BENDS_MIXING_LINES:
            account.warnings.append(
                f"{column.name} is {meaning}. It bends mixing lines and can distort the sources, so leave it out of "
                "the tracers if you can."
            )
        elif meaning and meaning != vocabulary.TOTAL:
            account.warnings.append(
                f"{column.name} is used as a tracer, but it looks like {meaning}. Check that it is one."
            )


def _is_carried(ratio: Column, tracers: Sequence[Column]) -> bool:
    return find_carrier([chemistry_of(column) for column in tracers], chemistry_of(ratio)) is not None


def require_few_tracers(names: Sequence[str]) -> None:
    """Refuse more tracers than the models take."""
    if len(names) > MAX_TRACERS:
        raise HugError(
            f"There are more tracers than the limit of {MAX_TRACERS}. "
            f"Choose among them with --tracers: {listed(names, 100)}."
        )


def _choose_automatically(columns: list[Column], named: list[Column], decimals: Decimals, account: Account) -> Choice:
    added = {column.name for column in named}
    analytes = {chemistry_of(column).analyte for column in columns if column.is_numeric and len(column.name) > 1} - {""}
    reasons = _ruled_out(columns, bool(analytes), account)
    wanted = [column for column in columns if reasons[column.name] in ("", *_IN_RESERVE) and column.name not in added]
    evidence = weigh(wanted)
    is_recognised = sum(map(bool, evidence.values())) >= 2 and max(evidence.values()) >= Evidence.UNIT
    for column in wanted if is_recognised else ():
        reasons[column.name] = reasons[column.name] or ("" if evidence[column.name] else UNRECOGNISED)
    wanted = [column for column in wanted if reasons[column.name] != UNRECOGNISED]
    found, errors = _measure_all(wanted, reasons, is_recognised, decimals)
    _drop_redundant(found, evidence, reasons)
    sure = named + [tracer.column for name, tracer in found.items() if not reasons[name]]
    for name, tracer in found.items():
        if reasons[name] == vocabulary.ISOTOPE_RATIO and _is_carried(tracer.column, sure):
            reasons[name] = ""
    _readmit([*found, *errors], reasons, analytes, account)
    if is_recognised:
        _keep_best([column for column in wanted if not reasons[column.name]], evidence, len(added), reasons, account)
    # Trouble in a column stops the reading only now that the column is known to be needed.
    if error := next((error for name, error in errors.items() if not reasons[name]), None):
        raise error
    tracers = [tracer for name, tracer in found.items() if not reasons[name]]
    left_out = {name: reason for name, reason in reasons.items() if reason and name not in added}
    if not tracers and not added:
        why = listed([f"{name} ({reason})" for name, reason in reasons.items()], 12)
        raise HugError(f"No column can serve as a tracer: {why}. Name some with --tracers.")
    require_few_tracers([tracer.column.name for tracer in tracers])
    _mention_sparse_ions([column for column in wanted if reasons[column.name] == _MOSTLY_EMPTY], tracers, account)
    if unrecognised := [name for name, reason in left_out.items() if reason == UNRECOGNISED]:
        account.notes.append(
            "A column with neither an analyte's name nor a unit of concentration is not recognised as a tracer. "
            f"To use one, add it as in --tracers {quoted('+' + unrecognised[0])}."
        )
    return tracers, left_out


def _ruled_out(columns: list[Column], has_analytes: bool, account: Account) -> dict[str, str]:
    """For each column, why its cells or its heading rule it out; empty if they do not."""
    company = {column.name for column in columns}
    reasons = {
        column.name: _not_numbers(column, account)
        or meaning_of_column(column)
        or (meaning_in_company(column, company) if has_analytes else "")
        for column in columns
    }
    if not columns[0].role and numbers_rows(columns):
        reasons[columns[0].name] = "row numbers"
    return reasons


def _not_numbers(column: Column, account: Account) -> str:
    if column.role or not column.count(Kind.TEXT):
        return column.role or "empty"
    if holds_dates(column):
        return vocabulary.DATE
    if column.is_numeric:
        return ""
    if was_measured(column):
        sample = int(np.argmax(column.cells.kinds == Kind.TEXT))
        (account.notes if meaning_of_column(column) else account.warnings).append(
            f"{column.name} was left out, because most of its cells are not numbers, such as "
            f"{quoted(column.cells.text[sample], 30)} in {column.locate(sample)}. Correct them if you need it."
        )
    return "text"


def _measure_all(
    wanted: list[Column], reasons: dict[str, str], is_recognised: bool, decimals: Decimals
) -> tuple[dict[str, Measurements], dict[str, HugError]]:
    """The columns that have enough to say, and those that cannot be read. The others are given a reason."""
    counts = sorted((column.count(Kind.UNDETECTED) for column in wanted), reverse=True)
    # An agency measures conductivity on far more visits than it takes a bottle.
    fullest = min(counts[: 3 if any(column.is_gathered for column in wanted) else 1], default=0)
    found, errors = {}, {}
    for column in wanted:
        if not (flaw := _too_sparse(column, fullest)):
            try:
                tracer = measure(column, decimals, strict=False)
            except HugError as error:
                errors[column.name] = error
            else:
                if not (flaw := _uninformative(tracer, fullest)):
                    found[column.name] = tracer
        reasons[column.name] = flaw or reasons[column.name]
        if len(found) > 4 * MAX_TRACERS and not is_recognised:  # No need to read the rest.
            require_few_tracers([other.name for other in wanted])
    for column in wanted:
        if column.rival and not reasons.get(column.rival, "absent") and reasons[column.name] in ("", *_IN_RESERVE):
            reasons[column.name] = f"{column.rival} is preferred"
            found.pop(column.name, None)
    return found, errors


def _is_variable(column: Column) -> bool:
    """A file of x1, x2, ... was made for this analysis, so its columns and its gaps are meant."""
    return column.is_named and is_placeholder(column.name) and not analyte_of(column.name) and not column.description


def _least_share(column: Column) -> float:
    return 0.1 if _is_variable(column) else 0.5


def _too_sparse(column: Column, fullest: int) -> str:
    filled, measured = column.count(Kind.UNDETECTED), column.count(Kind.NUMBER)
    if not measured:
        return "never above the detection limit" if not column.count(Kind.ABOVE) else "never within range"
    if filled < fullest * _least_share(column):
        return _MOSTLY_EMPTY
    return "mostly below the detection limit" if measured < filled * _least_share(column) / 2 else ""


def _uninformative(tracer: Measurements, fullest: int) -> str:
    measured = tracer.values[~np.isnan(tracer.values)]
    if len(measured) + tracer.censored.sum() < fullest * _least_share(tracer.column):
        return _MOSTLY_EMPTY
    is_constant = len(measured) > 1 and measured.min() == measured.max() and not tracer.censored.any()
    return "constant" if is_constant else ""


def _drop_redundant(found: dict[str, Measurements], evidence: dict[str, Evidence], reasons: dict[str, str]) -> None:
    """Judge by the values, wherever the name leaves room for doubt."""
    kept: list[Measurements] = []
    plain = {
        name: tracer
        for name, tracer in found.items()
        if not reasons[name] and evidence[name] == Evidence.NAME and chemistry_of(tracer.column).analyte not in _SUMS
    }
    for name, tracer in found.items():
        column, flaw = tracer.column, repetition_of(tracer, kept)
        is_element = chemistry_of(column).analyte in FORMULAS - _SUMS
        if not (flaw or reasons[name] or name in plain or is_element or _is_variable(column) or not column.is_named):
            if evidence[name] < Evidence.UNIT and holds_codes(tracer):
                flaw = "codes, as it holds only a few small whole numbers"
            else:
                terms = {other.column.name for other in kept} | plain.keys()
                flaw = derivation_of(tracer, [other for key, other in found.items() if key in terms])
        reasons[name] = flaw or reasons[name]
        if not reasons[name]:
            kept.append(tracer)


def _readmit(names: list[str], reasons: dict[str, str], analytes: set[str], account: Account) -> None:
    """Totals count when their parts are absent, and isotope ratios with no carrier when there is too little else."""
    sure = sum(not reasons[name] for name in names)
    has_parts = len(analytes & _MAJOR_IONS) >= 3 or {"Ca", "Mg"} <= analytes
    for name in names:
        if reasons[name] == vocabulary.TOTAL and not has_parts and name.lower() not in ("total", "sum"):
            reasons[name] = ""
        elif reasons[name] == vocabulary.ISOTOPE_RATIO and sure < 3:
            reasons[name] = ""
            account.warnings.append(
                f"{name} is {vocabulary.ISOTOPE_RATIO}. It is used because there are few other tracers. Add the "
                "concentration of its element if you have it."
            )


def _keep_best(
    columns: list[Column], evidence: dict[str, Evidence], taken: int, reasons: dict[str, str], account: Account
) -> None:
    """Of more analytes than the models take, keep those known by name, and among those the most often measured."""
    ranked = sorted(columns, key=lambda column: (evidence[column.name], column.count(Kind.NUMBER)), reverse=True)
    if surplus := ranked[MAX_TRACERS - taken :]:
        reasons |= dict.fromkeys((column.name for column in surplus), f"beyond the limit of {MAX_TRACERS} tracers")
        account.warnings.append(
            f"{len(columns):,} columns could be tracers, and the limit is {MAX_TRACERS}. Those known by name were "
            "kept first, and then those with the most values. --tracers chooses others."
        )


def _mention_sparse_ions(sparse: list[Column], tracers: list[Measurements], account: Account) -> None:
    """The major ions are usually the best tracers, even if only some samples have them."""
    unused = _MAJOR_IONS - {chemistry_of(tracer.column).analyte for tracer in tracers}
    ions = [
        f"{column.name}{f' ({analyte})' if column.description else ''} in {column.count(Kind.UNDETECTED):,}"
        for column in sparse
        if (analyte := chemistry_of(column).analyte) in unused
        and (column.is_gathered or column.count(Kind.UNDETECTED) >= len(column.rows) / 5)
    ]
    if ions:
        account.warnings.append(
            f"Some major ions were left out, because few of the {len(sparse[0].rows):,} samples have them: "
            f"{listed(ions)}. To use them, name them in --tracers."
        )
