"""Censored, missing and stray cells, and the marks in numbers."""

import pytest

from hug.errors import HugError


@pytest.fixture
def cell(read, cells):
    """What one cell of a tracer's column is read as."""
    return lambda text, **options: cells(
        read(f"id\tCl\tNa\nW1\t2.5\t1\nW2\t{text}\t2\nW3\t7\t3\n", tracers="Cl", **options)
    )[1][0]


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        ("<0.05", ["<0.05", "< 0.05", "<0,05", "<.05", "≤0.05", "<=0.05", "＜0.05", "<5e-2", "0.05 U", "0.05U"]),
        ("<0.05", ["ND (0.05)", "ND<0.05", "<LOD (0.05)", "<0.05 mg/L", "ND (<0.05)", "'<0.05"]),
        ("<", ["BDL", "bdl", "b.d.l.", "ND", "n.d.", "N/D", "<LOQ", "< LOD", "<DL", "<MDL", "<", "<0.000", "<LQ"]),
        ("<", ["not detected", "Below detection limit", "<d.l.", "trace", "<NWG", "n.n."]),
        (None, ["", "NA", "n/a", "N.A.", "NaN", "-", "--", "—", ".", "null", "no data", "n.m.", "not analysed"]),
        (None, ["#VALUE!", "#DIV/0!", "#N/A", "#WERT!", "#NAME?", "Err:502", "-9999", "-999.0", "-99999", "-999,9"]),
        (1234.5, ["1234.5", "+1234.5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345E3", "1.2345D+03"]),
        (1234.5, ["1234.5*", "1234.5 J", "1234.5 ± 0.2", "1234.5 mg/L", '="1234.5"']),
        (0.0015, ["1.5×10^-3", "1.5 x 10-3", "1,5·10⁻³", "1.5e−3"]),
        (1234567, ["1,234,567", "1.234.567", "12,34,567"]),
        (-7.5, ["−7.5", "–7.5", "- 7.5", "7.5-"]),
        (0, ["0", "0.000"]),
    ],
)
def test_spellings(cell, expected, spellings):
    assert {text: cell(text) for text in spellings} == dict.fromkeys(spellings, expected)


@pytest.mark.parametrize("text", ["ca. 12", "0.5-0.8", "1..2", "(7.5)", "7-", "12¹", "1_000", "1 2", "3-May", "12abc"])
def test_other_text_is_reported_with_its_place(cell, text):
    with pytest.raises(HugError, match=r"in row 3, column Cl.*--missing"):
        cell(text)
    assert cell(text, missing=[text]) is None


def test_stray_text_in_a_column_chosen_automatically_is_a_warning(read, cells):
    samples = read("Title\nid,Cl,Na\nW1,2.5,1\nW2,lost,2\nW3,7,3\nW4,>90,4\n")
    assert cells(samples) == [[2.5, 1], [None, 2], [7, 3], [None, 4]]
    assert "'lost' in row 4, column Cl" in samples.warnings[0]
    assert "'>90' in row 6, column Cl" in samples.warnings[1]


@pytest.mark.parametrize("text", ["inf", "-Infinity", "1e999"])
def test_infinities_are_refused(read, text):
    with pytest.raises(HugError, match=r"infinite.*row 3, column Cl"):
        read(f"Cl,Na\n1,2\n{text},3\n4,5\n")


def test_a_cell_in_another_unit_is_converted_or_refused(read, said):
    samples = read("Cl (mg/L),Na\n1,2\n44.06 µg/L,3\n4,5\n")
    assert samples.values[:, 0].tolist() == [1, 0.04406, 4]
    assert "Cl was converted to mg/L: 1 result from µg/L" in said(samples)
    with pytest.raises(HugError, match=r"Cl is in mg/L.*'5 mg/kg' in row 3"):
        read("Cl (mg/L),Na\n1,2\n5 mg/kg,3\n4,5\n")
    with pytest.raises(HugError, match=r"Cl is in mg/L.*'5 µg/L' in row 3"):
        read("Cl,Na\n1 mg/L,2\n5 µg/L,3\n4,5\n")


def test_codes_that_could_be_real_values_are_kept(read, cells):
    samples = read("d2H,Cl,D14C,Na\n-99,-99,-999,9999\n-85,3,-940,8000\n-110,4,-700,12000\n")
    assert cells(samples)[0] == [-99, None, -999, 9999]
    assert "--missing=-999" in " ".join(samples.warnings)


def test_nd_can_mean_not_determined(read, cells, said):
    text = "id,Cl,Na\na,ND,1\nb,2,2\nc,3,3\n"
    assert "--missing 'ND'" in said(read(text))
    assert cells(read(text, missing="nd"))[0] == [None, 1]
    assert cells(read(text + "ND = not determined,,\n"))[0] == [None, 1]


def test_an_ambiguous_comma_asks(read, cells):
    text = 'id,Cl,Na\na,"1,234",2\nb,56,3\n'
    with pytest.raises(HugError, match=r"'1,234' in row 2, column Cl could be 1.234 or 1234.*--decimal"):
        read(text)
    assert cells(read(text, decimal=","))[0] == [1.234, 2]
    assert cells(read(text, decimal="."))[0] == [1234, 2]
    assert cells(read(text, tracers="Na")) == [[2], [3]]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Cl;Na\n1,234;2\n0,5;3\n", 1.234),
        ("Cl;Na\n1,234;2,5\n56;3\n", 1.234),
        ("Cl;Na\n1,234;2.5\n56;3\n", 1234),
        ("Cl;Na\n1.234;2,5\n56;3\n", 1234),
        ("Cl;Na\n1.234;2,5\n5.6;3\n", 1.234),
        ("Cl,Na\n1.234,2\n56,3\n", 1.234),
    ],
)
def test_other_numbers_settle_a_mark(read, said, text, first):
    samples = read(text)
    assert samples.values[0, 0] == first
    assert ("--decimal" in said(samples)) == (first == 1234)


def test_points_between_semicolons_ask_when_they_could_be_thousands(read):
    text = "id;Cl;Na\na;1.234;2\nb;956;3\nc;2.100;4\n"
    with pytest.raises(HugError, match="--decimal"):
        read(text)
    assert read(text, decimal=",").values[:, 0].tolist() == [1234, 956, 2100]


def test_filtering_does_not_change_how_numbers_are_read(read):
    text = "id;kind;Cl;Na\na;x;1,234;2\nb;y;0,5;3.5\n"
    assert read(text, tracers="Cl", where="kind=x").values.tolist() == [[1.234]]


RDB = """\
#  P00010  - Temperature, water, degrees Celsius
#  P00940  - Chloride, water, filtered, milligrams per liter
#  P00618  - Nitrate, water, filtered, milligrams per liter as nitrogen
#  P71851  - Nitrate, water, filtered, milligrams per liter as nitrate
#  P00028  - Agency analyzing sample, code
agency_cd\tsite_no\tsample_dt\tp00010\tr00940\tp00940\tr00618\tp00618\tp71851\tp00028
5s\t15s\t10d\t12s\t1s\t12s\t1s\t12s\t12s\t12s
USGS\t0123\t2001-01-01\t4\t\t10\t<\t0.1\t0.4\t1028
USGS\t0123\t2001-02-01\t5\tE\t12\t\t1\t4.4\t1028
USGS\t0123\t2001-03-01\t9\tU\t\t\t2\t8.9\t80020
USGS\t0123\t2001-04-01\t7\tM\t\t\t3\t13.3\t80020
"""


def test_usgs_remarks(read, cells, said):
    samples = read(RDB.replace("\tE\t12", "\tV\t12").replace("\tU\t\t", "\tR\t-0.02\t").replace("\tM\t", "\tN\t"))
    assert [row[0] for row in cells(samples)] == [10, 12, "<", "<"]
    assert "contaminated were kept: row 9, column p00940" in said(samples)


def test_usgs_rdb(read, cells):
    samples = read(RDB)
    assert samples.labels == ("p00940 (mg/L)", "p00618 (mg/L as N)")
    assert cells(samples) == [[10, "<0.1"], [12, 1], ["<", 2], ["<", 3]]
    assert samples.ids[0] == "0123 2001-01-01"
    assert samples.left_out["p00010"] == "temperature"


@pytest.mark.parametrize(
    "text",
    [
        "id,Cl,Cl_flag,Na,Na_flag\na,0.5,<,2,\nb,3,,4,J\n",
        "id,Cl,Qualifier,Na,Qualifier\na,0.5,U,2,\nb,3,,4,J\n",
        "id,,Cl,,Na\na,<,0.5,,2\nb,,3,,4\n",
        "id,Cl,,Na,\na,<,0.5,,2\nb,,3,,4\n",
        "id,Sign,Cl,Sign,Na\na,<,0.5,=,2\nb,=,3,=,4\n",
        "id,Cl,Cl_cen,Na,Na_cen\na,0.5,TRUE,2,FALSE\nb,3,FALSE,4,FALSE\n",
        "id,Cl,ClCen,Na,NaCen\na,0.5,1,2,0\nb,3,0,4,0\n",
        "id,Cl remark,Cl (mg/L),Na\na,<,0.5,2\nb,,3,4\n",
    ],
)
def test_remark_columns(read, cells, text):
    samples = read(text)
    assert (samples.tracers, cells(samples)) == (("Cl", "Na"), [["<0.5", 2], [3, 4]])


def test_a_tracer_that_is_never_detected_is_not_a_remark_column(read, cells):
    assert cells(read("id,Zn,Cd,Pb\na,1,ND,3\nb,2,<,4\n", tracers="Zn,Cd,Pb")) == [[1, "<", 3], [2, "<", 4]]


def test_negative_limits_are_kept_with_a_warning(read):
    samples = read("Cl,d18O\n-0.05,-7\n3,-7\n-0.05,-8\n4,-8\n")
    assert samples.values[0].tolist() == [-0.05, -7]
    (warning,) = samples.warnings
    assert "but Cl is -0.05 in 2 samples." in warning


def test_a_negative_code_is_pointed_out_and_can_be_given_in_any_spelling(read, cells):
    text = "Cl,SO4,d18O\n-3.0,8,-3.1\n4.1,-3.000,-7\n-3.00,9.5,-7\n-0.01,7,-7\n-3,6,-8\n"
    (warning,) = read(text).warnings
    assert "--missing=-3" in warning
    samples = read(text, missing="-3", tracers="Cl,SO4,d18O")
    assert cells(samples)[:3] == [[None, 8, -3.1], [4.1, None, -7], [None, 9.5, -7]]


def test_a_column_of_spoilt_numbers_is_not_taken_for_names(read):
    samples = read("x1,x2,x3\n1,2,(3)\n4,5,(4.5)\n")
    assert (samples.ids, samples.tracers) == (("1", "2"), ("x1", "x2"))
    assert "'(3)' in row 2, column x3" in samples.warnings[0]


def test_usgs_time_series(read, cells):
    samples = read(
        "#   701   00095   Specific conductance, water, unfiltered, microsiemens per centimeter\n"
        "#   702   00060   Discharge, cubic feet per second\n"
        "site_no\tdatetime\t701_00095\t701_00095_cd\t702_00060\t702_00060_cd\n15s\t20d\t14n\t10s\t14n\t10s\n"
        "01\t2020-01-01\t100\tA\t5\tA\n01\t2020-01-02\t10\tA:<\t6\tP\n"
    )
    assert (samples.labels, cells(samples)) == (("701_00095 (µS/cm)",), [[100], ["<10.0"]])


def test_usgs_results_one_to_a_row(read, cells):
    samples = read(
        "#  00940  - Chloride, water, filtered, milligrams per liter\n#  00010  - Temperature, water, degrees Celsius\n"
        "site_no\tsample_dt\tparm_cd\tremark_cd\tresult_va\n15s\t10d\t5s\t1s\t12s\n"
        "01\t2020-01-01\t00940\t<\t1\n01\t2020-01-01\t00010\t\t4\n01\t2020-02-01\t00940\t\t12\n01\t2020-02-01\t00010\t\t6\n"
    )
    assert (samples.labels, cells(samples)) == (("p00940 (mg/L)",), [["<1.0"], [12]])


def test_each_matter_is_told_once_for_all_tracers(read):
    plain = "".join(f"{k + 1},{20 - k},{k * k + 1}\n" for k in range(9))
    samples = read(f"Cl,Na,K\n{plain}lost,spilt,>90\n-999,-999,-999\n>70,lost,lost\n5,6,lost\n")
    text, above = samples.warnings
    assert text.count(" in row ") == 4
    assert "'lost' in row 11, column Cl; 'spilt' in row 11, column Na;" in text
    assert "and 1 more in K. Correct" in text
    assert "'>70' in row 13, column Cl; '>90' in row 11, column K." in above
    assert "-999 was read as a code for a missing result, in 3 cells of Cl, Na, K." in samples.notes


def test_columns_and_rows_that_nobody_wants_give_no_warning(read):
    samples = read("Site,Cast,pH,Cl,Na\na,7,(7.1),1,2\nb,3,(6.9),3,5\nc,12,(7),5,5\nMean,,,3,4\n")
    assert (samples.ids, samples.tracers, samples.warnings) == (("a", "b", "c"), ("Cl", "Na"), ())
    assert all(any(word in note for note in samples.notes) for word in ("+Cast", "(7.1)", "Mean"))
