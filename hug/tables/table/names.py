"""Tidying names, and finding the column that a user means."""

import difflib
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from hug._wording import listed
from hug.errors import HugError
from hug.tables.agencies.lookup import usgs_parameter
from hug.tables.chemistry.analytes import fold, symbol_of
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.chemistry.units import same_unit, split_unit
from hug.tables.grid.cells import FULL_WIDTH
from hug.tables.writing import unguard


class Heading(NamedTuple):
    """What a column is called."""

    name: str
    unit: str = ""
    aliases: tuple[str, ...] = ()
    """Other ways in which the header spells it."""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def stem(self) -> str:
        """The name without the number that tells it from its twins."""
        stem = self.name.rpartition("_")[0]
        return stem if stem and self.aliases[:1] == (stem,) else self.name


def tidy(text: str) -> str:
    """A name or a label on one line, with ordinary spaces and composed accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return unguard(" ".join(text.split()))


@lru_cache(maxsize=4096)
def heading_of(label: str) -> Heading:
    """The name and unit in one header cell."""
    label = tidy(label.translate(FULL_WIDTH))
    return Heading(*split_unit(label), (label,))


def numbered_apart(headings: Sequence[Heading]) -> list[Heading]:
    """The headings with every repeated name numbered from the left: ``Ca_1``, ``Ca_2``."""
    places: dict[str, list[int]] = {}
    for place, heading in enumerate(headings):
        places.setdefault(heading.name, []).append(place)
    distinct = list(headings)
    for name, twins in places.items():
        number = 0
        for place in twins if len(twins) > 1 else ():
            number += 1
            while f"{name}_{number}" in places:
                number += 1
            distinct[place] = Heading(f"{name}_{number}", headings[place].unit, (name, *headings[place].aliases))
    return distinct


def matches(headings: Sequence[Heading], wanted: str) -> list[int]:
    """The headings that a name fits most closely. More than one makes it ambiguous."""
    asked = heading_of(wanted)
    whole = asked.aliases[0]
    spellings: tuple[Callable[[str], str], ...] = (str, str.casefold, fold)
    for spell in spellings:
        text, name = spell(whole), spell(asked.name)
        found = [place for place, known in enumerate(headings) if text in (spell(known.name), spell(known.label))]
        found = found or [
            place
            for place, known in enumerate(headings)
            if text in map(spell, known.aliases)
            or (name in map(spell, (known.name, *known.aliases)) and same_unit(asked.unit, known.unit))
        ]
        if found:
            return found
    symbol = symbol_of(asked.name)
    # A charge may be left off, but Fe2+ is not Fe3+.
    if not symbol or (symbol in ("Fe", "Mn", "Cr", "As", "S") and fold(asked.name) != fold(symbol)):
        return []
    return [
        place
        for place, known in enumerate(headings)
        if _symbol_in(known.name) == symbol and same_unit(asked.unit, known.unit)
    ]


def _symbol_in(name: str) -> str:
    """Nobody should have to know that Cl is p00940."""
    return tracer_of(name).analyte if usgs_parameter(name) else symbol_of(name)


def find(headings: Sequence[Heading], wanted: str, noun: str = "column") -> int:
    """The position of the one heading that a name fits."""
    found = matches(headings, wanted)
    if len(found) == 1:
        return found[0]
    if found:
        choices = listed([repr(headings[place].label) for place in found])
        raise HugError(f"{wanted!r} fits more than one {noun}. Name one of {choices}.")
    asked = heading_of(wanted)
    if asked.unit and (found := matches(headings, asked.name)):
        known = headings[found[0]]
        raise HugError(f"{known.name} is in {known.unit}, not {asked.unit}. Name it without the unit.")
    names = [heading.name for heading in headings]
    raise HugError(
        f"There is no {noun} {wanted!r}.{suggestion(asked.name, names)} The {noun}s are {listed(names, 40)}."
    )


def suggestion(wanted: str, names: Sequence[str]) -> str:
    """A sentence that offers the nearest name; empty if none is near."""
    analyte = tracer_of(wanted).analyte
    close = [name for name in names if analyte and tracer_of(name).analyte == analyte]
    if not close:
        # Typing and scanning confuse these signs: S04 for SO4, CI for Cl.
        lookalikes = str.maketrans("01i", "oll")
        spelt = {fold(name[:100]).translate(lookalikes): name for name in reversed(names)}
        target = fold(wanted[:100]).translate(lookalikes)
        shuffled = [form for form in spelt if sorted(form) == sorted(target)]
        close = [spelt[form] for form in difflib.get_close_matches(target, shuffled or spelt, n=1, cutoff=0.5)]
    return f" Did you mean {close[0]!r}?" if close else ""


def split_names(headings: Sequence[Heading], text: str | Sequence[str]) -> list[str]:
    """The names in a list, or in text with commas between them, where ``Nitrate, total`` may itself hold one."""
    if not isinstance(text, str):
        return [str(name) for name in text]
    known = {fold(form) for heading in headings for form in (heading.name, heading.label, *heading.aliases)}
    parts, names = text.split(","), []
    while parts:
        longest = range(min(len(parts), 8), 1, -1)
        length = next((count for count in longest if fold(",".join(parts[:count])).lstrip("+") in known), 1)
        names.append(",".join(parts[:length]).strip())
        del parts[:length]
    return [name for name in names if name]
