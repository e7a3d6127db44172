"""Any table in any dialect reads back the same, and any bytes give a table or a HugError."""

import csv
import io

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hug.errors import HugError

seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))

NAMES = ["Cl", "NA", "SO4-2", "206Pb", "Nd", "Ca2+", "δ18O", "solute1", "Fe(II)", "Nitrate, total"]
numbers = st.one_of(st.floats(-90, 9000).map(lambda x: round(x, 4)), st.floats(-1e15, 1e15), st.integers(-90, 9000))
numbers = numbers.map(float).filter(lambda x: not f"{abs(x)}".startswith(("99", "7777", "8888", "3276")))
limits = st.floats(1e-6, 100).map(lambda limit: f"<{limit!r}")


@st.composite
def tables(draw):
    """Ids, names, units and rows. The first row shows the decimal mark, as some cell of a real table does."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5, unique=True))
    units = [draw(st.sampled_from(["mg/L", "µg/L", "ppb"])) for _ in names]
    cell = st.one_of(numbers, numbers, st.none(), limits, st.just("<"))
    rows = [[0.5] * len(names), *draw(st.lists(st.tuples(*[cell] * len(names)).map(list), max_size=6))]
    stem = draw(st.sampled_from(["W", "Well ", "é-", "a,b;", 'bore "B" ', "#", "=1+"]))
    return [f"{stem}{number}" for number in range(len(rows))], names, units, rows


@st.composite
def sheets(draw, table, spell, gap):
    """The table among the things that people put around one."""
    ids, names, units, rows = table
    missing, undetected = (
        draw(st.sampled_from([gap, "NA", "-", "#N/A"])),
        draw(st.sampled_from(["BDL", "n.d.", "<LOQ"])),
    )
    if draw(st.booleans()):
        header = [["Sample", *names], ["-", *units]]
    else:
        header = [["Sample", *(f"{name} ({unit})" for name, unit in zip(names, units, strict=True))]]
    body = [
        [name, *(missing if cell is None else undetected if cell == "<" else spell(cell) for cell in row)]
        for name, row in zip(ids, rows, strict=True)
    ]
    if draw(st.booleans()):
        body.insert(draw(st.integers(0, len(body))), [])
    titles = draw(st.sampled_from([[], [["Springs of the valley, 2021"]], [["Report"], ["Client:", "Acme"], []]]))
    return titles + header + body + draw(st.sampled_from([[], [[], ["BDL: below detection"]]]))


def assert_same(samples, table, cells):
    assert (list(samples.ids), list(samples.tracers), list(samples.units), cells(samples)) == table


@settings(seeded, max_examples=150)
@given(tables(), st.sampled_from(",;\t| "), st.sampled_from(".,"), st.booleans(), st.data())
def test_text_reads_back(read, cells, table, delimiter, decimal, is_grouped, data):
    def spell(cell):
        text = f"{cell:_}" if is_grouped and isinstance(cell, float) else str(cell)
        return text.replace(".", decimal).replace("_", "," if decimal == "." else ".")

    rows = data.draw(sheets(table, spell, "NA" if delimiter == " " else ""))
    quoting = data.draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    line_end = data.draw(st.sampled_from(["\n", "\r\n", "\r"]))
    csv.writer(file := io.StringIO(), delimiter=delimiter, quoting=quoting, lineterminator=line_end).writerows(rows)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"] + ["cp1252"] * ("δ18O" not in table[1])
    assert_same(read(file.getvalue().encode(data.draw(st.sampled_from(encodings))), tracers=table[1]), table, cells)


@settings(seeded, max_examples=30)
@given(tables().filter(lambda table: table[0][0][0] != "="), st.sampled_from(["xls", "ods"]), st.data())
def test_workbooks_read_back(read, cells, workbook, table, kind, data):
    rows = data.draw(sheets(table, lambda cell: cell, None))
    assert_same(read(workbook({"Data": rows}, kind), tracers=table[1]), table, cells)


def assert_table_or_refusal(read, content, **options):
    try:
        samples = read(content, **options)
    except HugError as error:
        message = str(error)
    else:
        assert samples.values.shape == (len(samples.ids), len(set(samples.tracers)))
        assert samples.values.size
        assert not np.isinf(samples.values).any()
        return
    assert message.startswith("table.csv: ")


SCRAPS = [*',;\t |"\n\n\n\r#<-.()', "Cl", "Na", "NA", "ND", "id", "mg/L", "LOD", "Mean", "1", "2.5", "1,234", "\0", "é"]
SCRAPS += ["Analyte", "Result", "flag", "r00001", "p00001", "5s", "1e999", "-9999", "sep=", "U", "²", "```"]
options = st.fixed_dictionaries(
    {}, optional={"header_row": st.integers(0, 3), "transpose": st.booleans(), "delimiter": st.sampled_from(", ")}
)


@settings(seeded, max_examples=150)
@given(
    st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"Cl,Na\n1,2\n"]), st.binary(max_size=200)
)
def test_arbitrary_bytes(read, start, content):
    assert_table_or_refusal(read, start + content)


@settings(seeded, max_examples=300)
@given(st.lists(st.sampled_from(SCRAPS), max_size=60), options)
def test_arbitrary_scraps_of_tables(read, scraps, options):
    assert_table_or_refusal(read, "".join(scraps), **options)


@settings(seeded, max_examples=60)
@given(
    st.sampled_from(["xlsx", "xls", "ods"]), st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), max_size=5)
)
def test_damaged_workbooks(read, workbook, kind, damage):
    content = bytearray(workbook({"Data": [["Cl", "Na"], [1, 2], [3, 4]]}, kind))
    for place, byte in damage:
        content[int(place * len(content))] = byte
    assert_table_or_refusal(read, bytes(content))
