"""The charge balance of the samples."""

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import counted, listed
from hug.tables.chemistry.ions import (
    charge_balance,
    charge_sums,
    has_major_ions,
    milliequivalents,
    unconvertible_major_ions,
)
from hug.tables.samples.record import Samples

BAD_PERCENT = 10.0
"""A good analysis is within 5%, and one beyond 10% is commonly rejected."""
_NEGLIGIBLE_MEQ = 0.2
"""In dilute water, ions that nobody measures (H+, organic acids) make a difference of this size."""


def sample_balances(samples: Samples) -> Floats | None:
    """Each sample's charge balance in percent; None without the major ions and their units."""
    return charge_balance(samples.chemistry, _filled(samples)) if has_major_ions(samples.chemistry) else None


def are_unbalanced(samples: Samples, values: Floats) -> Bools:
    """Which rows of `values`, in the samples' tracers, are badly out of balance."""
    cations, anions = charge_sums(samples.chemistry, values)
    return np.asarray(np.abs(cations - anions) > np.maximum(BAD_PERCENT / 100 * (cations + anions), _NEGLIGIBLE_MEQ))


def balance_warnings(samples: Samples) -> tuple[str, ...]:
    balances = sample_balances(samples)
    if balances is None or not len(bad := np.flatnonzero(are_unbalanced(samples, _filled(samples)))):
        return ()
    worst = [f"{samples.ids[row]} ({balances[row]:+.0f}%)" for row in bad[np.argsort(-np.abs(balances[bad]))].tolist()]
    advice = "Check those analyses."
    if len(bad) > np.isfinite(balances).sum() / 2:
        ions = listed(milliequivalents(samples.chemistry, samples.values[:1]), 20)
        advice = f"That is most of them, so check the units, and that no major ion is missing from these: {ions}."
    return (
        f"The charge balance of {counted(len(bad), 'sample')} is off by more than {BAD_PERCENT:.0f}%: "
        f"{listed(worst, 5)}. {advice}",
    )


def balance_notes(samples: Samples) -> tuple[str, ...]:
    """Why there is no charge balance, if all the major ions are among the tracers."""
    if not (places := unconvertible_major_ions(samples.chemistry)):
        return ()
    example = "Alk (mg/L as CaCO3)" if samples.units[places[0]] else "Ca (mg/L)"
    return (
        f"There is no charge balance or Piper diagram, because {listed([samples.labels[place] for place in places])} "
        f"cannot be converted to meq/L. To get them, give the full unit in each heading, as in {example}.",
    )


def _filled(samples: Samples) -> Floats:
    return np.where(samples.censored, np.nan_to_num(samples.limits) / 2, samples.values)
