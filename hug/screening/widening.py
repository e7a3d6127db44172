"""A model's findings in all the tracers again, so that one that was set aside keeps its column in every result."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats, Ints
from hug.inference.censoring import with_half_limits
from hug.inference.scales import tracer_ranges, tracer_scales
from hug.inference.spread import spread_of
from hug.results.findings import Findings
from hug.screening.end_members import EndMembers
from hug.screening.narrowing import NARROW
from hug.screening.source_values import SourceValues
from hug.tables.samples import Samples


def joined(used: Bools, narrow: NDArray[Any], aside: NDArray[Any] | float) -> NDArray[Any]:
    """One array of two, along the last axis."""
    whole = np.empty((*narrow.shape[:-1], len(used)), narrow.dtype)
    whole[..., used], whole[..., ~used] = narrow, aside
    return whole


def widened(
    findings: Findings,
    samples: Samples,
    used: Bools,
    carrier: Ints,
    end_members: EndMembers,
    values: SourceValues,
    predicted: Floats,
) -> Findings:
    """`predicted` is samples x the tracers that were set aside."""
    labels = findings.point_sources
    draws = np.zeros(len(labels), dtype=int)
    for source in range(len(findings.names)):
        draws[labels == source] = np.arange((labels == source).sum()) % len(values.errors)
    points = values.moved(labels, findings.points - findings.sources[labels], draws)
    spread = spread_of(points, labels, len(findings.names))
    estimate = values.estimate
    spread[0], spread[3], spread[4] = estimate, np.minimum(spread[3], estimate), np.maximum(spread[4], estimate)

    further = _details(findings, samples, used, end_members, values, predicted) | {"scaling_carrier": carrier[~used]}
    narrow = {name: findings.details[name] for name in further if name in findings.details}
    details = {name: joined(used, array, further[name]) for name, array in narrow.items()}
    if "scaling_carrier" in details:
        details["scaling_carrier"] = carrier
    diagnostics = dict(findings.diagnostics)
    if "tracers" in diagnostics:
        own, others = iter(diagnostics["tracers"]), iter(_tracer_rows(samples, used, carrier, further))
        diagnostics["tracers"] = [next(own if is_used else others) for is_used in used]
    return replace(
        findings,
        sources=joined(used, findings.sources, estimate),
        spread=joined(used, findings.spread, spread),
        points=joined(used, findings.points, points),
        diagnostics=diagnostics,
        details=findings.details | details | {NARROW + name: array for name, array in narrow.items()},
    )


def _details(
    findings: Findings, samples: Samples, used: Bools, end_members: EndMembers, values: SourceValues, predicted: Floats
) -> dict[str, Any]:
    """The columns to add to each of the details that the Python reference or a figure names."""
    measured = with_half_limits(samples)[:, ~used]
    measured = np.where(np.isnan(measured).all(axis=0), 0, measured)
    scales, ranges = (np.where(each > 0, each, 1) for each in (tracer_scales(measured), tracer_ranges(measured)))
    residuals = np.ma.masked_invalid(measured - predicted)
    noise = np.sqrt((residuals**2).mean(axis=0).filled(0))
    waters = end_members.named(findings.diagnostics.get("waters", ()))
    details = {
        "window_low": values.floor,
        "window_high": np.inf,
        "noise": noise,
        "tracer_misfit": noise / scales,
        "source_scatter": np.where(values.is_measured, values.scatter, np.nan),
        "water_means": waters.typical_means[:, ~used],
        "water_sds": waters.typical_sds[:, ~used],
        "water_analyses": np.nan,
        "scaling_scale": scales,
        "scaling_ranges": ranges,
        "chain_sources": values.estimate,
    }
    for name in filter(findings.details.__contains__, ("ray_base", "rival_sources", "solution_sources")):
        moves = np.nan_to_num(findings.details[name] - findings.sources.mean(axis=0))
        details[name] = (values.estimate.mean(axis=0) + moves @ values.slopes).clip(values.floor)
    for name in details.keys() & {"rival_sources", "solution_sources"}:
        details[name] = np.sort(details[name], axis=0)[[1, 0, 2]]
    return details


def _tracer_rows(samples: Samples, used: Bools, carrier: Ints, details: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "tracer": samples.tracers[k],
            "measured": int((~np.isnan(samples.values[:, k])).sum()),
            "noise": float(noise),
            "misfit": float(misfit),
            "conservative": False,
            "carrier": samples.tracers[carrier[k]] if carrier[k] >= 0 else None,
            "computed_from": [],
        }
        for k, noise, misfit in zip(np.flatnonzero(~used), details["noise"], details["tracer_misfit"], strict=True)
    ]
