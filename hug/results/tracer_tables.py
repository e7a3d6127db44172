"""Each tracer's verdict, and the gains and losses of those that were set aside, as tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hug.inference.censoring import with_half_limits
from hug.results.findings import Findings
from hug.results.mean_tables import Table
from hug.tables.samples import Samples

TRACERS, REACTIONS = "tracers.csv", "reactions.csv"
MEAN_GAIN = ("mean_predicted", "mean_gain", "mean_gain_q05", "mean_gain_q95")
"""The columns of tracers.csv that a fit adds."""
PREDICTED = "set_aside_predicted"
"""Among the details: (estimate, q05, q95) x samples x the tracers that were set aside."""
_FIGURES = ("measured", "predicted", "predicted_q05", "predicted_q95", "gain", "gain_q05", "gain_q95")


def tracer_tables(samples: Samples, findings: Findings) -> dict[str, Table]:
    """None for the planar model, or for a run of a release that did not screen."""
    if "screening" not in findings.diagnostics:
        return {}
    rows = findings.diagnostics["screening"]["tracers"]
    aside = [tracer for tracer, row in enumerate(rows) if not row["used"]]
    reactions = Table(["sample", "tracer", *_FIGURES], _reaction_rows(samples, findings, aside))
    return {TRACERS: verdicts_table(rows)} | ({REACTIONS: reactions} if aside else {})


def verdicts_table(rows: Sequence[Mapping[str, Any]]) -> Table:
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def _reaction_rows(samples: Samples, findings: Findings, aside: list[int]) -> Iterator[list[Any]]:
    """A result below a limit counts as half of it, and as anything up to it in the interval."""
    values, (predicted, low, high) = with_half_limits(samples)[:, aside], findings.details[PREDICTED]
    doubt = np.where(samples.censored[:, aside], np.abs(values), 0)
    figures = np.dstack([values, predicted, low, high, values - predicted, values - doubt - high, values + doubt - low])
    labels = [samples.labels[tracer] for tracer in aside]
    for name, own in zip(samples.ids, figures, strict=True):
        yield from ([name, label, *row] for label, row in zip(labels, own.tolist(), strict=True))
