import io
import statistics

import numpy as np
import pandas as pd
import pytest

from hug.errors import HugError, HugWarning
from hug.tables import as_samples
from hug.tables.waters import as_waters, setting_of

ANALYSES = {"rain": [{"Cl": 1, "Na": 2}, {"Cl": 2, "Na": "<1.0"}], "soil": [{"Cl": 5, "Na": 6}, {"Cl": 7}]}
AS_ANALYSES = [
    "source,Cl,Na|rain,1,2|soil,5,6|rain,2,<1|soil,7,",
    "Sample,Type,Date,Cl,Na|R1,rain,2020-01-01,1,2|R2,rain,2020-02-01,2,<1|S1,soil,2020-01-01,5,6|S2,soil,,7,",
    "Sample,Type,Cl,Na|1,rain,1,2|2,rain,2,<1|1,soil,5,6|2,soil,7,",
    "Sample,Type,Cl,Na|rain,wet,1,2|rain,wet,2,<1|soil,wet,5,6|soil,dry,7,",
    "Site,Season,End-member,Cl,Na|A,wet,rain,1,2|B,dry,rain,2,<1|A,wet,soil,5,6|B,dry,soil,7,",
    "source,Sample,Cl,Na|rain,roof,1,2|rain,field,2,<1|soil,slope,5,6|soil,ridge,7,",
    "source,Cl,Na|rain,1,2|RAIN.,2,<1|soil,5,6|soil,7,",
    "source,Cl,Na|rain,1,2|,2,<1|soil,5,6|,7,",
    "source,Cl,Na|rain,1,2|rain,2,nd|soil,5,6|soil,7,|LOD,0.1,1",
    "source,Cl,Na|rain,1,2|rain,2,<1|Mean,1.5,2|SD,0.7,|soil,5,6|soil,7,|Mean,6,6|SD,1.4,",
    "source,Cl,Cl_sd,Na|rain,1,0.1,2|rain,2,0.1,<1|soil,5,0.1,6 ± 1|soil,7,0.1,",
    "source,Chloride (µg/L),Na|rain,1000,2|rain,2000,<1|soil,5000,6|soil,7000,-9999",
    "tracer,rain,rain,soil,soil|Cl,1,2,5,7|Na,2,<1,6,",
    "Sample,Type,Analyte,Result|R1,rain,Cl,1|R1,rain,Na,2|R2,rain,Cl,2|R2,rain,Na,<1|S1,soil,Cl,5|S1,soil,Na,6|S2,soil,Cl,7",
]
SUMMARY = {"rain": {"Cl": (2, 0.5, 4), "Na": (3, 1, 4)}, "soil": {"Cl": (12, 3, 9), "Na": (20, 6, 9)}}
AS_SUMMARY = [
    "source,MeanCl,MeanNa,SDCl,SDNa,n|rain,2,3,0.5,1,4|soil,12,20,3,6,9",
    "source,Cl_mean,Na.avg,Cl_sd,Na St. Dev.,N|rain,2,3,0.5,1,4|soil,12,20,3,6,9",
    "source,Cl,Cl sd,Cl_n,Na (µg/L),Na (SD),n Na|rain,2,0.5,4,3000,1000,4|soil,12,3,9,20000,6000,9",
    "source,Cl,Cl_se,Na,Na 2σ,n|rain,2,0.25,3,2,4|soil,12,1,20,12,9",
    "source,Cl,Cl RSD (%),Na,Na_var,n|rain,2,25,3,1,4|soil,12,25,20,36,9",
    "source,n,Cl,sd,Sr,sd,Na,sd|rain,4,2,0.5,7,8,3,1|soil,9,12,3,8,7,20,6",
    "source,Cl,,,Na,,|,mean,sd,n,mean,sd,n|rain,2,0.5,4,3,1,4|soil,12,3,9,20,6,9",
    ",Mean,,SD,,|source,Cl,Na,Cl,Na,Cl_n,Na_n|rain,2,3,0.5,1,4,4|soil,12,20,3,6,9,9",
    "source;Cl;Na;n|rain;2,0 ± 0,5;3 +/- 1;4|soil;12±3;20 ± 30%;9",
    "source,Cl (mean ± SE),Na ± SD,n|rain,2 ± 0.25,3 ± 1,4|soil,12 ± 1,20 ± 6,9",
    "source,Cl,Na|rain mean,2,3|rain SD,0.5,1|rain n,4,4|rain min,1,1|soil,12,20|soil (sd),3,6|soil_n,9,9",
    "source,Cl,Na,n|Mean (rain),2,3,4|Mean (soil),12,20,9|SD (rain),0.5,1,|SD (soil),3,6,",
    "source,stat,Cl,Na|rain,mean,2,3|,sd,0.5,1|,n,4,4|,median,9,9|soil,mean,12,20|,se,1,2|,n,9,9",
    "source,Cl,Na|rain,2,3|± SD,0.5,1|n,4,4|soil,12,20|± SD,3,6|n,9,9",
    "source,Cl,Na,n|rain,2,3,4|SE,0.25,0.5,|soil,12,20,9|SE,1,2,",
    ",rain,,,soil,,|,mean,sd,n,mean,sd,n|Cl,2,0.5,4,12,3,9|Na,3,1,4,20,6,9",
    "source,tracer,mean,sd,n|rain,Cl,2,0.5,4|rain,Na,3,1,4|soil,Na,20,6,9|soil,Cl,12,3,9",
    "source,tracer,value,sd,n,unit|rain,Cl,2,0.5,4,mg/L|rain,Na,3000,1000,4,ug/L"
    "|soil,Cl,12,3,9,mg/L|soil,Na,20000,6000,9,ug/L",
]


def summary_of(waters):
    return {
        name: {tracer: tuple(round(cell[key], 9) for key in ("mean", "sd", "n")) for tracer, cell in cells.items()}
        for name, cells in waters.items()
    }


@pytest.mark.parametrize("text", AS_ANALYSES)
def test_analyses(waters, text):
    assert waters(text) == ANALYSES


@pytest.mark.parametrize("text", AS_SUMMARY)
def test_summaries(waters, text):
    assert summary_of(waters(text)) == SUMMARY


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_encodings(waters, encoding):
    assert waters("source\tCl\r\nrivière\t2 ± 0.5\r\n".encode(encoding)) == {"rivière": {"Cl": {"mean": 2, "sd": 0.5}}}


def test_a_sheet_is_chosen(waters, workbook):
    book = workbook({"a": [["id", "Cl", "Na"], ["x", 1, 2]], "b": [["source", "Cl", "Cl_sd"], ["rain", 1.234, 0.5]]})
    assert waters(book, sheet="b") == {"rain": {"Cl": {"mean": 1.234, "sd": 0.5}}}


def test_names_that_only_resemble_statistics_are_waters(waters):
    names = ["Mean annual rain", "Well SE", "Well N", "Coast Range", "N", "SE", "SD-1", "SD-2", "Median Creek"]
    found = waters("source,Cl,Na|" + "|".join(f"{name},{place},1" for place, name in enumerate(names)))
    assert found == {name: {"Cl": place, "Na": 1} for place, name in enumerate(names)}


def test_headings_that_only_resemble_statistics_are_tracers(read, waters):
    samples = read("Se,N,NO3_N,Cl\n1,2,3,4\n5,7,9,6\n", tracers="Se,N,NO3_N,Cl")
    assert waters("source,Cl,Cl_sd,Se,N,NO3_N|rain,1,2,3,4,5", samples) == {
        "rain": {"Se": 3, "N": 4, "NO3_N": 5, "Cl": {"mean": 1, "sd": 2}}
    }


def test_waters_with_names_of_their_own_are_not_grouped(waters):
    assert list(waters("name,type,Cl|Well A,ground,1|Well B,ground,2|sea,marine,5")) == ["Well A", "Well B", "sea"]
    assert list(waters("source,type,Cl|W1,ground,1|W2,ground,2|W3,marine,5")) == ["W1", "W2", "W3"]


def test_moles_are_converted_and_the_sd_with_them(waters):
    chloride = waters("source,Cl (mmol/L),Cl_sd|rain,2,1")["rain"]["Cl"]
    assert chloride == pytest.approx({"mean": 70.9, "sd": 35.45}, rel=1e-3)


def test_an_sd_in_percent_is_relative_unless_its_tracer_is_in_percent(read, waters):
    sediment = read("Al (%),Zn (mg/kg)\n1,2\n3,5\n")
    found = waters("source,Al (%),Al sd (%),Zn,Zn sd (%)|bank,8,2,50,2", sediment)
    assert found == {"bank": {"Al": {"mean": 8, "sd": 2}, "Zn": {"mean": 50, "sd": 1}}}


@pytest.mark.parametrize(
    ("text", "told", "sentence"),
    [
        ("source,Cl (µg/L)|rain,2", "notes", "Cl was converted from µg/L to the samples' mg/L"),
        ("source,Cl,Sr|rain,2,3", "warnings", "not used: Sr"),
        ("source,Date,Cl|rain,2020-01-01,3", "notes", "not used: Date"),
        ("source,Cl,Cl_min|rain,2,1", "notes", "not used: Cl_min"),
        ("source,Cl,Cl_err|rain,2,1", "warnings", "may be an sd or a standard error: Cl_err"),
        ("source,Cl|rain,2|rain error,1", "warnings", "may be an sd or a standard error"),
        ("source,Cl|rain mean,2|rain max,3", "notes", "row 3 (rain max)"),
        ("source,Cl,Na|rain,2 ± 1,3", "warnings", "one analysis, having no sd where other values have one: Na of rain"),
        ("source,Cl,Na|rain,2,nd", "warnings", "not given: Na of rain"),
        ("source,Cl_median,Cl_sd|rain,2,1", "warnings", "Medians stand for the means"),
        ("source,Cl|rain,2 ± 1|rain,3 ± 1", "warnings", "Errors of single analyses were not used"),
        ("source,Cl,Na|rain,2,3|soil,4,5|Mean,3,4|SD,1,1", "warnings", "row 4 'Mean 3 4', row 5 'SD 1 1'"),
        ("source,Cl|Rain,2|rain,3", "warnings", "nearly the same"),
        ("source,Cl|rain,2|rain,3|rian,4", "notes", "rain (2 analyses), rian (one analysis)"),
        ("Site,Type,Cl|Ash,spring,1|Elm,spring,2|Oak,well,3|Yew,well,4", "warnings", "give --source-column 'Type'"),
    ],
)
def test_nothing_is_dropped_without_a_word(waters, text, told, sentence):
    assert sentence in " ".join(getattr(waters(text), told))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,Cl,Na,sd|rain,2,1,3", "sd does not say which tracer"),
        ("source,Cl,Na_sd|rain,2,1", "Na_sd gives the sd of Na, which has no column of means"),
        ("source,Cl,Cl_sd,SDCl|rain,2,1,1", "both give the sd of Cl"),
        ("source,Cl,Cl_sd|rain,2 ± 3,1", "given twice"),
        ("source,Cl,Cl_se|rain,2,1", "no number of analyses"),
        ("source,Cl,Cl_sd|rain,2,-1", "negative"),
        ("source,Cl,Na,Cl_sd|rain,,1,1", "an sd but no mean"),
        ("source,Cl,Cl_sd,n|rain,2,1,2.5", "count of analyses"),
        ("source,Cl (mean ± CI)|rain,2 ± 1", "neither an sd nor a standard error"),
        ("source,Cl,Na|rain,2,3|soil SD,4,5", "sd of 'soil', which has no row"),
        ("source,Cl,Na|rain min,2,3|rain max,4,5", "none of means"),
        ("source,Cl,Na|rain,2,3|rain SD,4,5|rain sd,1,1", "its sd both in row 3 and in row 4"),
        ("source,stat,Cl|rain,mean,2|rain,spread,1", "'spread' in row 3, column stat is no statistic"),
        ("source,Region,MeanCl,SDCl|rain,a,1,1|rain,b,2,1", "means and sds both in row 2 and in row 3"),
        ("source,tracer,mean,sd|rain,Cl,2,1|rain,Na,2,1|rain,Cl,3,1", "second mean of Cl"),
        ("Site,Type,Cl|A,rain,1|A,soil,2|B,rain,5|B,soil,7", "Either Type or Site"),
        ("source,Cl,Na|rain,2 (0.5),3 (1)", "what its brackets hold"),
    ],
)
def test_an_ambiguous_layout_is_refused(waters, text, message):
    with pytest.raises(HugError, match=f"^known.csv: .*{message}"):
        waters(text)


@pytest.mark.parametrize("index", [None, 0])
def test_frames_are_read_as_files_are(stream, index):
    def setting(text):
        frame = pd.read_csv(io.StringIO(text.replace("|", "\n")), index_col=index)
        return setting_of(as_waters(frame, stream, "known"), stream)

    for text in (*AS_ANALYSES[:6], AS_ANALYSES[-1]):
        assert setting(text) == ANALYSES, text
    for text in (*AS_SUMMARY[:5], *AS_SUMMARY[9:15], *AS_SUMMARY[-2:]):
        assert summary_of(setting(text)) == SUMMARY, text


@pytest.mark.parametrize(
    "summarise",
    [
        lambda groups: groups.agg(["mean", "std", "count"]),
        lambda groups: groups.describe(),
        lambda groups: groups.describe().stack(),
        lambda groups: groups.agg(["mean", "sem", "count"]).rename_axis(None),
    ],
)
def test_the_summaries_that_pandas_makes(stream, summarise):
    frame = pd.DataFrame(np.random.default_rng(0).uniform(1, 9, (7, 2)), columns=["Cl (mg/L)", "Na"])
    groups = frame.groupby(pd.Index(["rain"] * 3 + ["soil"] * 4, name="water"))
    _, soil = as_waters(summarise(groups), stream, "known")
    for place, values in enumerate(frame.to_numpy()[3:].T.tolist()):
        found = soil.mean[place], soil.sd[place], soil.n[place]
        assert found == pytest.approx((statistics.mean(values), statistics.stdev(values), 4))


def test_a_frame_goes_with_an_array_by_position():
    (rain,) = as_waters(pd.DataFrame([[1.5, 2.5]], index=["rain"]), as_samples([[1, 2], [3, 4]]), "known")
    assert (rain.name, rain.mean.tolist()) == ("rain", [1.5, 2.5])


def test_a_frame_has_its_warnings_and_errors(stream):
    with pytest.warns(HugWarning, match="candidates: Not tracers of the samples, and so not used: Sr"):
        as_waters(pd.DataFrame({"Cl": [1.0], "Sr": [2.0]}, index=["rain"]), stream, "candidates")
    with pytest.raises(HugError, match=r"^known: .*'much' in row 2, column Cl"):
        as_waters(pd.DataFrame({"Cl": [1.0, "much"], "Na": [2, 3]}, index=["rain", "soil"]), stream, "known")
