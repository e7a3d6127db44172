"""Samples and end-members in one sheet, and the columns that they share."""

import pytest

from hug import HugError, read_samples
from hug.tables.waters.study import Request, read_study

SHEET = (
    "Well,Role,Type,Site,Date,Depth (cm),Cl"
    "|NA,Mixture,stream,A,13/02/2023 10:00,,3|NA,Mixture,stream,A,14/02/2023 10:00,,4"
    "|NA,Mixture,stream,B,01/03/2023 10:00,,5|NA,Mixture,stream,B,01/01/2024 10:00,,6"
    "|W1,Endmember,ground,A,13/02/2023 10:00,10,10|W2,Endmember,ground,A,15/02/2023 10:00,10.0,11"
    "|W3,Endmember,ground,B,15/02/2023 10:00,30,20|W4,Endmember,ground,,,30,30"
    "|R1,Endmember,rain,Gauge,15/02/2023 10:00,,1"
)


@pytest.fixture
def study(file_of):
    """The samples, and the chloride of each end-member's analyses."""

    def study(known, sheet=SHEET, **design):
        request = Request(file_of(known)) if "|" in known else Request(where=known)
        samples, settings = read_study(file_of(sheet, "sheet.csv"), {"known": request}, **design)
        rows = {name: own if isinstance(own, list) else [own] for name, own in settings["known"].items()}
        return samples, {name: [row["Cl"] for row in own] for name, own in rows.items()}

    return study


@pytest.mark.parametrize(
    ("known", "design", "ground"),
    [
        ("Type!=stream", {"where": "Site=A"}, [10, 11, 30]),
        ("Role=Endmember", {"where": "Site=A"}, [10, 11, 30]),
        ("Type!=stream", {"where": ["Type=stream", "Site!=A"]}, [20, 30]),
        ("Type!=stream", {"where": "Date>=2023-02-14"}, [11, 20, 30]),
        ("Type!=stream", {"where": "Date>=2023-02-14", "time": "Date"}, [10, 11, 20, 30]),
        ("Type!=stream", {"where": "Type=stream"}, [10, 11, 20, 30]),
        ("Type!=stream", {"where": "Cl<15"}, [10, 11, 20, 30]),
        (["Type!=stream", "Site!="], {"where": "Site=A"}, [10, 11, 20]),
        ("Role=Endmember", {"where": "Type=stream", "name_column": "Type"}, [10, 11, 20, 30]),
    ],
)
def test_the_samples_conditions_narrow_a_source_that_has_other_rows(study, known, design, ground):
    samples, found = study(known, **design)
    assert found == {"ground": ground, "rain": [1]}
    assert ("also leaves out" in " ".join(samples.notes)) == (30 in ground and len(ground) < 4)
    assert not samples.warnings


def test_a_source_that_only_another_site_has_is_kept_with_a_warning(study):
    samples, found = study("Type!=stream", SHEET.replace("Gauge", "B"), where="Site=A")
    assert found["rain"] == [1]
    assert "No analysis of rain meets --where 'Site=A', so all were used" in samples.warnings[0]


def test_a_column_that_only_the_end_members_fill_does_not_name_the_samples(study):
    samples, _ = study("Type!=stream", SHEET.replace("Well", "Sample"))
    assert len(set(samples.ids)) > 1


@pytest.mark.parametrize(
    ("known", "name_column", "found"),
    [
        ("Type=ground", "Depth", {"10": [10, 11], "30": [20, 30]}),
        ("Depth>0", None, {"10": [10, 11], "30": [20, 30]}),
        ("Depth (cm),Cl|10,1|10,2|30,3", None, {"10": [1, 2], "30": [3]}),
        ("Type,Depth,Cl|soil,10,1|soil,30,2|rain,,3", "Type,Depth", {"soil 10": [1], "soil 30": [2], "rain": [3]}),
        ("Type,Site,Cl|soil,A,1|soil,B,2|rain,A,3|rain,B,4", "Site", {"A": [1, 3], "B": [2, 4]}),
    ],
)
def test_the_column_that_names_the_sources(study, known, name_column, found):
    assert study(known, name_column=name_column)[1] == found


BY_SITE = "source,Site,Cl|soil,A,1|soil,B,2|rain,A,3|rain,B,4"


@pytest.mark.parametrize(
    ("known", "design", "warns"),
    [
        (BY_SITE, {"group": "Site"}, True),
        (BY_SITE, {"where": "Site=A"}, True),
        ("Type!=stream", {"group": "Site"}, True),
        (BY_SITE, {"group": "Site", "by": "Site", "where": "Site=A"}, False),
        (BY_SITE.replace("B", "A"), {"where": "Site=A"}, False),
        ("Type,Cl|soil,1|rain,3", {"where": "Type=stream", "group": "Type"}, False),
    ],
)
def test_a_shared_column_is_not_ignored_in_silence(study, known, design, warns):
    assert ("give --by 'Site'" in " ".join(study(known, **design)[0].warnings)) == warns


@pytest.mark.parametrize(
    ("where", "chloride"),
    [
        (["Date>=2023-02-14", "Date<=2023-03-01"], [4, 5]),
        ("Date>14/02/2023", [5, 6]),
        ("Date < 01/03/2023", [3, 4]),
        ("Date>2023-02-14 09:59", [4, 5, 6]),
        ("Date<=2023-02", [3, 4]),
        ("Date≤2023", [3, 4, 5]),
        (["Cl>3", "Cl<=5.0"], [4, 5]),
    ],
)
def test_ranges(file_of, where, chloride):
    where = ["Type=stream", *([where] if isinstance(where, str) else where)]
    assert read_samples(file_of(SHEET), where=where).values[:, 0].tolist() == chloride


@pytest.mark.parametrize(("order", "kept"), [("dmy", ["c", "d"]), ("mdy", ["b", "d"])])
def test_a_range_heeds_the_order_of_dates(file_of, hug_command, order, kept):
    file = file_of("id,Date,Cl,Mg\na,01/02/2023,3,4\nb,04/02/2023,4,5\nc,02/04/2023,5,6\nd,07/04/2023,6,8\n")
    printed = hug_command("inspect", file, "--where", "Date>=2023-03-01", "--date-order", order, "--csv").stdout
    assert [line[0] for line in printed.splitlines()[1:]] == kept


@pytest.mark.parametrize(
    ("where", "message"),
    [("Site>A", "Site holds text"), ("Date>soon", "a date such as"), ("Cl>2023-01-01", "a number"), ("Cl>", "a range")],
)
def test_ranges_that_cannot_work(file_of, where, message):
    with pytest.raises(HugError, match=message):
        read_samples(file_of(SHEET), where=where)


@pytest.mark.parametrize(
    ("header", "row", "found"),
    [
        ("Ca_diss,δ18O-H2O", "1,2", {"Ca": 1, "d18O": 2}),
        ("Ca_diss,Ca,d18O-NO3", "1,2,3", {"Ca": 2}),
        ("Ca_diss,Ca_diss_sd,d18O_sd,δ18O-H2O", "1,2,3,4", {"Ca": {"mean": 1, "sd": 2}, "d18O": {"mean": 4, "sd": 3}}),
        ("Ca,Fe3+,Ca_flag", "1,2,3", {"Ca": 1}),
    ],
)
def test_columns_are_matched_by_analyte(read, waters, header, row, found):
    samples = read("Ca,d18O,Fe2+\n1,2,3\n4,6,9\n")
    assert waters(f"source,{header}|rain,{row}", samples) == {"rain": found}


def test_nitrate_as_nitrogen_is_never_taken_for_nitrate(read, waters):
    found = waters("source,NO3-N (mg/L)|rain,14.007", read("NO3 (mmol/L),Cl\n1,2\n3,5\n"))
    assert found["rain"]["NO3"] == pytest.approx(1, 1e-4)
    with pytest.raises(HugError, match="cannot be converted"):
        waters("source,NO3-N|rain,1", read("NO3,Cl\n1,2\n3,5\n"))
