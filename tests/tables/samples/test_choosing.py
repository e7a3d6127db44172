"""Names, the choice of tracers, ids and filters."""

import numpy as np
import pytest

from hug.errors import HugError
from hug.tables import find_tracer
from hug.tables.chemistry.tracers import find_carrier
from hug.tables.samples.ratios import straight_line_warnings, without_spare_ratios


def table(names, rows=6):
    values = np.random.default_rng(0).uniform(1, 50, (rows, len(names))).round(2)
    return "\n".join("\t".join(map(str, row)) for row in [names, *values.tolist()])


OTHERS = {
    "identifier": ["Lab ID", "SampleID", "site_no", "No.", "OBJECTID", "Batch", "Well"],
    "date": ["Date", "sampling_date", "Year", "DOY", "Fecha", "Time (h)"],
    "coordinate": ["Latitude", "LONG", "lon_dd", "UTM-X", "Easting", "X", "Y", "x_coord"],
    "depth": ["Depth", "well_depth_m", "Elevation (m asl)", "Z", "Profondeur", "SWL (m)"],
    "pH": ["pH", "PH", "pH_field", "Field pH", "pH (s.u.)", "FieldpH"],
    "temperature": ["Temp", "T", "T (°C)", "T°C", "Température", "WaterTemp", "Tª", "temp_c"],
    "redox": ["Eh", "ORP (mV)", "Redox potential", "pe", "DO (mg/L)", "Dissolved Oxygen"],
    "discharge": ["Q", "Discharge", "Q (m3/s)", "flow_cfs", "Q_cms"],
    "balance": ["CBE (%)", "Ion balance", "Charge Balance Error"],
    "ratio": ["Na/Cl", "Mg/Ca", "Cl/Br (molar)", "SAR", "87Sr/86Sr", "Sr87_Sr86", "²⁰⁶Pb/²⁰⁴Pb", "Na/(Na+Cl)"],
    "total": ["TDS", "Total Hardness", "Sum of cations", "Total"],
    "uncertainty": ["Cl_sd", "d18O error", "2SE", "±", "Cl LOD"],
    "logarithm": ["SI_calcite", "log pCO2", "SI Gypsum"],
}


@pytest.mark.parametrize("reason", OTHERS)
def test_columns_that_do_not_mix_are_left_out_with_a_reason(read, reason):
    samples = read(table(["name", "Cl", "Na", "Mg", *OTHERS[reason]]), id_column="name")
    assert samples.tracers == ("Cl", "Na", "Mg")
    assert [why for why in samples.left_out.values() if reason not in why] == ["the samples' names"]


@pytest.mark.parametrize(
    "names",
    [
        ["206Pb", "SO4-2", "δ18O", "NA", "Ca2+", "HCO3-", "Fe(II)", "NO3-N", "NO3+NO2", "d-2H", "δ13C-DIC", "3H"],
        ["Y", "N", "P", "S", "Se", "Cd", "Sn", "In", "Ce", "La", "Nd", "Sr", "Pr", "Er", "Tm", "Co", "As", "U"],
        ["SE", "CD", "TM", "CL", "SR", "Total Se", "Dissolved Cd", "Se_diss", "Total P", "Fe total", "Phosphate"],
        ["EC", "SpC", "Alkalinity to pH 4.5", "DOC", "Conductivity at 25 C", "NO2/NO3", "Delta 18 oxygen", "Phe (ppb)"],
        ["x", "y", "z"],
        ["x1", "x2", "t1", "V4", "solute5", "tracer 6"],
        list("abcdefghijklmnopqrstuvwxyz"),
        ["TDS", "Cl", "d18O"],
    ],
)
def test_tracers_are_not_mistaken_for_other_things(read, names):
    samples = read(table(names))
    assert samples.left_out == {}
    assert len(samples.tracers) == len(names)


def test_beside_recognised_tracers_the_unrecognised_are_left_out(read):
    text = table(
        ["Kloridi", "Cast", "Foo (mg/L)", "Cl_flag", "Na", "Na %", "Br_river", "p", "Ca.Na", "TH", "Mg", "Bar"]
    )
    samples = read(text)
    assert samples.tracers == ("Kloridi", "Foo", "Na_1", "Br_river", "Mg")
    assert [name for name, why in samples.left_out.items() if "not recognised" in why] == ["Cast", "Na_2", "p", "Bar"]
    assert any("--tracers '+Cast'" in note for note in samples.notes)
    assert read(text, tracers="+Bar,cast").tracers == (*samples.tracers, "Bar", "Cast")


@pytest.mark.parametrize("names", [["probe21", "probe312", "probe680"], ["A", "B", "C", "D"], ["foo", "Cl", "bar"]])
def test_without_recognised_tracers_the_numbers_are_used(read, names):
    assert read(table(names)).tracers == tuple(names)


def test_a_row_of_units_may_mark_uncertainties(read):
    samples = read("id,Na,Na,K,K\n,mg/L,stdev,mg/L,%RSD\na,10,0.2,3,1.5\nb,14,0.1,5,2.5\n")
    assert samples.values.tolist() == [[10, 3], [14, 5]]


def test_codes_ratios_and_sums_are_known_by_their_values(read):
    rng = np.random.default_rng(0)
    a, b, c = rng.uniform(1, 50, (3, 20))
    columns = {
        "foo": a,
        "bar": b,
        "baz": c,
        "mark": rng.integers(1, 4, 20),
        "one": a / c,
        "two": a + b,
        "all": a + b + c,
    }
    rows = [list(columns), *([f"{value:.4g}" for value in row] for row in zip(*columns.values(), strict=True))]
    samples = read("\n".join(map(",".join, rows)))
    assert samples.left_out == {
        "mark": "codes, as it holds only a few small whole numbers",
        "one": "the ratio of foo to baz, which does not mix linearly",
        "two": "the sum of foo and bar",
        "all": "the sum of foo, bar, baz",
    }


def test_exact_mixtures_are_not_taken_for_derived_columns(read):
    rng = np.random.default_rng(0)
    values = rng.dirichlet([1, 1], 30) @ rng.uniform(0.5, 2, (2, 12))
    rows = [[f"probe{k}" for k in range(12)], *values.tolist()]
    assert read("\n".join(",".join(map(str, row)) for row in rows)).left_out == {}


def test_placeholders_keep_gaps_signs_and_any_magnitude(read):
    values = np.random.default_rng(1).normal(size=(8, 30)) * 10.0 ** np.linspace(-14, 14, 30)
    values[:5, 3] = values[2, 7:] = np.nan
    values[:, 0] = np.arange(1, 9)
    rows = [[f"solute{k}" for k in range(30)], *([repr(x).replace("nan", "") for x in row] for row in values.tolist())]
    np.testing.assert_array_equal(read("\n".join(map(",".join, rows))).values, values)


def test_uninformative_columns(read):
    rows = [f"W{k},{k * k},7,{k if k < 3 else ''},{'<1' if k else 2},,river,{2 * k + 3}" for k in range(8)]
    samples = read("\n".join(["Sample,Cl,K,Br,Li,F,Kind,Na", *rows]))
    assert samples.tracers == ("Cl", "Na")
    assert samples.left_out == {
        "Sample": "the samples' names",
        "K": "constant",
        "Br": "mostly empty",
        "Li": "mostly below the detection limit",
        "F": "empty",
        "Kind": "text",
    }


@pytest.mark.parametrize(
    ("ratio", "carrier"),
    [
        *(
            (ratio, "Sr")
            for ratio in ("87Sr/86Sr", "Sr87_Sr86", "Sr87/86", "⁸⁷Sr/⁸⁶Sr", "87/86Sr", "87Sr_86Sr", "Sr isotope ratio")
        ),
        *((ratio, "Pb (µg/L)") for ratio in ("206Pb/204Pb", "Pb207/Pb206", "208Pb:204Pb")),
        *((ratio, "Nd (ng/L)") for ratio in ("143Nd/144Nd", "εNd", "eNd")),
        *((ratio, "Sulfate") for ratio in ("δ34S", "d34S_SO4", "δ18O-SO4", "δ¹⁸O (SO4)", "d18O sulphate", "34S/32S")),
        *((ratio, "NO3-N") for ratio in ("δ15N", "d15N-NO3", "d18O_NO3", "δ18ONO3", "delta 15N nitrate")),
        *((ratio, "HCO3") for ratio in ("δ13C", "d13C-DIC", "13C/12C")),
        *[("δ11B", "B (mg/L)"), ("11B/10B", "Boron"), ("δ7Li", "Li"), ("δ37Cl", "Cl"), ("d81Br", "Br")],
        ("234U/238U", "U (µg/L)"),
    ],
)
def test_an_isotope_ratio_with_its_carrier_is_a_tracer(read, ratio, carrier):
    samples = read(table(["Na", "K", "Ca", carrier, ratio]))
    assert len(samples.tracers) == 5
    assert find_carrier(samples.chemistry, samples.chemistry[4]) == 3
    assert not samples.warnings


def test_a_model_of_straight_lines_does_without_it(read):
    samples = read(table(["Na", "K", "Sr", "87Sr/86Sr"]))
    assert without_spare_ratios(samples).tracers == ("Na", "K", "Sr")
    assert "87Sr/86Sr on straight lines" in straight_line_warnings(samples)[0]


def test_an_isotope_ratio_serves_when_tracers_are_few(read):
    samples = read(table(["87Sr/86Sr", "d18O", "Cl"]))
    assert len(samples.tracers) == 3
    assert "87Sr/86Sr is an isotope ratio" in samples.warnings[0]


@pytest.mark.parametrize("name", ["pH", "Na/Cl", "87Sr/86Sr"])
def test_a_chosen_ph_or_ratio_is_warned_of(read, name):
    samples = read(table(["Cl", "Na", name]), tracers=[name, "Cl"])
    assert samples.tracers == (name, "Cl")
    assert "bends mixing lines" in samples.warnings[0]


def test_nothing_to_use(read):
    with pytest.raises(HugError, match=r"No column.*pH.*--tracers"):
        read(table(["pH", "Depth"]))


NAMES = ["Cl (mg/L)", "δ¹⁸O", "SO4-2", "Co", "CO", "NA", "Nitrate, total", "Ca (mg/L)", "Ca (meq/L)", "Al_mg.kg"]


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ("cl", ("Cl",)),
        ("CL (MG/L), na", ("Cl", "NA")),
        ("Cl [mg/l]", ("Cl",)),
        ("d18O,so4", ("δ¹⁸O", "SO4-2")),
        ("CO,Co", ("CO", "Co")),
        ("Nitrate, total,Cl", ("Nitrate, total", "Cl")),
        ("Ca (meq/L),Ca_1", ("Ca_2", "Ca_1")),
        ("Al_mg.kg", ("Al",)),
    ],
)
def test_naming_tracers(read, asked, found):
    assert read(table(NAMES), tracers=asked).tracers == found


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ("co", "fits more than one column.*'Co', 'CO'"),
        ("Ca", r"'Ca_1 \(mg/L\)', 'Ca_2 \(meq/L\)'"),
        ("S04-2", "Did you mean 'SO4-2'"),
        ("CI", "Did you mean 'Cl'"),
        ("Chloride", "Did you mean 'Cl'"),
        ("Cl (µg/L)", "Cl is in mg/L, not µg/L"),
        ("Cl,cl", "twice"),
        ("", "names no column"),
    ],
)
def test_misnaming_tracers(read, asked, message):
    with pytest.raises(HugError, match=message):
        read(table(NAMES), tracers=asked)


def test_find_tracer(read):
    samples = read(table(NAMES))
    assert [find_tracer(samples, label) for label in samples.labels] == list(range(len(NAMES)))
    assert find_tracer(samples, "Ca (meq/L)") == 8
    with pytest.raises(HugError, match=r"no tracer 'Nitrat, total'\. Did you mean 'Nitrate, total'"):
        find_tracer(samples, "Nitrat, total")


def test_groups_tell_repeated_names_apart(read):
    samples = read(",Dissolved,,Total,\nid,Fe,Mn,Fe,Mn\na,1,2,3,4\nb,5,6,8,9\n", tracers="Total Fe,Mn Dissolved")
    assert samples.values.tolist() == [[3, 2], [8, 6]]


def test_one_analysis_in_two_units_is_used_once(read):
    samples = read("Ca (mg/L),Ca (meq/L),Na\n20,1,3\n40,2,1\n100,4.99,7\n")
    assert samples.labels == ("Ca_1 (mg/L)", "Na")
    assert samples.left_out == {"Ca_2": "Ca_1 again, in another unit"}


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("Cl,Na\n1,2\n3,4\n", ("1", "2")),
        ("Cl,Na,Sample ID\n1,2,007\n3,4,1.10\n", ("007", "1.10")),
        ("Aquifer,Well,Cl\nchalk,A,1\nsand,B,2\n", ("A", "B")),
        ("Date,Cl\n2020-01-05,1\n2020-02-05,2\n", ("2020-01-05", "2020-02-05")),
        ("Site,Cl\nA,1\nA,2\n,3\n", ("A", "A", "row 4")),
        (",Cl\n10,1\n14,2\n", ("10", "14")),
        ("id,Cl\n'=1+1,1\n#2,2\n", ("=1+1", "#2")),
    ],
)
def test_ids(read, text, ids):
    assert read(text).ids == ids


FILTERED = "id,Data Type,Year,Cl\na,River,2020,1\nb,Spring,2020,2\nc,River,2021,3\nd,Rain,2021.0,4\n"


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("Data Type=River", "ac"),
        ("data type = river", "ac"),
        (["Data Type=River", "Year=2020"], "a"),
        (["Data Type=Rain", "Data Type=Spring"], "bd"),
        (["Data Type!=Rain", "id!=a"], "bc"),
        ({"Year": 2021}, "cd"),
        ({"Data Type": ["Rain", "Spring"]}, "bd"),
    ],
)
def test_where(read, said, where, ids):
    samples = read(FILTERED, where=where)
    assert samples.ids == tuple(ids)
    assert f"keeps {len(ids)} of 4 rows" in said(samples)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("Data Type=Rivr", "Did you mean 'River'"),
        ("Date Type=River", "Did you mean 'Data Type'"),
        ("Year>=", "COLUMN=VALUE"),
        (["Data Type=Rain", "Year=2020"], "No sample meets"),
    ],
)
def test_where_that_cannot_work(read, where, message):
    with pytest.raises(HugError, match=message):
        read(FILTERED, where=where)


def beside_ions(columns):
    """A table of twelve samples of Ca and Cl, with these columns too."""
    columns = {"Ca": np.arange(12) ** 2 + 3.5, "Cl": 40.25 / np.arange(1, 13)} | columns
    return "\n".join([",".join(columns), *(",".join(map(str, row)) for row in zip(*columns.values(), strict=True))])


SOME = np.random.default_rng(5).uniform(20, 900, 12).round()


@pytest.mark.parametrize(
    ("columns", "tracers"),
    [
        ({"year": [2020] * 6 + [2021] * 6, "mo": range(1, 13)}, ()),
        ({"year": [2020] * 6 + [2021] * 6, "Mo": SOME}, ("Mo",)),
        ({"test Fe": [0, 10, 10] * 4}, ()),
        ({"Sólidos totais (mg/L)": SOME, "Mg": SOME[::-1]}, ("Mg",)),
        ({"Aluminium": SOME, "Aluminium ": (SOME / 1000).round(2)}, ("Aluminium_1",)),
        ({"Fet": SOME, "FEOT(WT%)": SOME[::-1], "Alky pH 4.5": np.roll(SOME, 1)}, ("Fet", "FEOT", "Alky pH 4.5")),
        ({"pH": SOME / 100, "pH 25": SOME / 101}, ()),
    ],
)
def test_columns_that_only_look_like_tracers_or_only_do_not(read, columns, tracers):
    assert read(beside_ions(columns)).tracers == ("Ca", "Cl", *tracers)


@pytest.mark.parametrize(("unit", "is_told"), [("mg/L", True), ("as mg/L HCO3", False)])
def test_a_charge_balance_that_cannot_be_struck_is_explained(read, unit, is_told):
    ions = ",".join(f"{ion} (mg/L)" for ion in ("Ca", "Mg", "Na", "Cl", "SO4"))
    samples = read(f"{ions},Alk ({unit})\n40,12,23,35,48,122\n80,24,47,71,96,244\n")
    assert any("no charge balance or Piper diagram, because Alk (mg/L)" in note for note in samples.notes) == is_told
    assert not samples.warnings
