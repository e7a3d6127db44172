"""Which tracer of the samples each column gives, and which statistic of it."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from hug._wording import listed
from hug.errors import HugError
from hug.tables.chemistry.analytes import analysis_of, analyte_of
from hug.tables.chemistry.tracers import Tracer, tracer_of
from hug.tables.grid.cells import Kind
from hug.tables.samples.matching import MEASURED, counterparts
from hug.tables.table.columns import Column
from hug.tables.table.names import Heading, heading_of, matches
from hug.tables.table.vocabulary import meaning_of_name
from hug.tables.waters.statistics import CENTRES, SCATTERS, Statistic, joined_splits_of, splits_of, statistic_of


class Part(NamedTuple):
    """A column, as a statistic of something measured."""

    column: Column
    subject: Heading | None
    """None if the heading is only a statistic's word."""
    statistic: Statistic


class Lineup(NamedTuple):
    """The columns of a table of waters, sorted."""

    tracers: dict[int, dict[Statistic, Part]]
    """By the tracer's place among the samples'."""
    counts: Column | None
    """The number of analyses behind each row."""
    spare: list[Part]
    """Statistics that are not used."""
    others: list[Column]


def place_of(heading: Heading, tracers: list[Heading]) -> int | None:
    """The tracer that a heading gives, if it has no rival."""
    return next(iter(counterparts([heading._replace(aliases=())], [_chemistry(heading)], tracers)), None)


def _chemistry(heading: Heading) -> Tracer | None:
    """None for ``Cl_mean`` or ``d18O_sd``, which are about an analyte. ``NO3_N`` is one."""
    tracer = tracer_of(heading.stem, heading.unit)
    words = [
        word
        for _, word in (
            *splits_of(heading.stem + "%" * (heading.unit == "%")),
            *splits_of(heading.stem),
            *joined_splits_of(heading.stem),
        )
    ]
    is_statistic = not analyte_of(heading.stem) and any(word.upper() != tracer.basis for word in words)
    return None if is_statistic or meaning_of_name(heading.stem) not in MEASURED else tracer


def _places(parts: list[Part], tracers: list[Heading]) -> dict[int, int]:
    """The tracer of each part that gives one, by the part's position. Those of one statistic vie for a tracer."""
    places: dict[int, int] = {}
    for statistic in dict.fromkeys(part.statistic for part in parts):
        own = {
            at: subject
            for at, (column, subject, each) in enumerate(parts)
            if each is statistic and subject and not column.role
        }
        subjects, positions = list(own.values()), list(own)
        if statistic in (Statistic.VAGUE, Statistic.OTHER):  # A tracer may have both a min and a max.
            places |= {at: k for at, subject in own.items() if (k := place_of(subject, tracers)) is not None}
        else:
            for at, subject in own.items():
                first = parts[positions[[each.label for each in subjects].index(subject.label)]].column
                if first is not parts[at].column and place_of(subject, tracers) is not None:
                    raise HugError(
                        f"{first.name} and {parts[at].column.name} both give the {statistic.value} of {subject.name}. "
                        "Keep one."
                    )
            found = counterparts(subjects, list(map(_chemistry, subjects)), tracers)
            places |= {positions[at]: k for k, at in found.items()}
    return places


def parts_of(columns: list[Column], tracers: list[Heading]) -> list[Part]:
    """Each column's subject and statistic. One headed only ``sd`` is of the column before it, if all are so."""

    def is_tracer(name: str) -> bool:
        return place_of(heading_of(name), tracers) is not None or bool(tracer_of(name).analyte)

    parts = [_part(column, tracers, is_tracer, "%" * (column.heading.unit == "%")) for column in columns]
    # An sd in % is relative, unless its tracer is itself in %.
    centres = [part.subject for part in parts if part.subject and part.statistic in CENTRES]
    in_percent = [heading for heading in centres + tracers if heading.unit == "%"]
    for place, (column, subject, statistic) in enumerate(parts):
        if statistic is Statistic.RSD and in_percent and (subject is None or matches(in_percent, subject.name)):
            parts[place] = _part(column, tracers, is_tracer, "")
    parts = _settle_lookalikes(parts, tracers)
    bare = Counter(part.statistic for part in parts if part.subject is None)
    subjects = {part.subject.name: part.subject for part in parts if part.subject and is_tracer(part.subject.name)}
    for place, part in enumerate(parts):
        if part.subject is None and bare[part.statistic] > 1 and place and parts[place - 1].column.is_numeric:
            parts[place] = part._replace(subject=parts[place - 1].subject)
        elif part.subject is None and bare[part.statistic] == len(subjects) == 1:
            parts[place] = part._replace(subject=next(iter(subjects.values())))
    return parts


def line_up(columns: list[Column], tracers: list[Heading]) -> Lineup:
    """Sort the columns by the samples' tracers."""
    owned: dict[int, dict[Statistic, Part]] = {}
    counts, spare, others = [], [], []
    found = parts_of(columns, tracers)
    places = _places(found, tracers)
    for at, part in enumerate(found):
        place = places.get(at)
        if part.subject is None and part.statistic is Statistic.N:
            counts.append(part.column)
        elif part.subject is None or (place is not None and part.statistic in (Statistic.VAGUE, Statistic.OTHER)):
            spare.append(part)
        elif place is None:
            others.append(part.column)
        else:
            owned.setdefault(place, {})[part.statistic] = part
    if len(counts) > 1:
        raise HugError(
            f"{counts[0].name} and {counts[1].name} both count the analyses. Keep one, or name each as Cl_n."
        )
    for place, parts in list(owned.items()):
        if not parts.keys() & set(CENTRES):
            spare += owned.pop(place).values()
    if not owned:
        raise HugError(
            f"None of its columns ({listed([column.name for column in columns])}) is a tracer of the samples "
            f"({listed([tracer.name for tracer in tracers], 20)}). Name them alike."
        )
    return Lineup(owned, next(iter(counts), None), spare, others)


def _part(column: Column, tracers: list[Heading], is_tracer: Callable[[str], bool], percent: str) -> Part:
    heading = column.heading
    whole = Part(column, heading, Statistic.PLAIN)
    if column.role or not (column.is_numeric or not column.count(Kind.TEXT) or place_of(heading, tracers) is None):
        return whole
    if (bare := statistic_of(heading.stem + percent)) is not Statistic.PLAIN:
        return Part(column, None, bare) if column.is_numeric or not column.count(Kind.TEXT) else whole
    if place_of(heading, tracers) is not None:
        # The second row of a header may say what the column is.
        words = [
            *heading.aliases,
            *(word for alias in heading.aliases for name, word in splits_of(alias) if name == heading.name),
        ]
        said = (statistic_of(word) for word in words if word != heading.name)
        return whole._replace(statistic=next((each for each in said if each is not Statistic.PLAIN), Statistic.PLAIN))
    splits = [*splits_of(heading.stem), *splits_of(heading.stem + percent)]
    if not analyte_of(heading.stem):
        splits += joined_splits_of(heading.stem)
    for name, word in splits:
        if is_tracer(name):
            subject, statistic = heading_of(name), statistic_of(word.removesuffix(percent) + percent)
            if statistic in SCATTERS and any("±" in text or "+/-" in text for text in column.cells.text):
                statistic = Statistic.MEAN  # Headed "Cl ± SE".
            is_own_unit = heading.unit and statistic is not Statistic.RSD
            return Part(column, subject._replace(unit=heading.unit) if is_own_unit else subject, statistic)
    return whole


def _settle_lookalikes(parts: list[Part], tracers: list[Heading]) -> list[Part]:
    """``Se`` is selenium, ``N`` may be nitrogen and ``NO3_n`` nitrate as N, unless their company says otherwise."""
    summarised = [part for part in parts if part.statistic in (Statistic.MEAN, *SCATTERS) and part.column.name != "Se"]
    subjects = {part.subject.name for part in summarised if part.subject}
    settled = []
    for part in parts:
        heading, is_count = part.column.heading, part.statistic is Statistic.N
        if part.subject is None:
            is_namesake = place_of(heading, tracers) is not None
            is_tracer = heading.stem == "Se" or any(tracer.name == heading.name for tracer in tracers)
            is_tracer |= is_count and bool(heading.unit)
            is_tracer |= is_namesake and not any(other is not part for other in summarised)
        else:
            is_tracer = is_count and bool(analysis_of(heading.stem).analyte) and part.subject.name not in subjects
        settled.append(Part(part.column, heading, Statistic.PLAIN) if is_tracer else part)
    return settled
