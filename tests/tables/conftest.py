import io
import math

import pytest

from hug.tables import read_samples


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file."""

    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_samples(path, **options)

    return read


@pytest.fixture(scope="session")
def cells():
    """Samples as plain rows: a number, None where missing, and "<0.5" or "<" where censored."""

    def spell(value, censored, limit):
        if censored:
            assert math.isnan(value)
            return "<" if math.isnan(limit) else f"<{limit!r}"
        assert math.isnan(limit)
        return None if math.isnan(value) else value

    def cells(samples):
        layers = (samples.values.tolist(), samples.censored.tolist(), samples.limits.tolist())
        return [list(map(spell, *row)) for row in zip(*layers, strict=True)]

    return cells


@pytest.fixture(scope="session")
def said():
    """All that the reader told the user."""
    return lambda samples: " ".join(samples.notes + samples.warnings)


@pytest.fixture(scope="session")
def workbook():
    """The bytes of a workbook, from rows by sheet name."""

    def workbook(sheets, kind="xlsx"):
        file = io.BytesIO()
        {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](sheets).save(file)
        return file.getvalue()

    return workbook


def _xlsx(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def _xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                sheet.write(row, column, value)
    return book


def _ods(sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = Table(name=name)
        book.spreadsheet.addElement(sheet)
        for values in rows:
            row = TableRow()
            sheet.addElement(row)
            for value in values or [None]:
                if isinstance(value, str):
                    cell = TableCell(valuetype="string")
                    cell.addElement(P(text=value))
                else:
                    cell = TableCell() if value is None else TableCell(valuetype="float", value=repr(value))
                row.addElement(cell)
    return book
