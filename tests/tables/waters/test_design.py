"""End-members by group and by date, their offsets, and the concentrations that carry their isotopes."""

import json
from dataclasses import asdict
from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal

from hug import HugError
from hug.tables.account import Account
from hug.tables.samples.context import numbers_of
from hug.tables.waters import as_waters, setting_of
from hug.tables.waters.study import Request, read_study

NAN = np.nan
RIVER = "id,Site,Date,Cl,d15N|" + "|".join(
    f"M{k},{1 + k % 2},{11 + k}/03/2024,{3 + k / 3},{k * k / 7}" for k in range(6)
)


@pytest.fixture
def study(file_of):
    """The samples, and the end-members of each setting, which must survive a saved run's settings."""

    def study(known, river=RIVER, offsets=None, **design):
        texts = {"known": known, "offsets": offsets}
        requests = {setting: Request(file_of(text, f"{setting}.csv")) for setting, text in texts.items() if text}
        samples, settings = read_study(file_of(river, "river.csv"), requests, **design)
        design = {key: value for key, value in design.items() if key in ("by", "time", "date_order")}
        found = [as_waters(given, samples, setting, **design) for setting, given in settings.items()]
        for setting, waters in zip(settings, found, strict=True):
            saved = json.loads(json.dumps(setting_of(waters, samples), allow_nan=False))
            assert_equal([*map(asdict, as_waters(saved, samples, setting, **design))], [*map(asdict, waters)])
        return samples, *found

    return study


def days(*texts):
    return np.array(texts, "datetime64[s]")


def test_each_group_has_its_own_analyses_and_the_rest_are_common(study):
    text = "Site,source,Cl,d15N|1.0,rain,1,0|1,rain,2,0| 2 ,rain,5,1|,soil,7,2|,soil,8,3|2,soil,20,4"
    samples, (rain, soil) = study(text, by="Site")
    assert (samples.tracers, samples.warnings) == (("Cl", "d15N"), ())
    assert (list(rain.groups), rain.has_common, rain.values[:, 0].tolist()) == (["1", "2"], False, [1, 2, 5])
    assert (rain.groups["1"].values[:, 0].tolist(), rain.groups["2"].mean.tolist()) == ([1, 2], [5, 1])
    assert (list(soil.groups), soil.has_common, soil.values[:, 0].tolist()) == (["2"], True, [7, 8])
    assert rain.times is None


ONE, TWO = np.array([1.0, 2, 6]), np.array([4.0, 9, 5, 8, 7])
(M1, S1), (M2, S2) = ((each.mean(), each.std(ddof=1)) for each in (ONE, TWO))


@pytest.mark.parametrize(
    "text",
    [
        f",Site,MeanCl,SDCl,n|rain,1,{M1},{S1},3|rain,2,{M2},{S2},5",
        f"source,Site,stat,Cl|rain,1,mean,{M1}|,,sd,{S1}|,,n,3|rain,2,mean,{M2}|rain,2,sd,{S2}|rain,2,n,5",
        f"Site,source,tracer,mean,sd,n|1,rain,Cl,{M1},{S1},3|2,rain,Cl,{M2},{S2},5",
        f"source,Site,Cl,n|rain,1,1,|rain,1,2,|rain,1,6,|rain,2,{M2} ± {S2},5",
    ],
)
def test_summaries_pool_as_their_analyses_would(study, text):
    _, (rain,) = study(text, by="Site")
    both = np.concatenate([ONE, TWO])
    assert_allclose([rain.mean[0], rain.sd[0], rain.n[0]], [both.mean(), both.std(ddof=1), 8])
    assert_allclose([rain.groups["2"].mean[0], rain.groups["2"].sd[0], len(rain.values)], [M2, S2, 0])


@pytest.mark.parametrize(
    "text",
    [
        "Date,source,Cl,Cl_sd|01/02/2024,rain,1,0.1|03/04/2024,rain,2,0.1",
        "source,date,MeanCl,SDCl,n|rain,2024-02-01,1,0.5,4|rain,2024-04-03,2,0.5,4",
        "source,Date,Cl|rain,45323,1|rain,45385,2",
        "source,Date,Cl|rain,01/02/2024,1|rain,03/04/2024,2|rain,mean,1.5",
        "source,Date,Analyte,Result|rain,1 Feb 2024,Cl,1|rain,1 Feb 2024,d15N,1"
        "|rain,3 Apr 2024,Cl,2|rain,3 Apr 2024,d15N,3",
    ],
)
def test_dates_are_read_as_the_samples_are(study, text):
    _, (rain,) = study(text, time="Date")
    assert_array_equal(rain.times, days("2024-02-01", "2024-04-03"))
    assert rain.values[:, 0].tolist() == [1, 2]


def test_a_date_and_a_time_inside_groups(study):
    river = "Site,Date,Time,Cl|A,01/02/2024,10:00,1|B,01/02/2024,11:00,2"
    text = "source,Site,Date,Time,Cl|rain,a,01/02/2024,9:30,1|rain,A,,,2|soil,,,,5|soil,,,,6"
    _, (rain, soil) = study(text, river, by="Site", time="Date,Time", date_order="mdy")
    assert_array_equal(rain.groups["A"].times, days("2024-01-02T09:30", "NaT"))
    assert_array_equal(soil.times, days("NaT", "NaT"))


@pytest.mark.parametrize(("cells", "hours"), [(("2.5", "1"), [2.5, 1]), (("10:30", "9:00"), [10.5, 9])])
def test_times_that_are_no_dates(study, cells, hours):
    river = f"Time,Cl|{cells[1]},1|{cells[0]},2"
    _, (rain,) = study(f"source,Time,Cl|rain,{cells[0]},1|rain,{cells[1]},2", river, time="Time")
    assert rain.times.tolist() == hours


def test_frames_and_mappings_may_use_the_columns_own_names(study):
    samples, _ = study("source,Cl|rain,1", by="Site", time="Date")
    rows = [{"Site": 1.0, "Date": date(2024, 2, 1), "Cl": 1}, {"Site": 1, "Date": "03/04/2024", "Cl": 2}]
    frame = pd.DataFrame({"Site": 1, "Date": pd.to_datetime(["2024-02-01", "2024-04-03"]), "Cl": [1, 2]}, ["rain"] * 2)
    for given in ({"rain": rows}, frame):
        assert setting_of(as_waters(given, samples, "known", by="Site", time="Date"), samples) == {
            "rain": [{"Cl": 1, "by": "1", "time": "2024-02-01"}, {"Cl": 2, "by": "1", "time": "2024-04-03"}]
        }


def test_a_tracer_may_still_be_called_time(read):
    samples = read("Cl,time\n1,2\n3,5\n", tracers="Cl,time")
    (rain,) = as_waters({"rain": {"Cl": 1, "time": 7}}, samples, "known")
    assert (rain.mean.tolist(), rain.times) == ([1, 7], None)


@pytest.mark.parametrize("heading", ["Concd15N", "Conc d15N", "d15N_conc", "Conc δ15N (%)"])
def test_concentrations_that_only_the_sources_have(study, heading):
    samples, (leaf, fish) = study(f"source,Cl_conc,d15N,{heading}|leaf,1,2,1|leaf,2,3,2|fish,3,9,")
    assert_array_equal([leaf.concentrations, fish.concentrations], [[NAN, 1.5], [NAN, NAN]])
    assert (leaf.values.tolist(), samples.warnings) == ([[1, 2], [2, 3]], ())


def test_only_an_sd_of_zero_is_exact(study):
    samples, (rain, sea) = study("source,Cl,Cl_sd,d15N|rain,1,,2|sea,9,0,")
    assert_array_equal([rain.sd, sea.sd], [[NAN, NAN], [0, NAN]])
    assert "rain (one analysis), sea (exact)" in samples.notes[-1]
    assert not samples.warnings


def test_offsets_may_be_zero_negative_partial_and_by_group(study):
    known = "source,Cl,d15N|rain,1,2|soil,5,6|sea,9,9"
    offsets = ",Site,MeanCl,SDCl,Meand15N\rRain,1,-2,0.5,0\rRain,2,-2,0,0\rsoil,,-2,0,\rsea,,,,"
    samples, _, (rain, soil) = study(known, offsets=offsets, by="Site")
    assert (rain.name, rain.groups["1"].mean.tolist(), samples.warnings) == ("rain", [-2, 0], ())
    assert_array_equal([soil.mean, soil.sd], [[-2, NAN], [0, NAN]])


@pytest.mark.parametrize("river", ["d15N,Length,K", "d15N,Pack,K", "d15N,Secchi:Mixed,Length"])
def test_the_sources_name_the_tracers(study, river):
    rows = "".join(f"|{k / 3},{k * k / 7},{1 / (k + 1)}" for k in range(6))
    samples, _ = study("source,d15N|leaf,1|fish,9", river + rows)
    assert samples.tracers == ("d15N", "K")[: 1 + river.endswith("K")]
    assert_allclose(numbers_of(samples, river.split(",")[1], "--covariate", Account()), np.arange(6) ** 2 / 7)
    assert all("a value of K" in warning for warning in samples.warnings)


def test_a_covariate_is_no_tracer_even_if_the_sources_have_it(study):
    samples, (leaf, _) = study("Length,source,d15N|1,leaf,1|2,fish,9", "d15N,Length|1,2|3,5", covariate="Length")
    assert (samples.tracers, samples.warnings, leaf.name) == (("d15N",), (), "leaf")


@pytest.mark.parametrize(
    ("text", "design", "message"),
    [
        ("source,Site,Cl|rain,1,1|rain,II,2", {"by": "Site"}, "No sample has the Site 'II', and no end-member has '2'"),
        ("source,Day,Cl|rain,2024-01-02,1|rain,2024-01-03,2", {"time": "Date"}, "The dates in Day are not used"),
    ],
)
def test_doubts(study, text, design, message):
    assert message in " ".join(study(text, **design)[0].warnings)


@pytest.mark.parametrize(
    ("text", "design", "message"),
    [
        ("source,Cl|rain,1", {"offsets": "source,Cl|rian,1"}, "--offsets has 'rian'.*Did you mean 'rain'"),
        (None, {"offsets": "source,Cl|rain,1"}, "Give the end-members with --known"),
        ("source,Date,Cl|rain,3,1|rain,4,2", {"time": "Date"}, "numbers or times of day for the end-members"),
        ("Site,Cl|1,1|2,2", {"by": "Site"}, "No column names the sources"),
        ("source,Site,Cl|rain,1,1", {"by": "Site,Date"}, "needs all its columns"),
        ("source,Site,MeanCl,SDCl|rain,1,1,1|rain,2,2,1", {}, "tells them apart with --by"),
        ("source,d15N,Concd15N|rain,1,-1", {}, "row 2, column Concd15N is negative"),
        ("source,Cl|rain,1", {"name_column": "Kind"}, "--source-column: There is no column 'Kind'"),
    ],
)
def test_refusals(study, text, design, message):
    with pytest.raises(HugError, match=message):
        study(text, **design)
