"""Tables with one result to a row. Each is written from a known table of samples, and must give that table back."""

import csv
import io

import numpy as np
import pytest

from hug.errors import HugError

VISITS = [(site, f"2021-0{month}-15") for month in (3, 6, 9) for site in ("Alder", "Birch")]
TRUTH = np.random.default_rng(0).uniform(1, 90, (len(VISITS), 3)).round(2).tolist()
TRUTH[0][0] = TRUTH[5][2] = "<0.5"
ENGLISH = ("Chloride", "Sodium", "Iron")

# Each cell is a template. `number` is the limit of a non-detect, `value` is empty for one, and `a|b` is a or b for one.
EXPORTS = {
    "WQX 2": (
        ENGLISH,
        "ActivityIdentifier=a{visit};ActivityStartDate={date};ActivityDepthHeightMeasure/MeasureValue=1.5;"
        "MonitoringLocationIdentifier={site};SampleCollectionEquipmentName=Bailer {place};"
        "ResultDetectionConditionText=|Not Detected;CharacteristicName={analyte};ResultSampleFractionText=Dissolved;"
        "ResultMeasureValue={value};ResultMeasure/MeasureUnitCode=mg/l|;USGSPCode=0094{place};"
        "AnalysisStartDate=2021-11-{day};DetectionQuantitationLimitTypeName=Reporting Level;"
        "DetectionQuantitationLimitMeasure/MeasureValue=500;DetectionQuantitationLimitMeasure/MeasureUnitCode=ug/l",
    ),
    "WQX 3": (
        ENGLISH,
        "Location_Identifier={site};Activity_ActivityIdentifier=a{visit};Activity_StartDate={date};"
        "Result_ResultDetectionCondition=|Not Detected;Result_Characteristic={analyte};"
        "Result_CharacteristicUserSupplied={analyte}, water;Result_MeasureIdentifier=r{row};Result_Measure={value};"
        "Result_MeasureUnit=mg/L|;DetectionLimit_MeasureA=0.5;DetectionLimit_MeasureUnitA=mg/L;USGSpcode=94{place}",
    ),
    "Environment Agency": (
        ENGLISH,
        "@id=x/{row};sample.samplingPoint.notation={site};sample.sampleDateTime={date}T10:00:00;"
        "determinand.label={analyte};determinand.notation=017{place};resultQualifier.notation=|<;result={number};"
        "determinand.unit.label=mg/l;sample.samplingPoint.easting=4500{site_number}",
    ),
    "a laboratory's database": (
        ENGLISH,
        "sys_sample_code=s{visit};lab_sample_id=L{visit}-{place};cas_rn=7440-2{place}-5;chemical_name={analyte};"
        "result_value={number};result_unit=mg/L;detect_flag=Y|N;method_detection_limit=0.1;dilution_factor=1",
    ),
    "a flag beside the limit": (
        ENGLISH,
        "Client Sample ID=s{visit};Analyte={analyte};Result={number};Units=mg/L;Qual=|U;MDL=0.1",
    ),
    "French": (
        ("Chlorures", "Sodium", "Fer"),
        "code_station={site};date_prelevement={date};code_parametre=133{place};libelle_parametre={analyte};"
        "resultat={number};symbole_unite=mg(X)/L;code_remarque=1|10;mnemo_remarque=Résultat > seuil de quantification "
        "et < au seuil de saturation|Résultat < au seuil de quantification;limite_quantification=0.5",
    ),
    "German": (
        ("Chlorid", "Natrium", "Eisen"),
        "Messstelle={site};Probenahmedatum={date};Analysedatum=2021-11-{day};Parameter={analyte};Vorzeichen=|<;"
        "Messwert={number};Einheit=mg/l;Bestimmungsgrenze=0.5",
    ),
    "headers in an unknown language": (
        ENGLISH,
        "Sorszám=10{row};Kút={site};Nap={date};Mérés napja=2021-11-{day};Eljárás=M{place};Mélység={site_number}.5;"
        "Összetevő={analyte};Érték={cell};Egység=mg/L;Határ=0.{place}5",
    ),
    "analytes in an unknown language too": (
        ("Kloori", "Natriumi", "Rautaa"),
        "Paikka={site};Päivä={date};Suure={analyte};Tulos={cell};Yksikkö={unit}",
    ),
    "a chromatograph's peaks": (
        ENGLISH,
        "Sample Name=s{visit};Time={place}.1{row};Peak Name={analyte};Area=0.{row};Height={row}.5;Amount={cell}",
    ),
    "melted in R": (("Cl", "Na", "Fe"), "site={site};date={date};name={analyte};value={cell}"),
    "no header that helps": (("Cl", "Na", "Fe"), "a={site};b={date};c={analyte};d={cell}"),
    "units in the cells": (ENGLISH, "Sample=s{visit};Test={analyte};Result={cell} mg/L"),
}


def export(analytes, layout):
    templates = dict(column.split("=") for column in layout.split(";"))
    rows = [list(templates)]
    for visit, ((site, date), results) in enumerate(zip(VISITS, TRUTH, strict=True)):
        for place, cell in enumerate(results):
            is_low = isinstance(cell, str)
            fields = {"site": site, "site_number": visit % 2, "date": date, "visit": visit, "row": len(rows)}
            fields |= {"analyte": analytes[place], "place": place, "day": 10 + place + visit // 4, "cell": cell}
            fields |= {"value": "" if is_low else cell, "number": 0.5 if is_low else cell}
            fields["unit"] = "µg/L" if place == 2 else "mg/L"
            rows.append([template.split("|")[-is_low].format(**fields) for template in templates.values()])
    return rows


def text_of(rows):
    csv.writer(file := io.StringIO()).writerows(rows)
    return file.getvalue()


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_gives_its_samples_back_in_any_order(read, cells, name):
    header, *rows = export(*EXPORTS[name])
    samples = read(text_of([header, *rows]))
    assert (samples.tracers, cells(samples), samples.warnings) == (EXPORTS[name][0], TRUTH, ())
    for seed in range(3):
        shuffled = [rows[place] for place in np.random.default_rng(seed).permutation(len(rows))]
        samples = read(text_of([header, *shuffled]), tracers=EXPORTS[name][0])
        assert sorted(cells(samples), key=str) == sorted(TRUTH, key=str)


def test_a_report_that_names_each_sample_once(read, cells):
    rows = export(ENGLISH, "Site={site};Date={date};Analyte={analyte};Result={cell}")
    rows[1:] = [["", "", *row[2:]] if place % 3 else row for place, row in enumerate(rows[1:])]
    samples = read(text_of(rows))
    assert (samples.ids, cells(samples)) == (("Alder", "Birch") * 3, TRUTH)


def test_sites_that_share_a_day_and_no_analyte_stay_apart(read):
    rows = export(ENGLISH, "Kút={site};Date={date};Analyte={analyte};Result={cell}")
    rows = [row for row in rows if row[0] != "Birch"] + [["Birch", "2021-03-15", "Bromide", 4]]
    assert read(text_of(rows)).ids == ("Alder", "Alder", "Alder", "Birch")


def test_slips_in_a_key_do_not_tear_a_sample(read, cells):
    rows = export(ENGLISH, "SITENAME={site};DATE={date};DEPTH=2;CHARACTERISTICNAME={analyte};RESULTVALUE={cell}")
    rows[2][0], rows[5][2], rows[7][3] = "ALDER.", "", "chloride."
    assert cells(read(text_of(rows))) == TRUTH


def test_sites_that_differ_only_in_case_stay_apart(read, cells):
    text = text_of(export(ENGLISH, "Site={site};Date={date};Analyte={analyte};Result={cell}"))
    assert cells(read(text.replace("Birch", "ALDER"))) == TRUTH


def test_flags_name_the_columns(read, cells):
    text = text_of(export(("foo", "bar", "baz"), "p={site};q={date};r={analyte};s={cell};t={row}.5;u=x{place}"))
    samples = read(text, analyte_column="r", result_column="s", unit_column="u", sample_columns="p,q")
    assert (samples.labels, cells(samples)) == (("foo (x0)", "bar (x1)", "baz (x2)"), TRUTH)
    with pytest.raises(HugError, match="--analyte-column"):
        read(text, long=True)
    with pytest.raises(HugError, match=r"could be in s, t\. Name it with --result-column"):
        read(text, analyte_column="r")
    assert len(read(text_of(export(*EXPORTS["melted in R"])), long=False).ids) == 18


def test_rows_that_nothing_tells_apart_are_refused(read):
    with pytest.raises(HugError, match=r"repeat an analyte.*--sample-columns"):
        read(text_of(export(ENGLISH, "Site=A;Analyte={analyte};Result={cell}")))


def test_a_column_of_water_types_does_not_make_a_table_long(read):
    rows = [f"W{k},{'Chloride' if k % 2 else 'Sulfate'},{k * k},{7 * k % 5},mg/L" for k in range(8)]
    assert read("\n".join(["Well,Facies,Cl,SO4,Unit", *rows])).tracers == ("Cl", "SO4")


def test_mines_named_after_metals_keep_their_rows(read):
    rows = [f"W{k},{('Copper', 'Zinc')[k % 2]},{k * k}" for k in range(8)]
    samples = read("\n".join(["Sample,Mine,foo", *rows]))
    assert (samples.tracers, len(samples.ids)) == (("foo",), 8)
    assert "--long" in samples.warnings[0]


def test_a_short_table_is_not_turned_on_its_side(read, cells):
    assert cells(read("Sample,Analyte,Result\nA,Cl,1\nA,Na,2\nB,Mg,3\n")) == [[1, 2, None], [None, None, 3]]


def test_results_that_are_mostly_words(read, cells):
    rows = [f"{k},{name},{k if name == 'Cl' else 'Clear'}" for k in (1, 2, 3) for name in ("Odour", "Cl", "Look")]
    assert cells(read("\n".join(["Place,Analyte,Result", *(f"W{row}" for row in rows)]))) == [[1], [2], [3]]


def test_filtered_yes_or_no(read, cells):
    assert cells(read("Sample,Filtered,Analyte,Result\nA,N,Fe,9\nA,Y,Fe,1\nB,N,Fe,8\nB,Y,Fe,2\n")) == [[1], [2]]


def table(*rows):
    return "\n".join(["Sample,Analyte,Fraction,Speciation,Result,Unit,Qualifier", *rows, ""])


def test_dissolved_is_preferred_and_total_kept_apart(read, cells, said):
    text = table(
        "A,Iron,Total,,9,mg/L,", "A,Iron,Dissolved,,1,mg/L,", "B,Iron,Dissolved,,2,mg/L,", "C,Iron,Total,,8,mg/L,"
    )
    samples = read(text)
    assert (samples.tracers, cells(samples)) == (("Iron",), [[1], [2], [None]])
    assert "Iron is the dissolved fraction" in said(samples)
    assert cells(read(text, tracers="Iron, total")) == [[9], [None], [8]]
    named = table(*(f'{k},"Zinc{words}",,,{k + len(words)},mg/L,' for k in (1, 2) for words in ("", ", Dissolved")))
    assert read(named).left_out["Zinc"] == "Zinc, Dissolved is preferred"


def test_units_and_bases_are_converted(read, cells, said):
    samples = read(
        table(
            *("A,Calcium,,,40,mg/L,", "B,Calcium,,,50,mg/L,", "C,Calcium,,as CaCO3,100,mg/L,", "D,Calcium,,,<70,ug/L,"),
            *("A,Nitrate,,as N,1,mg/L,", "B,Nitrate,,as NO3,13.3,mg/L,", "B,Nitrate,,as N,3,mg/L,"),
            *("C,Nitrate,,as NO3,62,mg/L,", "D,Nitrate,,as N,2,mg/L,", "E,Calcium,,,-9999,ug/L,", "E,Calcium,,,,mg/L,"),
        )
    )
    assert samples.labels == ("Calcium (mg/L)", "Nitrate (mg/L as N)")
    assert cells(samples)[:4] == [[40, 1], [50, 3], pytest.approx([40.04, 14.006], rel=1e-4), ["<0.07", 2]]
    assert cells(samples)[4] == [None, None]
    assert "1 result from mg/L as CaCO3" in said(samples)
    assert samples.warnings == ()


@pytest.mark.parametrize(("odd", "name"), [(",7,mg/kg", "Nitrate in mg/kg"), ("as N,7,mg/L", "Nitrate as N")])
def test_what_cannot_be_converted_is_kept_apart(read, cells, odd, name):
    text = table("A,Nitrate,,,1,mg/L,", "B,Nitrate,,,2,mg/L,", f"C,Nitrate,,{odd},")
    samples = read(text)
    assert cells(samples) == [[1], [2], [None]]
    assert f"kept apart as {name!r}" in samples.warnings[0]
    assert cells(read(text, tracers=[name])) == [[None], [None], [7]]


def test_duplicates_and_remarks(read, cells, said):
    samples = read(
        table(
            *("A,Cl,,,1,mg/L,U", "A,Cl,,,3,mg/L,", "A,Cl,,,4,mg/L,", "B,Cl,,,900,mg/L,R", "C,Cl,,,5,mg/L,J"),
            *("A,Na,,,6,mg/L,", "A,Na,,,6,mg/L,", "B,Na,,,7,mg/L,", "C,Na,,,8,mg/L,"),
        )
    )
    assert cells(samples) == [[3, 6], [None, 7], [5, 8]]
    assert "Cl has differing results for 1 sample" in said(samples)
    assert "rejected or bad count as missing: row 5" in said(samples)
    assert "Na has" not in said(samples)


def test_trouble_in_an_unused_analyte_is_passed_over(read, cells):
    used = [f"S{k},{name},,,{k + 1}.5,mg/L," for k in range(4) for name in ("Cl", "Na", "Mg")]
    odd = [
        f"S{k},{name},,,{cell},{unit},"
        for k in range(4)
        for name, cell, unit in (("TDS", "inf", "ppm"), ("Odour", "foul", ""))
    ]
    samples = read(table(*used, *odd, "S0,Flow,,,1,cfs,", "S0,Flow,,,2,m3/s,", 'S1,Zinc,,,"1,234",mg/L,'))
    assert (samples.tracers, len(samples.ids)) == (("Cl", "Na", "Mg"), 4)


def test_of_hundreds_of_analytes_the_known_and_fullest_are_kept(read):
    values = np.random.default_rng(0).uniform(1, 9, (4, 300)).round(3)
    names = [*(f"Pesticide {k}" for k in range(299)), "Chloride"]
    samples = read(table(*(f"S{k},{name},,,{values[k, j]},µg/L," for k in range(4) for j, name in enumerate(names))))
    assert samples.tracers == (*names[:63], "Chloride")
    assert "the limit is 64" in samples.warnings[0]


def test_blanks_and_sediment_are_not_samples_of_water(read, cells):
    kinds = [("Routine", "Water"), ("Field Blank", "Water"), ("Routine", "Sediment"), ("Field Replicate", "Water")]
    rows = [f"S{k},{kind},{medium},{name},{k + 1}" for k, (kind, medium) in enumerate(kinds) for name in ("Cl", "Na")]
    text = "\n".join(["Sample,Activity type,Media,Analyte,Result", *rows])
    samples = read(text)
    assert samples.ids == ("S0", "S3")
    assert sum("2 rows were left out" in note for note in samples.notes) == 2
    assert read(text, where="Media=Sediment").ids == ("S2",)


def under_unknown_headers(header, middle):
    results = np.random.default_rng(1).uniform(1, 90, (8, 3))
    rows = [f"W{well},{middle(well, place)},{results[well, place]:.2f}" for well in range(8) for place in range(3)]
    return "\n".join([header, *rows]), results.round(2)


def test_bare_codes_under_an_unknown_header_are_warned_of_with_a_remedy_that_works(read):
    text, results = under_unknown_headers("vrt,kod,hodnota", lambda well, place: 901 + place)
    (warning,) = read(text).warnings
    assert "single result, in hodnota" in warning
    assert '--analyte-column "kod"' in warning
    np.testing.assert_array_equal(read(text, analyte_column="kod").values, results)
    assert not read(text, long=False).warnings
    names_last = "\n".join(",".join(reversed(line.split(","))) for line in text.splitlines())
    assert read(names_last).warnings == (warning,)


def test_results_with_no_analyte_at_all_are_warned_of(read):
    text, _ = under_unknown_headers("vrt,hloubka,hodnota", lambda well, place: 10.5 + 1.3 * well)
    assert "add a column that names its analyte" in " ".join(read(text).warnings)


@pytest.mark.parametrize(("header", "step"), [("vrt,prvni,druhy", 1.37), ("vrt,Cl,hodnota", 0)])
def test_repeated_visits_are_not_taken_for_single_results(read, header, step):
    text, _ = under_unknown_headers(header, lambda well, place: 20 + place + step * well)
    samples = read(text)
    assert samples.values.shape == (24, 2)
    assert not samples.warnings


@pytest.mark.parametrize("case", [str, str.upper])
def test_the_bottles_of_one_visit_are_one_sample(read, cells, case):
    bottles = {"FIL": ("Cl", "Na"), "RAW": ("TP", "TOC"), "FIL.2": ("Cl", "Na")}
    results = [(bottle, name) for bottle, names in bottles.items() for name in names]
    rows = [
        f"ARIK,2021-03-0{day} 10:00,ARIK.{day}.{bottle},{name},{10 * day + k}"
        for day in (1, 2)
        for k, (bottle, name) in enumerate(results)
    ]
    samples = read("\n".join([case("siteID,collectDate,sampleID,analyte,analyteConcentration"), *rows]))
    assert cells(samples) == [[10, 11, 12, 13], [14, 15, None, None], [20, 21, 22, 23], [24, 25, None, None]]


@pytest.mark.parametrize("ending", ["", ".0"])
def test_a_timestamp_of_fourteen_digits_parts_visits(read, cells, ending):
    visits = [("A", 20210301101500, "Chloride"), ("A", 20210301101500, "Sodium"), ("A", 20210405093000, "Calcium")]
    visits += [("B", 20210301120000, name) for name in ("Chloride", "Sodium", "Calcium")]
    rows = [f"{site},{stamp}{ending},{name},{k + 1}" for k, (site, stamp, name) in enumerate(visits)]
    samples = read("\n".join(["EMS_ID,COLLECTION_START,PARAMETER,RESULT", *rows]))
    assert cells(samples) == [[1, 2, None], [None, None, 3], [4, 5, 6]]
