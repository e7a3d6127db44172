"""The samples as the tests use them: a bounded number of rows, and how each tracer mixes."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.errors import HugError
from hug.inference.censoring import with_half_limits
from hug.tables.chemistry.tracers import TracerKind, find_carrier
from hug.tables.samples import Samples

_MOST_SAMPLES = 150
"""Medians and correlations gain little from more."""
_OFTEN_NEGATIVE = 0.2


@dataclass(frozen=True, eq=False)
class Table:
    rows: Ints
    """Which of the samples these are."""
    values: Floats
    """With half the limit in a censored cell, and NaN in a gap."""
    censored: Bools
    is_concentration: Bools
    carrier: Ints
    """For each isotope ratio, the concentration that weighs it in a mixture, or -1."""
    undetected: Floats
    """For each tracer, the fraction of all its results that are below a limit, or concentrations of zero or less."""

    @classmethod
    def of(cls, samples: Samples, carrier: Ints | None = None) -> Self:
        values = with_half_limits(samples)
        is_concentration = _are_concentrations(samples, values)
        is_undetected = samples.censored | ((values <= 0) & is_concentration)
        results = (~np.isnan(values) | samples.censored).sum(axis=0)
        if carrier is None:
            found = (find_carrier(samples.chemistry, tracer) for tracer in samples.chemistry)
            carrier = np.array([-1 if column is None else column for column in found])
        rows = np.flatnonzero(~np.isnan(values).all(axis=1))
        if not len(rows):
            raise HugError("No sample has a value in any tracer. Check the table.")
        if len(rows) > _MOST_SAMPLES:
            rows = np.sort(np.random.default_rng(0).permutation(rows)[:_MOST_SAMPLES])
        undetected = is_undetected.sum(axis=0) / np.maximum(results, 1)
        return cls(rows, values[rows], samples.censored[rows], is_concentration, carrier, undetected)


def _are_concentrations(samples: Samples, values: Floats) -> Bools:
    is_named, is_unnamed = (
        np.array([tracer.kind is kind for tracer in samples.chemistry])
        for kind in (TracerKind.CONCENTRATION, TracerKind.OTHER)
    )
    is_signed = (values < 0).mean(axis=0) > _OFTEN_NEGATIVE
    # Negative results of an analyte are noise, unless most analytes have them: then the table was centred.
    is_centred = is_signed[is_named].sum() > is_named.sum() / 2
    return np.asarray((is_named & ~is_centred) | (is_unnamed & ~is_signed))


def medians(values: Floats) -> Floats:
    """Of each column without its gaps. NaN for an empty one."""
    ordered, counts = np.sort(values, axis=0), (~np.isnan(values)).sum(axis=0)
    columns = np.arange(values.shape[1])
    return np.asarray((ordered[(counts - 1) // 2, columns] + ordered[counts // 2, columns]) / 2)
