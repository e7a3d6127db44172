import datetime
import io
import re
import struct
import zipfile

import openpyxl
import pytest
import xlwt

from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.samples.context import times_of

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
    assert "Sheet 'Ions' was read. --sheet chooses another: 'Cover', 'Metals'." in read(content).notes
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
    repeated = b'<table:table-row table:number-rows-repeated="2000000">'
    content = rewritten(
        workbook({"Data": ROWS}, "ods"), lambda _, part: part.replace(b"<table:table-row>", repeated, 1)
    )
    with pytest.raises(HugError, match=r"2,000,00\d rows"):
        read(content)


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


def rewritten(content, change):
    """A zipped workbook with each part passed through a function of its name and bytes."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return file.getvalue()


def ods_of(*sheets):
    """A workbook from each sheet's rows of cells in XML, with the sheets named 1, 2, ..."""
    tables = "".join(
        f'<table:table table:name="{number}">'
        + "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
        + "</table:table>"
        for number, rows in enumerate(sheets, 1)
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return file.getvalue()


def cell(shown, value=None, more=""):
    stored = 'office:value-type="string"' if value is None else f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {stored} {more}><text:p>{shown}</text:p></table:table-cell>"


def test_ods_cells_that_are_merged_errors_or_limits(read, cells):
    covered = "<table:covered-table-cell/>"
    commented = cell("2,50", 2.5).replace("<text", "<office:annotation><text:p>#1</text:p></office:annotation><text")
    rows = [
        [cell("Type"), cell("Cl"), cell("Na")],
        [cell(""), cell("mg/L", more='table:number-columns-spanned="2"'), covered],
        [cell("Small<text:s/>river", more='table:number-rows-spanned="3"'), cell("#DIV/0!", 0), commented],
        [covered, cell("&lt;0,05", 0.05), cell("Err:502", 0)],
        [covered, cell("###", 7.25, 'table:number-columns-repeated="2"')],
        [cell("Well"), cell("1", 1), cell("0", 0)],
    ]
    samples = read(ods_of(rows), where="Type=Small river")
    assert samples.labels == ("Cl (mg/L)", "Na (mg/L)")
    assert cells(samples) == [[None, 2.5], ["<0.05", None], [7.25, 7.25]]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_stray_cell_blocks_only_its_own_sheet(read, workbook, kind):
    if kind == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(workbook({"1": [["x"]], "2": [["Cl"], [3]]})))
        book["1"]["XFD900000"] = 1
        book.save(file := io.BytesIO())
        content = file.getvalue()
    else:
        gap = '<table:table-cell table:number-columns-repeated="20000"/>'
        content = ods_of([[gap, cell("x")]], [[cell("Cl")], [cell("3", 3)]])
    assert read(content, sheet="2").values.tolist() == [[3]]
    with pytest.raises(HugError, match=r"Sheet '1' is too large.*--sheet can be '2'"):
        read(content)


def test_cells_without_addresses_are_measured(read, workbook):
    def without_addresses(name, part):
        return re.sub(rb'<c r="\w+"', b"<c", part)

    content = rewritten(workbook({"Data": [["Cl", "Na"], [1, 2], [3, 4]]}), without_addresses)
    assert read(content).values.tolist() == [[1, 2], [3, 4]]
    far = b'<row r="900000">' + b"<c/>" * 16_000 + b"<c><v>1</v></c></row></sheetData>"
    with pytest.raises(HugError, match="900,000 rows by 16,001 columns"):
        read(rewritten(content, lambda name, part: part.replace(b"</sheetData>", far)))


def xlsb_of(sheets, number_format="0.0"):
    """The least that python-calamine opens, from numbers by row and column for each sheet."""

    def record(kind, content=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(content)]) + content

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        listing, links = b"", ""
        for name, numbers in sheets.items():
            listing += record(156, bytes(8) + text(f"r{name}") + text(name))
            links += f'<Relationship Id="r{name}" Target="worksheets/{name}.bin"/>'
            rows = b"".join(
                record(0, struct.pack("<I", row) + bytes(13)) + record(5, struct.pack("<IId", column, 0, number))
                for (row, column), number in numbers.items()
            )
            archive.writestr(f"xl/worksheets/{name}.bin", record(148, bytes(16)) + record(145) + rows + record(146))
        archive.writestr("xl/workbook.bin", listing + record(144) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        formats = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + text(number_format))
        archive.writestr("xl/styles.bin", formats + record(617, bytes(4)))
    return file.getvalue()


def test_xlsb_is_measured_sheet_by_sheet(read):
    content = xlsb_of({"far": {(0, 0): 1, (899_999, 15_999): 2}, "near": {(0, 0): 1.5, (1, 0): 7.5}})
    assert read(content, sheet="near").values.tolist() == [[1.5], [7.5]]
    with pytest.raises(HugError, match="900,000 rows by 16,000 columns"):
        read(content)


@pytest.mark.parametrize("number_format", ['"<"0.00', '"<"0.00" ‰"', "[<1]0.00;0"])
def test_a_sign_that_is_only_a_format_in_binary_workbooks(read, said, number_format):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, 0.05, xlwt.easyxf(num_format_str=number_format))
    book.save(file := io.BytesIO())
    for content in (file.getvalue(), xlsb_of({"Data": {(0, 0): 0.05}}, number_format)):
        assert ("number format" in said(read(content))) == number_format.startswith('"')


def test_an_ods_with_a_password(read, workbook):
    def encrypted(name, part):
        entry = b"<manifest:encryption-data/></manifest:manifest>"
        return part[::-1] if name == "content.xml" else part.replace(b"</manifest:manifest>", entry)

    with pytest.raises(HugError, match="protected by a password"):
        read(rewritten(workbook({"Data": ROWS}, "ods"), encrypted))


def test_an_instruments_summary_is_preferred_to_its_peaks(read, said, workbook):
    peaks = [["No.", "Ret.Time", "Peak Name", "Area", "Amount"], [1, 3.1, "Chloride", 7, 9], [2, 5.2, "Sulfate", 4, 6]]
    names = ["DI Water", "10 ppm Anion Std", "MQ1", "Calder", "Stdavids"]
    summary = [["Name", "Chloride", "Sulfate"], *([name, 3 * k + 1, k * k] for k, name in enumerate(names))]
    summary += [["Sum:", 35, 30], ["Average:", 7, 6], ["Rel.Std.Dev:", "61.2 %", "55.4 %"], ["Spannweite:", 12, 16]]
    samples = read(workbook({"Sheet1": peaks, "Sheet2": summary}))
    assert (samples.origin, samples.ids) == ("table.csv, sheet Sheet2", tuple(names))
    assert "but were kept as samples: 'DI Water', '10 ppm Anion Std', 'MQ1'." in said(samples)


def test_a_duration_of_over_a_day_is_read_as_hours(read, workbook):
    rows = [[f"S{k}", datetime.timedelta(hours=hours), 3 + k, 9 - k] for k, hours in enumerate([2, 26.5, 49])]
    samples = read(workbook({"Storm": [["Sample", "Elapsed", "Cl", "Na"], *rows]}))
    assert times_of(samples, "Elapsed", "", Account()).tolist() == [2, 26.5, 49]
