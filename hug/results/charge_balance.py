"""The charge balance of the sources, which no model is told to keep: a check on what it found."""

from dataclasses import replace
from typing import TypedDict

import numpy as np

from hug._wording import listed
from hug.results.findings import Findings
from hug.tables.chemistry.ions import charge_balance, milliequivalents
from hug.tables.samples import Samples
from hug.tables.samples.balance import BAD_PERCENT, are_unbalanced, sample_balances

_SURE_SHARE = 0.9
"""A source is out of balance if this share of its saved positions is: a vague one may be so by chance."""


class SourceBalance(TypedDict):
    """In percent. The quantiles are None for the planar model."""

    source: str
    balance: float
    q05: float | None
    q95: float | None


class ChargeBalance(TypedDict):
    ions: list[str]
    median_of_samples: float
    sources: list[SourceBalance]


def with_charge_balance(findings: Findings, samples: Samples) -> Findings:
    """Findings whose diagnostics have a `charge_balance`, if the samples have one."""
    of_samples = sample_balances(samples)
    if of_samples is None or np.isnan(of_samples).all():
        return findings
    rows: list[SourceBalance] = []
    bad = []
    for source, balance in enumerate(charge_balance(samples.chemistry, findings.sources).tolist()):
        name, points = findings.names[source], findings.points[findings.point_sources == source]
        low, high = None, None
        if findings.proportion_intervals is not None:
            spread = np.nan_to_num(charge_balance(samples.chemistry, points))
            low, high = min(float(np.quantile(spread, 0.05)), balance), max(float(np.quantile(spread, 0.95)), balance)
        rows.append({"source": name, "balance": balance, "q05": low, "q95": high})
        if len(points) and are_unbalanced(samples, points).mean() >= _SURE_SHARE:
            bad.append(f"{name} ({balance:+.0f}%)")
    median = float(np.nanmedian(of_samples))
    ions = list(milliequivalents(samples.chemistry, findings.sources))
    entry: ChargeBalance = {"ions": ions, "median_of_samples": median, "sources": rows}
    warning = (
        f"The charge balance of {listed(bad)} is off by more than {BAD_PERCENT:.0f}%, where the samples' median is "
        f"{median:+.0f}%. Real water is balanced, so such a source is misplaced, or holds an ion that is not among "
        "the tracers."
    )
    # If the samples are out of balance too, the reader has said so, and the sources only follow them.
    warnings = (warning,) if bad and abs(median) <= BAD_PERCENT else ()
    diagnostics = findings.diagnostics | {"charge_balance": entry}
    return replace(findings, diagnostics=diagnostics, warnings=findings.warnings + warnings)
