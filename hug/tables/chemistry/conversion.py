"""From one unit of an analyte to another."""

from hug.tables.chemistry.analytes import ELEMENTS
from hug.tables.chemistry.quantities import Quantity, quantity_of
from hug.tables.chemistry.tracers import Tracer
from hug.tables.chemistry.units import same_unit

_BECQUERELS_IN_A_CURIE = 3.7e10


def conversion_factor(given: Tracer, wanted: Tracer) -> float | None:
    """What to multiply a result by, to have it in the unit and basis of another record of the same analyte.

    It is 1 if either has no unit, and None if they cannot be converted: per litre is not per kilogram, and nitrate
    that does not say what it is weighed as may or may not be as N.
    """
    same_basis = _basis(given) == _basis(wanted)
    if same_basis and same_unit(given.unit, wanted.unit):
        return 1.0
    if not given.unit or not wanted.unit:
        return None if given.basis and wanted.basis else 1.0
    start, end = quantity_of(given.unit), quantity_of(wanted.unit)
    if not start or not end or start.remark != end.remark or len({start.within, end.within} - {""}) > 1:
        return None
    scale = 10.0 ** (start.power - end.power)
    if start.of == end.of and (same_basis or start.of != "g"):
        return scale
    if {start.of, end.of} == {"Bq", "Ci"}:
        return scale * _BECQUERELS_IN_A_CURIE ** (1 if start.of == "Ci" else -1)
    if start.of == end.of and not (given.basis and wanted.basis) and given.analyte not in ELEMENTS:
        return None
    first, second = _per_mole(given, start), _per_mole(wanted, end)
    return scale * second / first if first and second else None


def _basis(tracer: Tracer) -> str:
    return tracer.basis or tracer.analyte


def _per_mole(tracer: Tracer, quantity: Quantity) -> float | None:
    """How many grams, moles or equivalents a mole of the analyte is."""
    if quantity.of == "g":
        return tracer.molar_mass
    return {"mol": 1, "eq": abs(tracer.charge or 0)}.get(quantity.of)
