"""New samples in the tracers and units of earlier ones."""

import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.tracers import Tracer, TracerKind, tracer_of
from hug.tables.options import Options
from hug.tables.samples.choosing import Choice
from hug.tables.samples.evidence import chemistry_of, meaning_of_column
from hug.tables.samples.filters import Where, select
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.measurements import measure
from hug.tables.samples.reading import blaming, samples_in
from hug.tables.samples.record import Descriptor, Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import Heading, find, matches
from hug.tables.table.reading import read_table
from hug.tables.table.vocabulary import ISOTOPE_RATIO, TOTAL

MEASURED = ("", TOTAL, ISOTOPE_RATIO)
"""The meanings of a column that may be matched by its analyte, unlike its error or its flag."""
_VALENCE = re.compile(r"(?i)fe[ _(]*(?:[23]\+|\+|ii)")
_NOT_FITTED = "not a tracer of the fit"


def read_like(
    path: str | PathLike[str],
    fitted: Samples,
    *,
    where: Where | None = None,
    id_column: str | None = None,
    not_tracers: Sequence[str] = (),
    date_order: str = "",
    **reading: Any,
) -> Samples:
    """The samples in a file, in the tracers of `fitted`, however few, constant or censored they are."""

    def choose(columns: list[Column], _: object, decimals: Decimals, __: Account) -> Choice:
        known = [chemistry_of(c) if meaning_of_column(c) in MEASURED else None for c in columns]
        places = _counterparts([column.heading for column in columns], known, fitted).values()
        left_out = {column.name: column.role or _NOT_FITTED for at, column in enumerate(columns) if at not in places}
        return [measure(columns[place], decimals, strict=False) for place in places], left_out

    account, options = Account(), Options.of(**reading)
    with blaming(path, account):
        table = read_table(path, options, account)
        keep = select(table.columns, where, account, table.decimals, date_order) if where else None
        samples = samples_in(table, keep, None, id_column, options.sample_columns, account, choose, not_tracers)
        return matched(samples, fitted, may_lack=True)


def matched(samples: Samples, fitted: Samples, *, may_lack: bool) -> Samples:
    """The samples with the tracers, order and units of `fitted`. With `may_lack`, an absent tracer is missing."""
    headings, account = headings_of(samples), Account()
    places = _counterparts(headings, samples.chemistry, fitted)
    if absent := [name for k, name in enumerate(fitted.tracers) if k not in places]:
        if not may_lack:
            find(headings, absent[0], "tracer")
        account.warnings.append(
            f"No column was found for {listed(absent, 20)}, so the proportions rest on the other tracers alone."
        )
    values, limits = np.full((2, len(samples.ids), len(fitted.tracers)), np.nan)
    censored = np.zeros(values.shape, np.bool_)
    for k, place in places.items():
        factor = _factor(samples, place, fitted, k, account)
        values[:, k], limits[:, k] = samples.values[:, place] * factor, samples.limits[:, place] * factor
        censored[:, k] = samples.censored[:, place]
    spare = {place: name for place, name in enumerate(samples.tracers) if place not in places.values()}
    about_spare = tuple(f"{name} is " for name in spare.values())
    return replace(
        samples,
        values=values,
        censored=censored,
        limits=limits,
        tracers=fitted.tracers,
        units=fitted.units,
        left_out=samples.left_out | dict.fromkeys(spare.values(), _NOT_FITTED),
        notes=(*samples.notes, *account.notes),
        warnings=(*(said for said in samples.warnings if not said.startswith(about_spare)), *account.warnings),
        descriptors=samples.descriptors
        + tuple(Descriptor.of_numbers(name, samples.units[at], samples.values[:, at]) for at, name in spare.items()),
    )


def _counterparts(headings: Sequence[Heading], chemistry: Sequence[Tracer | None], fitted: Samples) -> dict[int, int]:
    if not (places := counterparts(headings, chemistry, headings_of(fitted))):
        raise HugError(
            f"No column is a tracer of the fit ({listed(fitted.labels, 20)}). The columns are "
            f"{listed([heading.name for heading in headings], 20)}. Name them as they were fitted."
        )
    return places


def counterparts(
    headings: Sequence[Heading], chemistry: Sequence[Tracer | None], tracers: Sequence[Heading]
) -> dict[int, int]:
    """For each tracer that has one, the column of its name, or else the only other one of its analyte."""
    meant = [matches(tracers, heading.label) or matches(tracers, heading.name) for heading in headings]
    found = {}
    for k, tracer in enumerate(tracers):
        named = matches(headings, tracer.label) or matches(headings, tracer.name)
        named = [at for at in named if k in meant[at] or not meant[at]]
        found[k] = named or [at for at, owners in enumerate(meant) if owners == [k]]
    taken = {place for places in found.values() for place in places}
    kinds = [_kind(tracer.name, tracer_of(tracer.name, tracer.unit)) for tracer in tracers]
    given = [tracer and _kind(heading.name, tracer) for heading, tracer in zip(headings, chemistry, strict=True)]
    for k, kind in enumerate(kinds):
        if not found[k] and kind[0] and kinds.count(kind) == 1:
            found[k] = [at for at, other in enumerate(given) if other == kind and at not in taken]
        if len(found[k]) > 1:
            choices = listed([repr(headings[place].label) for place in found[k]])
            raise HugError(f"{tracers[k].label} could be any of {choices}. Give that heading to one column only.")
    places = {k: each[0] for k, each in found.items() if each}
    for place in places.values():
        if len(rivals := [tracers[k].label for k in places if places[k] == place]) > 1:
            raise HugError(
                f"{headings[place].label} fits several tracers: {listed(rivals, 20)}. Give it one of those names."
            )
    return places


def _kind(name: str, tracer: Tracer) -> tuple[str, str, int | None]:
    """What two columns must share to be one tracer. Fe2+ is neither Fe3+ nor all iron."""
    return tracer.analyte, tracer.carrier, tracer.charge if _VALENCE.match(name) else None


def factor_between(given: Heading, wanted: Heading) -> float | None:
    """What brings a column to its tracer's unit. None if nothing does, as for nitrate-N and NO3 without units."""
    own, goal = tracer_of(given.name, given.unit), tracer_of(wanted.name, wanted.unit)
    if given.name != wanted.name and not (own.unit and goal.unit) and own.basis != goal.basis:
        return None
    return conversion_factor(own, goal)


def _factor(samples: Samples, place: int, fitted: Samples, k: int, account: Account) -> float:
    given, wanted = samples.chemistry[place], fitted.chemistry[k]
    label, goal = samples.labels[place], fitted.labels[k]
    if (factor := factor_between(headings_of(samples)[place], headings_of(fitted)[k])) is None:
        raise HugError(f"{label} cannot be converted to the fitted {goal}. Convert it, and give it that heading.")
    if factor != 1:
        account.notes.append(f"{label} was converted to {goal}, by a factor of {factor:.6g}.")
    elif samples.tracers[place] != fitted.tracers[k]:
        account.notes.append(f"{label} was matched to {goal}.")
    if given.unit and not wanted.unit and given.kind is TracerKind.CONCENTRATION:
        account.warnings.append(f"{goal} was fitted without a unit. Check that it was in {given.unit}, as it is here.")
    elif wanted.unit and not given.unit:
        account.notes.append(f"{label} has no unit here, and was taken to be in {wanted.unit}.")
    return factor
