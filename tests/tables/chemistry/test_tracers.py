import numpy as np
import pytest

from hug.tables import Samples
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.tracers import TracerKind, find_carrier, tracer_of

DELTAS = {
    ("d18O", ""): "δ18O|δ¹⁸O|d18O|D18O|dO18|delta_18O|18O|O-18|Oxygen-18|d18O_H2O|δ18O water|DELO18|d18O VSMOW",
    ("d2H", ""): "d2H|dD|δD|δ²H|2H|Deuterium|dDH2O|delta D|d2H-H2O|dH2",
    ("d18O", "SO4"): "δ18O-SO4|d18OSO4|d18O (sulfate)|Sulphate d18O|SO4_d18O|δ¹⁸O(SO₄)",
    ("d18O", "NO3"): "d18O-NO3|d18ONO3|δ18O of nitrate|NO3-d18O|d18O_Nitrat",
    ("d15N", "NO3"): "d15N|d15N-NO3|d15NNO3|δ15N nitrate|15N",
    ("d15N", "NH4"): "d15N-NH4|δ15N ammonium",
    ("d34S", "SO4"): "d34S|d34S_SO4|d34SSO4|δ³⁴S|S-34",
    ("d13C", "DIC"): "d13C|d13CDIC|δ13C-HCO3|DELC13|Carbon-13",
    ("d13C", "CH4"): "d13CCH4|δ13C methane",
    ("d13C", "DOC"): "d13C-DOC|d13Corg|δ13C_org|d13C organic carbon",
    ("d13C", "POC"): "d13C-POC|d13C_POM",
    ("d13C", "C16:0"): "d13C C16:0",
    ("d15N", "PON"): "d15N-PN|d15N_PON|d15N POM",
    ("d18O", "O2"): "d18O-O2|delta oxygen-18/oxygen-16 of dissolved oxygen",
    ("d14C", "DIC"): "Δ14C",
    ("d11B", "B"): "d11B|δ¹¹B|dB11",
    ("d7Li", "Li"): "d7Li|delta 7Li",
    ("d37Cl", "Cl"): "d 37Cl|δ37Cl",
    ("d81Br", "Br"): "d81Br",
    ("d44Ca", "Ca"): "d44/40Ca",
    ("eNd", "Nd"): "εNd|epsNd|eNd(0)",
    ("", ""): "d-excess|dxs",
}
RATIOS = {
    ("87Sr/86Sr", "Sr"): "87Sr/86Sr|⁸⁷Sr/⁸⁶Sr|Sr87/Sr86|Sr87_86|87/86Sr|87Sr86Sr|X87Sr.86Sr|Strontium-87/strontium-86",
    ("143Nd/144Nd", "Nd"): "143Nd/144Nd|Nd143_Nd144",
    ("206Pb/204Pb", "Pb"): "²⁰⁶Pb/²⁰⁴Pb|Pb206/204",
    ("234U/238U", "U"): "234U/238U",
    ("3He/4He", "He"): "Rc/Ra|3He/4He",
    ("Sr isotopes", "Sr"): "Sr isotope ratio",
}
SOLUTES = {
    ("Cl", ""): "Cl|cl|Cl-|Chlorures|Cloruros|Хлориды|氯化物|Chloride, dissolved|Cl_IC",
    ("Ca", ""): "Ca2+|Ca++|Kalzium|Dissolved Calcium|Calcium (Ca)|Ca 317.933|44Ca|Ca2+ diss",
    ("SO4", ""): "SO4-2|SO₄²⁻|[SO4]2-|Sulfates|Solfati|sulfaat",
    (
        "NO3",
        "N",
    ): "Nitrate-N|Nitrate (N)|Nitrate N|NitrateN|nitrate_n|Nitrat as N"
    "|NO3-N|N-NO3|NO3_N|Nitrate as N|Nitrate nitrogen|Nitrat-Stickstoff",
    ("NOx", "N"): "NO3+NO2 as N|Nitrate plus nitrite as N",
    ("Alk", "CaCO3"): "Alkalinity to pH 4.5 as CaCO3|Alk_CaCO3|Total alkalinity (as CaCO3)",
    ("NH4", "N"): "Ammonium-N|Ammonia(N)|NH3-N|NH4-N|Ammonia as N",
    ("SO4", "S"): "Sulfate-S|Sulphate S|SulfateS|Sulfat (S)",
    ("PO4", "P"): "Phosphate-P|Orthophosphate (P)",
    ("SiO2", "Si"): "Silicate-Si",
    ("Fe", ""): "Fet|FeT|Fetot|Fediss",
    ("FeO", ""): "FEOT|FeOt",
    ("Alk", ""): "Alky pH 4.5",
    ("Uranine", ""): "Uranine|Uranin|Fluorescein",
    ("Cl2", ""): "Cl2|Free Cl2",
    ("C14:0", ""): "c14.0|C14:0|C14_0|X14.0",
    ("C18:2n6", ""): "c18.2w6|C18:2n6|C18:2 n-6|18:2ω6|X18.2n.6|C18:2(n-6)",
    ("iC15:0", ""): "iso-C15:0|iC15:0",
    ("H2", ""): "H2",
    ("3H", ""): "3H|Tritium",
    ("Pb", ""): "206Pb",
}


def spellings(table):
    return [(name, *meaning) for meaning, names in table.items() for name in names.split("|")]


@pytest.mark.parametrize(("table", "kind"), [(DELTAS, TracerKind.DELTA), (RATIOS, TracerKind.ISOTOPE_RATIO)])
def test_isotopes_and_their_carriers(table, kind):
    for name, analyte, carrier in spellings(table):
        tracer = tracer_of(name)
        assert (tracer.kind, tracer.analyte, tracer.carrier) == (kind, analyte, carrier), name


def test_solutes_and_what_they_are_weighed_as():
    for name, analyte, basis in spellings(SOLUTES):
        tracer = tracer_of(name)
        assert (tracer.kind, tracer.analyte, tracer.basis) == (TracerKind.CONCENTRATION, analyte, basis), name


def test_other_names_are_no_analytes():
    for name in ["DO", "D50", "dist", "x1", "solute2", "probe21", "Ca.Na", "Na/Cl", "Ca hardness", "Cl_sd", "S. No."]:
        assert (tracer_of(name).kind, tracer_of(name).analyte) == (TracerKind.OTHER, ""), name


def test_the_unit_tells_a_delta_value_from_a_concentration():
    assert {tracer_of("boron", unit).kind for unit in ("‰", "per mil", "o/oo", "V-SMOW")} == {TracerKind.DELTA}
    assert tracer_of("Oxygen-18/Oxygen-16 ratio", "per mil").analyte == "d18O"
    assert tracer_of("Deuterium/Hydrogen ratio", "per mil").analyte == "d2H"
    assert tracer_of("11B", "‰").carrier == "B"
    for name, unit in [("Salinity", "‰"), ("11B", "µg/L"), ("34S", "ppb"), ("Dy", ""), ("DOC", ""), ("DO2", "mg/L")]:
        assert tracer_of(name, unit).kind is TracerKind.CONCENTRATION, name


@pytest.mark.parametrize(
    ("name", "unit", "mass", "charge"),
    [
        ("Sulphate", "mg/L", 96.06, -2),
        ("Nitrate", "mg N/L", 14.007, -1),
        ("Alkalinity", "mg/L as CaCO3", 50.04, -1),
        ("Alkalinity", "mg/L", None, -1),
        ("PO4", "mg/L as P2O5", 70.97, -3),
        ("Fe3+", "", 55.845, 3),
        ("DOC", "", 12.011, None),
        ("EC", "µS/cm", None, None),
    ],
)
def test_molar_masses_and_charges(name, unit, mass, charge):
    tracer = tracer_of(name, unit)
    assert (tracer.molar_mass, tracer.charge) == (mass and pytest.approx(mass, rel=1e-4), charge)


def test_samples_carry_their_records():
    names = ("d13C", "Bicarbonate", "87Sr/86Sr", "Strontium", "d18O", "d34S")
    empty = np.zeros((1, 6))
    chemistry = Samples(empty, empty > 0, empty, names, ("",) * 6, ("a",)).chemistry
    assert [find_carrier(chemistry, tracer) for tracer in chemistry] == [1, None, 3, None, None, None]


# The factors between bases and to equivalents are those that laboratories tabulate.
@pytest.mark.parametrize(
    ("name", "given", "wanted", "factor"),
    [
        ("anything", "µg/L", "mg/l", 1e-3),
        ("Sr", "mg L-1", "ug_L", 1e3),
        ("Sr", "ppb", "mg/L", 1e-3),
        ("Cl", "g/m3", "мг/дм³", 1),
        ("Cl", "", "mg/L", 1),
        ("EC", "mS/m", "µS/cm", 10),
        ("Ca", "mg/L", "meq/L", 0.04990),
        ("Ca", "mg/L as CaCO3", "mg/L", 0.4004),
        ("Cl", "mM", "mg/L", 35.45),
        ("NO3", "mg/L as N", "mg NO3/L", 4.427),
        ("Alkalinity", "mg/L CaCO3", "meq/L", 0.01998),
        ("Radon", "pCi/L", "Bq/L", 0.037),
        ("d18O", "per mil", "‰ VSMOW", 1),
        ("NO3", "mg/L as N", "mg/L", None),
        ("Cl", "mg/kg", "mg/L", None),
        ("anything", "mmol/L", "mg/L", None),
        ("Cl", "%", "mg/L", None),
    ],
)
def test_conversion(name, given, wanted, factor):
    found = conversion_factor(tracer_of(name, given), tracer_of(name, wanted))
    assert found == (factor and pytest.approx(factor, rel=3e-4))


@pytest.mark.parametrize(
    ("name", "unit", "milliequivalents"),
    [
        ("Nitrate-N", "mg/L", 1 / 14.007),
        ("NH3-N", "mg/L", 1 / 14.007),
        ("Sulfate-S", "mg/L", 2 / 32.06),
        ("Ca", "mmolc/L", 1),
        ("Ca", "mmol(+)/L", 1),
        ("SO4", "MMOLC/L", 1),
        ("Mg", "µmol_c L-1", 1e-3),
        ("CO3", "mmolC/L", 2),
        ("Alkalinity", "as mg/L HCO3", 1 / 61.017),
        ("TA", "mg/L CaCO3", 2 / 100.087),
    ],
)
def test_the_charge_in_one_unit(name, unit, milliequivalents):
    factor = conversion_factor(tracer_of(name, unit), tracer_of(name, "meq/L"))
    assert factor == pytest.approx(milliequivalents, rel=1e-3)


def test_names_that_only_resemble_an_analyte():
    assert [tracer_of("TA", unit).analyte for unit in ("µmol/kg", "ppm", "")] == ["Alk", "Ta", ""]
    assert not any(tracer_of(name).analyte for name in ("Methanol", "Alt", "Cat", "16.0", "H2CO3"))
    assert tracer_of("Cl_2").analyte == "Cl"
    assert tracer_of("C14_1").analyte == "14C"
