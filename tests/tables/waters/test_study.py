import json

import pandas as pd
import pytest

from hug import FullHug, HugError, HugWarning, read_samples
from hug.datasets import make_mixture
from hug.tables.waters.study import Request, read_study

SHEET = (
    "Sample,Type,Role,Cl,Na|R1,rain,Endmember,1,2|R2,rain,Endmember,2,3|M1,stream,Mixture,3,4|S1,soil,Endmember,5,6"
    "|M2,stream,Mixture,4,5|L1,lake,Other,9,9"
)
RAIN, SOIL, LAKE = [{"Cl": 1, "Na": 2}, {"Cl": 2, "Na": 3}], {"Cl": 5, "Na": 6}, {"Cl": 9, "Na": 9}


@pytest.mark.parametrize(
    ("where", "known", "ids", "waters"),
    [
        (None, ["Type!=stream"], ("M1", "M2"), {"rain": RAIN, "soil": SOIL, "lake": LAKE}),
        (None, ["Type=rain", "Type=soil"], ("M1", "M2", "L1"), {"rain": RAIN, "soil": SOIL}),
        (["Type!=lake"], ["Type=rain"], ("M1", "S1", "M2"), {"rain": RAIN}),
        (["Role=Mixture"], ["Role=Endmember"], ("M1", "M2"), {"rain": RAIN, "soil": SOIL}),
        (["Role=Mixture"], ["Sample=L1"], ("M1", "M2"), {"L1": LAKE}),
    ],
)
def test_rows_of_the_samples_table_are_waters_and_no_samples(file_of, where, known, ids, waters):
    samples, settings = read_study(file_of(SHEET), {"known": Request(where=known)}, where=where)
    assert (samples.ids, settings) == (ids, {"known": waters})


def test_rows_of_a_long_table(file_of):
    rows = [line.split(",") for line in SHEET.split("|")[1:]]
    long = "|".join(
        f"{row[0]},{row[1]},{name},{value}" for row in rows for name, value in zip(("Cl", "Na"), row[3:], strict=True)
    )
    requests = {"known": Request(where="Type=soil"), "candidates": Request(where=["Type=rain", "Type=lake"])}
    samples, settings = read_study(file_of("Sample,Type,Analyte,Result|" + long), requests)
    assert samples.values.tolist() == [[3, 4], [4, 5]]
    assert settings == {"known": {"soil": SOIL}, "candidates": {"rain": RAIN, "lake": LAKE}}


def test_a_file_and_rows_add_up_and_their_account_joins_the_samples(file_of):
    sea = file_of("source,Cl (g/L),Sr|sea,19,8", "sea.csv")
    table = file_of(SHEET.replace("Cl", "Cl (mg/L)"))
    samples, settings = read_study(table, {"known": Request(sea, where="Type=rain")})
    assert settings == {"known": {"rain": RAIN, "sea": {"Cl": 19000}}}
    assert "sea.csv: Cl was converted from g/L to the samples' mg/L." in samples.notes
    assert samples.warnings[0].startswith("sea.csv: Not tracers of the samples, and so not used: Sr.")


def test_columns_that_nobody_wanted_are_no_warning(file_of):
    rows = "|".join(f"M{row},2024-05-0{row + 1},{row + 3},{row * row},{row / 2},7.{row},{row**3}" for row in range(6))
    table = file_of(f"id,Date,Q,Cl,Na,pH,Foo|{rows}", "river.csv")
    request = {"known": Request(file_of("source,Cl,Na,pH,Sr,Foo|rain,0,0,5,1,0|sea,90,9,8,2,500"))}
    samples, _ = read_study(table, request, tracers="Cl", not_tracers=["Q"])
    assert samples.warnings == ()
    assert [name for name, reason in samples.left_out.items() if "--tracers" in reason] == ["Na", "Foo"]
    (warning,) = read_study(table, request, not_tracers=["Q"])[0].warnings
    assert "--tracers '+Foo'" in warning


def test_another_sheet_of_the_workbook(file_of, workbook):
    sheets = {"river": [["id", "Cl", "Na"], ["a", 1, 2], ["b", 2, 4]], "ends": [["source", "Cl", "Na"], ["soil", 5, 6]]}
    book = file_of(workbook(sheets), "book.xlsx")
    assert read_study(book, {"known": Request(sheet="ends")}, sheet="river")[1] == {"known": {"soil": SOIL}}
    with pytest.raises(HugError, match="--candidates-sheet can be 'river', 'ends'"):
        read_study(book, {"candidates": Request(book, "absent")})


def test_the_samples_encoding_replaces_a_guess(file_of):
    table, rain = file_of("id,Cl|a,1|b,2", "river.csv"), file_of("source,Cl\nдождь,1\n".encode("cp1251"))
    assert list(read_study(table, {"known": Request(rain)}, encoding="cp1251")[1]["known"]) == ["дождь"]


def test_the_samples_decimal_mark_settles_a_doubt_in_the_waters(file_of):
    table, sea = file_of("id;Cl|a;1,500|b;2,500", "river.csv"), file_of("source;Cl|sea;19,350")
    assert read_study(table, {"known": Request(sea)}, decimal=",")[1] == {"known": {"sea": {"Cl": 19.35}}}


@pytest.mark.parametrize(
    ("text", "tracers", "values"),
    [
        ("id,Cl,Na|a,1,2", ("Cl", "Na"), [[1, 2]]),
        ("id,Cl|a,1", ("Cl",), [[1]]),
        ("id,Cl|a,1|b,1", ("Cl",), [[1], [1]]),
        ("id,pH,Cl,Na|a,7,1,2|b,7,1,3", ("Cl", "Na"), [[1, 2], [1, 3]]),
        ("id,K,Cl|a,5,1|b,6,2", ("Cl",), [[1], [2]]),
    ],
)
def test_a_small_table_keeps_the_tracers_that_the_waters_have(file_of, text, tracers, values):
    samples, _ = read_study(file_of(text, "river.csv"), {"known": Request(file_of("source,Cl,Na|rain,0,0|sea,9,9"))})
    assert (samples.tracers, samples.values.tolist()) == (tracers, values)


def test_a_larger_table_keeps_a_tracer_that_no_water_has(file_of):
    table = file_of("id,Cl,K,Na|" + "|".join(f"M{row},{row / 2},{row * row / 4},7" for row in range(6)), "river.csv")
    samples, _ = read_study(table, {"known": Request(file_of("source,Cl,Na|rain,0,0|sea,9,9"))})
    assert samples.tracers == ("Cl", "K")
    (warning,) = samples.warnings
    assert "No end-member has a value of K" in warning


@pytest.mark.parametrize(
    ("requests", "message"),
    [
        ({"known": "Type=snow"}, "--known-where: no row has 'snow' in Type"),
        ({"candidates": "Type"}, "--candidates-where takes COLUMN=VALUE"),
        ({"known": "Type=rain", "candidates": "Type!=stream"}, "both take row 2"),
        ({"known": "Type!=lake", "candidates": "Type=lake"}, "No row is left as a sample"),
        ({"known": ["Type=rain", "Sample=R1"], "candidates": ["Type=rain", "Sample=R2"]}, "'rain' is given twice"),
        ({"known": "Cl=9"}, "Cl is a tracer"),
    ],
)
def test_refusals(file_of, requests, message):
    with pytest.raises(HugError, match=message):
        read_study(file_of(SHEET), {setting: Request(where=where) for setting, where in requests.items()})


def test_a_water_without_a_name_is_refused(file_of):
    with pytest.raises(HugError, match="row 7, column Type has no name"):
        read_study(file_of(SHEET.replace("lake", "")), {"known": Request(where="Type!=stream")})


def test_python_reads_the_same_rows_and_notices_those_among_the_samples(file_of, waters):
    stream = read_samples(file_of(SHEET), where="Type=stream")
    found = waters(SHEET, stream, where={"Type": ["rain", "soil"]})
    assert found == {"rain": RAIN, "soil": SOIL}
    assert "samples too" not in " ".join(found.warnings)
    assert "rain are samples too" in waters(SHEET, read_samples(file_of(SHEET)), where="Type=rain").warnings[0]


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_run_in_python_keeps_the_account_of_its_waters(file_of, waters, tmp_path, as_frame):
    samples = make_mixture([[1, 2], [9, 7]], 12, noise=0.02, tracers=["Cl", "Na"], random_state=0).samples
    text = "source,Cl,Sr|rain,1,3"
    known = pd.read_csv(file_of(text)) if as_frame else waters(text, samples)
    with pytest.warns(HugWarning) as caught:
        model = FullHug(2, known=known, iterations=100, n_chains=1, random_state=0).fit(samples)
    model.run_.save(tmp_path / "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text("utf-8"))
    assert sum("not used: Sr" in str(warning.message) for warning in caught) == 1
    assert "not used: Sr" in summary["warnings"][0]
    assert "rain (one analysis)" in " ".join(summary["input"]["notes"])
    assert (model.known is known, model.run_.settings["known"]) == (True, {"rain": {"Cl": 1}})
