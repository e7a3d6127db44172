import pytest

from hug import HugError

MARCH = [["Sample", "Cl (mg/L)", "Na (mg/L)", "Fe (µg/L)"], ["LOD", 0.1, 0.1, 5], ["a", 1, 2, "BDL"], ["b", 3, 4, 9]]
JUNE = [["Wells in June"], ["Sample", "Fe (µg/L)", "cl (mg/l)"], ["LOD", 2, 0.1], ["a", 7, 5], ["c", "BDL", 6]]


@pytest.fixture
def book(workbook):
    return lambda june=JUNE: workbook({"March": MARCH, "June": june, "Cover": [["Job", 12]]})


def test_sheets_are_joined_by_heading_and_keep_their_own_limits(read, book, cells):
    samples = read(book(), sheet=["March", "2"])
    assert (samples.ids, samples.labels) == (("a", "b", "a", "c"), ("Cl (mg/L)", "Na (mg/L)", "Fe (µg/L)"))
    assert cells(samples) == [[1, 2, "<5.0"], [3, 4, 9], [5, None, 7], [6, None, "<2.0"]]
    assert "Sheet 'June' has no column for Na." in samples.notes
    assert not samples.warnings


def test_the_sheet_is_a_column_to_group_or_choose_by(read, book):
    samples = read(book(), sheet=["March", "June"], not_tracers="Sheet")
    assert samples.descriptors[-1].cells == ("March", "March", "June", "June")
    assert read(book(), sheet=["March", "June"], where="Sheet=June").ids == ("a", "c")


def test_a_bad_cell_is_placed_in_its_sheet(read, book):
    with pytest.raises(HugError, match="'lost' in sheet 'June', row 6, column Cl"):
        read(book([*JUNE, ["d", 1, "lost"]]), sheet=["March", "June"], tracers="Cl")


@pytest.mark.parametrize(
    ("header", "complaint"),
    [
        (["Sample", "Cl (meq/L)", "Na (mg/L)"], "mg/L in sheet 'March', meq/L in sheet 'June'"),
        (["Sample", "Zn", "Cu"], "Most columns of sheet 'June'"),
    ],
)
def test_unlike_sheets_are_refused(read, book, header, complaint):
    with pytest.raises(HugError, match=complaint):
        read(book([header, ["a", 1, 2], ["b", 3, 4]]), sheet=["March", "June"])


def test_sheets_with_one_result_to_a_row(read, workbook, cells):
    def sheet(first):
        results = enumerate([(site, name) for site in "AB" for name in ("Chloride", "Sodium", "Calcium")], first)
        return [
            ["Site", "Analyte", "Result", "Unit"],
            *([site, name, value, "mg/L"] for value, (site, name) in results),
        ]

    samples = read(workbook({"March": sheet(1), "June": sheet(11)}), sheet=["March", "June"])
    assert cells(samples) == [[1, 2, 3], [4, 5, 6], [11, 12, 13], [14, 15, 16]]
