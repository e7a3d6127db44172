"""Titles, headers, footnotes and the other things around a table."""

import pytest

from hug.errors import HugError

BODY = "W1,1.5,20\nW2,2.5,30\nW3,4,45\n"
TABLE = "Sample,Cl,Na\n" + BODY
VALUES = [[1.5, 20], [2.5, 30], [4, 45]]


@pytest.mark.parametrize(
    "text",
    [
        "Springs of the upper valley, 2021\n\n" + TABLE,
        "Project:,Upper valley\nJob,12345\nLatitude,45.5,3.25\n\n" + TABLE,
        "Client,Contact,Job\nAcme,Jo,1234\n\n" + TABLE,
        "Exported 2021-03-04\nRows: 3\n" + TABLE,
        ",Anions,Cations\n" + TABLE,
        "Sample,Chloride and such,Sodium and such\n,Cl,Na\n" + BODY,
        "Sample,Cl,Na\nMethod,IC,ICP-OES\n" + BODY,
        "Sample,Cl,Na\nMethod,300.0,200.7\n" + BODY,
        "Sample,Cl,Na\nWHO guideline,250,200\n" + BODY,
        "Sample,,Cl,,Na\n\nW1,,1.5,,20\n,,,,\nW2,,2.5,,30\nW3,,4,,45\n",
        ",,,\n,Sample,Cl,Na\n,W1,1.5,20\n,W2,2.5,30\n,W3,4,45\n",
        ",Sample,Cl,Na\n0,W1,1.5,20\n1,W2,2.5,30\n5,W3,4,45\n",
        "#,Sample,Cl,Na\n1,W1,1.5,20\n2,W2,2.5,30\n3,W3,4,45\n",
        ",Cl,Na\n" + BODY,
        "Sample,Cl,Na\n,-,-\n" + BODY,
        "Sample,Cl,Na\nSprings,,\nW1,1.5,20\nWells,,\nW2,2.5,30\nSample,Cl,Na\nW3,4,45\n",
        TABLE + "\n* filtered in the field, see report 12\nBDL = below detection limit\n",
        TABLE + "Samples:,3\n",
        TABLE + "BDL,Below detection limit\nNA,not analysed\n",
        "Sample,Cl,Na\n,00940,00930\n,mg/L,mg/L\n" + BODY,
        ",,,Sample ID,W1,W2,W3\nAnalyte,CAS,Unit,LOR,,,\n"
        "Cl,16887-00-6,mg/L,1,1.5,2.5,4\nNa,7440-23-5,mg/L,1,20,30,45\n",
        TABLE + "Note,analysed by IC,analysed by ICP\n",
        TABLE + "Total,8,95\n",
        TABLE + "\nn,3,3\nMin,1.5,20\nMean,2.67,31.7\nSD,1.26,12.6\n",
        "Sample,Cl,Na\nW1,1.5,20\nW2,2.5,30\nMean,2,25\nSD,0.7,7\nW3,4,45\nMean,4,45\n",
        TABLE + "\n,8,95\n",
        "Parameter,W1,W2,W3\nCl,1.5,2.5,4\nNa,20,30,45\n",
        "Results\nAnalyte,Unit,LOD,W1,W2,W3\nDate,,,2020-01-01,2020-01-02,2020-01-03\nMajor ions\n"
        "pH,,,7.1,7.2,7.3\nCl,mg/L,0.1,1.5,2.5,4\nNa,mg/L,0.1,20,30,45\nAll filtered\n",
        "Sample,Analyte,Result,Unit\nW1,Cl,1.5,mg/L\nW1,Na,20,mg/L\nW2,Na,30,mg/L\nW2,Cl,2.5,mg/L\nW3,Cl,4,mg/l\nW3,Na,45,\n",
    ],
)
def test_the_table_is_found(read, cells, text):
    samples = read(text)
    assert (samples.ids, samples.tracers, cells(samples)) == (("W1", "W2", "W3"), ("Cl", "Na"), VALUES)


@pytest.mark.parametrize(
    "header",
    [
        "Sample,Cl (mg/L),Na (µg/L)",
        "Sample,Cl [mg/L],Na（µg/L）",
        'Sample,"Cl, mg/L",Na µg/L',
        "Sample,Cl_mg_L,Na.µg.L.",
        "Sample,Cl,Na\n,mg/L,µg/L",
        "Sample,Cl,Na\nUnits,(mg/L),[µg/L]",
        ",mg/L,µg/L\nSample,Cl,Na",
        ",Cl,Na\nSample,mg/L,µg/L",
        ",Anions (mg/L),Cations (µg/L)\nSample,Cl,Na",
        "Title\n,Anions,Cations\nSample,Cl,Na\n,IC,ICP\n-,mg/L,µg/L\nLOD,0.1,0.2",
    ],
)
def test_units(read, cells, header):
    samples = read(f"{header}\n{BODY}")
    assert (samples.labels, cells(samples)) == (("Cl (mg/L)", "Na (µg/L)"), VALUES)


def test_units_between_spaces(read):
    assert read("Sample Cl Na\nmg/L ppb\nW1 1 2\nW2 3 4\n").labels == ("Cl (mg/L)", "Na (ppb)")


def test_units_that_change_down_the_table_are_refused(read):
    with pytest.raises(HugError, match="units change in row 7"):
        read(f"Sample,Cl,Na\n,mg/L,mg/L\n{BODY}Sample,Cl,Na\n,meq/L,meq/L\nW4,1,2\n")


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("LOD,0.1,0.2\n", ""),
        (",0.1,0.2\n", ""),
        ("DL,0.1,0.2\n", ""),
        (",0.1 mg/L,0.2mg/L\n", ""),
        ("", "Detection limit,0.1,<0.2\n"),
    ],
)
def test_a_row_of_limits_fills_in_bare_non_detects(read, cells, above, below):
    samples = read(f"Sample,Cl,Na\n{above}W1,BDL,20\nW2,<0.5,n.d.\nW3,4,45\n{below}")
    assert cells(samples) == [["<0.1", 20], ["<0.5", "<0.2"], [4, 45]]


def test_two_rows_of_limits(read, cells):
    samples = read("Sample,Cl\nLOD,0.1\nLOQ,0.3\nW1,<LOQ\nW2,<LOD\nW3,4\n")
    assert cells(samples) == [["<0.3"], ["<0.1"], [4]]


def test_a_limit_in_another_unit_is_not_used(read, cells):
    samples = read("Sample,Cl (mg/L)\nLOD,50 µg/L\nW1,BDL\nW2,4\n")
    assert cells(samples) == [["<"], [4]]
    assert "50 µg/L" in samples.warnings[0]


def test_every_dropped_row_is_mentioned(read, said):
    told = said(read(f"Valley springs\n{TABLE}Mean,2.67,31.7\nFiltered on site\n"))
    assert all(words in told for words in ("Valley springs", "row 6 'Mean", "row 7 'Filtered on site'"))


@pytest.mark.parametrize(
    "names", [("SD", "MN", "ND"), ("W1", "W2", "SD"), ("N", "S", "E"), ("a", "Max", "b"), ("NA", "B", "C")]
)
def test_samples_named_like_statistics_stay(read, names):
    rows = [f"{name},{number},{number**2}" for number, name in enumerate(names, 2)]
    assert read("\n".join(["Site,Cl,Na", *rows])).ids == names


def test_samples_without_values_stay(read, cells):
    samples = read("Sample,Cl,Na\nW0,,\nW1,1,2\nW2,NA,NA\nW3,dry,dry\nW4,3,4\nW5,5,6\nW6,,\n")
    assert samples.ids == tuple(f"W{number}" for number in range(7))
    assert cells(samples)[:4] == [[None, None], [1, 2], [None, None], [None, None]]


def test_no_header(read, cells):
    samples = read(BODY)
    assert (samples.ids, samples.tracers, cells(samples)) == (("W1", "W2", "W3"), ("column2", "column3"), VALUES)
    assert cells(read("NA,1.5\n2,3\n4,5\n")) == [[None, 1.5], [2, 3], [4, 5]]
    assert cells(read("Well 1 of 3\n1.5,20\n2.5,30\n4,45\n")) == VALUES


@pytest.mark.parametrize(
    ("header", "tracers"),
    [
        (",0,1", ("0", "1")),
        ("Sample,254,280", ("254", "280")),
        ("id,NA,Nd", ("NA", "Nd")),
        ("id,Sm,Nd", ("Sm", "Nd")),
        ("id,34S,15N", ("34S", "15N")),
    ],
)
def test_names_that_look_like_cells(read, cells, header, tracers):
    samples = read(f"{header}\n{BODY}")
    assert (samples.tracers, cells(samples)) == (tracers, VALUES)


def test_a_chosen_header_row(read, cells):
    assert read("940,930\n1,2\n3,4\n", header_row=1).tracers == ("940", "930")
    assert len(read("0,1\n1,2\n3,4\n", header_row=0).ids) == 3


def test_a_second_table_is_not_mixed_in(read, cells):
    text = TABLE + "\nSample,Na,Cl\nX1,7,8\nX2,9,10\n"
    first = read(text)
    assert cells(first) == VALUES
    assert "row 6; --header-row" in first.warnings[0]
    second = read(text, header_row=6)
    assert (second.tracers, cells(second)) == (("Na", "Cl"), [[7, 8], [9, 10]])


def test_transposing_on_request(read, cells):
    assert cells(read("name,W1,W2,W3\nfoo,1.5,2.5,4\nbar,20,30,45\n", transpose=True)) == VALUES
    assert read("name,W1,W2\nCl,1,2\nNa,3,4\n", transpose=False).ids == ("Cl", "Na")


def test_a_stray_cell_in_a_transposed_table_is_placed_as_the_user_sees_it(read):
    with pytest.raises(HugError, match="'x' in column 3, row Na"):
        read("name,W1,W2,W3\nCl,1,2,3\nNa,3,x,5\n", tracers="Na")


@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize("cells_of_well", ["lost,broken", "NA,NA", "lost,", ",", "LOD,7", "Below detection limit,ND"])
def test_an_odd_sample_is_neither_a_header_nor_a_footnote(read, place, cells_of_well):
    rows = ["Spring,1,2", "River,4,5", "Lake,5,6"]
    rows.insert(place, f"Well,{cells_of_well}")
    samples = read("\n".join(["Sample,Cl,Na", *rows, ""]))
    assert (samples.tracers, samples.ids) == (("Cl", "Na"), tuple(row.partition(",")[0] for row in rows))


def test_one_name_over_two_units(read):
    assert read(",Ca,,Na\n,mg/L,meq/L,mg/L\na,20,1,5\nb,40,2,6\n", tracers="Ca (meq/L)").values.tolist() == [[1], [2]]


def test_tables_side_by_side_are_warned_of(read):
    assert "side by side" in read("Sample,Cl,,Sample,Cl\nA,1,,X,5\nB,3,,Y,7\n").warnings[0]
