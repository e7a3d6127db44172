import datetime
import io
import zipfile

import openpyxl
import pytest

from hug.errors import HugError

ROWS = [["Valley springs"], [], ["Sample", "Cl", "Na"], [None, "mg/L", "mg/L"], [101, 1.234, "<0,8"], [102, "2,5", 30]]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_kind_is_known_by_its_content(read, cells, workbook, kind):
    samples = read(workbook({"Data": ROWS}, kind))
    assert (samples.ids, samples.labels) == (("101", "102"), ("Cl (mg/L)", "Na (mg/L)"))
    assert cells(samples) == [[1.234, "<0.8"], [2.5, 30]]
    assert (samples.origin, samples.warnings) == ("table.csv, sheet Data", ())


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_truncated_workbook(read, workbook, kind):
    content = workbook({"Data": ROWS}, kind)
    with pytest.raises(HugError, match="damaged or cut short"):
        read(content[: len(content) // 2])


def test_choosing_a_sheet(read, workbook):
    metals = [["Sample", "Fe", "Mn"], ["a", 1, 2], ["b", 3, 4]]
    content = workbook({"Cover": [["Job", 12]], "Blank": [], "Ions": ROWS, "Metals": metals})
    assert read(content).warnings == ("Sheet 'Ions' was read. --sheet chooses another: 'Cover', 'Metals'.",)
    assert read(content, sheet="metals").tracers == read(content, sheet="4").tracers == ("Fe", "Mn")
    with pytest.raises(HugError, match=r"no sheet 'Metal'.*'Metals'"):
        read(content, sheet="Metal")
    with pytest.raises(HugError, match="'Blank' is empty"):
        read(content, sheet="Blank")
    with pytest.raises(HugError, match=r"no column 'Mn'.*--sheet chooses another"):
        read(content, tracers="Mn")


def test_a_number_that_became_a_date_is_reported(read, workbook):
    rows = [[], [None, "Cl"], [None, 2], [None, datetime.date(2021, 5, 1)], [None, 3]]
    with pytest.raises(HugError, match="'2021-05-01' in row 4, column Cl"):
        read(workbook({"Data": rows}), tracers="Cl")


def test_typed_text_among_stored_numbers_is_not_guessed(read, workbook):
    with pytest.raises(HugError, match="--decimal"):
        read(workbook({"Data": [["Cl", "Na"], [0.5, "<0.1"], ["1,234", 2]]}))


def test_a_merged_name_belongs_to_each_row(read, cells):
    book = openpyxl.Workbook()
    for row in [["Site", "Cl", "Na"], ["A", 1, 5], [None, 2, None], ["B", 3, "#DIV/0!"], ["C", 4, 6]]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("C2:C3")
    book.save(file := io.BytesIO())
    samples = read(file.getvalue())
    assert (samples.ids, cells(samples)) == (tuple("AABC"), [[1, 5], [2, None], [3, None], [4, 6]])


def test_a_far_off_cell_is_refused_before_the_sheet_is_loaded(read):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD900000"] = "Cl", 1
    book.save(file := io.BytesIO())
    with pytest.raises(HugError, match="900,000 rows by 16,384 columns"):
        read(file.getvalue())


def test_repeated_ods_rows_are_counted(read, workbook):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook({"Data": ROWS}, "ods"))) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            repeated = b'<table:table-row table:number-rows-repeated="2000000">'
            new.writestr(name, old.read(name).replace(b"<table:table-row>", repeated, 1))
    with pytest.raises(HugError, match="2,000,000 rows"):
        read(file.getvalue())


def test_an_archive_is_not_a_workbook(read):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", "Cl\n1\n")
    with pytest.raises(HugError, match="zip archive"):
        read(file.getvalue())


@pytest.mark.parametrize(("number_format", "is_warned_of"), [('"<"0.00', True), ("[<1]0.00;0", False)])
def test_a_sign_that_is_only_a_format(read, number_format, is_warned_of):
    book = openpyxl.Workbook()
    for row in [["Cl"], [0.05], [2]]:
        book.active.append(row)
    book.active["A2"].number_format = number_format
    book.save(file := io.BytesIO())
    assert any("number format" in warning for warning in read(file.getvalue()).warnings) == is_warned_of
