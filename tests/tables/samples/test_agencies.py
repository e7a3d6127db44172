"""Codes mean what the agencies' own lists say."""

import csv
from pathlib import Path

import pytest

import hug.tables.agencies
from hug.tables.chemistry.tracers import find_carrier, tracer_of
from hug.tables.table.codes import Verdict

WQX = "ActivityIdentifier,CharacteristicName,ResultMeasureValue,ResultMeasure/MeasureUnitCode"
LIMITS = ",".join(f"DetectionLimit_Type{k},DetectionLimit_Measure{k},DetectionLimit_MeasureUnit{k}" for k in "AB")


def export(more_columns, *rows):
    """Three plain samples of chloride and fluoride, then a sample for each row: its fluoride and further cells."""
    empty = "," * (more_columns.count(",") + 1)
    lines = [f"{WQX},{more_columns}"]
    for k, row in enumerate([f"0.{k + 3},mg/l{empty}" for k in range(3)] + list(rows)):
        lines += [f"A{k},Chloride,{10 + k},mg/l{empty}", f"A{k},Fluoride,{row}"]
    return "\n".join(lines)


def table(name):
    with (Path(hug.tables.agencies.__file__).parent / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_every_entry_of_the_tables_is_understood():
    assert {row["meaning"] for row in table("remarks")} <= {verdict.name.lower() for verdict in Verdict}
    assert {row["meaning"] for row in table("limit_types")} == {"detection", "quantification", "other"}
    codes = [code for row in table("usgs_parameters") for code in row["codes"].split()]
    assert len(codes) == len(set(codes))
    assert all(tracer_of(f"p{code}").analyte for code in codes)


@pytest.mark.parametrize(
    ("code", "cell"),
    [*((code, "<0.05") for code in ("K", "DL", "IDL", "U", "J;U", "<2B")), ("J", 0.05), ("R", None), ("U;R", None)],
)
def test_wqx_qualifiers(read, cells, code, cell):
    assert cells(read(export("MeasureQualifierCode", f"0.05,mg/l,{code}")))[-1] == [13, cell]


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        ("0.05,mg/l,Below Long-term Blank-basd Dt Limit,,,,,,", "<0.05"),
        (",,Not Present,Method Detection Level,50,ug/l,,,", "<0.05"),
        (",,Not Detected,Upper Quantitation Limit,500,mg/l,Method Detection Level,0.05,mg/l", "<0.05"),
        (",,Not Detected,Lower Quantitation Limit,0.1,mg/l,Method Detection Level,0.01,mg/l", "<0.01"),
        (",,Detected Not Quantified,Method Detection Level,0.01,mg/l,Lower Quantitation Limit,0.1,mg/l", "<0.1"),
        (",,Not Detected,Drinking Water Maximum,4,mg/l,,,", "<"),
        (",,Present Above Quantification Limit,Upper Quantitation Limit,5,mg/l,,,", None),
    ],
)
@pytest.mark.parametrize("case", [str, str.upper])
def test_a_non_detect_takes_only_a_lower_limit(read, cells, row, cell, case):
    assert cells(read(export(case(f"Result_ResultDetectionCondition,{LIMITS}"), row)))[-1] == [13, cell]


def test_spikes_and_calibrations_are_no_waters_but_replicates_are(read):
    kinds = ["Sample-Lab Matrix Spike Duplicate", "Field Msr/Obs Pre-Calibration", "Sample-Field Replicate"]
    kinds = ["Sample-Routine", *(f"Quality Control {kind}" for kind in kinds), "Sample-Positive Control"]
    rows = [f"A{k},{name},{k + 1},mg/l,{kind}" for k, kind in enumerate(kinds) for name in ("Chloride", "Sodium")]
    assert read("\n".join([f"{WQX},ActivityTypeCode", *rows])).ids == ("A0", "A3")


@pytest.mark.parametrize(
    ("name", "carriers"),
    [
        ("Oxygen-18/Oxygen-16 ratio", {"63041": "NO3", "82085": "", "82727": "SO4"}),
        ("Deuterium/Hydrogen ratio", {"65245": "CH4", "82082": ""}),
        ("Nitrogen-15/14 ratio", {"82691": "NH4", "82690": "NO3"}),
        ("Sulfur-34/Sulfur-32 ratio", {"49902": "H2S", "49932": "SO4"}),
    ],
)
def test_the_parameter_code_tells_in_which_compound_an_isotope_was_measured(read, name, carriers):
    rows = [f"A{k},Chloride,{k + 1},mg/l,00940" for k in range(3)]
    rows += [f"A{k},{name},{10 * n + k},per mil,{code}" for k in range(3) for n, code in enumerate(carriers)]
    samples = read("\n".join([f"{WQX},USGSPCode", *rows]))
    found = {tracer.carrier: value for tracer, value in zip(samples.chemistry[1:], samples.values[1, 1:], strict=True)}
    assert found == {carrier: 10 * n + 1 for n, carrier in enumerate(carriers.values())}


def test_woce_flags(read, cells):
    header = "STNNBR,BTLNBR,BTLNBR_FLAG_W,SILCAT,SILCAT_FLAG_W,NITRAT,NITRAT_FLAG_W\n,,,UMOL/KG,,UMOL/KG,\n"
    samples = read(header + "1,1,2,35,2,13,2\n1,2,2,480,4,19,2\n1,3,3,53,6,25,3\n1,4,2,-999,9,8,2\n")
    assert cells(samples) == [[35, 13], [None, 19], [53, 25], [None, 8]]
    assert any("questionable" in warning and "row 5, column NITRAT" in warning for warning in samples.warnings)


def test_nwis_rejected_results_and_blanks(read, cells):
    visits = [("WS", "R", 20), ("WS", "Q", 9000), ("OAQ", "R", 0.03), ("WSQ", "A", 22), ("BP", "X", 7000)]
    lines = ["# 00940  - Chloride, water, filtered, milligrams per liter"]
    lines += ["site_no\tsample_dt\tmedium_cd\tparm_cd\tresult_va\tdqi_cd"]
    for day, (medium, review, chloride) in enumerate(visits, 1):
        results = [f"00940\t{chloride}\t{review}", f"00945\t{day}\tR"]
        lines += [f"01234567\t2021-03-0{day}\t{medium}\t{result}" for result in results]
    assert cells(read("\n".join(lines), tracers="Cl,SO4")) == [[20, 1], [None, 2], [22, 4], [None, 5]]


def test_a_usgs_parameter_has_its_chemistry():
    strontium, nitrate, ratio, nitrogen, water = map(tracer_of, ["p01080", "p00618", "p75978", "p82690", "p82085"])
    assert (nitrate.analyte, nitrate.charge, round(nitrate.molar_mass, 2)) == ("NO3", -1, 14.01)
    assert [find_carrier([strontium, nitrate], each) for each in (ratio, nitrogen, water)] == [0, 1, None]
    assert tracer_of("12345_00095_00003").analyte == "EC"


@pytest.mark.parametrize("mark", ",\t")
def test_a_result_after_a_hundred_columns_of_words(read, cells, mark):
    header = [f"Remark{k}" for k in range(100)] + WQX.split(",")
    rows = [
        ["Well 12 of 30"] * 100 + [f"A{k}", name, str(k + n + 1), "mg/l"]
        for k in range(2)
        for n, name in enumerate(("Chloride", "Sodium", "Calcium"))
    ]
    assert cells(read("\n".join(map(mark.join, [header, *rows])))) == [[1, 2, 3], [2, 3, 4]]
