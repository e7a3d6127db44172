"""Isotope ratios among the tracers, once it is known how they will be mixed."""

from collections.abc import Mapping
from dataclasses import replace

from hug._wording import listed
from hug.tables.chemistry.tracers import TracerKind, find_carrier
from hug.tables.samples.record import Samples
from hug.tables.table.vocabulary import ISOTOPE_RATIO

_ENOUGH_TRACERS = 3


def without_spare_ratios(samples: Samples) -> Samples:
    """For a model of straight lines: no ratio such as 87Sr/86Sr, if there are enough other tracers."""
    kinds = zip(samples.tracers, samples.chemistry, strict=True)
    ratios = [name for name, tracer in kinds if tracer.kind is TracerKind.ISOTOPE_RATIO and tracer.analyte != "14C"]
    is_spare = ratios and len(samples.tracers) - len(ratios) >= _ENOUGH_TRACERS
    return samples.without(ratios, ISOTOPE_RATIO) if is_spare else samples


def straight_line_warnings(samples: Samples) -> tuple[str, ...]:
    """For such a model, a warning of the ratios that the full one would mix by their carriers."""
    kinds = zip(samples.tracers, samples.chemistry, strict=True)
    carried = [name for name, tracer in kinds if find_carrier(samples.chemistry, tracer) is not None]
    said = f"The planar model mixes {listed(carried)} on straight lines, though a solute's isotopes mix on curves."
    return (f"{said} That can add or move sources. --model full follows the curves.",) if carried else ()


def with_carriers(samples: Samples, carriers: Mapping[str, str | None]) -> Samples:
    """Without the reader's warnings of the ratios that the user has given a carrier."""
    settled = tuple(f"{ratio} is {ISOTOPE_RATIO}" for ratio, carrier in carriers.items() if carrier)
    return replace(samples, warnings=tuple(said for said in samples.warnings if not said.startswith(settled)))
