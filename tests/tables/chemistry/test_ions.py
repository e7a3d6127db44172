import numpy as np
import pytest

from hug.tables.chemistry.ions import charge_balance, has_major_ions, milliequivalents
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.chemistry.units import split_unit

# Milligrams in a milliequivalent, from the atomic weights.
WEIGHTS = {"Ca": 20.039, "Mg": 12.1525, "Na": 22.990, "K": 39.098, "HCO3": 61.017, "SO4": 48.03, "Cl": 35.453}
BALANCED = {"Ca": 3.0, "Mg": 1.0, "Na": 1.9, "K": 0.1, "HCO3": 3.5, "SO4": 1.0, "Cl": 1.5}


def water(without=(), **more):
    cells = {f"{ion} (mg/L)": amount * WEIGHTS[ion] for ion, amount in BALANCED.items() if ion not in without} | more
    return [tracer_of(*split_unit(label)) for label in cells], np.array([list(cells.values())])


def test_masses_become_equivalents():
    assert {ion: meq[0] for ion, meq in milliequivalents(*water()).items()} == pytest.approx(BALANCED, rel=1e-3)


@pytest.mark.parametrize(
    ("without", "more", "percent"),
    [
        ((), {}, 0),
        (["HCO3"], {"Alkalinity (mg/L as CaCO3)": 3.5 * 50.04, "CO3 (mg/L)": 12}, 0),
        ((), {"Alk (meq/L)": 3.5}, 0),
        (["SO4"], {"S (mg/L)": 16.03}, 0),
        (["Ca"], {"Ca (µmol/kg)": 1500}, 0),
        ((), {"NO3-N (mg/L)": 28.01}, -100 * 2 / 14),
        ((), {"NO3 (mg/L)": np.nan, "SiO2 (mg/L)": 30, "d18O": -8}, 0),
        (["Cl"], {"Cl (mg/L)": np.nan}, np.nan),
    ],
)
def test_each_charge_counts_once(without, more, percent):
    tracers, values = water(without, **more)
    assert has_major_ions(tracers)
    assert charge_balance(tracers, values)[0] == pytest.approx(percent, abs=0.02, nan_ok=True)


@pytest.mark.parametrize("more", [{}, {"HCO3": 200}, {"Alkalinity (mg/L)": 175}])
def test_no_balance_without_a_major_ion_or_what_it_is_weighed_as(more):
    assert not has_major_ions(water(["HCO3"], **more)[0])
